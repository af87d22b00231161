// Builds elements. A string child is always a text node, so users' text can never become markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === null || value === false) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.entries(value).forEach((entry) => element.style.setProperty(...entry));
    else element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// A live update must not take the keyboard's focus or a list's scroll position; `data-key` finds them again.
export function redraw(parent, ...children) {
  const keyed = () => [...parent.querySelectorAll("[data-key]")];
  const focused = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  const scrolled = new Map(keyed().map((each) => [each.dataset.key, [each.scrollLeft, each.scrollTop]]));
  parent.replaceChildren(...present(children));
  for (const each of keyed()) {
    const [left, top] = scrolled.get(each.dataset.key) ?? [];
    if (left || top) each.scrollTo(left, top);
    if (each.dataset.key === focused) each.focus({ preventScroll: true });
  }
}

export const button = (label, onclick, attributes = {}) =>
  html("button", { type: "button", "data-key": attributes["aria-label"] ?? label, onclick, ...attributes }, label);

export const input = (label, name, attributes = {}) => html("label", {}, label, html("input", { name, autocomplete: "off", ...attributes }));

export const choice = (label, name, options, chosen, required = false) => html("label", {}, label,
  html("select", { name, required, "aria-label": label }, options.map(([value, text = value]) => html("option", { value, selected: value === chosen }, text))));

export const badge = (text, tone = "") => html("span", { class: `badge ${tone}` }, text);

export const quiet = (...text) => html("p", { class: "quiet" }, text);

export const panel = (title, tools, ...body) =>
  html("section", { class: "panel", "aria-label": title }, html("header", {}, html("h2", {}, title), tools), body);

export const scroller = (key, ...body) => html("div", { class: "scroller", "data-key": `list ${key}`, "data-list": key, tabindex: 0 }, body);

export function table(headings, rows) {
  const head = html("tr", {}, headings.map((heading) => html("th", { scope: "col" }, heading)));
  const body = rows.map((cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell))));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, body));
}

export function dialog(title, ...body) {
  const close = button("✕", () => element.close(), { "aria-label": "Close" });
  const heading = html("header", {}, html("h2", {}, title), close);
  const element = html("dialog", { "aria-label": title, onclose: () => element.remove() }, heading, body);
  document.body.append(element);
  element.showModal();
  element.querySelector("input, select")?.focus();
  return element;
}

const NOTICE_MILLISECONDS = 9000;
let noticeTimer;

export function announce(text, tone = "") {
  const notice = document.getElementById("notice");
  redraw(notice, html("p", { class: tone }, text));
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => notice.replaceChildren(), NOTICE_MILLISECONDS);
}
