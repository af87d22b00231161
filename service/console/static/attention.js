// What a dispatcher should look at, the gravest first.

import { badge, html } from "./dom.js";
import { lateText } from "./terms.js";
import { count, isOutsourced, moves, reasonText, signed } from "./words.js";

// In order of gravity. The overview's counts have these names, but for the last three, which call for nothing.
const KINDS = {
  failure: ["Planning failed", "bad"],
  violation: ["Rule broken", "bad"],
  unassigned: ["Unassigned", "bad"],
  late: ["Late", "warn"],
  breakdown: ["Broke down", "warn"],
  warning: ["To confirm", "warn"],
  goal: ["Goal missed", "warn"],
  imbalance: ["Trailer imbalance", "warn"],
  provisional: ["Provisional offer", ""],
  declined: ["Offer not taken", ""],
  outsourced: ["Outsourced", ""],
  later: ["Next period", ""],
};
const TOLD_APART = ["estimated_distances", "goal_missed", "trailer_imbalance"];
// By a violation's rule or a warning's code, where that says more than its kind.
const LABELS = {
  hours_of_service: "Over hours",
  no_hours_rule: "No hours rule",
  capacity: "Over capacity",
  vehicle_hours: "Outside its hours",
  off: "In its time off",
  site_hours: "Site closed",
  via_window: "Via stop late",
};
const RANKED = Object.keys(KINDS);
const COUNTED = RANKED.slice(0, -3);

export const estimateOf = (plan) => plan.warnings.find((warning) => warning.code === "estimated_distances");

export const gravityOf = (counts) => RANKED.findIndex((kind) => counts[kind] || !COUNTED.includes(kind));

// An earlier plan knows only the breakdowns that cut a route short.
const cutShort = (plan) => plan.routes.filter((route) => route.broken_down).map(({ vehicle, id }) => ({ vehicle, detail: `It left route ${id} unfinished` }));

export function concerns(fleet, plan) {
  const found = [];
  const add = (kind, subject, detail, { order, code } = {}) => found.push({ kind, label: LABELS[code] ?? KINDS[kind][0], tone: KINDS[kind][1], subject, detail, order });
  if (fleet.status.failure) add("failure", "", fleet.status.failure);
  if (!plan) return found;
  const offers = plan.offers ?? [];
  for (const each of plan.violations) add("violation", each.route, each.detail || `${each.rule.replaceAll("_", " ")}: ${each.cause}`, { code: each.rule });
  for (const each of plan.unassigned) {
    const declined = offers.some((offer) => offer.order === each.order && offer.status !== "accepted");
    if (isOutsourced(each)) add("outsourced", moves([each]), each.detail || "Left to another carrier");
    else if (each.reason !== "next_period") add(declined ? "declined" : "unassigned", moves([each]), each.detail || reasonText(each.reason), { order: !declined && each.order });
  }
  for (const { vehicle, stops } of plan.routes) {
    for (const stop of stops.filter((each) => each.late_minutes && each.state !== "done")) {
      add("late", vehicle, `${lateText(stop)} at ${fleet.siteName(stop.site)}, ${fleet.clockAt(stop.site).moment(stop.start)}`);
    }
  }
  const later = plan.unassigned.filter((each) => each.reason === "next_period");
  if (later.length) add("later", count(later.length, "order"), "Nothing to do: planning follows when the period opens. Orders lists them.");
  for (const { vehicle, detail } of plan === fleet.plan ? fleet.outOfService() : cutShort(plan)) add("breakdown", vehicle, detail);
  for (const each of plan.warnings) if (!TOLD_APART.includes(each.code)) add("warning", each.vehicle ?? each.route, each.detail, { code: each.code });
  for (const each of plan.warnings) if (each.code === "goal_missed") add("goal", "", each.detail);
  for (const [site, trailers] of Object.entries(plan.summary.trailer_imbalance)) add("imbalance", site, `${signed(trailers)} trailers`);
  for (const each of offers) if (each.status === "provisional") add("provisional", each.order, each.detail);
  return found.sort((one, other) => RANKED.indexOf(one.kind) - RANKED.indexOf(other.kind));
}

export function attentionOf(fleet) {
  const counts = {};
  for (const { kind } of concerns(fleet, fleet.plan)) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}

export function attentionBadges(status, counts) {
  const kinds = COUNTED.filter((kind) => counts[kind]);
  const waiting = status.sequence - status.through;
  return html("div", { class: "row" },
    kinds.map((kind) => badge(kind === "failure" ? KINDS[kind][0] : `${KINDS[kind][0]}: ${counts[kind]}`, KINDS[kind][1])),
    waiting > 0 && badge(`${count(waiting, "event")} to plan`),
    !kinds.length && status.version > 0 && badge("Nothing needs attention", "good"));
}
