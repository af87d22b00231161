// The plan's totals, and each vehicle's share of the work.

import { estimateOf } from "./attention.js";
import { html, scroller } from "./dom.js";
import { colours } from "./map.js";
import { restMinutes, restsBetween } from "./rests.js";
import { FIGURES, isOutsourced, money, number } from "./words.js";

const total = (list, measure) => list.reduce((sum, each) => sum + measure(each), 0);

export const MEASURES = {
  Distance: (route) => route.distance,
  Hours(route) {
    const [begins, ends] = [route.stops[0].start, route.stops.at(-1).depart];
    return (Date.parse(ends) - Date.parse(begins)) / 3600_000 - total(restsBetween(route, begins, ends), restMinutes) / 60;
  },
  Stops: (route, fleet) => fleet.callsOf(route).length,
  Weight: ({ stops }, fleet) => total(stops.flatMap((stop) => stop.load), (move) => move.quantity * (fleet.order(move.order).weight ?? 0)),
};

export const figureText = (fleet, figure, value) =>
  (figure === "cost" ? money(value) : `${number(value)}${figure.includes("distance") ? ` ${fleet.units}` : ""}`);

const outsourcedUnits = (plan) => total(plan.unassigned.filter(isOutsourced), (each) => each.quantity);

// The summary counts what is outsourced as unassigned.
export const figureOf = (plan, figure) => plan.summary[figure] - (figure === "unassigned" ? outsourcedUnits(plan) : 0);

export function figures({ fleet, plan }) {
  const [{ summary }, estimate] = [plan, estimateOf(plan)];
  const tile = (name, value, note, title) => html("div", { title }, html("dt", {}, name), html("dd", {}, value, note && html("small", {}, note)));
  const shown = ["empty_distance", "vehicles", "unassigned", "distance_range"];
  if (fleet.document.mode === "local") shown.push("weight_range");
  const { bound } = summary;
  const later = total(plan.unassigned.filter((each) => each.reason === "next_period"), (each) => each.quantity);
  const proven = bound && `${bound.figure.replaceAll("_", " ")} ≥ ${figureText(fleet, bound.figure, bound.value)}`;
  return html("dl", { class: "figures" },
    summary.cost !== undefined && tile(FIGURES.cost, money(summary.cost), outsourcedUnits(plan) > 0 && `with ${number(outsourcedUnits(plan))} outsourced`),
    tile(FIGURES.distance, figureText(fleet, "distance", summary.distance), estimate && "estimated, not by road", estimate?.detail),
    shown.map((figure) => tile(FIGURES[figure], figureText(fleet, figure, figureOf(plan, figure)),
      figure === "unassigned" && later > 0 && `${number(later)} for the next period`)),
    fleet.document.mode === "linehaul" && tile("Empties needed", summary.empties_needed),
    tile("Gap to bound", bound?.gap === undefined ? "–" : `${number(100 * bound.gap)}%`, proven ?? "no bound for this plan", bound?.scope));
}

export function workload({ fleet, plan, measure }) {
  const routesOf = Map.groupBy(plan.routes, (route) => route.vehicle);
  const loads = [...colours(fleet.vehicles(plan))].filter(([vehicle]) => routesOf.has(vehicle))
    .map(([vehicle, style]) => ({ vehicle, style, amount: total(routesOf.get(vehicle), (route) => MEASURES[measure](route, fleet)) }));
  const most = Math.max(...loads.map((load) => load.amount)) || 1;
  return scroller("workload", html("div", { class: "bars" }, loads.map(({ vehicle, style, amount }) => [
    html("span", {}, vehicle),
    html("div", {}, html("i", { style: { ...style, width: `${(100 * amount) / most}%` } })),
    html("span", {}, number(amount)),
  ])));
}
