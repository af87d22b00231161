// Times as the fleet's zone shows them, wherever the phone is.

function formatted(trip, moment, options) {
  return new Date(moment).toLocaleString("en-US", { timeZone: trip.timezone, ...options });
}

export const clockTime = (trip, moment) =>
  formatted(trip, moment, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

export const day = (trip, moment) => formatted(trip, moment, { weekday: "short", month: "short", day: "numeric" });

export const dayAndTime = (trip, moment) => `${formatted(trip, moment, { weekday: "short" })} ${clockTime(trip, moment)}`;

// With its day, unless that is today.
export const timeAhead = (trip, moment) => (day(trip, moment) === day(trip, presentTime(trip)) ? clockTime : dayAndTime)(trip, moment);

export function zoneName(trip) {
  const format = new Intl.DateTimeFormat("en-US", { timeZone: trip.timezone, timeZoneName: "short" });
  return format.formatToParts(new Date(trip.now ?? trip.start)).find((part) => part.type === "timeZoneName").value;
}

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
