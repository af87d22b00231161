// The open fleet: what has been read of it, and what the dispatcher is looking at.

import { fleetPath, get } from "./api.js";
import { app, change, redraw } from "./app.js";
import { Scene } from "./scene.js";

export const EVENTS_PER_PAGE = 100;
export const VERSIONS_PER_PAGE = 25;
const RETRY_MILLISECONDS = 3000;

export class Desk {
  tab = "board";
  scene = null;
  trouble = "";
  /** `{vehicle}`, `{order}` or `{site}`. */
  selection = {};
  /** An earlier plan that is shown in place of the newest. */
  pastVersion = null;
  events = [];
  /** The last event of the log's page; null follows the newest. */
  lastEvent = null;
  versions = [];
  versionsBefore = null;
  /** The version that is opened in the history; null follows the newest. */
  openedVersion = null;
  changes = null;
  timelineZoom = 1;
  orders = { search: "", status: "", page: 0 };
  workloadOrder = "vehicle";
  balance = {};
  #isReading = false;
  #isStale = false;

  constructor(id) {
    this.id = id;
  }

  get status() {
    return app.fleets.get(this.id)?.status;
  }

  open(tab) {
    this.show({ tab, lastEvent: null, versionsBefore: null });
  }

  select(selection) {
    change(this, { selection, isSelectionNew: true });
  }

  /** For a change of view that needs something read. */
  show(fields) {
    change(this, fields);
    this.refresh();
  }

  /** One read at a time, so that a burst of plans costs two and an old answer cannot overtake a newer one. */
  async refresh() {
    this.#isStale = true;
    if (this.#isReading) return;
    this.#isReading = true;
    while (this.#isStale && app.desk === this && this.status?.version) {
      this.#isStale = false;
      try {
        Object.assign(this, await this.#read(), { trouble: "" });
      } catch (refusal) {
        this.trouble = refusal.message;
        setTimeout(() => this.refresh(), RETRY_MILLISECONDS);
      }
      redraw();
    }
    this.#isReading = false;
  }

  async #read() {
    const path = (...parts) => fleetPath(this.id, ...parts);
    const after = Math.max(0, (this.lastEvent ?? this.status.sequence) - EVENTS_PER_PAGE);
    const opened = this.openedVersion ?? this.status.version;
    const [situation, { events }, { versions }, changes] = await Promise.all([
      get(path("situation"), { version: this.pastVersion }),
      get(path("events"), { after, limit: EVENTS_PER_PAGE }),
      get(path("history"), { before: this.versionsBefore, limit: VERSIONS_PER_PAGE }),
      this.tab === "history" ? get(path("plans", opened, "changes")) : null,
    ]);
    return { scene: new Scene(situation, this.pastVersion !== null), events: events.reverse(), versions, changes };
  }
}
