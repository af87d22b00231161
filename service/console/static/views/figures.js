// The plan's totals, and how far it can be from the best.

import { h } from "../dom.js";
import { counted, number, spaced } from "../format.js";

export function figures(scene) {
  const { plan, units } = scene, { summary } = plan;
  const stops = plan.routes.flatMap((route) => route.stops), done = stops.filter((stop) => stop.state === "done").length;
  const emptyShare = summary.distance ? (100 * summary.empty_distance) / summary.distance : 0;
  const tiles = [
    ["Distance", number(summary.distance), units, counted(plan.routes.length, "route")],
    ["Empty", number(summary.empty_distance), units, `${number(emptyShare)}% of the distance`],
    ["Vehicles", number(summary.vehicles), "", scene.hasTrailers
      ? `${counted(summary.empties_needed, "empty", "empties")} needed at the hub`
      : `${scene.vehicleList.filter((vehicle) => scene.underWay(vehicle)).length} driving now`],
    ["Unassigned", number(summary.unassigned), "", counted(plan.violations.length, "broken rule")],
    ["Stops done", number(done), `of ${number(stops.length)}`, h("progress", { max: stops.length || 1, value: done, "aria-label": "Stops done" })],
    summary.bound || scene.mode !== "local" ? gapTile(summary.bound) : rangeTile(scene),
  ];
  return h("dl.figures", { "aria-label": "Figures" }, tiles.map(([name, value, unit, note, title]) =>
    h("div", { title }, h("dt", name), h("dd", h("strong", value), unit && ` ${unit}`), h("dd.note", note))));
}

function gapTile(bound) {
  if (!bound) return ["Gap to bound", "–", "", "none is proven for this plan"];
  const gap = bound.gap == null ? "–" : `${(100 * bound.gap).toFixed(bound.gap ? 2 : 0)}%`;
  const note = `${spaced(bound.figure)} ≥ ${number(bound.value)}`;
  return ["Gap to bound", gap, "", note, `Proven: ${note}${bound.scope ? `, for ${bound.scope}` : ""}`];
}

function rangeTile({ plan: { summary }, units }) {
  const note = `weight ${number(summary.weight_range)} · stops ${summary.stops_range}`;
  return ["Distance range", number(summary.distance_range), units, note, "The largest route's figure less the smallest's"];
}
