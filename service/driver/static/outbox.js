// The driver's reports: `waiting` on the phone, `pending` at the service, then `applied`, `ignored` or `rejected`.
// Each is stored whole before it is sent, so a second attempt is the same event and has no further effect.

import { Refusal } from "./api.js";

const SETTLED_KEPT = 4;
const nameOf = (report) => `report/${report.event.id}`;

function newId() {
  // crypto.randomUUID is missing on a page served over plain HTTP.
  return Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

// Runs `job` one at a time, and once more if it was asked for meanwhile.
function oneAtATime(job) {
  let running = false;
  let asked = false;
  return async () => {
    asked = true;
    if (running) return;
    running = true;
    while (asked) {
      asked = false;
      await job().catch((error) => console.info("The report waits for the next attempt:", error.message));
    }
    running = false;
  };
}

export class Outbox {
  #api;
  #memory;
  #onChange;
  #refresh;

  constructor(api, memory, { onChange, refresh }) {
    this.#api = api;
    this.#memory = memory;
    this.#onChange = onChange;
    this.#refresh = refresh;
  }

  get reports() {
    return this.#memory.all("report/").sort((a, b) => a.number - b.number);
  }

  add(label, { type, data, time }) {
    const last = this.reports.at(-1);
    // The service rejects reports whose times run backwards, as they would after a correction of the clock.
    const inOrder = time && Date.parse(last?.event.time) > Date.parse(time) ? last.event.time : time;
    const event = { id: newId(), source: "driver-page", type, time: inOrder, data };
    this.#save({ number: (last?.number ?? 0) + 1, label, event, status: "waiting" });
    this.flush();
  }

  dismiss(report) {
    this.#save({ ...report, dismissed: true });
  }

  flush = oneAtATime(async () => {
    try {
      for (const report of this.#having("waiting")) await this.#send(report);
    } finally {
      this.#askOutcomes();
    }
  });

  #askOutcomes = oneAtATime(async () => {
    for (const report of this.#having("pending")) {
      const { status, reason } = await this.#api.outcome(report.sequence).catch((error) => {
        // The service has lost the event, as after a restore of its store.
        if (error.status === 404) return { status: "waiting" };
        throw error;
      });
      if (status === "pending") return;
      // First the trip, or the page would step back to the reported stop for a moment.
      await this.#refresh();
      this.#save({ ...report, status, reason });
    }
    const read = (report) => ["applied", "ignored"].includes(report.status) || report.dismissed;
    for (const report of this.reports.filter(read).slice(0, -SETTLED_KEPT)) this.#memory.remove(nameOf(report));
  });

  async #send(report) {
    try {
      this.#save({ ...report, status: "pending", sequence: await this.#api.send(report.event) });
    } catch (error) {
      // After a 401 the report stays, for the vehicle's next link to send.
      if (!(error instanceof Refusal) || error.status === 401) throw error;
      this.#save({ ...report, status: "rejected", reason: error.message });
    }
  }

  #having(status) {
    return this.reports.filter((report) => report.status === status);
  }

  #save(report) {
    this.#memory.set(nameOf(report), report);
    this.#onChange();
  }
}
