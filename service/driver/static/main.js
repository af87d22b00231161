// Reads the link, and keeps the page connected to the service.

import { Api, Refusal } from "./api.js";
import { changesBetween } from "./changes.js";
import { offerCalendar } from "./dialogs.js";
import { byId, fill } from "./dom.js";
import { Memory } from "./memory.js";
import { Outbox } from "./outbox.js";
import { Page } from "./page.js";
import { dayAndTime } from "./times.js";

const FIRST_RETRY_MS = 300;
const RETRY_MS = 3000;
// Stops get done as time passes, which the stream does not tell.
const REFRESH_MS = 20_000;
const CONNECTION = { connecting: "◌ Connecting", live: "● Live", lost: "✕ Offline", refused: "✕ Link not valid" };

function start(link) {
  const api = new Api(link);
  const memory = new Memory(link);
  const outbox = new Outbox(api, memory, { onChange: render, refresh });
  const page = new Page(memory, outbox);
  let state = "connecting";
  let refusal;
  let connection;
  let reconnectNow;
  let asked = 0;
  let answered = 0;

  function trouble() {
    if (state === "refused") return `This link does not work: ${refusal}. Ask dispatch for a new one.`;
    if (state !== "lost") return "";
    const trip = memory.get("trip");
    const waiting = outbox.reports.filter((report) => report.status === "waiting").length;
    const age = trip ? `This plan is from ${dayAndTime(trip, trip.now ?? trip.start)} and may have changed.` : "Trying again.";
    const kept = waiting ? `${waiting} ${waiting === 1 ? "report waits" : "reports wait"} to be sent.` : "";
    return ["No connection.", age, kept, waiting && !memory.isDurable && "Keep this page open."].filter(Boolean).join(" ");
  }

  function render() {
    fill("connection", CONNECTION[state]);
    byId("connection").className = state;
    fill("trouble", trouble());
    page.render();
  }

  async function refresh() {
    const turn = ++asked;
    const trip = { ...(await api.trip()), received: Date.now() };
    if (turn < answered) return;
    answered = turn;
    memory.set("trip", trip);
    if (!memory.get("seen")) memory.set("seen", trip);
    // With no new plan and no news unread, the baseline follows the clock; small moves of new plans add up.
    const seen = memory.get("seen");
    if (seen.version === trip.version && !changesBetween(seen, trip).length) memory.set("seen", trip);
    render();
  }

  async function onFeed() {
    await refresh();
    state = "live";
    render();
    outbox.flush();
  }

  async function stayConnected() {
    for (;;) {
      connection = new AbortController();
      const error = await api.follow(onFeed, connection).catch((caught) => caught);
      const pause = state === "live" ? FIRST_RETRY_MS : RETRY_MS;
      state = error instanceof Refusal ? "refused" : "lost";
      if (state === "refused") {
        refusal = error.message;
        for (const name of ["trip", "seen"]) memory.remove(name);
        return render();
      }
      render();
      await new Promise((resolve) => setTimeout((reconnectNow = resolve), pause));
    }
  }

  function catchUp() {
    if (document.hidden) return;
    // A rest begins and ends by the clock, with or without a signal.
    render();
    if (state !== "live") return;
    refresh().then(outbox.flush, () => connection.abort());
  }

  addEventListener("offline", () => connection.abort());
  addEventListener("online", () => reconnectNow?.());
  document.addEventListener("visibilitychange", catchUp);
  setInterval(catchUp, REFRESH_MS);
  offerCalendar(api);
  render();
  stayConnected();
}

const link = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
addEventListener("hashchange", () => location.reload());
if (link.fleet && link.vehicle && /^[!-~]+$/.test(link.key ?? "")) start(link);
else fill("trouble", "This link is not complete. Open the link or scan the code that dispatch gave you.");
navigator.serviceWorker?.register("offline.js").catch((error) => console.info("No copy for offline use:", error.message));
