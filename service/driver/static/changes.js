// What differs between the trip that the driver last took note of and the present one, in sentences.

import { stopsOf, taskText } from "./progress.js";
import { restsOf } from "./rests.js";
import { dayAndTime, duration } from "./times.js";

const NOTABLE_MINUTES = 5;
const work = (stop) => stop.tasks.map(taskText).join("; ") || "nothing to load or unload";
const find = (stops, { id, site }) => stops.find((stop) => stop.id === id && stop.site === site);

export function changesBetween(seen, trip) {
  const before = stopsOf(seen);
  const after = stopsOf(trip);
  // Both as of the present plan's time, or a rest that has since ended would count as news.
  const now = Date.parse(trip.now ?? trip.start);
  const inBoth = ({ route }) => [seen, trip].every(({ routes }) => routes.some(({ id }) => id === route.id));
  const rests = [restsOf(seen, before, now), restsOf(trip, after, now)].map((each) => each.filter(inBoth));
  return [...routeChanges(seen, trip), ...stopChanges(trip, before, after), ...timeChanges(trip, before, after), ...restChanges(trip, ...rests)];
}

function* routeChanges(seen, trip) {
  for (const route of trip.routes) {
    const earlier = seen.routes.find(({ id }) => id === route.id);
    const [first] = route.stops;
    if (!earlier) yield `New route ${route.id} from ${trip.sites[first.site].name}, ${dayAndTime(trip, first.depart)}`;
    else if (route.broken_down && !earlier.broken_down) yield `Route ${route.id} ended with the breakdown`;
  }
  for (const route of seen.routes) {
    const last = route.stops.at(-1);
    const finished = last.state === "done" || Date.parse(last.depart) < Date.parse(trip.now);
    if (!finished && !trip.routes.some(({ id }) => id === route.id)) yield `Route ${route.id} is no longer yours`;
  }
}

function* stopChanges(trip, before, after) {
  const goesOn = (stop) => [before, after].every((stops) => stops.some(({ route }) => route.id === stop.route.id));
  for (const stop of after.filter((each) => !each.done && goesOn(each))) {
    const earlier = find(before, stop);
    if (!earlier) yield `New stop: ${stop.place.name}, ${dayAndTime(trip, stop.arrive)}. ${work(stop)}`;
    else if (work(earlier) !== work(stop)) yield `${stop.place.name} is now: ${work(stop)}`;
  }
  for (const stop of before) {
    if (!stop.done && goesOn(stop) && !find(after, stop)) yield `No longer a stop: ${stop.place.name}`;
  }
  const order = (stops, others) => stops.filter((stop) => find(others, stop)).map((stop) => stop.id).join();
  if (order(before, after) !== order(after, before)) yield "Your stops are in a new order";
}

function* restChanges(trip, before, after) {
  const minutesMoved = (rest, earlier, field) => Math.round((Date.parse(rest[field]) - Date.parse(earlier[field])) / 60_000);
  for (const rest of after.filter((each) => !each.over)) {
    const earlier = before.find(({ id }) => id === rest.id);
    const when = `${dayAndTime(trip, rest.start)} to ${dayAndTime(trip, rest.end)}, ${rest.where}`;
    if (!earlier) {
      yield `New ${rest.label}: ${when}`;
    } else if (earlier.where !== rest.where || ["start", "end"].some((field) => Math.abs(minutesMoved(rest, earlier, field)) >= NOTABLE_MINUTES)) {
      yield `Your ${rest.noun} of ${dayAndTime(trip, earlier.start)} is now ${when}`;
    }
  }
  for (const rest of before) {
    if (!rest.over && !after.some(({ id }) => id === rest.id)) yield `No longer planned: the ${rest.label} of ${dayAndTime(trip, rest.start)}`;
  }
}

// A delay moves every later stop alike, so only the first of each run is told.
function* timeChanges(trip, before, after) {
  let previous = 0;
  for (const stop of after.filter((each) => !each.done && find(before, each))) {
    const [field, verb] = stop.index && !stop.arrived ? ["arrive", "Arrive at"] : ["depart", "Leave"];
    const moved = Math.round((Date.parse(stop[field]) - Date.parse(find(before, stop)[field])) / 60_000);
    if (Math.abs(moved) >= NOTABLE_MINUTES && Math.abs(moved - previous) >= NOTABLE_MINUTES) {
      const by = `${duration(Math.abs(moved))} ${moved > 0 ? "later" : "earlier"}`;
      yield `${verb} ${stop.place.name} ${by}, ${dayAndTime(trip, stop[field])}`;
    }
    previous = moved;
  }
}
