// The views that are lists: orders, the event log and the plan's history.

import { act } from "./actions.js";
import { badge, button, html, panel, quiet, redraw, scroller, table } from "./dom.js";
import { lateBadge, orderTerms, referencesText } from "./terms.js";
import { CLOCKS, age, count, driversChanged, hoursAndMinutes, inOrder, isOutsourced, moves, reasonText, shorten, signed } from "./words.js";

const [MOST_ORDERS, MOST_CHANGES] = [200, 30];
const TONES = { applied: "good", rejected: "bad", ignored: "warn", pending: "" };

export const outcomeBadge = ({ outcome }) => badge(outcome.status, TONES[outcome.status]);

export function eventSummary({ clock }, { data }) {
  const span = ([opens, closes]) => [opens && `from ${clock.moment(opens)}`, closes && `by ${clock.moment(closes)}`].filter(Boolean).join(" ");
  const left = (minutes) => (typeof minutes === "number" ? hoursAndMinutes(minutes) : "full");
  const text = (name, value) => {
    if (value === null) return "none";
    if (name.endsWith("_window")) return span(value);
    if (["references", "size", "capacity"].includes(name)) return Object.entries(value).map((pair) => pair.join(" ")).join(", ") || "none";
    if (name === "until" || name === "answer_by") return clock.moment(value);
    if (name === "position") return `${value.lat}, ${value.lon}`;
    if (name === "goal") return `least ${value.minimize}`;
    if (name === "clocks") return `left: ${Object.keys(CLOCKS).map((each) => `${each} ${left(value[each])}`).join(", ")}`;
    if (name === "needs" || name === "features") return value.join(", ") || "none";
    return Array.isArray(value) ? value.length : value;
  };
  const { id, order, ...details } = data ?? {};
  const parts = Object.entries(details).map(([name, value]) => `${name.replace("_window", "").replaceAll("_", " ")} ${text(name, value)}`);
  return shorten([id, order, ...parts].filter(Boolean).join(" · "), 160);
}

export function eventLog({ fleet }) {
  const isTick = (event) => event?.type === "clock.advanced" && event.outcome.status === "applied";
  const shown = fleet.events.filter((event, index) => !isTick(event) || index === fleet.events.length - 1);
  const ticks = fleet.events.length - shown.length;
  const rows = shown.toReversed().map((event) => [
    event.sequence, html("time", {}, fleet.clock.full(event.time ?? event.received)),
    [html("b", {}, event.type), quiet(eventSummary(fleet, event))], event.author.name,
    [outcomeBadge(event), event.outcome.version && ` in plan ${event.outcome.version}`, event.outcome.reason && quiet(event.outcome.reason)],
  ]);
  return panel("Event log", quiet(`The latest ${fleet.events.length} of ${count(fleet.status.sequence, "event")}`, ticks > 0 && `, less ${ticks} that only moved the clock`),
    scroller("events", table(["No.", "Time", "Event", "Author", "Outcome"], rows)));
}

export function changeList(changes) {
  const lines = [
    ...changes.unassigned.map((each) => [isOutsourced(each) ? badge("Outsourced") : badge("Unassigned", "bad"), ` ${moves([each])}: ${each.detail}`]),
    ...(changes.offers ?? []).map((each) => [badge(`Offer ${each.status}`), ` ${each.order}: ${each.detail}`]),
    ...changes.routes.map((each) => [html("b", {}, `${each.vehicle} `), `${each.route} ${each.kind.replace("_", " ")}: ${shorten(each.detail, 300)}`]),
    ...changes.notes,
  ];
  return html("ul", { class: "changes" }, lines.slice(0, MOST_CHANGES).map((line) => html("li", {}, line)),
    lines.length > MOST_CHANGES && html("li", {}, `and ${lines.length - MOST_CHANGES} more`), !lines.length && html("li", {}, "No route changes."));
}

