// Shows the trip, and turns the buttons into reports.

import { changesBetween } from "./changes.js";
import { askBreakdown, askClocks, askDelay } from "./dialogs.js";
import { byId, element, fill, onPress, setAvailable } from "./dom.js";
import { byWayOf, stopsOf } from "./progress.js";
import { rejectionView, reportView } from "./report_views.js";
import { restsOf } from "./rests.js";
import { nextRestView, nextStopView, routeView } from "./stop_views.js";
import { clockTime, day, otherZone, reportTime, zoneName } from "./times.js";

export class Page {
  #memory;
  #outbox;
  #trip;
  // The stop that the buttons report on, with its neighbours. It is the next one unless the driver chose another.
  #shown = {};
  #chosenId;

  constructor(memory, outbox) {
    this.#memory = memory;
    this.#outbox = outbox;
    onPress("arrived", () => this.#reportStop("stop.arrived", "Arrived at"));
    onPress("done", () => this.#reportStop("stop.completed", "Done at"));
    onPress("delayed", () => askDelay(this.#vehicleReporter("vehicle.delayed")));
    onPress("broke-down", () => askBreakdown(this.#trip, this.#vehicleReporter("vehicle.broke_down")));
    onPress("clocks", () => askClocks(this.#trip, this.#vehicleReporter("clocks.reported")));
    for (const side of ["earlier", "later"]) {
      onPress(side, () => {
        this.#chosenId = this.#shown[side].id;
        this.render();
      });
    }
    onPress("seen", () => {
      memory.set("seen", this.#trip);
      this.render();
      byId("arrived").focus();
    });
    onPress("print", () => print());
  }

  render() {
    const trip = (this.#trip = this.#memory.get("trip"));
    byId("trip").hidden = !trip;
    if (!trip) return;
    const reports = this.#outbox.reports;
    const stops = stopsOf(trip, reports);
    // A site that is only driven through needs no report.
    const next = stops.find((stop) => !stop.done && (!stop.isDrivenThrough || stop.arrived));
    document.title = `${trip.vehicle} · Hostler`;
    fill("vehicle", [trip.vehicle, trip.driver].filter(Boolean).join(" · "));
    fill("fleet", `${trip.fleet} · times in ${zoneName(trip)}`);
    this.#renderNext(stops, next);
    const rests = restsOf(trip, stops);
    this.#renderRest(rests.find((rest) => !rest.over));
    byId("clocks").hidden = !trip.full_clocks;
    this.#renderReports(reports);
    const changes = changesBetween(this.#memory.get("seen") ?? trip, trip);
    byId("changes").hidden = !changes.length;
    fill("change-list", ...changes.map((change) => element("li", {}, change)));
    fill("routes", ...trip.routes.map((route) => routeView(trip, route, stops, next, rests)));
    const asOf = trip.now ? `, as of ${day(trip, trip.now)}, ${clockTime(trip, trip.now)}` : "";
    const isElsewhere = stops.some((stop) => otherZone(stop.clock, stop.arrive));
    fill("edition", `Plan ${trip.version}${asOf}. Times are those of ${trip.timezone}${isElsewhere ? ", or of the site where a zone is named" : ""}.`);
  }

  #renderNext(stops, next) {
    const open = stops.filter((stop) => !stop.settled);
    const stop = open.find(({ id }) => id === this.#chosenId) ?? next;
    const position = stop ? open.indexOf(stop) : open.length;
    this.#shown = { stop, earlier: open[position - 1], later: open[position + 1] };
    fill("next-stop", ...nextStopView(this.#trip, stop, stop === next, byWayOf(stops, stop)));
    setAvailable("arrived", stop && !stop.arrived);
    setAvailable("done", stop);
    setAvailable("earlier", this.#shown.earlier);
    setAvailable("later", this.#shown.later);
    byId("arrived").classList.toggle("primary", Boolean(stop && !stop.arrived));
    byId("done").classList.toggle("primary", Boolean(stop?.arrived));
  }

  #renderRest(rest) {
    byId("rest").hidden = !rest;
    byId("rest").classList.toggle("under-way", Boolean(rest?.underWay));
    fill("rest", ...(rest ? nextRestView(this.#trip, rest) : []));
  }

  #renderReports(reports) {
    byId("reports").hidden = !reports.length;
    fill("report-list", ...reports.map((report) => reportView(this.#trip, report)).reverse());
    const dismiss = (report) => {
      this.#outbox.dismiss(report);
      byId("arrived").focus();
    };
    const rejected = reports.filter((report) => report.status === "rejected" && !report.dismissed);
    fill("rejections", ...rejected.map((report) => rejectionView(report, dismiss)));
  }

  #reportStop(type, verb) {
    const { id, place } = this.#shown.stop;
    this.#chosenId = undefined;
    this.#outbox.add(`${verb} ${place.name}`, { type, data: { stop: id }, time: reportTime(this.#trip) });
  }

  #vehicleReporter(type) {
    return (label, details) => {
      const data = { vehicle: this.#trip.vehicle, ...details };
      this.#outbox.add(label, { type, data, time: reportTime(this.#trip) });
    };
  }
}
