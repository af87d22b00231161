// The texts, sizes and limits of orders, sites and vehicles, in words.

import { badge, html, quiet } from "./dom.js";
import { count, duration, money, number } from "./words.js";

const pairs = (object, text) => Object.entries(object ?? {}).map(([name, value]) => text(name, value));
const sizeText = (size) => pairs(size, (name, amount) => `${number(amount)} ${name}`).join(", ");
const isStated = (value) => value !== null && value !== undefined;

export const referencesText = ({ references }) => pairs(references, (name, value) => `${name} ${value}`).join(", ");

export const lateText = (stop) => (stop?.late_minutes ? `${duration(Math.ceil(stop.late_minutes))} late` : "");

export const lateBadge = (stop) => lateText(stop) && badge(lateText(stop), "warn");

export const noteView = (notes) => notes && html("p", { class: "note" }, notes);

export function orderTerms(fleet, order) {
  const facts = [
    order.priority > 0 && `Priority ${order.priority}`,
    sizeText(order.size) + (sizeText(order.size) && order.quantity > 1 ? " each" : ""),
    order.needs?.length > 0 && `Needs ${order.needs.join(", ")}`,
    order.via?.length > 0 && `Via ${order.via.map(({ site }) => fleet.siteName(site)).join(", ")}`,
  ].filter(Boolean);
  return [referencesText(order) && quiet(referencesText(order)), facts.length > 0 && quiet(facts.join(" · ")), noteView(order.notes)];
}

export function siteTerms({ address, phone, hours, notes } = {}) {
  const facts = [address?.replace(/\s*[\r\n]+\s*/g, ", "), phone, hours && `Open ${hours}`].filter(Boolean);
  return [facts.length > 0 && quiet(facts.join(" · ")), noteView(notes)];
}

export function offText(clock, [from, until]) {
  return ["Off", from && `from ${clock.full(from)}`, until && `until ${clock.full(until)}`].filter(Boolean).join(" ");
}

// A line each for its limits, its costs, its hours and each time off that is not over.
export function vehicleTerms(fleet, vehicle) {
  const line = (label, ...parts) => parts.some(Boolean) && quiet(`${label} ${parts.filter(Boolean).join(", ")}`);
  const ifStated = (value, text) => isStated(value) && text(value);
  return [
    fleet.depots.length > 1 && line("Based at", fleet.siteName(vehicle.home)),
    line("Takes",
      fleet.document.mode === "linehaul" && count(vehicle.trailers_per_tractor, "trailer"),
      ifStated(vehicle.max_weight, (most) => `a weight of ${number(most)}`), sizeText(vehicle.capacity)),
    line("A route of at most",
      ifStated(vehicle.max_route_distance, (most) => `${number(most)} ${fleet.units}`), ifStated(vehicle.max_route_minutes, (most) => duration(Math.round(most)))),
    isStated(fleet.plan.summary.cost) && line("Costs",
      ifStated(vehicle.fixed_cost, (cost) => `${money(cost)} when used`),
      ifStated(vehicle.cost_per_distance || null, (cost) => `${money(cost)} a ${fleet.units === "km" ? "km" : "mile"}`),
      ifStated(vehicle.cost_per_hour, (cost) => `${money(cost)} an hour`)),
    line("Works", vehicle.hours),
    vehicle.off.filter(([, until]) => !until || Date.parse(until) > fleet.now()).map((window) => quiet(offText(fleet.clock, window))),
  ];
}

// For each leg, what is on board against the vehicle's own limits.
export function fillOfLegs(fleet, route) {
  const { max_weight: most, capacity = {} } = fleet.listedVehicles.get(route.vehicle) ?? {};
  const limits = [
    ...(isStated(most) ? [["weight", most, (order) => order.weight]] : []),
    ...pairs(capacity, (name, limit) => [name, limit, (order) => order.size && Object.hasOwn(order.size, name) && order.size[name]]),
  ];
  const aboard = limits.map(() => 0);
  return route.stops.map((stop) => limits.flatMap(([name, limit, perUnit], index) => {
    const total = (moves) => moves.reduce((sum, move) => sum + move.quantity * (perUnit(fleet.order(move.order)) || 0), 0);
    aboard[index] += total(stop.load) - total(stop.unload);
    return aboard[index] > 1e-6 ? [`${name} ${number(aboard[index])} of ${number(limit)}`] : [];
  }));
}
