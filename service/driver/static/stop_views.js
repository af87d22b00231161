// The next stop, and the table of each route that is also the trip sheet.

import { element } from "./dom.js";
import { clockTime, day } from "./times.js";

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

function stopRow(trip, stop, next) {
  const time = (moment) => {
    const otherDay = day(trip, moment) !== day(trip, stop.route.stops[0].arrive);
    return element("td", {}, clockTime(trip, moment), otherDay && element("small", {}, day(trip, moment).split(",")[0]));
  };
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
      stop.start !== stop.arrive && element("small", {}, `Wait until ${clockTime(trip, stop.start)}`),
    ),
    time(stop.arrive),
    time(stop.depart),
    element("td", { className: "on-paper" }),
  );
}

export function routeView(trip, route, stops, next) {
  const distance = `${Math.round(route.distance).toLocaleString("en-US")} ${trip.units}`;
  const facts = [day(trip, route.stops[0].arrive), distance, route.broken_down && "ended by a breakdown"];
  const headings = ["Stop", "Arrive", "Leave"].map((text) => element("th", { scope: "col" }, text));
  const notes = element("th", { scope: "col", className: "on-paper" }, "Actual times, notes");
  const rows = stops.filter((stop) => stop.route === route).map((stop) => stopRow(trip, stop, next));
  return element(
    "section",
    { className: "card" },
    element("h2", {}, `Route ${route.id} `, element("span", { className: "muted" }, facts.filter(Boolean).join(" · "))),
    element("table", {}, element("thead", {}, element("tr", {}, ...headings, notes)), element("tbody", {}, ...rows)),
  );
}
