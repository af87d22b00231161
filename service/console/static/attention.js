// What a dispatcher should look at, the gravest first.

import { badge, html } from "./dom.js";
import { count, moves, signed } from "./words.js";

const GRAVITY = ["bad", "warn", ""];

// Without the event log, a vehicle counts as out of service while its last route is the one that broke down.
function brokenDown(plan) {
  const lastRoutes = [...Map.groupBy(plan.routes, (route) => route.vehicle).values()].map((routes) => routes.at(-1));
  return lastRoutes.filter((route) => route.broken_down).map(({ vehicle, id }) => ({ vehicle, detail: `It left route ${id} unfinished` }));
}

export function concerns(status, plan, outOfService) {
  const found = [];
  const add = (tone, kind, subject, detail, order) => found.push({ tone, kind, subject, detail, order });
  if (status.failure) add("bad", "Planning failed", "", status.failure);
  if (!plan) return found;
  for (const each of plan.violations) add("bad", "Rule broken", each.route, each.detail || `${each.rule}: ${each.cause}`);
  for (const each of plan.unassigned) {
    const declined = plan.offers?.some((offer) => offer.order === each.order);
    const [tone, kind] = declined ? ["", "Offer not taken"] : each.reason === "next_period" ? ["", "Next period"] : ["bad", "Unassigned"];
    add(tone, kind, moves([each]), each.detail || each.reason, tone && each.order);
  }
  for (const { vehicle, detail } of outOfService ?? brokenDown(plan)) add("warn", "Broke down", vehicle, detail);
  for (const each of plan.warnings) add("warn", "To confirm", each.vehicle ?? each.route, each.detail);
  for (const [site, trailers] of Object.entries(plan.summary.trailer_imbalance)) add("warn", "Trailer imbalance", site, `${signed(trailers)} trailers`);
  for (const each of plan.offers ?? []) if (each.status === "provisional") add("", "Provisional offer", each.order, each.detail);
  return found.sort((one, other) => GRAVITY.indexOf(one.tone) - GRAVITY.indexOf(other.tone));
}

export function concernBadges(status, plan, outOfService) {
  const kinds = Map.groupBy(concerns(status, plan, outOfService), (concern) => concern.kind);
  const waiting = status.sequence - status.through;
  return html("div", { class: "row" },
    [...kinds].map(([kind, alike]) => badge(`${kind}: ${alike.length}`, alike[0].tone)),
    waiting > 0 && badge(`Planning ${count(waiting, "event")}`),
    !kinds.size && plan && badge("Nothing needs attention", "good"));
}
