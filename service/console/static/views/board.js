// The main view: the map and the timeline, beside what needs attention or what is selected.

import { h } from "../dom.js";
import { routeMap } from "../map/map.js";
import { attentionPanel } from "./attention.js";
import { latestPanel } from "./events.js";
import { inspector } from "./inspector.js";
import { timeline } from "./timeline.js";

/** The vehicles that the selection concerns, or null for all. */
function emphasized({ scene, selection: { vehicle, order, site } }) {
  if (vehicle) return new Set([vehicle]);
  if (order) return new Set(scene.orders.get(order)?.rides.map((ride) => ride.vehicle));
  if (!site) return null;
  const calling = scene.plan.routes.filter((route) => route.stops.some((stop) => stop.site === site));
  return new Set(calling.map((route) => route.vehicle));
}

export function boardTab(desk) {
  const { scene, selection } = desk, vehicles = emphasized(desk), order = scene.orders.get(selection.order);
  const marked = order ? [order.from, order.to] : [selection.site];
  return [
    h("section.panel.map-panel", { key: "map", "aria-label": "Map" },
      routeMap({ scene, vehicles, marked, onSelect: (chosen) => desk.select(chosen) })),
    h(".side", inspector(desk) ?? [attentionPanel(desk), !scene.isPast && latestPanel(desk)]),
    timeline(desk, vehicles),
  ];
}
