// The next stop and rest, and the table of each route that is also the trip sheet.

import { element } from "./dom.js";
import { clockTime, day, dayAndTime, timeAhead } from "./times.js";

const isLast = (stop) => stop.index === stop.route.stops.length - 1;

function taskList(stop) {
  const idle = stop.index === 0 ? "Start of the route" : isLast(stop) ? "End of the route" : "Pass through";
  const items = stop.tasks.map((task) => element("li", {}, element("b", {}, task.action), " ", task.what));
  return element("ul", { className: "tasks" }, ...(items.length ? items : [element("li", { className: "muted" }, idle)]));
}

function timeFigure(trip, label, moment) {
  const time = element("dd", {}, element("b", {}, clockTime(trip, moment)), " ", element("span", {}, day(trip, moment)));
  return element("div", {}, element("dt", {}, label), time);
}

export function nextStopView(trip, stop, isNext) {
  if (!stop) {
    const title = trip.routes.at(-1)?.broken_down ? "Broken down" : trip.routes.length ? "All stops done" : "No work yet";
    return [element("h2", { id: "next-heading" }, title), element("p", {}, "New work shows here when it is planned.")];
  }
  const { name, lat, lon } = stop.place;
  const heading = stop.arrived ? "You are here" : isNext ? "Next stop" : stop.done ? "Earlier stop" : "Later stop";
  return [
    element("p", { className: "eyebrow" }, `${heading} · ${stop.index + 1} of ${stop.route.stops.length} on ${stop.route.id}`),
    element("h2", { id: "next-heading" }, name),
    lat !== null && element("a", { href: `geo:${lat},${lon}`, title: "Open in a map app" }, `${lat}, ${lon}`),
    element(
      "dl",
      {},
      timeFigure(trip, stop.index ? "Arrive" : "Be there", stop.arrive),
      stop.start !== stop.arrive && timeFigure(trip, "Wait until", stop.start),
      timeFigure(trip, isLast(stop) ? "Finish" : "Leave", stop.depart),
    ),
    taskList(stop),
  ];
}

export function nextRestView(trip, rest) {
  const headline = rest.underWay
    ? `${rest.kind === "break" ? "On a break" : "Resting"} until ${timeAhead(trip, rest.end)}`
    : `Next: ${rest.label} at ${timeAhead(trip, rest.start)}`;
  const detail = rest.underWay ? `${rest.label} ${rest.where}` : `Until ${timeAhead(trip, rest.end)}, ${rest.where}`;
  return [element("h2", {}, headline), element("p", {}, detail)];
}

const isOnAnotherDay = (trip, one, other) => day(trip, one) !== day(trip, other);

function timeCell(trip, route, moment) {
  const weekday = isOnAnotherDay(trip, moment, route.stops[0].arrive) && element("small", {}, day(trip, moment).split(",")[0]);
  return element("td", {}, clockTime(trip, moment), weekday);
}

function restRow(trip, rest) {
  return element(
    "tr",
    { className: rest.over ? "rest done" : "rest" },
    element("td", {}, element("strong", {}, rest.label), rest.underWay && element("span", { className: "mark" }, "▶ Now"), element("small", {}, rest.where)),
    timeCell(trip, rest.route, rest.start),
    timeCell(trip, rest.route, rest.end),
    element("td", { className: "on-paper" }),
  );
}

function stopRow(trip, stop, next) {
  const time = (moment) => timeCell(trip, stop.route, moment);
  const start = (isOnAnotherDay(trip, stop.start, stop.arrive) ? dayAndTime : clockTime)(trip, stop.start);
  const mark = stop === next ? "▶ Next" : stop.settled ? "✓ Done" : stop.done && "✓ Done by the clock";
  return element(
    "tr",
    { className: stop === next ? "next" : stop.done ? "done" : "" },
    element(
      "td",
      {},
      element("strong", {}, `${stop.index + 1}. ${stop.place.name}`),
      mark && element("span", { className: "mark" }, mark),
      taskList(stop),
      stop.start !== stop.arrive && element("small", {}, `Wait until ${start}`),
    ),
    time(stop.arrive),
    time(stop.depart),
    element("td", { className: "on-paper" }),
  );
}

export function routeView(trip, route, stops, next, rests = []) {
  const distance = `${Math.round(route.distance).toLocaleString("en-US")} ${trip.units}`;
  const facts = [day(trip, route.stops[0].arrive), distance, route.broken_down && "ended by a breakdown"];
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
