// The next stop and rest, and the table of each route that is also the trip sheet.

import { factsView, lateText, orderFacts, siteView } from "./briefing.js";
import { element } from "./dom.js";
import { clockAt, clockFace, clockTime, day, dayAndTime, otherZone, presentTime, timeAhead } from "./times.js";

const isLast = (stop) => stop.index === stop.route.stops.length - 1;

const lateMark = (stop) => lateText(stop) && element("p", { className: "late" }, `▲ ${lateText(stop)}`);

const resumeMark = (stop) => stop.resumes && element("p", { className: "muted" }, "Go on from where you broke down");

const timeAfter = (stop, earlier, moment) => (isOnAnotherDay(stop.clock, earlier, moment) ? dayAndTime : clockTime)(stop.clock, moment);

function holdMark(stop, advice = "") {
  if (!stop.heldFrom) return false;
  const until = timeAfter(stop, stop.arrive, stop.depart);
  const work = stop.tasks.length > 0 && Date.parse(stop.heldFrom) > Date.parse(stop.start) ? `Work ends about ${timeAfter(stop, stop.arrive, stop.heldFrom)}. ` : "";
  return element("p", { className: "hold" }, element("b", {}, `Wait here until ${until}`), " ", element("small", {}, `${work}More orders may join. ${advice}`.trim()));
}

// A driver who has pressed Done sees the next stop, and must still not set off for it.
function holdBehind(trip, stop) {
  const held = stop.route.stops.slice(0, stop.index).findLast(({ id }) => !trip.driven_through?.includes(id));
  const isInForce = Boolean(trip.held?.[held?.id]) && Date.parse(presentTime(trip)) < Date.parse(held.depart);
  return isInForce && element("p", { className: "hold" }, element("b", {}, `Wait at ${trip.sites[held.site].name} until ${timeAhead(trip, held.depart, clockAt(trip, held.site))}`));
}

function taskList(trip, stop) {
  const idle = stop.index === 0 ? "Start of the route" : isLast(stop) ? "End of the route" : stop.isDrivenThrough ? "Drive through, no stop" : "Nothing to load or unload";
  const items = stop.tasks.map((task) => element("li", {}, element("b", {}, task.action), " ", task.what, factsView(orderFacts(trip, stop, task))));
  return element("ul", { className: "tasks" }, ...(items.length ? items : [element("li", { className: "muted" }, idle)]));
}

function timeFigure(clock, label, moment) {
  const zone = otherZone(clock, moment);
  const time = element("dd", {}, element("b", {}, clockFace(clock, moment), zone && element("span", {}, ` ${zone}`)), " ", element("span", {}, day(clock, moment)));
  return element("div", {}, element("dt", {}, label), time);
}

export function nextStopView(trip, stop, isNext, passed) {
  if (!stop) {
    const title = trip.routes.at(-1)?.broken_down ? "Broken down" : trip.routes.length ? "All stops done" : "No work yet";
    return [element("h2", { id: "next-heading" }, title), element("p", {}, "New work shows here when it is planned.")];
  }
  const heading = stop.arrived ? "You are here" : isNext ? "Next stop" : stop.done ? "Earlier stop" : "Later stop";
  return [
    element("p", { className: "eyebrow" }, `${heading} · ${stop.index + 1} of ${stop.route.stops.length} on ${stop.route.id}`),
    isNext && !stop.arrived && holdBehind(trip, stop),
    element("h2", { id: "next-heading" }, stop.place.name),
    resumeMark(stop),
    passed.length > 0 && element("p", { className: "muted" }, `By way of ${passed.map(({ place }) => place.name).join(", ")}`),
    ...siteView(stop.place),
    element(
      "dl",
      {},
      timeFigure(stop.clock, stop.index ? "Arrive" : stop.resumes ? "Ready" : "Be there", stop.arrive),
      stop.start !== stop.arrive && timeFigure(stop.clock, stop.heldFrom ? "Start" : "Wait until", stop.start),
      timeFigure(stop.clock, isLast(stop) ? "Finish" : "Leave", stop.depart),
    ),
    lateMark(stop),
    holdMark(stop, "Press Done as you leave."),
    taskList(trip, stop),
  ];
}

