// One fleet: its heading, its figures, and the open tab.

import { act } from "../actions/acting.js";
import { app, isOperator } from "../app.js";
import { h } from "../dom.js";
import { MODES } from "../format.js";
import { addressOf } from "../session.js";
import { balanceTab } from "./balance.js";
import { boardTab } from "./board.js";
import { eventsTab } from "./events.js";
import { figures } from "./figures.js";
import { backlogBadge, failureCallout, planAge } from "./fleets.js";
import { historyTab } from "./history.js";
import { ordersTab } from "./orders.js";
import { button, icon, nothing } from "./parts.js";
import { workloadTab } from "./workload.js";

const TABS = {
  board: { name: "Board", view: boardTab },
  orders: { name: "Orders", view: ordersTab },
  workload: { name: "Workload", view: workloadTab },
  balance: { name: "Balance", view: balanceTab, suits: (scene) => scene.mode === "local" && isOperator() },
  events: { name: "Events", view: eventsTab },
  history: { name: "History", view: historyTab },
};

export function fleetPage(desk) {
  const { scene, status } = desk;
  if (!status) return nothing(app.connection === "live" ? `This key reaches no fleet named ${desk.id}.` : "Loading…");
  const tabs = scene ? Object.entries(TABS).filter(([, tab]) => tab.suits?.(scene) ?? true) : [];
  const [openName, open] = tabs.find(([name]) => name === desk.tab) ?? tabs[0] ?? [];
  return [
    heading(desk),
    failureCallout(status),
    desk.trouble && app.connection === "live" && h("p.callout.bad", { key: "trouble" }, icon("alert"), desk.trouble),
    !scene && nothing(status.version ? "Loading…" : "The first plan is being made."),
    scene && [
      scene.isPast && pastBanner(desk),
      figures(scene),
      h("nav.tabs", { "aria-label": "Views" }, tabs.map(([name, tab]) =>
        h("a", { href: addressOf(desk.id, name), "aria-current": name === openName ? "page" : null }, tab.name))),
      h(".tab", { key: openName, class: `${openName}-tab` }, open.view(desk)),
    ],
  ];
}

function heading(desk) {
  const { scene, status } = desk;
  return h("header.heading",
    h("div",
      h("h1", desk.id, h("span.chip", MODES[status.mode])),
      h("p.muted", planAge(status), backlogBadge(status)),
    ),
    scene && clock(scene),
    scene && !scene.isPast && h(".buttons",
      button([icon("plus"), "Add order"], () => act("order"), { class: "primary" }),
      button([icon("alert"), "Report"], () => act("report", { vehicle: desk.selection.vehicle })),
      isOperator() && button([icon("replan"), "Replan"], () => act("replan")),
    ),
  );
}

function clock(scene) {
  const { times, now } = scene;
  const face = [h("strong", times.time(now)), h("small", `${times.day(now)} · ${times.zone(now)}`)];
  if (scene.clock === "wall" || scene.isPast) return h("p.clock", face);
  return button(face, () => act("clock"), { class: "clock", title: "This fleet's clock follows its events. Advance it" });
}

function pastBanner(desk) {
  return h("p.callout.warn", { key: "past", role: "status" },
    icon("clock"),
    `You are looking at plan ${desk.scene.plan.version}, as it was published.`,
    button("Back to the live plan", () => desk.show({ pastVersion: null })),
  );
}
