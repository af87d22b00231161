// What the driver needs to know of a site and of each order there.

import { element } from "./dom.js";
import { clockTime, day, dayAndTime, duration } from "./times.js";

const amount = (value) => value.toLocaleString("en-US", { maximumFractionDigits: 3 });
const isApple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);

export const lateText = (stop) => (stop.late_minutes ? `${duration(Math.ceil(stop.late_minutes))} late` : "");

// By the address where there is one, as a site's coordinates are often only those of its town.
function mapAddress({ address, lat, lon }) {
  const query = address ? encodeURIComponent(address.replace(/\s*[\r\n]+\s*/g, ", ")).replace(/[()]/g, "%20") : `${lat},${lon}`;
  // An iPhone does not open geo: links.
  return isApple ? `https://maps.apple.com/?daddr=${query}` : address ? `geo:0,0?q=${query}` : `geo:${query}`;
}

// Only the first number's digits are dialled: no extension, and none of the codes that start with * or #.
function phoneView(phone) {
  const number = phone.replace(/(\+\d+\s*)\(0\)/, "$1").match(/\+?\(?\d[\d ().-]*/)?.[0].replace(/[^+\d]/g, "") ?? "";
  return /^\+?\d{6,15}$/.test(number) ? element("a", { href: `tel:${number}` }, phone) : phone;
}

function appointment(clock, [opens, closes]) {
  const [from, to] = [opens, closes].map((moment) => moment && dayAndTime(clock, moment, true));
  if (!from || !to) return from ? `from ${from}` : `by ${to}`;
  return from === to ? from : `${from} to ${day(clock, opens) === day(clock, closes) ? clockTime(clock, closes) : to}`;
}

// As pairs of a label and a text. A trip that an earlier release left on the phone has no `orders`.
export function orderFacts(trip, stop, task) {
  const { customer, references = {}, notes } = trip.orders?.[task.order] ?? {};
  const size = Object.entries(task.size ?? {}).map(([name, each]) => `${amount(each)} ${name}`);
  return [
    ["Customer", customer],
    ["Appointment", task.window && appointment(stop.clock, task.window)],
    ...Object.entries(references),
    ["Size", size.join(", ")],
    ["Weight", task.weight && amount(task.weight)],
    ["Notes", notes],
  ].filter(([, text]) => text);
}

export const siteFacts = ({ address, phone, hours, notes }) =>
  [["Address", address], ["Phone", phone], ["Open", hours], ["Site notes", notes]].filter(([, text]) => text);

export function factsView(facts) {
  const line = ([label, text]) => element("p", {}, element("span", { className: "muted" }, `${label} `), element("bdi", {}, text));
  return facts.length > 0 && element("div", { className: "facts" }, ...facts.map(line));
}

export function siteView(place, { withPosition = true } = {}) {
  const { address, lat, lon } = place;
  const link = (text) => element("a", { href: mapAddress(place), rel: "noreferrer", title: "Open in a map app" }, text);
  const views = { Address: link, Phone: phoneView };
  return [
    withPosition && !address && lat !== null && link(`${lat}, ${lon}`),
    factsView(siteFacts(place).map(([label, text]) => [label, views[label]?.(text) ?? text])),
  ];
}
