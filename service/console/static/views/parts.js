// Small pieces that many views share.

import { h } from "../dom.js";

const ICONS = {
  alert: "M8 2.2 14.5 13.5h-13zM8 6.5v3.2M8 11.6v.1",
  check: "m3 8.5 3.2 3.2L13 4.8",
  clock: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 5v3.2l2 1.3",
  cross: "m4 4 8 8M12 4l-8 8",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  grid: "M2.5 2.5h4v4h-4zM9.5 2.5h4v4h-4zM2.5 9.5h4v4h-4zM9.5 9.5h4v4h-4z",
  info: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 7.5V11M8 5.2v.1",
  leave: "M6.5 2.5h-4v11h4M10.5 5l3 3-3 3M13.5 8H6",
  lock: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5",
  minus: "M3 8h10",
  moon: "M13.5 9.5A5.8 5.8 0 0 1 6.5 2.5a5.8 5.8 0 1 0 7 7z",
  parcel: "M8 2l5.5 2.8v6.4L8 14l-5.5-2.8V4.8zM2.5 4.8 8 7.6l5.5-2.8M8 7.6V14",
  pin: "M5.5 2.5h5M6.5 2.5v4L4 9.5h8L9.5 6.5v-4M8 9.5V14",
  plus: "M8 3v10M3 8h10",
  replan: "M13.5 8a5.5 5.5 0 1 1-1.8-4.1M13 1.8v2.7h-2.7",
  ring: "M8 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8z",
  wrench: "M10.5 2.2a3.6 3.6 0 0 0-3.7 5L2.4 11.6l2 2 4.4-4.4a3.6 3.6 0 0 0 5-3.7l-2.2 2-2.3-.8-.8-2.3z",
};

// Each status has a shape and a word beside its colour.
const STATUSES = {
  applied: ["good", "check"],
  delivered: ["quiet", "check"],
  done: ["quiet", "check"],
  ignored: ["quiet", "minus"],
  cancelled: ["quiet", "cross"],
  declined: ["quiet", "cross"],
  rejected: ["bad", "cross"],
  unassigned: ["bad", "alert"],
  "broken down": ["bad", "wrench"],
  pending: ["warn", "clock"],
  waiting: ["warn", "clock"],
  "on board": ["good", "parcel"],
  locked: ["plain", "lock"],
  pinned: ["warn", "pin"],
  planned: ["plain", "ring"],
};

export const icon = (name) => h("svg.icon", { viewBox: "0 0 16 16", "aria-hidden": true }, h("path", { d: ICONS[name] }));
export const badge = (tone, shape, text) => h("span.badge", { class: tone }, icon(shape), text);
export const statusBadge = (status) => badge(...STATUSES[status], status);
export const statusIcon = (status) => h("span", { role: "img", "aria-label": status, title: status }, icon(STATUSES[status][1]));
export const button = (label, onclick, more = {}) => h("button", { type: "button", onclick, ...more }, label);
export const nothing = (text) => h("p.nothing", text);
export const swatch = (vehicle) => h("span.swatch", { style: { "--vehicle": vehicle?.colour } });

export function iconButton(shape, label, onclick, more = {}) {
  return button(icon(shape), onclick, { class: "square", "aria-label": label, title: label, ...more });
}

export function panel(title, { tools, ...attributes }, ...content) {
  return h("section.panel", { key: title, "aria-label": title, ...attributes }, h("header", h("h2", title), tools), content);
}

/** A heading that starts with ">" is that of a column of figures. */
export function table(headings, rows) {
  const head = headings.map((text) =>
    h("th", { scope: "col", class: text.startsWith?.(">") && "figure" }, text.replace?.(/^>/, "") ?? text),
  );
  return h(".scroller", h("table", h("thead", h("tr", head)), h("tbody", rows)));
}

export function facts(pairs) {
  return h("dl.facts", pairs.filter((pair) => pair?.[1]).map(([name, value]) => [h("dt", name), h("dd", value)]));
}

export function pager(text, [backLabel, goBack], [onLabel, goOn]) {
  const step = (label, go) => button(label, go || null, { "aria-disabled": !go });
  return h("footer.pager", h("span.muted", text), step(backLabel, goBack), step(onLabel, goOn));
}
