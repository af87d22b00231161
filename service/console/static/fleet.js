// What the console knows of one fleet, kept up to date by waiting on its status.

import { api } from "./api.js";
import { restsBetween } from "./rests.js";
import { clockAway, clockIn, inOrder } from "./words.js";

const WAIT_SECONDS = 5;
const EVENTS_KEPT = 300;
const VERSIONS_KEPT = 100;
const CLOCKS_FRESH_MILLISECONDS = 30_000;
const SHORTEST_HOLD_MILLISECONDS = 5 * 60_000;

const byId = (list) => new Map(list.map((each) => [each.id, each]));

export class Fleet {
  events = [];
  history = [];
  #clocksDue = Infinity;
  #siteClocks = new Map();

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
      // After the plan, so that it names no site that the situation lacks.
      const [situation] = await Promise.all([
        (plan.version !== this.plan?.version || (ticking && Date.now() >= this.#clocksDue)) && get("/situation"),
        changed && this.#readEvents(get, status.sequence),
        changed && this.#readHistory(get, plan.version),
      ]);
      if (situation) this.#learn(situation);
      this.plan = plan;
    }
    this.status = status;
    return changed || ticking;
  }

  #begin(document) {
    this.document = document;
    this.units = document.units ?? "mi";
    this.clock = clockIn(document.timezone);
    this.depots = [...new Set([document.depot, ...(document.depots ?? [])])].filter(Boolean);
    this.sites = new Map();
    [this.events, this.history, this.plan] = [[], [], undefined];
  }

  #learn({ sites, site_zones: zones, vehicles, breakdowns, orders }) {
    const clocks = new Map([...new Set(Object.values(zones))].map((zone) => [zone, clockAway(zone, this.clock)]));
    this.#siteClocks = new Map(Object.entries(zones).map(([site, zone]) => [site, clocks.get(zone)]));
    for (const site of sites) this.sites.set(site.id, site);
    this.lanes = [this.document.travel, ...sites].flatMap((each) => each?.lanes ?? []);
    Object.assign(this, { listedVehicles: byId(vehicles), orders: byId(orders), breakdowns });
    // On the wall clock, drivers' hours run down with no new version.
    this.#clocksDue = vehicles.some((each) => each.clocks) ? Date.now() + CLOCKS_FRESH_MILLISECONDS : Infinity;
  }

  // Only the log's tail. Pending events are read again until they have an outcome.
  async #readEvents(get, last) {
    const pending = this.events.find((event) => event.outcome.status === "pending");
    const after = Math.max(last - EVENTS_KEPT, pending ? pending.sequence - 1 : this.events.at(-1)?.sequence ?? 0);
    const { events } = await get(`/events?after=${after}&limit=${EVENTS_KEPT}`);
    this.events = [...this.events.filter((each) => each.sequence <= after), ...events].slice(-EVENTS_KEPT);
  }

  async #readHistory(get, version) {
    const after = Math.max(this.history.at(-1)?.version ?? 0, version - VERSIONS_KEPT);
    const { changes } = await get(`/changes?after=${after}&limit=${VERSIONS_KEPT}`);
    this.history = [...this.history, ...changes].slice(-VERSIONS_KEPT);
  }

  // An earlier plan may name an order of a period that has closed.
  order(id) {
    return this.orders.get(id) ?? {};
  }

  outOfService() {
    return this.breakdowns.filter(({ until }) => !until || Date.parse(until) > this.now())
      .map(({ vehicle, until }) => ({ vehicle, detail: `Out of service until ${until ? this.clock.moment(until) : "it is reported repaired"}` }));
  }

  get spansZones() {
    return [...new Set(this.#siteClocks.values())].some((clock) => clock.full(this.now()) !== this.clock.full(this.now()));
  }

  clockAt(site) {
    return this.#siteClocks.get(site) ?? this.clock;
  }

  siteName(id) {
    return this.sites.get(id)?.name ?? id;
  }

  // A route need not begin or end there.
  homeOf(route) {
    return this.listedVehicles.get(route.vehicle)?.home ?? route.stops[0].site;
  }

  // Its stops, but for setting out from home, coming back, and driving through.
  callsOf(route) {
    const isAnEnd = (index) => index === 0 || index === route.stops.length - 1;
    return route.stops.filter((stop, index) =>
      (isAnEnd(index) ? stop.site !== this.homeOf(route) && works(stop) && !route.broken_down : !isDrivenThrough(route, index)));
  }

  // The end of a stop's work, if the truck is then held back until it departs. Elsewhere, a long stop is a delay.
  heldFrom(route, stop) {
    const isPast = stop.reported?.some((report) => report !== "arrived") && Date.parse(stop.depart) <= this.now();
    if (this.document.rules?.departure !== "late" || stop === route.stops.at(-1) || isPast) return undefined;
    // Not a number where an order is no longer known.
    const minutes = [
      (works(stop) && this.sites.get(stop.site)?.service_minutes) || 0,
      ...stop.load.map((move) => this.order(move.order).pickup_minutes),
      ...stop.unload.map((move) => this.order(move.order).delivery_minutes),
      stop.via ? this.order(stop.via.order).via?.[stop.via.number - 1]?.minutes : 0,
    ].reduce((sum, each) => sum + each);
    const ends = Date.parse(stop.start) + minutes * 60_000;
    return Date.parse(stop.depart) - ends >= SHORTEST_HOLD_MILLISECONDS ? new Date(ends).toISOString() : undefined;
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

const works = (stop) => stop.load.length + stop.unload.length > 0 || Boolean(stop.via);

export function isDrivenThrough({ stops }, index) {
  const [before, stop, after] = [-1, 0, 1].map((step) => stops[index + step]);
  return Boolean(before && after) && !works(stop) && stop.empties === before.empties && stop.arrive === stop.depart;
}

// Of one vehicle's routes, that on which it goes on from where `route` broke down.
export function resumptionOf(route, routes) {
  const last = route.stops.at(-1);
  if (!route.broken_down || last.site === route.stops[0].site) return undefined;
  const begins = ({ stops }) => Date.parse(stops[0].arrive);
  const [next] = routes.filter((each) => each !== route && begins(each) >= Date.parse(last.depart)).sort((one, other) => begins(one) - begins(other));
  return next?.stops[0].site === last.site ? next : undefined;
}

// Each leg with what is on board; its state is that of the stop that it leads to.
export function legsOf(route) {
  const total = (list) => list.reduce((sum, move) => sum + move.quantity, 0);
  let loads = 0;
  return route.stops.slice(1).map((to, index) => {
    const from = route.stops[index];
    loads += total(from.load) - total(from.unload);
    return { from, to, loads, empties: from.empties, state: to.state, rests: restsBetween(route, from.depart, to.arrive) };
  });
}

export function openOrders(plan) {
  const waiting = plan.routes.flatMap((route) => route.stops.filter((stop) => stop.state !== "done"));
  const orders = [...waiting.flatMap((stop) => stop.unload), ...plan.unassigned].map((each) => each.order);
  return [...new Set(orders)].sort(inOrder);
}
