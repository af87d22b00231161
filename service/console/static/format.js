// Numbers, times and names as people read them.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const MODES = { linehaul: "Line-haul", dedicated: "Dedicated", truckload: "Truckload", local: "Local" };

const NUMBER = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 });

export const byName = new Intl.Collator("en", { numeric: true }).compare;
export const number = (value) => NUMBER.format(value);
export const counted = (count, noun, plural = `${noun}s`) => `${number(count)} ${count === 1 ? noun : plural}`;
export const spaced = (name) => name.replaceAll("_", " ");
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function signed(value) {
  const size = number(Math.abs(value));
  return size === "0" ? "±0" : `${value > 0 ? "+" : "−"}${size}`;
}

export function listed(names, most = 6) {
  return names.length > most ? `${names.slice(0, most).join(", ")} and ${names.length - most} more` : names.join(", ");
}

export function duration(milliseconds) {
  const minutes = Math.round(milliseconds / MINUTE);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")}`;
}

export function age(milliseconds) {
  if (milliseconds < 10_000) return "just now";
  if (milliseconds < MINUTE) return `${Math.floor(milliseconds / 10_000) * 10} s ago`;
  if (milliseconds < HOUR) return `${Math.floor(milliseconds / MINUTE)} min ago`;
  return milliseconds < 2 * DAY ? `${Math.floor(milliseconds / HOUR)} h ago` : `${Math.floor(milliseconds / DAY)} days ago`;
}

/** What a leg carries, in words. */
export function cargo(leg, hasTrailers) {
  if (!hasTrailers) return leg.aboard ? `${counted(leg.aboard, "load")} on board` : "empty";
  const parts = [leg.aboard && `${leg.aboard} loaded`, leg.empties && `${leg.empties} empty`].filter(Boolean);
  return parts.join(" + ") || "no trailer";
}

/** Times in a fleet's zone, wherever the browser is. */
export class Clock {
  #format;

  constructor(timeZone) {
    const fields = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" };
    this.#format = new Intl.DateTimeFormat("en-US", { timeZone, hourCycle: "h23", timeZoneName: "short", ...fields });
  }

  #parts(moment) {
    return Object.fromEntries(this.#format.formatToParts(new Date(moment)).map((part) => [part.type, part.value]));
  }

  time(moment) {
    const { hour, minute } = this.#parts(moment);
    return `${hour}:${minute}`;
  }

  day(moment) {
    const { weekday, day, month } = this.#parts(moment);
    return `${weekday} ${day} ${month}`;
  }

  short(moment) {
    const { weekday, hour, minute } = this.#parts(moment);
    return `${weekday} ${hour}:${minute}`;
  }

  full(moment) {
    return `${this.day(moment)} ${this.time(moment)}`;
  }

  zone(moment) {
    return this.#parts(moment).timeZoneName;
  }

  sinceMidnight(moment) {
    const { hour, minute } = this.#parts(moment);
    return hour * HOUR + minute * MINUTE;
  }

  window([opens, closes]) {
    if (opens && closes) return `${this.full(opens)} – ${this.day(opens) === this.day(closes) ? this.time(closes) : this.full(closes)}`;
    return opens ? `from ${this.full(opens)}` : closes ? `by ${this.full(closes)}` : "any time";
  }
}
