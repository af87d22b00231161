// Every order, the unassigned first, with why.

import { change } from "../app.js";
import { h } from "../dom.js";
import { byName, capitalized, listed, number } from "../format.js";
import { orderStatus } from "../scene.js";
import { inspector, orderLink } from "./inspector.js";
import { nothing, pager, panel, statusBadge, table } from "./parts.js";

const PER_PAGE = 100;
const STATUSES = ["unassigned", "waiting", "planned", "on board", "delivered", "declined", "cancelled"];

const vehiclesOf = (order) => [...new Set(order.rides.map((ride) => ride.vehicle))];

export function ordersTab(desk) {
  const { scene, orders: view } = desk, search = view.search.toLowerCase();
  const words = (order) => [order.id, order.from, order.to, scene.siteName(order.from), scene.siteName(order.to), ...vehiclesOf(order)];
  const byStatus = Map.groupBy(scene.orders.values(), orderStatus);
  const found = (view.status ? [view.status] : STATUSES)
    .flatMap((status) => (byStatus.get(status) ?? []).sort((a, b) => byName(a.id, b.id)))
    .filter((order) => !search || words(order).some((word) => word.toLowerCase().includes(search)));
  const page = Math.max(0, Math.min(view.page, Math.ceil(found.length / PER_PAGE) - 1));
  const [first, end] = [page * PER_PAGE, Math.min(found.length, (page + 1) * PER_PAGE)];
  const selected = inspector(desk);
  return [
    panel("Orders", { tools: filters(view, byStatus) },
      found.length
        ? table(["Order", "Status", "From", "To", ">Quantity", "Vehicle", "Deadline or reason"], found.slice(first, end).map((order) => row(desk, order)))
        : nothing("No order matches."),
      found.length > PER_PAGE && pager(`${first + 1}–${end} of ${number(found.length)}`,
        ["Previous", page > 0 && (() => change(view, { page: page - 1 }))],
        ["Next", end < found.length && (() => change(view, { page: page + 1 }))]),
    ),
    selected && h(".side", selected),
  ];
}

function filters(view, byStatus) {
  const filterBy = (field) => (event) => change(view, { [field]: event.target.value, page: 0 });
  const option = (status) =>
    h("option", { value: status, selected: status === view.status }, `${capitalized(status)} (${byStatus.get(status)?.length ?? 0})`);
  return h(".buttons",
    h("input", { type: "search", placeholder: "Order, site or vehicle", "aria-label": "Search orders", value: view.search, oninput: filterBy("search") }),
    h("select", { "aria-label": "Status", onchange: filterBy("status") }, h("option", { value: "" }, "Any status"), STATUSES.map(option)),
  );
}

function row(desk, order) {
  const { scene } = desk, [pickupBy, deliverBy] = [order.pickup_window[1], order.delivery_window[1]];
  const deadline = deliverBy ? `Deliver by ${scene.times.full(deliverBy)}` : pickupBy && `Pick up by ${scene.times.full(pickupBy)}`;
  return h("tr", { key: order.id, class: desk.selection.order === order.id && "chosen" },
    h("th", { scope: "row" }, orderLink(desk, order.id)),
    h("td", statusBadge(orderStatus(order))),
    h("td", scene.siteName(order.from)),
    h("td", scene.siteName(order.to)),
    h("td.figure", order.quantity),
    h("td", listed(vehiclesOf(order), 3)),
    order.unassigned ? h("td.prose", order.unassigned.detail) : h("td.muted", deadline),
  );
}
