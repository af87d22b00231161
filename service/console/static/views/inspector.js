// The selected vehicle, order or site, with what can be done about it.

import { act } from "../actions/acting.js";
import { showDriverLink } from "../actions/driver_link.js";
import { isOperator } from "../app.js";
import { h } from "../dom.js";
import { cargo, counted, duration, number, spaced } from "../format.js";
import { isOpen, orderStatus } from "../scene.js";
import { button, facts, icon, iconButton, nothing, statusBadge, statusIcon, swatch } from "./parts.js";

const MOST_ORDERS = 60;

export function inspector(desk) {
  const { scene, selection } = desk;
  const vehicle = scene.vehicles.get(selection.vehicle), order = scene.orders.get(selection.order);
  const site = scene.sites.get(selection.site);
  if (vehicle) return frame(desk, [swatch(vehicle), vehicle.id], vehicleButtons(desk, vehicle), vehicleDetails(desk, vehicle));
  if (order) return frame(desk, [icon("parcel"), order.id], orderButtons(scene, order), orderDetails(desk, order));
  return site ? frame(desk, scene.siteName(site.id), siteButtons(scene, site), siteDetails(desk, site)) : null;
}

function frame(desk, title, buttons, details) {
  function after(element) {
    if (!desk.isSelectionNew) return;
    desk.isSelectionNew = false;
    element.querySelector(".body").scrollTop = 0;
    element.scrollIntoView({ block: "nearest" });
    // What was pressed may have gone with the last selection.
    if (!document.activeElement.closest(".timeline, .map")) element.focus({ preventScroll: true });
  }
  return h("section.panel.inspector", { key: "inspector", "aria-label": "Selection", tabindex: -1, after },
    h("header", h("h2", title), iconButton("cross", "Close", () => desk.select({}))),
    h(".body", !desk.scene.isPast && h(".buttons", { key: "buttons" }, buttons), details),
  );
}

export const orderLink = (desk, order) => button(order, () => desk.select({ order }), { class: "link" });

export function vehicleLink(desk, vehicle) {
  return button([swatch(desk.scene.vehicles.get(vehicle)), vehicle], () => desk.select({ vehicle }), { class: "link" });
}

function vehicleButtons(desk, { id, broken_down }) {
  const report = (label, kind) => button(label, () => act("report", { vehicle: id, kind }), { key: kind });
  return [
    broken_down ? report("Repaired", "repair") : [report("Delay", "delay"), report("Breakdown", "breakdown")],
    isOperator() && button("Driver's link", () => showDriverLink(desk.id, id)),
  ];
}

function vehicleDetails(desk, vehicle) {
  const { scene } = desk, leg = scene.underWay(vehicle)?.leg;
  return [
    facts([
      vehicle.broken_down && ["State", [statusBadge("broken down"), vehicle.until && ` until ${scene.times.short(vehicle.until)}`]],
      leg && ["Driving to", `${scene.siteName(leg.to.site)}, due ${scene.times.short(leg.arrives)}`],
      ["Driver", vehicle.driver],
      ["Home", scene.siteName(vehicle.home)],
    ]),
    vehicle.routes.length ? vehicle.routes.map((route) => routeDetails(desk, route)) : nothing("It has no work in this plan."),
  ];
}

function routeDetails(desk, route) {
  const { scene } = desk, canPin = isOperator() && !scene.isPast && route.stops.at(-1).state !== "done";
  const verb = route.pinned ? "Unpin" : "Pin";
  const pin = () => act("pin", { route: route.id, pinned: !route.pinned });
  return h("section.route", { key: route.id },
    h("header",
      h("h3", route.id, route.pinned && statusBadge("pinned"), route.broken_down && statusBadge("broken down")),
      canPin && button([icon("pin"), verb], pin, { "aria-label": `${verb} ${route.id}` }),
    ),
    h("p.muted", `${scene.times.day(route.begins)} · ${number(route.distance)} ${scene.units} · ${duration(route.ends - route.begins)}`),
    h("ol.stops", route.stops.map((stop, i) => stopDetails(desk, stop, route.legs[i]))),
  );
}

