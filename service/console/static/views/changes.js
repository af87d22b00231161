// What a version or a quote changes, route by route.

import { h } from "../dom.js";
import { spaced } from "../format.js";
import { icon, swatch, table } from "./parts.js";

const MOST_ALERTS = 20;

export function changeList(scene, changes) {
  const callout = (tone, shape, text) => h("p.callout", { class: tone }, icon(shape), text);
  const offers = changes.offers ?? [], answered = new Set(offers.map((offer) => offer.order));
  const unassigned = changes.unassigned.filter((entry) => !answered.has(entry.order));
  return [
    unassigned.slice(0, MOST_ALERTS).map(({ order, detail }) => callout("bad", "parcel", `${order} is unassigned: ${detail}`)),
    unassigned.length > MOST_ALERTS && h("p.muted", `and ${unassigned.length - MOST_ALERTS} more unassigned`),
    offers.map(({ order, status, detail }) => callout("plain", "info", `The offer ${order} is ${status}${detail ? `: ${detail}` : ""}`)),
    changes.notes.map((note) => callout("plain", "info", note)),
    changes.routes.length > 0 && table(["Vehicle", "Route", "Change", "Detail"], changes.routes.map((route) =>
      h("tr",
        h("th", { scope: "row" }, swatch(scene.vehicles.get(route.vehicle)), route.vehicle),
        h("td", route.route),
        h("td", h("span.chip", spaced(route.kind))),
        h("td.prose", route.detail.replaceAll(" > ", " → "))))),
  ];
}
