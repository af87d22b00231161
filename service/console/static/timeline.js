// Every vehicle's work against time.

import { button, html, scroller } from "./dom.js";
import { isDrivenThrough, legsOf, resumptionOf } from "./fleet.js";
import { colours, describeLeg } from "./map.js";
import { describeRest, drivingSpans, restLabel, restState } from "./rests.js";
import { lateText, offText } from "./terms.js";

const HOUR = 3600_000;
const TICK_HOURS = [1, 2, 3, 6, 12, 24, 48, 168, 672];
const TICKS_IN_VIEW = 12;

export function timeline({ fleet, plan, selected, select, stretch }) {
  const now = fleet.now(plan);
  const times = plan.routes.flatMap(({ stops }) => [stops[0].arrive, stops.at(-1).depart].map(Date.parse));
  const [first, last] = times.length ? [Math.min(...times), Math.max(...times)] : [now, now];
  // A plan that lies far from now is not squeezed to make room for the line.
  const near = now > first - (last - first) && now < last + (last - first) + HOUR;
  const [low, high] = near ? [Math.min(first, now), Math.max(last, now)] : [first, last];
  const padding = Math.max((high - low) * 0.02, HOUR / 6);
  const [start, end] = [low - padding, high + padding];
  const percent = (length) => `${(100 * length) / (end - start)}%`;
  const span = (from, to) => ({ left: percent(Date.parse(from) - start), width: percent(Date.parse(to) - Date.parse(from)) });
  const routesOf = Map.groupBy(plan.routes, (route) => route.vehicle);
  const hauls = fleet.document.mode === "linehaul";

  const hold = (route, stop) => {
    const [from, clock] = [fleet.heldFrom(route, stop), fleet.clockAt(stop.site)];
    return from && html("span", { class: "held", style: span(from, stop.depart), title: `Held at ${fleet.siteName(stop.site)}, ${clock.moment(from)}–${clock.moment(stop.depart)}` },
      html("span", {}, `held to ${clock.time(stop.depart)}`));
  };
  const breakdown = (route) => {
    const [since, onward] = [route.stops.at(-1).depart, resumptionOf(route, routesOf.get(route.vehicle))];
    if (!onward) return html("b", { class: "breakdown", style: { left: percent(Date.parse(since) - start) } }, "✕ broke down");
    // Within the gap, or its words would lie over the route that follows.
    const title = `Broke down ${fleet.clock.moment(since)}, goes on ${fleet.clock.moment(onward.stops[0].depart)}`;
    return html("b", { class: "breakdown mended", style: span(since, onward.stops[0].arrive), title }, "✕", html("span", {}, " broke down"));
  };
  const work = (route) => [
    legsOf(route).map((leg) => drivingSpans(leg).map((times) => html("span",
      { class: `drive ${leg.state}${leg.loads ? "" : " empty"}`, style: span(...times), title: describeLeg(fleet, route, leg) },
      html("span", {}, hauls && `${"■".repeat(Math.max(0, leg.loads))}${"□".repeat(leg.empties)} `, fleet.siteName(leg.to.site))))),
    route.stops.filter((_, index) => !isDrivenThrough(route, index)).map((stop) => html("span", {
      class: stop.late_minutes ? "halt late" : "halt",
      style: span(stop.arrive, fleet.heldFrom(route, stop) ?? stop.depart),
      title: [
        fleet.siteName(stop.site), `${fleet.clockAt(stop.site).moment(stop.arrive)}–${fleet.clockAt(stop.site).time(fleet.heldFrom(route, stop) ?? stop.depart)}`, stop.state, lateText(stop),
      ].filter(Boolean).join(", "),
    })),
    route.stops.map((stop) => hold(route, stop)),
    route.rests?.map((rest) => html("span",
      { class: `rest ${rest.kind} ${restState(rest, now)}`, style: span(rest.start, rest.end), title: describeRest(fleet, route, rest) },
      html("span", {}, restLabel(rest)))),
    route.broken_down && breakdown(route),
  ];
  const shade = ([from, until], title) => {
    const [left, right] = [Math.max(start, from ? Date.parse(from) : start), Math.min(end, until ? Date.parse(until) : end)];
    return left < right && html("span", { class: "off", style: { left: percent(left - start), width: percent(right - left) }, title });
  };
  const timeOff = ({ hours, closed = [], off = [] } = {}) =>
    [closed.map((window) => shade(window, `Outside its hours, ${hours}`)), off.map((window) => shade(window, offText(fleet.clock, window)))];
  const rows = [...colours(fleet.vehicles(plan))].map(([vehicle, style]) => html("div", { class: "lane", style },
    button(vehicle, () => select(vehicle), { "aria-pressed": String(vehicle === selected), title: vehicle }),
    html("div", { class: "track", onclick: () => select(vehicle) }, timeOff(fleet.listedVehicles.get(vehicle)), routesOf.get(vehicle)?.map(work) ?? html("small", {}, "idle"))));
  // A label lies to the right of its tick, and gives way to the one for now.
  const label = (end - start) / (18 * stretch);
  const marks = ticks(fleet.clock, start, end, stretch)
    .filter(([time]) => !near || Math.abs(time + label / 2 - now) > label)
    .map(([time, text]) => html("span", { style: { left: percent(time - start) } }, text));
  const line = near && html("div", { class: "overlay" }, html("div", { class: "now", style: { left: percent(now - start) } }, html("b", {}, "now")));
  return scroller("timeline", html("div", { class: "timeline", style: { "--stretch": stretch } },
    html("div", { class: "lane axis" }, html("span"), html("div", { class: "track" }, marks)), rows, line));
}

// Ticks fall on the fleet's own hours, whatever its offset from UTC.
function ticks(clock, start, end, stretch) {
  const hours = TICK_HOURS.find((each) => (end - start) / (each * HOUR) <= TICKS_IN_VIEW * stretch) ?? TICK_HOURS.at(-1);
  const sinceMidnight = (time) => {
    const [hour, minute] = clock.time(time).split(":").map(Number);
    return (hour * 60 + minute) * 60_000 + (time % 60_000);
  };
  const found = [];
  for (let time = start - sinceMidnight(start); time < end - (end - start) * 0.05 / stretch; time += hours * HOUR) {
    const text = hours >= 24 ? clock.day(time + 2 * HOUR) : clock.time(time) === "00:00" ? clock.day(time) : clock.time(time);
    if (time >= start) found.push([time, text]);
  }
  return found;
}
