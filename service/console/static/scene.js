// A fleet's situation, indexed for the views: each vehicle's legs, and where each order rides.

import { wallNow } from "./app.js";
import { Clock, byName } from "./format.js";

const COLOURS = 10;
const units = (moves) => moves.reduce((sum, move) => sum + move.quantity, 0);

export class Scene {
  constructor(situation, isPast = false) {
    Object.assign(this, situation, { situation, isPast });
    this.times = new Clock(situation.timezone);
    this.sites = new Map(situation.sites.map((site) => [site.id, site]));
    this.orders = new Map(situation.orders.map((order) => [order.id, { ...order, rides: [], delivered: 0, loaded: 0 }]));
    this.vehicles = new Map();
    for (const vehicle of situation.vehicles) this.#addVehicle(vehicle);
    for (const route of this.plan.routes) this.#addRoute(route);
    for (const vehicle of this.vehicles.values()) vehicle.routes.sort((a, b) => a.begins - b.begins);
    for (const entry of this.plan.unassigned) {
      if (this.orders.has(entry.order)) this.orders.get(entry.order).unassigned = entry;
    }
    this.vehicleList = [...this.vehicles.values()].sort((a, b) => byName(a.id, b.id));
  }

  /** The same fleet under another plan, such as a quote's. */
  with(plan) {
    const added = (plan.roadside_sites ?? []).filter((site) => !this.sites.has(site.id) && site.lat != null);
    const sites = [...this.situation.sites, ...(this.isOnGlobe ? added : [])];
    return new Scene({ ...this.situation, sites, plan });
  }

  get isOnGlobe() {
    return this.situation.sites.every((site) => site.lat != null);
  }

  get now() {
    return this.clock === "wall" && !this.isPast ? wallNow() : Date.parse(this.plan.as_of ?? this.start);
  }

  get hasTrailers() {
    return this.mode === "linehaul";
  }

  siteName(id) {
    const site = this.sites.get(id);
    return site?.name ?? (site?.roadside ? "Roadside" : id);
  }

  /** The leg that the vehicle is driving, and how much of it is behind. */
  underWay(vehicle) {
    const now = this.now;
    const leg = vehicle.routes.flatMap((route) => route.legs).find((each) => each.leaves <= now && now < each.arrives);
    return leg && { leg, share: (now - leg.leaves) / (leg.arrives - leg.leaves) };
  }

  #addVehicle(vehicle) {
    const colour = `var(--vehicle-${this.vehicles.size % COLOURS})`;
    this.vehicles.set(vehicle.id, { ...vehicle, colour, routes: [] });
  }

  #addRoute(route) {
    if (!this.vehicles.has(route.vehicle)) this.#addVehicle({ id: route.vehicle, home: route.stops[0].site });
    const legs = [];
    let aboard = 0, weight = 0;
    route.stops.forEach((stop, i) => {
      aboard += units(stop.load) - units(stop.unload);
      for (const move of stop.load) weight += this.#noteLoad(move, route, stop);
      for (const move of stop.unload) this.#noteUnload(move, stop);
      const next = route.stops[i + 1];
      if (!next) return;
      const [leaves, arrives] = [Date.parse(stop.depart), Date.parse(next.arrive)];
      const state = next.state === "locked" && next.reported?.length ? "done" : next.state;
      legs.push({ from: stop, to: next, leaves, arrives, aboard, empties: stop.empties, state });
    });
    const [begins, ends] = [Date.parse(route.stops[0].start), Date.parse(route.stops.at(-1).depart)];
    this.vehicles.get(route.vehicle).routes.push({ ...route, legs, begins, ends, weight });
  }

  #noteLoad(move, route, stop) {
    const order = this.orders.get(move.order);
    if (!order) return 0;
    order.rides.push({ route: route.id, vehicle: route.vehicle, quantity: move.quantity, stop });
    if (stop.state === "done") order.loaded += move.quantity;
    return order.weight * move.quantity;
  }

  #noteUnload(move, stop) {
    const order = this.orders.get(move.order);
    if (order && stop.state === "done" && stop.site === order.to) order.delivered += move.quantity;
  }
}

export function orderStatus(order) {
  if (order.cancelled) return "cancelled";
  if (order.offer === "declined") return "declined";
  if (order.unassigned) return "unassigned";
  if (order.delivered >= order.quantity) return "delivered";
  if (order.loaded > order.delivered) return "on board";
  return order.rides.length ? "planned" : "waiting";
}

export const isOpen = (order) => !["cancelled", "declined", "delivered"].includes(orderStatus(order));
