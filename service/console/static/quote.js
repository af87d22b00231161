// What an event would do, beside the current plan.

import { html, quiet, table } from "./dom.js";
import { figureText } from "./figures.js";
import { RouteMap } from "./map.js";
import { changeList } from "./records.js";
import { FIGURES, signed } from "./words.js";

const COMPARED = ["distance", "empty_distance", "vehicles", "unassigned"];

function verdict(fleet, { outcomes: [outcome], changes, plan }) {
  if (outcome.status === "rejected") return ["bad", `Refused: ${outcome.reason}`];
  if (outcome.status === "ignored") return ["warn", `Nothing would change: ${outcome.reason}`];
  const cost = `${signed(changes.distance_change)} ${fleet.units}`;
  const later = changes.unassigned.length > 0 && changes.unassigned.every((each) => each.reason === "next_period");
  if (later) return ["warn", `No truck yet: ${changes.unassigned[0].detail}`];
  if (changes.unassigned.length) return ["bad", `This would leave ${changes.unassigned.map((each) => each.order).join(", ")} unassigned (${cost}).`];
  if (plan.violations.length > fleet.plan.violations.length) return ["warn", `This would break a rule (${cost}): ${plan.violations.at(-1).detail}`];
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
    const [now, then] = [before, after].map((plan) => plan.summary[figure]);
    return [FIGURES[figure], figureText(fleet, figure, now), figureText(fleet, figure, then), signed(then - now)];
  };
  return html("div", { class: "quote" }, headline,
    quiet(vehicles.length ? `Work changes for ${vehicles.join(", ")}.` : "No driver's work changes.", " Nothing has been sent."),
    html("div", { class: "pair" }, map(`Now: plan ${before.version}`, before), map("If sent", after)),
    table(["Figure", "Now", "If sent", "Change"], COMPARED.map(row)), changeList(quote.changes));
}
