// Times as the clocks at a site show them, or else the fleet's, wherever the phone is.
// A `clock` is the trip, for the fleet's zone, or what `clockAt` gives.

const formatters = new Map();

// Kept, as making one takes far longer than using it.
function formatter(timeZone, options) {
  const key = JSON.stringify([timeZone, options]);
  if (!formatters.has(key)) formatters.set(key, new Intl.DateTimeFormat("en-US", { timeZone, ...options }));
  return formatters.get(key);
}

const formatted = (clock, moment, options) => formatter(clock.timezone, options).format(new Date(moment));

export function clockAt(trip, site) {
  const timezone = trip.sites[site]?.timezone ?? trip.timezone;
  try {
    formatter(timezone, {});
    return { timezone, fleet: trip };
  } catch {
    // A zone that is newer than the phone: the fleet's time is still true, and is named.
    return { timezone: trip.timezone, isAlwaysNamed: true };
  }
}

export const clockFace = (clock, moment) => formatted(clock, moment, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

export const day = (clock, moment) => formatted(clock, moment, { weekday: "short", month: "short", day: "numeric" });

export function zoneName(clock, moment = clock.now ?? clock.start) {
  return formatter(clock.timezone, { timeZoneName: "short" }).formatToParts(new Date(moment)).find((part) => part.type === "timeZoneName").value;
}

// The zone's name, where its clocks differ from the fleet's.
export function otherZone(clock, moment) {
  const differs = clock.fleet && [clockFace, day].some((part) => part(clock, moment) !== part(clock.fleet, moment));
  return differs || clock.isAlwaysNamed ? zoneName(clock, moment) : "";
}

export const clockTime = (clock, moment) => `${clockFace(clock, moment)} ${otherZone(clock, moment)}`.trim();

export const dayAndTime = (clock, moment, withDate) =>
  `${withDate ? day(clock, moment).replace(",", "") : formatted(clock, moment, { weekday: "short" })} ${clockTime(clock, moment)}`;

// With its day, unless that is today.
export const timeAhead = (trip, moment, clock = trip) => (day(clock, moment) === day(clock, presentTime(trip)) ? clockTime : dayAndTime)(clock, moment);

export function duration(minutes) {
  const hours = Math.floor(minutes / 60);
  return [hours && `${hours} h`, minutes % 60 && `${minutes % 60} min`].filter(Boolean).join(" ");
}

export const hoursAndMinutes = (minutes) => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;

// The wall time by the service's clock, as the phone's own may be wrong.
export const wallTime = (trip) => new Date(Date.now() + Date.parse(trip.now) - trip.received).toISOString();

export const presentTime = (trip) => (trip.clock === "wall" ? wallTime(trip) : (trip.now ?? trip.start));

// A clock that follows events must not be moved by a report. Until it is set, the service needs some time: the start.
export function reportTime(trip) {
  if (trip.clock === "wall") return wallTime(trip);
  return trip.now ? undefined : trip.start;
}
