// All fleets at a glance, those in trouble first.

import { attentionBadges, gravityOf } from "./attention.js";
import { button, html, quiet, redraw } from "./dom.js";
import { importFleet } from "./files.js";
import { MODES, age, count, inOrder, linkTo, number } from "./words.js";

const [MOST_CARDS, MOST_LINKS] = [60, 8];

export const planAge = (status) => html("span", { "data-since": status.published }, age(status.published));

export function fleetLinks(ids, current) {
  const link = (id) => html("a", { href: linkTo(id), "data-key": id, "aria-current": id === current && "page" }, id);
  if (ids.length <= MOST_LINKS) return ids.map(link);
  return [html("a", { href: "#", "data-key": "all fleets" }, `All ${count(ids.length, "fleet")}`), current && link(current)];
}

export class Overview {
  #search = html("input", { type: "search", placeholder: "Fleet or mode", "aria-label": "Search fleets", oninput: () => this.#draw() });
  #list = html("div");
  #heading = html("div", { class: "heading" }, html("h1", {}, "Fleets"),
    html("div", { class: "row" }, this.#search, button("New fleet", importFleet, { class: "primary" })));

  show(main, fleets) {
    if (!this.#list.isConnected) main.replaceChildren(this.#heading, this.#list);
    this.fleets = fleets.toSorted((one, other) => gravityOf(one.attention) - gravityOf(other.attention) || inOrder(one.status.id, other.status.id));
    this.#draw();
  }

  #draw() {
    const wanted = this.#search.value.trim().toLowerCase();
    const found = this.fleets.filter(({ status }) => `${status.id} ${MODES[status.mode]}`.toLowerCase().includes(wanted));
    redraw(this.#list,
      !found.length && quiet(this.fleets.length ? "No fleet matches." : "There is no fleet yet. New fleet makes one from a workbook, CSV files or YAML."),
      html("div", { class: "cards" }, found.slice(0, MOST_CARDS).map(card)),
      found.length > MOST_CARDS && quiet(`${found.length - MOST_CARDS} more, none in greater need of attention; search to find them.`));
  }
}

function card({ status, vehicles, stops, stops_done: done, attention }) {
  return html("a", { class: "panel card", href: linkTo(status.id), "data-key": status.id },
    html("header", {}, html("h2", {}, status.id), html("span", { class: "quiet" }, MODES[status.mode])),
    status.version ? [
      quiet(`Plan ${status.version}, `, planAge(status), ` · ${count(status.sequence, "event")}`),
      html("p", {}, `${count(vehicles, "vehicle")} · ${number(done)} of ${count(stops, "stop")} done`),
      html("progress", { value: done, max: stops || 1, "aria-label": "Stops done" }),
    ] : quiet("There is no plan yet."),
    status.failure && quiet(status.failure),
    attentionBadges(status, attention));
}