export function nextRestView(trip, rest) {
  const headline = rest.underWay
    ? `${rest.kind === "break" ? "On a break" : "Resting"} until ${timeAhead(trip, rest.end, rest.clock)}`
    : `Next: ${rest.label} at ${timeAhead(trip, rest.start, rest.clock)}`;
  const detail = rest.underWay ? `${rest.label} ${rest.where}` : `Until ${timeAhead(trip, rest.end, rest.clock)}, ${rest.where}`;
  return [element("h2", {}, headline), element("p", {}, detail)];
}

const isOnAnotherDay = (clock, one, other) => day(clock, one) !== day(clock, other);

const firstDay = (trip, { stops: [first] }) => day(clockAt(trip, first.site), first.arrive);

function timeCell(trip, { route, clock }, moment) {
  const notes = [day(clock, moment) !== firstDay(trip, route) && day(clock, moment).split(",")[0], otherZone(clock, moment)];
  return element("td", {}, clockFace(clock, moment), ...notes.map((note) => note && element("small", {}, note)));
}

function restRow(trip, rest) {
  return element(
    "tr",
    { className: rest.over ? "rest done" : "rest" },
    element("td", {}, element("strong", {}, rest.label), rest.underWay && element("span", { className: "mark" }, "▶ Now"), element("small", {}, rest.where)),
    timeCell(trip, rest, rest.start),
    timeCell(trip, rest, rest.end),
    element("td", { className: "on-paper" }),
  );
}

function stopRow(trip, stop, next) {
  const time = (moment) => timeCell(trip, stop, moment);
  const start = timeAfter(stop, stop.arrive, stop.start);
  // Where a route ends with nothing to do, the driver knows the place.
  const hasTexts = !stop.isDrivenThrough && (stop.tasks.length > 0 || !isLast(stop));
  const mark = stop === next ? "▶ Next" : stop.settled ? "✓ Done" : stop.done && "✓ Done by the clock";
  return element(
    "tr",
    { className: stop === next ? "next" : stop.done ? "done" : stop.isDrivenThrough ? "through" : "" },
    element(
      "td",
      {},
      element("strong", {}, `${stop.index + 1}. ${stop.place.name}`),
      mark && element("span", { className: "mark" }, mark),
      lateMark(stop),
      resumeMark(stop),
      ...(hasTexts ? siteView(stop.place, { withPosition: false }) : []),
      taskList(trip, stop),
      stop.start !== stop.arrive && element("small", {}, `${stop.heldFrom ? "Start at" : "Wait until"} ${start}`),
      holdMark(stop),
    ),
    time(stop.arrive),
    time(stop.depart),
    element("td", { className: "on-paper" }),
  );
}

export function routeView(trip, route, stops, next, rests = []) {
  const distance = `${Math.round(route.distance).toLocaleString("en-US")} ${trip.units}`;
  const facts = [firstDay(trip, route), distance, route.broken_down && "ended by a breakdown"];
  const headings = ["Stop", "Arrive", "Leave"].map((text) => element("th", { scope: "col" }, text));
  const notes = element("th", { scope: "col", className: "on-paper" }, "Actual times, notes");
  const restsBefore = (stop) => rests.filter((rest) => rest.stop === stop).map((rest) => restRow(trip, rest));
  const rows = stops.filter((stop) => stop.route === route).flatMap((stop) => [...restsBefore(stop), stopRow(trip, stop, next)]);
  return element(
    "section",
    { className: "card" },
    element("h2", {}, `Route ${route.id} `, element("span", { className: "muted" }, facts.filter(Boolean).join(" · "))),
    element("table", {}, element("thead", {}, element("tr", {}, ...headings, notes)), element("tbody", {}, ...rows)),
  );
}
