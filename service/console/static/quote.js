// What an event would do, beside the current plan.

import { html, quiet, table } from "./dom.js";
import { figureOf, figureText } from "./figures.js";
import { RouteMap } from "./map.js";
import { changeList } from "./records.js";
import { FIGURES, driversChanged, duration, isOutsourced, money, signed } from "./words.js";

const COMPARED = ["cost", "distance", "empty_distance", "vehicles", "unassigned"];

const signedMoney = (amount) => `${amount < 0 ? "−" : "+"}${money(Math.abs(amount))}`;
const lateMinutes = (plan) => plan.routes.flatMap((route) => route.stops).reduce((sum, stop) => sum + (stop.late_minutes ?? 0), 0);

function verdict(fleet, { outcomes: [outcome], changes, plan }) {
  if (outcome.status === "rejected") return ["bad", `Refused: ${outcome.reason}`];
  if (outcome.status === "ignored") return ["warn", `Nothing would change: ${outcome.reason}`];
  const dearer = plan.summary.cost - fleet.plan.summary.cost;
  const cost = `${signed(changes.distance_change)} ${fleet.units}${Number.isNaN(dearer) ? "" : ` and ${signedMoney(dearer)} in cost`}`;
  const ids = (entries) => entries.map((each) => each.order).join(", ");
  const unserved = changes.unassigned.filter((each) => !isOutsourced(each));
  const later = changes.unassigned.length > 0 && changes.unassigned.every((each) => each.reason === "next_period");
  if (later) return ["warn", `No truck yet: ${changes.unassigned[0].detail}`];
  if (unserved.length) return ["bad", `This would leave ${ids(unserved)} unassigned (${cost}).`];
  if (plan.violations.length > fleet.plan.violations.length) return ["warn", `This would break a rule (${cost}): ${plan.violations.at(-1).detail}`];
  if (lateMinutes(plan) > lateMinutes(fleet.plan)) return ["warn", `This can be done, for ${cost}, with ${duration(Math.ceil(lateMinutes(plan) - lateMinutes(fleet.plan)))} more lateness.`];
  if (changes.unassigned.length) return ["", `${ids(changes.unassigned)} would go to another carrier, for ${cost}.`];
  const carries = (route) => route.stops.some((stop) => stop.load.some((move) => changes.assigned.includes(move.order)));
  const carriers = [...new Set(plan.routes.filter(carries).map((route) => route.vehicle))];
  return ["good", carriers.length ? `Yes: on ${carriers.join(", ")}, for ${cost}.` : `This can be done, for ${cost}.`];
}

export function quoteView(fleet, quote) {
  const [tone, text] = verdict(fleet, quote);
  const headline = html("p", { class: `banner ${tone}` }, text);
  if (quote.outcomes[0].status !== "applied") return headline;
  const [before, after, { vehicles }] = [fleet.plan, quote.plan, quote.changes];
  const map = (title, plan) => html("figure", {}, html("figcaption", {}, title), new RouteMap(fleet).show(plan, new Set(vehicles)));
  const row = (figure) => {
    const [now, then] = [before, after].map((plan) => figureOf(plan, figure));
    return [FIGURES[figure], figureText(fleet, figure, now), figureText(fleet, figure, then), (figure === "cost" ? signedMoney : signed)(then - now)];
  };
  const drivers = [driversChanged(quote.changes), `${vehicles.join(", ")} would be told.`].filter(Boolean).join("; ");
  return html("div", { class: "quote" }, headline,
    quiet(vehicles.length ? drivers : "No driver's work changes.", " Nothing has been sent."),
    html("div", { class: "pair" }, map(`Now: plan ${before.version}`, before), map("If sent", after)),
    table(["Figure", "Now", "If sent", "Change"], COMPARED.filter((figure) => [before, after].every(({ summary }) => figure in summary)).map(row)), changeList(quote.changes));
}
