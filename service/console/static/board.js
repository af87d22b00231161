// The view that stays open: figures, map, what needs attention, timeline and workload.

import { act } from "./actions.js";
import { concerns } from "./attention.js";
import { badge, button, html, panel, quiet, scroller } from "./dom.js";
import { MEASURES, figures, workload } from "./figures.js";
import { hoursPanel } from "./hours.js";
import { legend } from "./map.js";
import { eventSummary, outcomeBadge } from "./records.js";
import { timeline } from "./timeline.js";
import { vehiclePanel } from "./vehicle.js";

const [MOST_CONCERNS, LATEST_EVENTS, MOST_STRETCH] = [100, 8, 32];

export function board(page) {
  const { fleet, plan, selected, stretch, earlier } = page;
  const trailers = fleet.document.mode === "linehaul" && html("span", {}, "■ full trailer, □ empty trailer");
  const ifRests = (...entries) => (plan.routes.some((route) => route.rests) ? entries : []);
  const ifLate = (entry) => (plan.routes.some((route) => route.stops.some((stop) => stop.late_minutes)) ? [entry] : []);
  const ifHeld = (entry) => (plan.routes.some((route) => route.stops.some((stop) => fleet.heldFrom(route, stop))) ? [entry] : []);
  const ifOff = (entry) => ([...fleet.listedVehicles.values()].some(({ off, closed }) => off.length + closed.length) ? [entry] : []);
  // The clocks are those of now, and say nothing of an earlier plan.
  const hours = !earlier && hoursPanel(page);
  const stretching = html("div", { class: "row legend" },
    legend(["done", "done"], ["locked", "locked"], ["planned", "planned"], ["planned empty", "no load"], ...ifRests(["rest break", "break"], ["rest", "rest"]),
      ...ifHeld(["held", "held back"]), ...ifLate(["late", "late"]), ...ifOff(["off", "off"])), trailers,
    button("−", () => page.change({ stretch: Math.max(1, stretch / 2) }), { "aria-label": "Narrow the timeline" }),
    button("+", () => page.change({ stretch: Math.min(MOST_STRETCH, stretch * 2) }), { "aria-label": "Widen the timeline" }));
  const measures = html("div", { class: "row" }, Object.keys(MEASURES).map((measure) =>
    button(measure, () => page.change({ measure }), { "aria-pressed": String(measure === page.measure) })));
  return [
    earlier && html("p", { class: "banner" }, `This is plan ${earlier.version}, as it was published. `,
      button("Back to the live plan", () => page.change({ earlier: null }))),
    figures(page),
    html("div", { class: hours ? "board with-hours" : "board" },
      panel("Map", legend(["line", "loaded"], ["line empty", "no load"], ["line driven", "driven"], ["home", "home"], ...ifRests(["diamond small", "break"], ["diamond", "rest"]), ...ifLate(["ring", "late"])),
        page.map.show(plan, new Set(selected ? [selected] : []))),
      selected ? vehiclePanel(page) : html("div", { class: "stack" }, attention(page), latest(fleet)),
      panel("Timeline", stretching, timeline(page)),
      hours,
      panel("Workload", measures, workload(page))),
  ];
}

function attention({ fleet, plan }) {
  const found = concerns(fleet, plan);
  const item = ({ tone, label, subject, detail, order }) => html("li", {},
    html("div", { class: "row" }, badge(label, tone), html("b", {}, subject),
      order && button("Move", () => act(fleet, "move", { order }), { "aria-label": `Move ${order}` })),
    quiet(detail));
  return panel("Needs attention", null, scroller("attention",
    found.length ? html("ul", {}, found.slice(0, MOST_CONCERNS).map(item)) : quiet("Every order is planned, within every rule."),
    found.length > MOST_CONCERNS && quiet(`${found.length - MOST_CONCERNS} more. Orders lists all that are unassigned.`)));
}

function latest(fleet) {
  const item = (event) => html("li", {},
    html("div", { class: "row" }, html("span", { class: "quiet" }, fleet.clock.moment(event.time ?? event.received)), html("b", {}, event.type), outcomeBadge(event)),
    quiet(eventSummary(fleet, event)));
  const events = fleet.events.filter((event) => event.type !== "clock.advanced").slice(-LATEST_EVENTS).reverse();
  return panel("Latest events", null, scroller("latest", events.length ? html("ul", {}, events.map(item)) : quiet("Nothing has been reported lately.")));
}
