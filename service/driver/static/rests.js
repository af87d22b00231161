// The trip's breaks and rests: where each lies among the stops, and whether it is over.

import { clockAt, duration, presentTime } from "./times.js";

const NOUNS = { break: "break", daily: "rest", weekly: "weekly rest" };

function labelOf({ kind, start, end }) {
  // Between its times as they are shown, without their seconds.
  const minutes = Math.floor(Date.parse(end) / 60_000) - Math.floor(Date.parse(start) / 60_000);
  const length = minutes < 60 ? `${minutes}-minute` : minutes % 60 ? duration(minutes) : `${minutes / 60}-hour`;
  return `${length} ${NOUNS[kind]}`;
}

// Each comes before the work of its `stop`. Its `id` makes it the route's second break, say, wherever a delay moves it.
export function restsOf(trip, stops, now = Date.parse(presentTime(trip))) {
  return trip.routes.flatMap((route) => {
    const own = stops.filter((stop) => stop.route === route);
    return (route.rests ?? []).map((rest, index, rests) => {
      const stop = own.find(({ start }) => Date.parse(rest.start) < Date.parse(start)) ?? own.at(-1);
      const onTheWay = Date.parse(rest.start) < Date.parse(stop.arrive);
      const over = Date.parse(rest.end) <= now || stop.settled || Boolean(onTheWay && stop.arrived);
      return {
        ...rest,
        route,
        stop,
        over,
        clock: clockAt(trip, rest.site),
        id: `${route.id}/${rest.kind}/${rests.slice(0, index).filter(({ kind }) => kind === rest.kind).length}`,
        noun: NOUNS[rest.kind],
        label: labelOf(rest),
        where: rest.site ? `at ${trip.sites[rest.site].name}` : `on the way to ${stop.place.name}`,
        underWay: !over && Date.parse(rest.start) <= now,
      };
    });
  });
}
