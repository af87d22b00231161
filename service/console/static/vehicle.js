// One vehicle's hours, its routes stop by stop, and the link for its driver.

import { act, newEvent, send } from "./actions.js";
import { api, explain } from "./api.js";
import { announce, badge, button, dialog, html, panel, quiet, scroller } from "./dom.js";
import { isDrivenThrough, legsOf, resumptionOf } from "./fleet.js";
import { vehicleHours } from "./hours.js";
import { cargo } from "./map.js";
import { restLabel, restPlace, restState, restsBetween } from "./rests.js";
import { fillOfLegs, lateBadge, siteTerms, vehicleTerms } from "./terms.js";
import { moves, number } from "./words.js";

const MARKS = { done: "✓", locked: "●", planned: "○" };

export function vehiclePanel({ fleet, plan, selected, select }) {
  const routes = plan.routes.filter((route) => route.vehicle === selected);
  const listed = fleet.listedVehicles.get(selected);
  const facts = [listed?.driver && `Driver: ${listed.driver}`, listed?.team && "Team of two", listed?.features.length && `Has ${listed.features.join(", ")}`].filter(Boolean);
  const tools = html("div", { class: "row" },
    button("Driver's link", () => showDriversLink(fleet, selected).catch(complain)),
    button("✕", () => select(selected), { "aria-label": "Show all vehicles" }));
  return panel(`Vehicle ${selected}`, tools, scroller("vehicle", facts.length > 0 && quiet(facts.join(" · ")),
    listed && html("div", { class: "terms" }, vehicleTerms(fleet, listed)),
    plan === fleet.plan && vehicleHours(fleet, listed, routes, () => act(fleet, "clocks", { vehicle: selected })),
    routes.length ? routes.map((route) => routeList(fleet, route, fleet.now(plan), routes)) : quiet("This vehicle has no work.")));
}

const complain = (error) => announce(explain(error), "bad");

function routeList(fleet, route, now, routes) {
  const [cut, onward] = [routes.find((each) => resumptionOf(each, routes) === route), resumptionOf(route, routes)];
  // The plan sets a load down at a breakdown and takes it up again, though it never leaves the truck.
  const aboard = (stop) => (cut && stop === route.stops[0] ? cut.stops.at(-1).unload : onward && stop === route.stops.at(-1) ? onward.stops[0].load : []);
  const stays = (stop) => (move) => aboard(stop).some(({ order, quantity }) => order === move.order && quantity === move.quantity);
  const handled = (verb, stop, list) => [...Map.groupBy(list, stays(stop))]
    .map(([isKept, alike]) => html("p", {}, isKept ? `Keep ${cargoOf(alike)} on board` : `${verb} ${cargoOf(alike)}`));
  const [legs, fills] = [legsOf(route), fillOfLegs(fleet, route)];
  const cargoOf = (list) => list.map((move) => [moves([move]), fleet.order(move.order).customer].filter(Boolean).join(" for ")).join(", ");
  const [verb, type] = route.pinned ? ["Unpin", "route.unpinned"] : ["Pin", "route.pinned"];
  const stopItem = (stop, index) => html("li", { class: `stop-${stop.state}` },
    html("div", { class: "row" }, html("span", { class: "quiet" }, fleet.clockAt(stop.site).moment(stop.start)), html("b", {}, fleet.siteName(stop.site)),
      badge(`${MARKS[stop.state]} ${stop.state}`), lateBadge(stop)),
    isDrivenThrough(route, index) ? quiet("Driven through") : siteTerms(fleet.sites.get(stop.site)),
    stop.via && html("p", {}, `Via stop ${stop.via.number} of ${stop.via.order}`),
    handled("Drop", stop, stop.unload),
    handled("Take", stop, stop.load),
    fleet.heldFrom(route, stop) && html("p", {}, `Held here until ${fleet.clockAt(stop.site).moment(stop.depart)}`),
    legs[index] && quiet(`↓ ${[cargo(legs[index]), ...fills[index]].join(" · ")}`));
  const restItem = (rest) => html("li", { class: `rest-${restState(rest, now)}` },
    html("div", { class: "row" }, html("span", { class: "quiet" }, fleet.clockAt(rest.site).moment(rest.start)), html("span", {}, `◇ ${restLabel(rest)}`),
      html("span", { class: "quiet" }, `${restPlace(fleet, rest)}, until ${fleet.clockAt(rest.site).moment(rest.end)}`), restState(rest, now) === "resting" && badge("now")));
  const items = (stop, index) => [restsBetween(route, stop.arrive, stop.start).map(restItem), stopItem(stop, index), legs[index]?.rests.map(restItem)];
  return [
    html("div", { class: "row route-heading" }, html("h3", {}, `${route.id} · ${number(route.distance)} ${fleet.units}`),
      route.pinned && badge("Pinned"), route.broken_down && badge("Broke down", "warn"), cut && badge(`Goes on from ${cut.id}`),
      button(verb, () => send(fleet, newEvent(type, { route: route.id })).catch(complain), { "aria-label": `${verb} ${route.id}`, "data-key": `pin ${route.id}` })),
    html("ul", {}, route.stops.map(items)),
  ];
}

async function showDriversLink(fleet, vehicle) {
  const body = { base_url: new URL("..", location.href).href };
  const { url: link, key_id: id, qr_svg: code } = await api(`${fleet.path}/vehicles/${encodeURIComponent(vehicle)}/links`, { body });
  dialog(`Link for the driver of ${vehicle}`,
    html("img", { class: "qr", alt: "QR code of the link", src: `data:image/svg+xml,${encodeURIComponent(code)}` }),
    html("label", {}, "Link", html("input", { readonly: true, value: link, onfocus: (event) => event.target.select() })),
    quiet(`It is shown only this once, and holds the new key ${id}, for this vehicle alone. `,
      html("a", { href: link, target: "_blank", rel: "noopener" }, "Open the driver's page")));
}
