// The answer to asking first, beside the plan as it stands.

import { h } from "../dom.js";
import { counted, listed, number, signed } from "../format.js";
import { routeMap } from "../map/map.js";
import { changeList } from "../views/changes.js";
import { icon, table } from "../views/parts.js";

export function quoteView({ event, quote, before, after }, status) {
  const [tone, shape, text] = verdict(event, quote, before.units);
  const newViolations = quote.plan.violations.filter((each) => !before.plan.violations.some((old) => old.detail === each.detail));
  return [
    h("p.callout.verdict", { class: tone, role: "status" }, icon(shape), text),
    quote.outcomes[0].status === "applied" && [
      newViolations.map(({ route, rule, detail }) => h("p.callout.bad", icon("alert"), `${route} would break ${rule}: ${detail}`)),
      quote.changes.vehicles.length > 0 && maps(quote, before, after),
      comparison(before, after),
      changeList(after, quote.changes),
    ],
    h("p.muted", status.version > before.plan.version
      ? `Nothing has been sent. This answer is for plan ${before.plan.version}, and plan ${status.version} is out: ask again.`
      : "Nothing has been sent, and nothing is promised."),
  ];
}

function verdict(event, { outcomes: [outcome], changes, plan }, units) {
  if (outcome.status === "rejected") return ["bad", "cross", `Refused: ${outcome.reason}`];
  if (outcome.status === "ignored") return ["plain", "info", `Nothing would change: ${outcome.reason}`];
  const distance = `${signed(changes.distance_change)} ${units}`, order = event.data?.id;
  const drivers = changes.vehicles.length
    ? `Work changes for ${counted(changes.vehicles.length, "driver")}: ${listed(changes.vehicles)}.`
    : "No driver's work changes.";
  if (!order) return ["plain", "info", `${distance}. ${drivers}`];
  const carrying = plan.routes.filter((route) => route.stops.some((stop) => stop.load.some((move) => move.order === order)));
  const vehicles = listed([...new Set(carrying.map((route) => route.vehicle))]);
  const left = plan.unassigned.find((entry) => entry.order === order);
  if (!vehicles) return left ? ["bad", "cross", `No: ${left.detail}`] : ["warn", "clock", "Not yet: it would wait for a later period."];
  if (left) return ["warn", "alert", `In part, on ${vehicles}, for ${distance}; ${left.quantity} would be left. ${drivers}`];
  return ["good", "check", `Yes, on ${vehicles}, for ${distance}. ${drivers}`];
}

function maps({ changes }, before, after) {
  const vehicles = new Set(changes.vehicles);
  const routes = [...before.plan.routes, ...after.plan.routes].filter((route) => vehicles.has(route.vehicle));
  const around = routes.flatMap((route) => route.stops.map((stop) => stop.site));
  const side = (caption, scene) => h("figure", h("figcaption", caption), routeMap({ scene, vehicles, around, isPreview: true }));
  return h(".pair", side(`Now, plan ${before.plan.version}`, before), side("With this", after));
}

function comparison(before, after) {
  const figures = [
    [`Distance, ${before.units}`, (plan) => plan.summary.distance],
    [`Empty, ${before.units}`, (plan) => plan.summary.empty_distance],
    ["Vehicles", (plan) => plan.summary.vehicles],
    ["Unassigned", (plan) => plan.summary.unassigned],
  ];
  return table(["Figure", ">Now", ">With this", ">Change"], figures.map(([name, of]) => {
    const [now, then] = [of(before.plan), of(after.plan)];
    return h("tr", h("th", { scope: "row" }, name), [number(now), number(then), signed(then - now)].map((text) => h("td.figure", text)));
  }));
}
