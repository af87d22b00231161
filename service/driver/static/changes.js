// What differs between the trip that the driver last took note of and the present one, in sentences.

import { lateText, orderFacts, siteFacts } from "./briefing.js";
import { stopsOf, taskText } from "./progress.js";
import { restsOf } from "./rests.js";
import { clockAt, dayAndTime, duration } from "./times.js";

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
  return [...routeChanges(seen, trip), ...stopChanges(before, after), ...textChanges(seen, trip, before, after), ...timeChanges(before, after), ...holdChanges(before, after), ...restChanges(...rests)];
}

function* routeChanges(seen, trip) {
  for (const route of trip.routes) {
    const earlier = seen.routes.find(({ id }) => id === route.id);
    const [first] = route.stops;
    const place = trip.resumed?.includes(route.id) ? "where you broke down" : trip.sites[first.site].name;
    if (!earlier) yield `New route ${route.id} from ${place}, ${dayAndTime(clockAt(trip, first.site), first.depart)}`;
    else if (route.broken_down && !earlier.broken_down) yield `Route ${route.id} ended with the breakdown`;
  }
  for (const route of seen.routes) {
    const last = route.stops.at(-1);
    const finished = last.state === "done" || Date.parse(last.depart) < Date.parse(trip.now);
    if (!finished && !trip.routes.some(({ id }) => id === route.id)) yield `Route ${route.id} is no longer yours`;
  }
}

function* stopChanges(before, after) {
  const goesOn = (stop) => [before, after].every((stops) => stops.some(({ route }) => route.id === stop.route.id));
  for (const stop of after.filter((each) => !each.done && goesOn(each))) {
    const earlier = find(before, stop);
    if (!earlier && stop.isDrivenThrough) yield `Now by way of ${stop.place.name}`;
    else if (!earlier) yield `New stop: ${stop.place.name}, ${dayAndTime(stop.clock, stop.arrive)}. ${work(stop)}`;
    else if (work(earlier) !== work(stop)) yield `${stop.place.name} is now: ${work(stop)}`;
    if (earlier && stop.late_minutes && !earlier.late_minutes) yield `${stop.place.name} is now ${lateText(stop)}`;
  }
  // The route that goes on from a breakdown has the same calls under new ids.
  const onward = new Set(after.filter((stop) => stop.resumes).map((stop) => stop.route));
  const isResumed = ({ site }) => after.some((stop) => onward.has(stop.route) && !stop.done && stop.site === site && !before.some(({ id }) => id === stop.id));
  for (const stop of before) {
    if (!stop.done && goesOn(stop) && !find(after, stop) && !isResumed(stop)) yield `No longer ${stop.isDrivenThrough ? "by way of" : "a stop:"} ${stop.place.name}`;
  }
  const order = (stops, others) => stops.filter((stop) => find(others, stop)).map((stop) => stop.id).join();
  if (order(before, after) !== order(after, before)) yield "Your stops are in a new order";
}

function* factChanges(subject, before, after) {
  const has = (facts, label, text) => facts.some((fact) => fact[0] === label && (!text || fact[1] === text));
  for (const [label, text] of after) if (!has(before, label, text)) yield `${subject}, ${label}: ${text}`;
  for (const [label] of before) if (!has(after, label)) yield `${subject}, ${label}: removed`;
}

// An order's texts stand at each of its stops, and are told once.
function textChanges(seen, trip, before, after) {
  const kept = seen.orders ? after.filter((stop) => !stop.done && !stop.isDrivenThrough && find(before, stop)) : [];
  return new Set(kept.flatMap((stop) => {
    const earlier = find(before, stop);
    const ofOrders = stop.tasks.flatMap((task) => {
      const was = earlier.tasks.find((each) => taskText(each) === taskText(task));
      if (!was) return [];
      const facts = [orderFacts(seen, earlier, was), orderFacts(trip, stop, task)];
      const placed = ([label, text]) => [label === "Appointment" ? `${label} at ${stop.place.name}` : label, text];
      return [...factChanges(task.order, ...facts.map((each) => each.map(placed)))];
    });
    return [...factChanges(stop.place.name, siteFacts(earlier.place), siteFacts(stop.place)), ...ofOrders];
  }));
}

function* restChanges(before, after) {
  const minutesMoved = (rest, earlier, field) => Math.round((Date.parse(rest[field]) - Date.parse(earlier[field])) / 60_000);
  for (const rest of after.filter((each) => !each.over)) {
    const earlier = before.find(({ id }) => id === rest.id);
    const when = `${dayAndTime(rest.clock, rest.start)} to ${dayAndTime(rest.clock, rest.end)}, ${rest.where}`;
    if (!earlier) {
      yield `New ${rest.label}: ${when}`;
    } else if (earlier.where !== rest.where || ["start", "end"].some((field) => Math.abs(minutesMoved(rest, earlier, field)) >= NOTABLE_MINUTES)) {
      yield `Your ${rest.noun} of ${dayAndTime(earlier.clock, earlier.start)} is now ${when}`;
    }
  }
  for (const rest of before) {
    if (!rest.over && !after.some(({ id }) => id === rest.id)) yield `No longer planned: the ${rest.label} of ${dayAndTime(rest.clock, rest.start)}`;
  }
}

// Only at stops still ahead: of the one where the truck stands, `timeChanges` tells when to leave.
function* holdChanges(before, after) {
  for (const stop of after.filter((each) => !each.done && each.index && !each.arrived)) {
    const [earlier, leaves] = [find(before, stop), dayAndTime(stop.clock, stop.depart)];
    const isMoved = !earlier || Math.abs(Date.parse(stop.depart) - Date.parse(earlier.depart)) >= NOTABLE_MINUTES * 60_000;
    if (isMoved && stop.heldFrom && before.some(({ route }) => route.id === stop.route.id)) yield `Wait at ${stop.place.name} until ${leaves}`;
    else if (isMoved && earlier?.heldFrom) yield `No more waiting at ${stop.place.name}: leave ${leaves}`;
  }
}

// A delay moves every later stop alike, so only the first of each run is told.
function* timeChanges(before, after) {
  let previous = 0;
  for (const stop of after.filter((each) => !each.done && !each.isDrivenThrough && find(before, each))) {
    const [field, verb] = stop.index && !stop.arrived ? ["arrive", "Arrive at"] : ["depart", "Leave"];
    const moved = Math.round((Date.parse(stop[field]) - Date.parse(find(before, stop)[field])) / 60_000);
    if (Math.abs(moved) >= NOTABLE_MINUTES && Math.abs(moved - previous) >= NOTABLE_MINUTES) {
      const by = `${duration(Math.abs(moved))} ${moved > 0 ? "later" : "earlier"}`;
      yield `${verb} ${stop.place.name} ${by}, ${dayAndTime(stop.clock, stop[field])}`;
    }
    previous = moved;
  }
}