function stopDetails(desk, stop, leg) {
  const { scene } = desk, [arrives, leaves] = [scene.times.time(stop.arrive), scene.times.time(stop.depart)];
  const work = (verb, moves) => moves.length > 0 && h("p.work", `${verb} `, moves.map((move, i) =>
    [i > 0 && ", ", move.quantity > 1 && `${move.quantity} × `, orderLink(desk, move.order)]));
  return h("li", { key: stop.id, class: stop.state },
    statusIcon(stop.state),
    h("div",
      h("p.call", h("strong", scene.siteName(stop.site)),
        h("time", scene.times.short(stop.arrive), arrives !== leaves && `–${leaves}`)),
      work(scene.hasTrailers ? "Drop" : "Unload", stop.unload),
      work(scene.hasTrailers ? "Hook" : "Load", stop.load),
      stop.reported?.length > 0 && h("p.work", `Reported: ${stop.reported.join(", ")}`),
      leg && h("p.onward", `↓ ${cargo(leg, scene.hasTrailers)} · ${duration(leg.arrives - leg.leaves)}`),
    ),
  );
}

function orderButtons(scene, order) {
  const isHeld = Object.hasOwn(scene.plan.held_orders ?? {}, order.id);
  return isOpen(order) && [
    isOperator() && button("Move", () => act("move", { order: order.id })),
    isOperator() && isHeld && button("Lift the hold", () => act("release", { order: order.id }), { key: "release" }),
    button("Cancel order", () => act("cancel", { order: order.id }), { key: "cancel" }),
  ];
}

function orderDetails(desk, order) {
  const { scene } = desk, held = new Map(Object.entries(scene.plan.held_orders ?? {})).get(order.id);
  const ride = ({ vehicle, route, quantity, stop }) =>
    h("p", vehicleLink(desk, vehicle), ` ${route}${quantity > 1 ? ` × ${quantity}` : ""}, ${scene.times.short(stop.start)}`);
  return [
    order.unassigned && h("p.callout.bad", icon("alert"),
      h("span", h("strong", `${spaced(order.unassigned.reason)}: `), order.unassigned.detail)),
    facts([
      ["Status", statusBadge(orderStatus(order))],
      ["From", scene.siteName(order.from)],
      ["To", scene.siteName(order.to)],
      ["Quantity", counted(order.quantity, scene.hasTrailers ? "trailer" : "load")],
      ["Weight", order.weight && number(order.weight)],
      ["Pickup", scene.times.window(order.pickup_window)],
      ["Delivery", scene.times.window(order.delivery_window)],
      ["Offer", order.offer && `${order.offer}, for ${number(order.revenue)}`],
      ["Repeats", order.standing && `weekly, as ${order.standing}`],
      ["Held to", held],
      ["Rides on", order.rides.length && order.rides.map(ride)],
    ]),
  ];
}

function siteButtons(scene, site) {
  return !site.roadside && site.id !== scene.depot && [
    button("Add a pickup here", () => act("order", { kind: "pickup", from: site.id })),
    button("Add a job to here", () => act("order", { kind: "job", to: site.id })),
  ];
}

function siteDetails(desk, site) {
  const orders = [...desk.scene.orders.values()].filter((order) => order.from === site.id || order.to === site.id);
  return [
    facts([["Id", site.id], ["Position", site.lat != null && `${site.lat}, ${site.lon}`], ["Orders", number(orders.length)]]),
    h("ul.rows", orders.slice(0, MOST_ORDERS).map((order) => h("li", orderLink(desk, order.id), statusBadge(orderStatus(order))))),
    orders.length > MOST_ORDERS && h("p.muted", "The Orders tab has them all."),
  ];
}
