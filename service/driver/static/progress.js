// Where the driver is: the plan's word, moved on by the reports that it does not reflect yet.

import { clockAt } from "./times.js";

export function stopsOf(trip, reports = []) {
  const underWay = reports.filter((report) => ["waiting", "pending"].includes(report.status));
  const told = (stop, type) => underWay.some(({ event }) => event.type === type && event.data.stop === stop.id);
  const stops = trip.routes.flatMap((route) =>
    route.stops.map((stop, index) => ({
      ...stop,
      route,
      index,
      place: trip.sites[stop.site],
      clock: clockAt(trip, stop.site),
      isDrivenThrough: Boolean(trip.driven_through?.includes(stop.id)),
      // The end of its work, where the truck is then to wait.
      heldFrom: trip.held?.[stop.id],
      resumes: index === 0 && Boolean(trip.resumed?.includes(route.id)),
      tasks: trip.tasks[stop.id],
      arrived: stop.reported?.includes("arrived") || told(stop, "stop.arrived"),
      completed: stop.reported?.includes("completed") || told(stop, "stop.completed"),
    })),
  );
  const lastReported = stops.findLastIndex((stop) => stop.arrived || stop.completed);
  return stops.map((stop, position) => {
    // A driver who has arrived is there until they say so, whatever the clock assumes.
    const stillThere = position === lastReported && stop.index < stop.route.stops.length - 1;
    const settled = stop.completed || position < lastReported || Boolean(stop.route.broken_down);
    return { ...stop, settled, done: settled || (stop.state === "done" && !stillThere) };
  });
}

// The sites that are still to be driven through on the way to this stop.
export function byWayOf(stops, stop) {
  const before = stops.slice(0, Math.max(0, stops.indexOf(stop)));
  return before.slice(before.findLastIndex((each) => each.done || !each.isDrivenThrough) + 1);
}

export const taskText = (task) => `${task.action} ${task.what}`;
