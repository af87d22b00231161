// What a map draws: legs, trucks, sites and their names.

import { h } from "../dom.js";
import { cargo } from "../format.js";
import { Room, shortened, textWidth } from "./labels.js";

// Legs bow to their right, so that the way out and the way back are two lines.
const BOW = 0.07;
const ARROW_PIXELS = 46;
const CROWD = 120;

const xy = (point) => point.map((value) => value.toFixed(1)).join(",");

function curve(from, to) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const control = [from[0] + dx / 2 - dy * BOW, from[1] + dy / 2 + dx * BOW];
  const at = (t) => [0, 1].map((axis) => (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * to[axis]);
  return { path: `M${xy(from)}Q${xy(control)} ${xy(to)}`, at, length: Math.hypot(dx, dy), angle: Math.atan2(dy, dx) };
}

function arrow({ at, angle }) {
  const [x, y] = at(0.5), corner = (turn, reach) => xy([x + reach * Math.cos(angle + turn), y + reach * Math.sin(angle + turn)]);
  return `M${corner(0, 5)}L${corner(2.4, 5)}L${corner(-2.4, 5)}z`;
}

/** `vehicles` is the set to emphasize, or null for all; `marked` lists sites to ring. */
export function layers({ scene, vehicles, marked = [], isPreview }, pixels, camera) {
  const room = new Room(camera.width, camera.height);
  const curveOf = ({ from, to }) => from.site !== to.site && pixels.has(from.site) && pixels.has(to.site) && curve(pixels.get(from.site), pixels.get(to.site));
  const isShown = (vehicle) => !vehicles || vehicles.has(vehicle.id);
  const shown = scene.vehicleList.filter(isShown), faded = scene.vehicleList.filter((vehicle) => !isShown(vehicle));
  const legCount = shown.reduce((sum, vehicle) => sum + legsOf(vehicle).length, 0), isCrowded = legCount > CROWD * camera.zoom;
  const sites = rankedSites(scene, shown, marked).filter(({ id }) => pixels.has(id));
  const radius = sites.length > CROWD * camera.zoom ? 2.5 : 4;
  for (const { id } of sites) room.reserve(...pixels.get(id), radius, radius);
  const name = (site) => siteName(scene, site, pixels.get(site.id), room, vehicles);
  // In this order they claim the room: the depot's name, trucks, other names, then cargo.
  const firstNames = sites.filter((site) => site.rank >= 3).map(name);
  const trucks = isPreview ? [] : shown.map((vehicle) => truck(scene, vehicle, curveOf, pixels, room));
  const names = sites.filter((site) => site.rank < 3).map(name);
  const loads = vehicles?.size === 1 && scene.hasTrailers && shown.flatMap(legsOf).map((leg) => cargoLabel(leg, curveOf(leg), room));
  return [
    h("g.faded", { key: "faded" }, faded.map((vehicle) => vehicleLegs(vehicle, curveOf, false))),
    h("g", { key: "legs", class: isCrowded && "crowded" }, shown.map((vehicle) => vehicleLegs(vehicle, curveOf, !isCrowded))),
    h("g", { key: "sites" }, sites.map((site) => siteMark(scene, site, pixels.get(site.id), radius))),
    h("g", { key: "names" }, firstNames, names, loads),
    h("g", { key: "trucks" }, trucks),
  ];
}

const legsOf = (vehicle) => vehicle.routes.flatMap((route) => route.legs);

/** One path for each kind of leg, which keeps thousands of legs quick. */
function vehicleLegs(vehicle, curveOf, hasArrows) {
  const drawn = legsOf(vehicle).map((leg) => ({ leg, shape: curveOf(leg) })).filter(({ shape }) => shape);
  const kinds = Map.groupBy(drawn, ({ leg }) => `${leg.aboard ? "loaded" : "empty"} ${leg.state === "done" ? "done" : "ahead"}`);
  const joined = (legs, pathOf) => [...new Set(legs.map(({ shape }) => pathOf(shape)))].join("");
  const pointed = drawn.filter(({ leg, shape }) => hasArrows && leg.state !== "done" && shape.length > ARROW_PIXELS);
  return h("g", { key: vehicle.id, "data-vehicle": vehicle.id, style: { "--vehicle": vehicle.colour } },
    h("title", vehicle.id),
    h("path.reach", { d: joined(drawn, (shape) => shape.path) }),
    [...kinds].map(([kind, legs]) => h("path.way", { class: kind, d: joined(legs, (shape) => shape.path) })),
    h("path.arrows", { d: joined(pointed, arrow) }),
  );
}

