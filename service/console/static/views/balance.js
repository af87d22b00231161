// What a fairer share of the work costs in distance, and publishing one answer.

import { fleetPath, post, settled } from "../api.js";
import { change, notify } from "../app.js";
import { h } from "../dom.js";
import { number, signed } from "../format.js";
import { routeMap } from "../map/map.js";
import { frontPlot } from "./front_plot.js";
import { button, icon, nothing, panel, table } from "./parts.js";
import { measures, workloadTable } from "./workload.js";

const RANGES = { distance_range: "Distance range", minutes_range: "Time range", weight_range: "Weight range", stops_range: "Stops range" };
const SEARCH_SECONDS = [1, 3, 10, 30];
// The trade-off is already found; this only polishes it.
const TAKE_SECONDS = 0.5;

async function work({ balance }, doing, step) {
  if (balance.doing) return;
  change(balance, { doing, trouble: "" });
  try {
    await step();
  } catch (refusal) {
    balance.trouble = refusal.message;
  }
  change(balance, { doing: "" });
}

function explore(desk, event) {
  event.preventDefault();
  const { figure, seconds } = Object.fromEntries(new FormData(event.target));
  work(desk, "Searching…", async () => {
    const front = await post(fleetPath(desk.id, "drafts"), { front: figure, time_limit: Number(seconds) });
    Object.assign(desk.balance, { front, chosen: null, draft: null });
  });
}

function take(desk, chosen) {
  work(desk, "Drafting…", async () => {
    const step = { from: desk.balance.front.number, take: chosen + 1, time_limit: TAKE_SECONDS };
    Object.assign(desk.balance, { draft: await post(fleetPath(desk.id, "drafts"), step), chosen });
  });
}

function publish(desk, draft) {
  work(desk, "Publishing…", async () => {
    const { sequence } = await post(fleetPath(desk.id, "drafts", draft.number, "publish"));
    const { outcome } = await settled(desk.id, sequence);
    if (outcome.status === "rejected") throw new Error(outcome.reason);
    notify(`Draft ${draft.number} is ${outcome.version ? `published as plan ${outcome.version}` : "stored, and waits for a worker"}.`);
    desk.balance.draft = null;
  });
}

export function balanceTab(desk) {
  const { balance } = desk;
  return [
    panel("Trade-offs", { tools: searchForm(desk) },
      h(".body",
        balance.trouble && h("p.callout.bad", { key: "trouble", role: "alert" }, icon("alert"), balance.trouble),
        balance.front ? tradeoffs(desk) : nothing("Choose a figure to even out, and see what each step costs in distance. Drivers see nothing until you publish."),
      )),
    balance.draft ? draftPanel(desk, balance.draft) : panel("Draft", {}, nothing("Choose a trade-off to see its routes.")),
  ];
}

function searchForm(desk) {
  const { doing } = desk.balance;
  return h("form.buttons", { onsubmit: (event) => explore(desk, event) },
    h("select", { name: "figure", "aria-label": "Figure to even out" }, Object.entries(RANGES).map(([value, name]) => h("option", { value }, name))),
    h("select", { name: "seconds", "aria-label": "Search time" }, SEARCH_SECONDS.map((value) => h("option", { value, selected: value === 3 }, `${value} s`))),
    h("button.primary", { "aria-disabled": Boolean(doing), "aria-live": "polite" }, doing || "Explore"),
  );
}

function tradeoffs(desk) {
  const { balance: { front, chosen }, scene } = desk, figure = front.front, present = scene.plan.summary;
  if (!front.tradeoffs.length || !front.routes.length) return nothing("There is nothing to trade: only routes that have not started can be drafted anew.");
  const points = front.tradeoffs.map(({ figures }) => [figures[figure], figures.distance]);
  return [
    frontPlot({ points, chosen, present: [present[figure], present.distance], names: [RANGES[figure], `Distance, ${scene.units}`], onChoose: (i) => take(desk, i) }),
    table(["Trade-off", `>${RANGES[figure]}`, ">Distance", ">Against the plan", ">Price"], front.tradeoffs.map(({ figures, price }, i) =>
      h("tr", { class: i === chosen && "chosen" },
        h("th", { scope: "row" }, button(`Trade-off ${i + 1}`, () => take(desk, i), { class: "link", "aria-pressed": i === chosen })),
        h("td.figure", number(figures[figure])),
        h("td.figure", number(figures.distance)),
        h("td.figure", `${signed(figures.distance - present.distance)} ${scene.units}`),
        h("td.figure", `${signed(100 * price)}%`)))),
  ];
}

function draftPanel(desk, draft) {
  const { scene } = desk, drawn = sceneOf(scene, draft), name = (i) => `Route ${i + 1}`;
  const rows = draft.routes.map((figures, i) => ({ key: i, label: name(i), colour: drawn.vehicles.get(`${i + 1}`).colour, figures }));
  const tools = button("Publish", () => publish(desk, draft), { class: "primary", "aria-disabled": Boolean(desk.balance.doing) });
  return panel(`Draft ${draft.number}`, { key: "Draft", class: "draft", tools },
    h(".body",
      h("p", `${number(draft.figures.distance)} ${scene.units} in all, ${signed(draft.figures.distance - scene.plan.summary.distance)} against the plan.`),
      draft.proposal.left_out.length > 0 && h("p.callout.warn", { key: "left" }, icon("alert"), `Leaves out ${draft.proposal.left_out.join(", ")}`),
      routeMap({ scene: drawn, isPreview: true }),
      workloadTable("Route", rows, measures(scene.units)),
    ));
}

/** A draft has neither vehicles nor times, so its routes get numbers and all stand at the fleet's start. */
function sceneOf(scene, draft) {
  const moves = (quantities) => Object.entries(quantities).map(([order, quantity]) => ({ order, quantity }));
  const times = { arrive: scene.start, start: scene.start, depart: scene.start };
  const routes = draft.proposal.routes.map(({ stops }, i) => ({
    id: `${i + 1}`,
    vehicle: `${i + 1}`,
    stops: stops.map(({ site, load, unload }) => ({ site, load: moves(load), unload: moves(unload), state: "planned", ...times })),
  }));
  return scene.with({ ...scene.plan, routes, unassigned: [] });
}
