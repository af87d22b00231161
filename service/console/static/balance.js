// A local fleet's trade-offs between distance and fairness: explore them, look at one, and publish it.

import { announceOutcome } from "./actions.js";
import { api, explain } from "./api.js";
import { button, html, panel, quiet, scroller, svg, table } from "./dom.js";
import { FIGURES, number, signed } from "./words.js";

const RANGES = ["distance_range", "minutes_range", "weight_range", "stops_range"];
const SEARCH_WAIT_SECONDS = 60;
const [HEIGHT, LEFT, BOTTOM, INSET, TICKS] = [380, 56, 48, 36, 6];

function roundValues(low, length) {
  const power = 10 ** Math.floor(Math.log10(length / TICKS));
  const step = [1, 2, 5, 10].map((each) => each * power).find((each) => length / each <= TICKS);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor((low + length) / step) - first + 1 }, (_, index) => (first + index) * step);
}

export class Balance {
  constructor(page) {
    this.page = page;
  }

  async #step(working, run) {
    if (this.working) return;
    Object.assign(this, { working, fault: "" });
    this.page.draw();
    await run().catch((error) => (this.fault = explain(error)));
    this.working = "";
    this.page.draw();
  }

  #post(route, body) {
    return api(`${this.page.fleet.path}/drafts${route}`, { body, wait: SEARCH_WAIT_SECONDS });
  }

  #explore = (range) => this.#step("Searching for trade-offs…", async () => {
    Object.assign(this, { front: await this.#post("", { front: range }), range, chosen: null });
  });

  #take = (position) => this.#step("Making the draft…", async () => {
    this.chosen = { position, draft: await this.#post("", { from: this.front.number, take: position, time_limit: 1 }) };
  });

  #publish = () => this.#step("Publishing…", async () => {
    const { sequence } = await this.#post(`/${this.chosen.draft.number}/publish`, {});
    this.front = this.chosen = null;
    announceOutcome(this.page.fleet, sequence);
  });

  draw() {
    const ranges = html("div", { class: "row" }, RANGES.map((range) =>
      button(FIGURES[range], () => this.#explore(range), { "aria-pressed": String(Boolean(this.front) && range === this.range) })));
    const hint = !this.front ? "Choose what to even out. Only routes that have not started can change, and drivers see nothing until you publish."
      : this.front.tradeoffs.length ? "Choose a point to make it a draft. Lower is fairer; further left is shorter." : "No other balance was found for the routes that have not started.";
    return html("div", { class: "board balance" },
      panel("Trade-offs", ranges, html("p", { class: "quiet", role: "status" }, this.working || hint),
        html("p", { class: "fault", role: "alert" }, this.fault), this.front && this.#plot()),
      panel("Draft", this.chosen && button("Publish", this.#publish, { class: "primary" }), this.chosen ? this.#draft() : quiet("No trade-off is chosen.")));
  }

  #draft() {
    const [now, { figures, routes }] = [this.front.figures, this.chosen.draft];
    return scroller("draft",
      table(["Figure", "Now", "Draft", "Change"], ["distance", ...RANGES].map((name) => [FIGURES[name], number(now[name]), number(figures[name]), signed(figures[name] - now[name])])),
      table(["Route", "Distance", "Minutes", "Weight", "Stops"], routes.map((route, index) => [index + 1, ...[route.distance, route.minutes, route.weight, route.stops].map(number)])));
  }

  #plot() {
    const { front, range } = this;
    const width = Math.min(820, this.page.main.clientWidth - 56);
    const axis = (figure, from, to) => {
      const values = [front, ...front.tradeoffs].map((each) => each.figures[figure]);
      const [low, length] = [Math.min(...values), Math.max(...values) - Math.min(...values) || 1];
      const place = (value) => from + ((to - from) * (value - low)) / length;
      return { of: (each) => place(each.figures[figure]), ticks: roundValues(low, length).map((value) => [place(value), number(value)]) };
    };
    const [x, y] = [axis("distance", LEFT + INSET, width - INSET), axis(range, HEIGHT - BOTTOM - INSET, INSET)];
    const point = (each, index) => svg("g", {
      class: "point", role: "button", tabindex: 0, "data-key": `point ${index}`, transform: `translate(${x.of(each)} ${y.of(each)})`,
      "aria-label": `Trade-off ${index + 1}: ${each.detail}`, "aria-pressed": String(this.chosen?.position === index + 1),
      onclick: () => this.#take(index + 1), onkeydown: (event) => ["Enter", " "].includes(event.key) && this.#take(index + 1),
    }, svg("title", {}, each.detail), svg("circle", { r: 11 }), svg("text", { y: 4 }, index + 1));
    const steps = front.tradeoffs.toSorted((one, other) => x.of(one) - x.of(other)).map((each) => `${x.of(each)},${y.of(each)}`);
    return svg("svg", { class: "plot", viewBox: `0 0 ${width} ${HEIGHT}`, role: "group", "aria-label": "Plot of the trade-offs" },
      x.ticks.map(([at, text]) => svg("text", { x: at, y: HEIGHT - BOTTOM + 14 }, text)),
      y.ticks.map(([at, text]) => [svg("line", { x1: LEFT, x2: width, y1: at, y2: at }), svg("text", { x: LEFT - 18, y: at + 4 }, text)]),
      svg("text", { x: width / 2, y: HEIGHT - 8 }, `Total distance (${this.page.fleet.units})`),
      svg("text", { transform: `translate(12 ${(HEIGHT - BOTTOM) / 2}) rotate(-90)` }, FIGURES[range]),
      svg("polyline", { points: steps.join(" ") }),
      svg("g", { class: "current", transform: `translate(${x.of(front)} ${y.of(front)})` }, svg("path", { d: "M0 -17L17 0L0 17L-17 0Z" }), svg("text", { y: -22 }, "now")),
      front.tradeoffs.map(point));
  }
}
