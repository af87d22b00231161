// All fleets at a glance.

import { api } from "./api.js";
import { concernBadges } from "./attention.js";
import { html, quiet } from "./dom.js";
import { MODES, age, count, number } from "./words.js";

const plans = new Map();

export const linkTo = (fleet, view) => `#${new URLSearchParams({ fleet, ...(view && { view }) })}`;

export async function readPlans(statuses, signal) {
  const stale = statuses.filter(({ id, version }) => version && plans.get(id)?.version !== version);
  for (const { id } of stale) plans.set(id, await api(`fleets/${encodeURIComponent(id)}/plan`, { signal }));
}

export const planAge = (status) => html("span", { "data-since": status.published }, age(status.published));

export function overview(statuses) {
  return [
    html("h1", {}, "Fleets"),
    !statuses.length && quiet("There is no fleet yet. The ", html("a", { href: "../docs" }, "API"), " creates one with PUT /v1/fleets/{fleet}."),
    html("div", { class: "cards" }, statuses.map(card)),
  ];
}

function card(status) {
  const plan = plans.get(status.id);
  const stops = plan?.routes.flatMap((route) => route.stops) ?? [];
  const done = stops.filter((stop) => stop.state === "done").length;
  return html("a", { class: "panel card", href: linkTo(status.id), "data-key": status.id },
    html("header", {}, html("h2", {}, status.id), html("span", { class: "quiet" }, MODES[status.mode])),
    plan ? [
      quiet(`Plan ${status.version}, `, planAge(status), ` · ${count(status.sequence, "event")}`),
      html("p", {}, `${count(plan.summary.vehicles, "vehicle")} · ${number(done)} of ${count(stops.length, "stop")} done`),
      html("progress", { value: done, max: stops.length || 1, "aria-label": "Stops done" }),
    ] : quiet("The first plan is being made."),
    concernBadges(status, plan));
}
