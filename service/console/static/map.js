// The routes on a map that can be zoomed and dragged.

import { button, html, redraw, svg } from "./dom.js";
import { legsOf } from "./fleet.js";
import { layoutOf } from "./layout.js";
import { describeRest, restState, shareDriven } from "./rests.js";
import { count, shorten } from "./words.js";

const COLOURS = ["#5fb0ff", "#f5b544", "#5fd6a4", "#f58bb6", "#b49cff", "#ff9466", "#62d5e8", "#c5dc62"];
const [MARGIN, TILE, DEEPEST_TILES, LETTER_WIDTH, MOST_ZOOM, KEY_STEP] = [28, 256, 18, 6.4, 256, 60];
const [CROWD_OF_LEGS, CROWD_OF_TRUCKS, CROWD_OF_SITES] = [150, 16, 60];
// The strip that holds the note.
const FOOT = 20;
const REST_SIZES = { break: 3, daily: 5.5, weekly: 7.5 };
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function colours(vehicles) {
  return new Map(vehicles.map((vehicle, index) => [vehicle, { "--vehicle": COLOURS[index % COLOURS.length] }]));
}

export function legend(...entries) {
  const entry = ([look, text]) => html("span", {}, html("i", { class: `key ${look}` }), text);
  return html("div", { class: "legend" }, entries.map(entry));
}

export class RouteMap {
  #zoom = 1;
  #shift = [0, 0];

