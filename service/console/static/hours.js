// The hours that each driver has left.

import { badge, button, html, input, panel, quiet, scroller, table } from "./dom.js";
import { restLabel, restState } from "./rests.js";
import { CLOCKS, HOURS_RULES, hoursAndMinutes } from "./words.js";

// In minutes. A cycle is low once it no longer holds a day's work.
const LOW = { drive: 120, shift: 120, break: 60, cycle: 660 };
const REFILLED_BY = { break: ["break"], daily: ["drive", "shift", "break"], weekly: Object.keys(CLOCKS) };

const underRule = (vehicle) => Boolean(vehicle?.clocks);
const bindingClocks = (vehicle) => Object.keys(CLOCKS).filter((name) => vehicle.full_clocks[name]);

const driversUnderRule = (fleet) => fleet.vehicles().map((id) => fleet.listedVehicles.get(id)).filter(underRule);

function gauge(fleet, { clocks, full_clocks: full }, name, rest) {
  if (!full[name]) return html("span", { class: "quiet", title: "Does not bind a team" }, "–");
  const left = clocks[name] ?? full[name];
  const isRefilling = rest && restState(rest, fleet.now()) === "resting" && REFILLED_BY[rest.kind].includes(name);
  const [tone, mark, title] = isRefilling ? ["quiet", "", "Full again after this rest"]
    : left < 1 ? ["bad", "▲ ", "Used up"] : left < LOW[name] ? ["warn", "! ", "Low"] : ["", ""];
  return html("span", { class: `clock ${tone}`, title, style: { "--left": `${(100 * left) / full[name]}%` } }, mark, hoursAndMinutes(left));
}

// The one under way, if there is one.
function nextRest(fleet, routes = []) {
  const rests = routes.flatMap((route) => route.rests ?? []);
  return rests.filter((each) => restState(each, fleet.now()) !== "over").sort((one, other) => Date.parse(one.start) - Date.parse(other.start))[0];
}

function restNews(fleet, rest) {
  if (!rest) return "";
  if (restState(rest, fleet.now()) === "ahead") return `Next: ${restLabel(rest)}, ${fleet.clock.moment(rest.start)}`;
  return `${rest.kind === "break" ? "On a break" : "Resting"} until ${fleet.clock.moment(rest.end)}`;
}

export function hoursPanel({ fleet, selected, select }) {
  const drivers = driversUnderRule(fleet);
  const routesOf = Map.groupBy(fleet.plan.routes, (route) => route.vehicle);
  const row = (vehicle) => {
    const rest = nextRest(fleet, routesOf.get(vehicle.id));
    const who = html("div", { class: "row" },
      button(vehicle.id, () => select(vehicle.id), { "aria-label": `Hours of ${vehicle.id}`, "aria-pressed": String(vehicle.id === selected) }),
      html("span", {}, vehicle.driver), vehicle.team && badge("Team"), quiet(restNews(fleet, rest)));
    return [who, ...Object.keys(CLOCKS).map((name) => gauge(fleet, vehicle, name, rest))];
  };
  const rules = [...new Set(drivers.map((vehicle) => HOURS_RULES[vehicle.hours_of_service]))].join("; ");
  return drivers.length > 0 && panel("Hours left", quiet(rules), scroller("hours", table(["Driver", ...Object.values(CLOCKS)], drivers.map(row))));
}

export function vehicleHours(fleet, vehicle, routes, onReport) {
  const rest = nextRest(fleet, routes);
  return underRule(vehicle) && html("div", { class: "hours" },
    html("div", { class: "row" }, html("h3", {}, "Hours left"), html("span", { class: "quiet" }, HOURS_RULES[vehicle.hours_of_service]),
      button("Report clocks", onReport)),
    html("dl", {}, bindingClocks(vehicle).map((name) => html("div", {}, html("dt", {}, CLOCKS[name]), html("dd", {}, gauge(fleet, vehicle, name, rest))))),
    quiet(restNews(fleet, rest)));
}

export function minutesOf(text) {
  const [, hours, minutes] = text.trim().match(/^(\d{1,3}):([0-5]\d)$/) ?? [];
  return 60 * hours + Number(minutes);
}

// Each is required, because a clock that is left out would count as full.
export function clockFields(vehicle) {
  return bindingClocks(vehicle).map((name) => {
    const full = vehicle.full_clocks[name];
    const oninput = ({ target }) =>
      target.setCustomValidity(minutesOf(target.value) <= full ? "" : `Give hours and minutes, from 0:00 to ${hoursAndMinutes(full)}.`);
    return input(`${CLOCKS[name]} left (h:mm)`, name, { required: true, value: hoursAndMinutes(vehicle.clocks[name] ?? full), oninput });
  });
}