export function planHistory(page) {
  const { fleet } = page;
  const cause = ({ events, version }) => [...Map.groupBy(events, (event) => event.type)]
    .map(([type, alike]) => (alike.length > 1 ? `${type} ×${alike.length}` : type)).join(", ") || (version === 1 ? "First plan" : "No event: the planner's own step");
  const item = (changes) => html("li", {},
    html("div", { class: "row" }, html("h3", {}, `Plan ${changes.version}`), html("span", {}, cause(changes)),
      badge(`${signed(changes.distance_change)} ${fleet.units}`), driversChanged(changes) && badge(driversChanged(changes)),
      badge(`${count(changes.vehicles.length, "driver")} told`),
      changes.as_of && html("span", { class: "quiet" }, fleet.clock.full(changes.as_of)),
      changes.published && html("span", { class: "quiet" }, "Published ", html("span", { "data-since": changes.published }, age(changes.published))),
      button("View", () => page.showVersion(changes.version), { "aria-label": `View plan ${changes.version}` })),
    changeList(changes));
  const isTick = ({ events, routes, unassigned, offers = [], notes }) => events.length > 0 &&
    events.every((event) => event.type === "clock.advanced") && ![routes, unassigned, offers, notes].flat().length;
  const shown = fleet.history.filter((changes) => !isTick(changes));
  const ticks = fleet.history.length - shown.length;
  return panel("Plan history", ticks > 0 && quiet(`Without ${count(ticks, "version")} in which only the clock moved`),
    html("ul", {}, shown.toReversed().map(item)));
}

function ordersOf(plan) {
  const orders = new Map();
  const entry = (id) => orders.get(id) ?? orders.set(id, { id, vehicles: new Set(), open: false }).get(id);
  for (const { vehicle, stops } of plan.routes) {
    for (const stop of stops) {
      for (const { order } of stop.load) entry(order).pickup ??= stop;
      for (const { order } of stop.unload) {
        Object.assign(entry(order), { delivery: stop, open: entry(order).open || stop.state !== "done" }).vehicles.add(vehicle);
      }
    }
  }
  for (const each of plan.unassigned) Object.assign(entry(each.order), { open: true, unassigned: each });
  const rank = (order) => (order.unassigned ? Number(isOutsourced(order.unassigned)) : order.open ? 2 : 3);
  return [...orders.values()].sort((one, other) => rank(one) - rank(other) || inOrder(one.id, other.id));
}

export function orderList(page) {
  const { fleet, plan } = page;
  const orders = ordersOf(plan);
  const held = new Map(Object.entries(plan.held_orders ?? {}));
  const place = (stop, site) => [fleet.siteName(stop?.site ?? site ?? fleet.document.depot), stop && quiet(fleet.clockAt(stop.site).moment(stop.start)), lateBadge(stop)];
  const leftOut = (entry) => (entry.reason === "next_period" ? badge("Next period")
    : isOutsourced(entry) ? badge("Outsourced") : badge(`Unassigned: ${reasonText(entry.reason)}`, "bad"));
  const row = ({ id, pickup, delivery, vehicles, open, unassigned }) => [
    [html("b", {}, id), fleet.order(id).customer && [" · ", html("bdi", {}, fleet.order(id).customer)], orderTerms(fleet, fleet.order(id))],
   , place(pickup, fleet.order(id).from), place(delivery, fleet.order(id).to),
    [[...vehicles].join(", "), held.has(id) && [" ", badge("Held")]],
    unassigned ? [leftOut(unassigned), quiet(unassigned.detail)] : !open ? "Delivered" : pickup?.state === "done" ? "On board" : "Planned",
    open && html("div", { class: "row" }, [["Move", "move"], ["Notes", "texts"], ["Cancel", "cancel"]].map(([verb, action]) =>
      button(verb, () => act(fleet, action, { order: id }), { "aria-label": `${verb} ${id}` }))),
  ];
  const list = scroller("orders");
  const fill = () => {
    const words = ({ id, vehicles, pickup, delivery, unassigned }) => {
      const order = fleet.order(id);
      const sites = [pickup?.site ?? order.from, delivery?.site ?? order.to, ...(order.via ?? []).map(({ site }) => site)];
      return [id, ...vehicles, ...(order.needs ?? []), ...sites.map((site) => fleet.siteName(site)), order.customer, referencesText(order), order.notes, unassigned?.reason].join(" ");
    };
    const wanted = page.search.toLowerCase().split(/\s+/);
    const holdsAll = (text) => wanted.every((word) => text.includes(word));
    const found = orders.filter((order) => holdsAll(words(order).toLowerCase()));
    redraw(list, table(["Order", "From", "To", "Vehicle", "State", "Actions"], found.slice(0, MOST_ORDERS).map(row)),
      found.length > MOST_ORDERS && quiet(`${found.length - MOST_ORDERS} more; search to find them.`));
  };
  fill();
  // The same field outlives each update, and with it the caret.
  page.searchField ??= html("input", { type: "search", placeholder: "Order, customer, reference, site…", "aria-label": "Search orders", "data-key": "search" });
  page.searchField.oninput = () => {
    page.search = page.searchField.value;
    fill();
  };
  return panel("Orders", page.searchField, list);
}