  constructor(fleet, { tiles, onSelect } = {}) {
    Object.assign(this, { fleet, tiles, onSelect });
    this.canvas = svg("svg", {
      role: "img",
      tabindex: 0,
      "data-key": "map",
      "aria-label": "Map of the routes. Arrow keys move it.",
      onpointermove: (event) => event.buttons === 1 && this.#move(event.movementX, event.movementY),
      onkeydown: (event) => {
        if (!ARROWS[event.key]) return;
        event.preventDefault();
        this.#move(...ARROWS[event.key].map((step) => step * KEY_STEP));
      },
    });
    this.note = html("small");
    const tools = html("div", { class: "zoom" },
      button("+", () => this.#zoomBy(1.6), { "aria-label": "Zoom in" }),
      button("−", () => this.#zoomBy(1 / 1.6), { "aria-label": "Zoom out" }),
      button("Fit", () => this.#zoomBy(0)));
    this.element = html("div", { class: "map" }, this.canvas, tools, this.note);
    new ResizeObserver(() => this.#draw()).observe(this.element);
  }

  // `marked` is the set of vehicles that stand out; when it is empty, all do.
  show(plan, marked) {
    Object.assign(this, { plan, marked });
    this.#draw();
    return this.element;
  }

  #move(x, y) {
    this.#shift = [this.#shift[0] + x, this.#shift[1] + y];
    this.#draw();
  }

  #zoomBy(factor) {
    const zoom = Math.min(MOST_ZOOM, Math.max(1, this.#zoom * factor));
    this.#shift = this.#shift.map((each) => (zoom === 1 ? 0 : (each * zoom) / this.#zoom));
    this.#zoom = zoom;
    this.#draw();
  }

  #draw() {
    const size = [this.element.clientWidth, this.element.clientHeight];
    if (!size[0] || !this.plan) return;
    const { kind, points } = layoutOf(this.fleet);
    const extents = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...[...points.values()].map((point) => point[axis]))));
    const scale = this.#zoom * Math.min(...extents.map(([low, high], axis) => (size[axis] - 2 * MARGIN) / (high - low || 1e-5)));
    const origin = extents.map(([low, high], axis) => size[axis] / 2 + this.#shift[axis] - (scale * (low + high)) / 2);
    const at = (site) => points.get(site)?.map((value, axis) => origin[axis] + scale * value);
    const tiled = kind === "earth" && this.tiles;
    this.note.textContent = tiled ? this.tiles.credit : kind === "schematic" ? "By distances; north is unknown" : "";
    const legs = this.plan.routes.reduce((sum, route) => sum + route.stops.length - 1, 0);
    this.canvas.classList.toggle("crowded", !this.marked.size && legs / this.#zoom > CROWD_OF_LEGS);
    const styles = colours(this.fleet.vehicles(this.plan));
    const trucks = [];
    const routes = this.plan.routes.map((route) => this.#route(route, at, styles.get(route.vehicle), trucks));
    const named = trucks.length / this.#zoom <= CROWD_OF_TRUCKS;
    const covered = named ? trucks.map(({ place: [x, y] }) => [x - 16, y + 4, 32]) : [];
    redraw(this.canvas, tiled && this.#tiles(size, origin, scale), routes, this.#sites(at, size, covered), trucks.map((each) => truck(each, named)));
  }

  #tiles(size, origin, scale) {
    const level = Math.max(0, Math.min(DEEPEST_TILES, Math.round(Math.log2(scale / TILE))));
    const side = scale / 2 ** level;
    const [columns, rows] = [0, 1].map((axis) => {
      const first = Math.max(0, Math.floor(-origin[axis] / side));
      const last = Math.min(2 ** level - 1, Math.floor((size[axis] - origin[axis]) / side));
      return Array.from({ length: last - first + 1 }, (_, index) => first + index);
    });
    return svg("g", { class: "tiles" }, columns.map((x) => rows.map((y) => {
      const href = this.tiles.url.replace("{z}", level).replace("{x}", x).replace("{y}", y);
      return svg("image", { href, x: origin[0] + x * side, y: origin[1] + y * side, width: side, height: side });
    })));
  }

  // Adds to `trucks` where the vehicle is, if it is under way on this route.
  #route(route, at, style, trucks) {
    const legs = legsOf(route).filter(({ from, to }) => from.site !== to.site && at(from.site) && at(to.site));
    const faded = this.marked.size && !this.marked.has(route.vehicle);
    const now = this.fleet.now(this.plan);
    const halt = this.fleet.callsOf(route).find((stop) => Date.parse(stop.arrive) <= now && now <= Date.parse(stop.depart));
    if (halt && at(halt.site) && !faded) trucks.push({ vehicle: route.vehicle, style, place: [at(halt.site)[0], at(halt.site)[1] - 12] });
    const restMark = (rest, [x, y]) => {
      // Beside a site, whose own mark would hide it.
      const [size, place] = [REST_SIZES[rest.kind], rest.site ? [x - 8, y + 10] : [x, y]];
      return svg("path", { class: `rest ${restState(rest, now)}`, d: `M${-size} 0L0 ${size}L${size} 0L0 ${-size}Z`, transform: `translate(${place})` },
        svg("title", {}, describeRest(this.fleet, route, rest)));
    };
    const atSites = route.rests?.filter((rest) => at(rest.site)).map((rest) => restMark(rest, at(rest.site)));
    return svg("g", { class: faded ? "route faded" : "route", style, onclick: () => this.onSelect?.(route.vehicle) }, atSites, legs.map((leg) => {
      const [[x1, y1], [x2, y2]] = [at(leg.from.site), at(leg.to.site)];
      // A bow to one side keeps the way out and the way back apart.
      const [bowX, bowY] = [(x1 + x2) / 2 - (y2 - y1) * 0.08, (y1 + y2) / 2 + (x2 - x1) * 0.08];
      const along = (share) => {
        const blend = (start, bow, end) => (1 - share) ** 2 * start + 2 * share * (1 - share) * bow + share ** 2 * end;
        return [blend(x1, bowX, x2), blend(y1, bowY, y2)];
      };
      const isUnderWay = Date.parse(leg.from.depart) < now && now < Date.parse(leg.to.arrive);
      const heading = `rotate(${(Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI})`;
      if (isUnderWay && !faded) trucks.push({ vehicle: route.vehicle, style, place: along(shareDriven(leg, now)) });
      return svg("g", { class: leg.state }, svg("title", {}, describeLeg(this.fleet, route, leg)),
        svg("path", { class: leg.loads ? "leg" : "leg empty", d: `M${x1} ${y1}Q${bowX} ${bowY} ${x2} ${y2}` }),
        Math.hypot(x2 - x1, y2 - y1) > 40 && svg("path", { class: "arrow", d: "M-4 -4L5 0L-4 4Z", transform: `translate(${along(0.5)}) ${heading}` }),
        leg.rests.filter((rest) => !rest.site).map((rest) => restMark(rest, along(shareDriven(leg, Date.parse(rest.start))))));
    }));
  }

  // Homes and the marked vehicles' stops are named first; a name that would cover another waits for a closer zoom.
  #sites(at, [width, height], taken) {
    const homes = new Set([...this.fleet.depots, ...this.plan.routes.map((route) => this.fleet.homeOf(route))]);
    const visited = new Set(this.plan.routes.filter((route) => this.marked.has(route.vehicle)).flatMap((route) => route.stops.map((stop) => stop.site)));
    const late = new Set(this.plan.routes.flatMap((route) => route.stops).filter((stop) => stop.late_minutes && stop.state !== "done").map((stop) => stop.site));
    const rank = (site) => 2 * homes.has(site) + visited.has(site);
    const crowded = this.fleet.sites.size / this.#zoom ** 2 > CROWD_OF_SITES;
    const dots = [...this.fleet.sites.keys()].map(at);
    const isClear = ([x, y, length]) => x > 0 && y < height - FOOT && x + length < width &&
      taken.every(([left, top, other]) => Math.abs(y - top) > 13 || x > left + other + 4 || left > x + length + 4);
    const isFree = ([x, y, length]) => isClear([x, y, length]) &&
      dots.every(([left, top]) => Math.abs(y - 4 - top) > 8 || left < x - 3 || left > x + length + 3);
    return [...this.fleet.sites.keys()].sort((one, other) => rank(other) - rank(one)).map((site) => {
      const [x, y] = at(site);
      if (x < 0 || y < 0 || x > width || y > height) return null;
      const name = shorten(this.fleet.siteName(site), 22);
      const length = name.length * LETTER_WIDTH;
      const places = [[x + 9, y + 4], [x - 9 - length, y + 4], [x - length / 2, y - 10], [x - length / 2, y + 19], [x + 19, y + 4], [x - 19 - length, y + 4]]
        .map((corner) => [...corner, length]);
      const place = places.find(isFree) ?? ((rank(site) || !crowded) && places.find(isClear));
      if (place) taken.push(place);
      return svg("g", { class: "site" }, svg("title", {}, this.fleet.siteName(site), late.has(site) && ", reached late"),
        late.has(site) && svg("circle", { class: "late", cx: x, cy: y, r: 9 }),
        homes.has(site) ? svg("rect", { x: x - 6, y: y - 6, width: 12, height: 12, rx: 2 }) : svg("circle", { cx: x, cy: y, r: crowded ? 2 : 4 }),
        place && svg("text", { x: place[0] + length / 2, y: place[1] }, name));
    });
  }
}

function truck({ vehicle, style, place }, named) {
  return svg("g", { class: "truck", style, transform: `translate(${place})` }, svg("title", {}, vehicle),
    named ? [svg("rect", { x: -16, y: -8, width: 32, height: 16, rx: 8 }), svg("text", { y: 4 }, shorten(vehicle, 4))]
      : svg("rect", { x: -5, y: -5, width: 10, height: 10, rx: 5 }));
}

export function cargo({ loads, empties }) {
  return [loads > 0 && count(loads, "load"), empties > 0 && count(empties, "empty trailer")].filter(Boolean).join(" + ") || "empty";
}

export function describeLeg(fleet, route, leg) {
  const [from, to] = [leg.from, leg.to].map((stop) => fleet.siteName(stop.site));
  const times = `${fleet.clockAt(leg.from.site).moment(leg.from.depart)}–${fleet.clockAt(leg.to.site)[leg.rests.length ? "moment" : "time"](leg.to.arrive)}`;
  return `${route.vehicle}, ${route.id}: ${from} → ${to}, ${times}, ${cargo(leg)}, ${leg.state}`;
}