function rankedSites(scene, shown, marked) {
  const visited = new Set(shown.flatMap((vehicle) => vehicle.routes.flatMap((route) => route.stops.map((stop) => stop.site))));
  const homes = new Set(scene.depot ? [scene.depot] : scene.vehicleList.map((vehicle) => vehicle.home));
  const unserved = new Set([...scene.orders.values()].filter((order) => order.unassigned).flatMap((order) => [order.from, order.to]));
  return [...scene.sites.values()]
    .map((site) => {
      const [isMarked, isHome] = [marked.includes(site.id), homes.has(site.id)], isUnserved = !isHome && unserved.has(site.id);
      const isVisited = visited.has(site.id);
      return { ...site, isMarked, isHome, isUnserved, isVisited, rank: isMarked ? 4 : isHome ? 3 : isUnserved + isVisited };
    })
    .sort((a, b) => b.rank - a.rank);
}

function siteMark(scene, site, pixel, radius) {
  const shape = site.isHome ? h("rect.home", { x: -6, y: -6, width: 12, height: 12, rx: 2 })
    : site.isUnserved ? h("path.unserved", { d: "M0-7 7 5H-7z" })
    : site.roadside ? h("path.roadside", { d: "M-4-4 4 4M4-4-4 4" })
    : h("circle.dot", { r: radius });
  return h("g.site", { key: site.id, "data-site": site.id, transform: `translate(${xy(pixel)})` },
    h("title", scene.siteName(site.id)), h("circle", { class: site.isMarked ? "ring" : "reach", r: site.isMarked ? 12 : 2 * radius }), shape);
}

function siteName(scene, site, pixel, room, vehicles) {
  // In a crowd, only the sites that matter are named until the map is zoomed.
  if (scene.sites.size > CROWD && vehicles && !site.rank) return null;
  const text = shortened(scene.siteName(site.id)), place = room.beside(pixel, text, site.isMarked ? 15 : site.isHome ? 10 : 8);
  return place && h("text.label", { key: site.id, class: [site.rank >= 3 && "strong", !site.rank && "idle"], x: place[0], y: place[1] + 4 }, text);
}

function cargoLabel(leg, shape, room) {
  const text = cargo(leg, true);
  const place = shape && [0.62, 0.38, 0.75].map(shape.at).find((point) => room.take(...point, textWidth(text)));
  return place && h("text.label.cargo", { x: place[0], y: place[1] + 4 }, text);
}

function truck(scene, vehicle, curveOf, pixels, room) {
  const driving = scene.underWay(vehicle), shape = driving && curveOf(driving.leg), now = scene.now;
  const route = vehicle.routes.findLast((each) => each.begins <= now);
  const stop = route && (vehicle.broken_down || now < route.ends) && route.stops.findLast((each) => Date.parse(each.arrive) <= now);
  const pixel = shape ? shape.at(driving.share) : stop && stop.site !== vehicle.home && pixels.get(stop.site);
  if (!pixel) return null;
  const text = shortened(vehicle.id) + (vehicle.broken_down ? " ✕" : ""), width = textWidth(text) + 12;
  // At a site it stands above the mark, which stays in sight.
  const [x, y] = [pixel[0], pixel[1] - (shape ? 0 : 15)];
  return h("g.truck", { key: vehicle.id, "data-vehicle": vehicle.id, transform: `translate(${xy([x, y])})`, style: { "--vehicle": vehicle.colour } },
    h("title", vehicle.id),
    room.take(x, y, width, 17) || vehicle.broken_down
      ? [h("rect", { x: -width / 2, y: -8.5, width, height: 17, rx: 8.5 }), h("text", { y: 3.7 }, text)]
      : h("circle", { r: 4.5, cy: pixel[1] - y }),
  );
}
