// Numbers, times and figures as people read them.

export const MODES = { linehaul: "Line-haul", dedicated: "Dedicated", truckload: "Truckload", local: "Local" };

export const FIGURES = {
  cost: "Cost",
  distance: "Distance",
  empty_distance: "Empty distance",
  vehicles: "Vehicles",
  unassigned: "Unassigned loads",
  distance_range: "Distance range",
  minutes_range: "Minutes range",
  weight_range: "Weight range",
  stops_range: "Stops range",
};

export const CLOCKS = { drive: "Drive", shift: "Shift", break: "Break", cycle: "Cycle" };

export const HOURS_RULES = { "us-70-8": "US, 70 h in 8 days", "us-60-7": "US, 60 h in 7 days", eu: "EU rules" };

const REASONS = {
  hours: "drivers' hours",
  needs: "no truck is equipped",
  capacity: "no truck has room",
  site_hours: "the site is closed",
  vehicle_hours: "no truck works then",
  priority: "gave way to a higher priority",
  homeward: "not on a truck's way home",
};

const numbers = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 });
const prices = new Intl.NumberFormat("en-US", { minimumFractionDigits: 2, maximumFractionDigits: 2 });

export const money = (value) => prices.format(value);
export const duration = (minutes) =>
  [minutes >= 60 && `${Math.floor(minutes / 60)} h`, (minutes % 60 || !minutes) && `${minutes % 60} min`].filter(Boolean).join(" ");
export const isOutsourced = (entry) => entry.reason === "outsourced";
export const number = (value) => numbers.format(value);
export const signed = (value) => (Math.abs(value) < 0.05 ? "±0" : `${value > 0 ? "+" : "−"}${number(Math.abs(value))}`);
export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
// Versions that an older release stored have no such count.
export const driversChanged = ({ drivers_changed: drivers }) => drivers !== undefined && `${count(drivers, "driver")} changed`;
export const hoursAndMinutes = (minutes) => `${Math.floor(minutes / 60)}:${String(Math.floor(minutes % 60)).padStart(2, "0")}`;
export const reasonText = (reason) => REASONS[reason] ?? reason;
export const inOrder = new Intl.Collator("en", { numeric: true }).compare;
export const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
export const moves = (list) => list.map(({ order, quantity }) => (quantity > 1 ? `${order} ×${quantity}` : order)).join(", ");

export const linkTo = (fleet, view) => `#${new URLSearchParams({ fleet, ...(view && { view }) })}`;

export function age(time) {
  const seconds = Math.max(0, (Date.now() - Date.parse(time)) / 1000);
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([least]) => seconds >= least) ?? [1, "s"];
  return `${Math.floor(seconds / size)} ${unit} ago`;
}

// A site's clock, whose times name their zone where it differs from the fleet's.
export function clockAway(timeZone, home) {
  try {
    const [there, namer] = [clockIn(timeZone), new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "short" })];
    const zone = (time) => (there.full(time) === home.full(time) ? "" : ` ${namer.formatToParts(new Date(time)).find((part) => part.type === "timeZoneName").value}`);
    return { ...there, ...Object.fromEntries(["time", "moment", "full"].map((form) => [form, (time) => there[form](time) + zone(time)])) };
  } catch {
    // A zone that is newer than the browser.
    return home;
  }
}

export function clockIn(timeZone) {
  const format = (options) => {
    const formatter = new Intl.DateTimeFormat("en-GB", { timeZone, hourCycle: "h23", ...options });
    return (time) => formatter.format(new Date(time)).replaceAll(",", "");
  };
  const time = { hour: "2-digit", minute: "2-digit" };
  return {
    time: format(time),
    day: format({ weekday: "short", day: "numeric" }),
    moment: format({ weekday: "short", ...time }),
    full: format({ weekday: "short", day: "numeric", month: "short", ...time }),
  };
}
