// What the console knows of one fleet, kept up to date by waiting on its status.

import { api } from "./api.js";
import { clockIn, inOrder } from "./words.js";

const WAIT_SECONDS = 5;
const PAGE = 1000;
const EVENTS_KEPT = 300;
const VERSIONS_KEPT = 100;
const NEW_ORDERS = ["pickup.requested", "job.requested", "backhaul.offered"];

export class Fleet {
  events = [];
  history = [];
  #settled = 0;

  constructor(id) {
    this.id = id;
    this.path = `fleets/${encodeURIComponent(id)}`;
  }

  // Resolves to whether there is anything new to draw.
  async refresh(signal, waiting) {
    const get = (route, wait) => api(`${this.path}${route}`, { signal, wait });
    const wait = waiting ? WAIT_SECONDS : 0;
    const status = await get(`/status?after=${this.status?.version ?? 0}&wait=${wait}`, wait);
    if (!this.document || status.version < this.status?.version) this.#begin(await get(""));
    const changed = JSON.stringify(status) !== JSON.stringify(this.status);
    // On the wall clock, stops become locked and done with no new version.
    const ticking = this.document.clock !== "events";
    if (status.version && (changed || ticking)) {
      const plan = await get("/plan");
      if (changed) await Promise.all([this.#readEvents(get), this.#readHistory(get, plan.version)]);
      for (const site of plan.roadside_sites ?? []) this.sites.set(site.id, site);
      this.plan = plan;
    }
    this.status = status;
    return changed || ticking;
  }

  #begin(document) {
    const byId = (list) => new Map((list ?? []).map((each) => [each.id, each]));
    this.document = document;
    this.units = document.units ?? "mi";
    this.clock = clockIn(document.timezone);
    this.sites = byId(document.sites);
    this.orders = byId(document.orders);
    this.listedVehicles = byId(document.vehicles);
    this.breakdowns = new Map();
    this.lanes = [...(document.travel?.lanes ?? [])];
    [this.events, this.history, this.#settled] = [[], [], 0];
  }

  // Pending events are read again until they have an outcome.
  async #readEvents(get) {
    for (let after = this.#settled, more = true; more; after += PAGE) {
      const { events } = await get(`/events?after=${after}&limit=${PAGE}`);
      for (const event of events) {
        if (event.sequence !== this.#settled + 1 || event.outcome.status === "pending") break;
        this.#settled = event.sequence;
        if (event.outcome.status === "applied") this.#learnFrom(event);
      }
      this.events = [...this.events.filter((each) => each.sequence <= after), ...events].slice(-EVENTS_KEPT);
      more = events.length === PAGE;
    }
  }

  #learnFrom({ type, data }) {
    if (NEW_ORDERS.includes(type)) this.orders.set(data.id, data);
    if (type === "order.changed") this.orders.set(data.order, { ...this.order(data.order), ...data });
    if (type === "vehicle.added") this.listedVehicles.set(data.id, data);
    if (type === "vehicle.broke_down") this.breakdowns.set(data.vehicle, data);
    if (type === "vehicle.repaired") this.breakdowns.delete(data.vehicle);
    if (type === "site.added") {
      this.sites.set(data.id, data);
      this.lanes.push(...(data.lanes ?? []));
    }
  }

  async #readHistory(get, version) {
    const after = Math.max(this.history.at(-1)?.version ?? 0, version - VERSIONS_KEPT);
    const { changes } = await get(`/changes?after=${after}&limit=${VERSIONS_KEPT}`);
    this.history = [...this.history, ...changes].slice(-VERSIONS_KEPT);
  }

  // An occurrence of a weekly order, such as J1@2027-01-17, is described by its standing order.
  order(id) {
    return this.orders.get(id) ?? this.orders.get(id.replace(/@[\d-]+$/, "")) ?? {};
  }

  outOfService() {
    return [...this.breakdowns.values()].filter(({ until }) => !until || Date.parse(until) > this.now())
      .map(({ vehicle, until }) => ({ vehicle, detail: `Out of service until ${until ? this.clock.moment(until) : "it is reported repaired"}` }));
  }

  siteName(id) {
    return this.sites.get(id)?.name ?? id;
  }

  vehicles(plan = this.plan) {
    return [...new Set([...this.listedVehicles.keys(), ...plan.routes.map((route) => route.vehicle)])].sort(inOrder);
  }

  now(plan = this.plan) {
    if (this.document.clock !== "events" && plan === this.plan) return Date.now();
    const first = plan.routes.reduce((least, route) => Math.min(least, Date.parse(route.stops[0].arrive)), Infinity);
    return plan.as_of ? Date.parse(plan.as_of) : Number.isFinite(first) ? first : Date.now();
  }
}

// Each leg with what is on board; its state is that of the stop that it leads to.
export function legsOf(route) {
  const total = (list) => list.reduce((sum, move) => sum + move.quantity, 0);
  let loads = 0;
  return route.stops.slice(1).map((to, index) => {
    const from = route.stops[index];
    loads += total(from.load) - total(from.unload);
    return { from, to, loads, empties: from.empties, state: to.state };
  });
}

export function openOrders(plan) {
  const waiting = plan.routes.flatMap((route) => route.stops.filter((stop) => stop.state !== "done"));
  const orders = [...waiting.flatMap((stop) => stop.unload), ...plan.unassigned].map((each) => each.order);
  return [...new Set(orders)].sort(inOrder);
}
