// Where a route's breaks and rests lie among its stops, and what they are called.

const NOUNS = { break: "break", daily: "rest", weekly: "weekly rest" };

// Between its times as they are shown, without their seconds.
export const restMinutes = (rest) => Math.floor(Date.parse(rest.end) / 60_000) - Math.floor(Date.parse(rest.start) / 60_000);

export function restLabel(rest) {
  const [hours, minutes] = [Math.floor(restMinutes(rest) / 60), restMinutes(rest) % 60];
  return `${hours && minutes ? `${hours} h ${minutes} min` : hours ? `${hours}-hour` : `${minutes}-minute`} ${NOUNS[rest.kind]}`;
}

export const restPlace = (fleet, rest) => (rest.site ? `at ${fleet.siteName(rest.site)}` : "on the road");

export const describeRest = (fleet, route, rest) =>
  `${route.vehicle}, ${route.id}: ${restLabel(rest)} ${restPlace(fleet, rest)}, ${fleet.clock.moment(rest.start)}–${fleet.clock.moment(rest.end)}`;

export const restState = (rest, now) => (Date.parse(rest.end) <= now ? "over" : Date.parse(rest.start) <= now ? "resting" : "ahead");

export const restsBetween = (route, from, to) =>
  (route.rests ?? []).filter(({ start }) => Date.parse(from) <= Date.parse(start) && Date.parse(start) < Date.parse(to));

// What its rests leave of a leg, as pairs of times.
export function drivingSpans({ from, to, rests }) {
  const times = [from.depart, ...rests.flatMap(({ start, end }) => [start, end]), to.arrive];
  const spans = Array.from({ length: rests.length + 1 }, (_, index) => times.slice(2 * index, 2 * index + 2));
  return spans.filter(([begins, ends]) => !rests.length || Date.parse(begins) < Date.parse(ends));
}

// How far along its leg a truck is at a time, from 0 to 1. It stands still during a rest.
export function shareDriven(leg, time) {
  const spans = drivingSpans(leg).map((span) => span.map(Date.parse));
  const drivenBy = (limit) => spans.reduce((sum, [begins, ends]) => sum + Math.max(0, Math.min(ends, limit) - begins), 0);
  return drivenBy(time) / (drivenBy(Infinity) || 1);
}
