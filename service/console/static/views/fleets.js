// All fleets, each with its plan's age and what needs attention.

import { app, wallNow } from "../app.js";
import { h } from "../dom.js";
import { MODES, age, byName, counted, number } from "../format.js";
import { addressOf } from "../session.js";
import { concernIcon } from "./attention.js";
import { badge, icon, nothing } from "./parts.js";

export const fleetsByName = () => [...app.fleets.values()].sort((a, b) => byName(a.status.id, b.status.id));

export function concernCount({ attention, status }) {
  return Object.values(attention).reduce((sum, count) => sum + count, status.failure ? 1 : 0);
}

export function planAge(status) {
  return status.version ? `Plan ${status.version} · ${age(wallNow() - Date.parse(status.published))}` : "No plan yet";
}

export function backlogBadge({ sequence, through }) {
  return sequence > through && badge("warn", "clock", `Planning ${counted(sequence - through, "event")}`);
}

export function failureCallout({ failure }) {
  return failure && h("p.callout.bad", { key: "failure" }, icon("alert"), `The last attempt to plan failed: ${failure}`);
}

export function fleetsPage() {
  const fleets = fleetsByName(), troubled = fleets.filter(concernCount).length;
  const verdict = troubled ? `${troubled} ${troubled === 1 ? "needs" : "need"} attention` : "nothing needs attention";
  return [
    h("header.heading", h("div", h("h1", "All fleets"), h("p.muted", `${counted(fleets.length, "fleet")} · ${verdict}`))),
    fleets.length
      ? h(".cards", fleets.map(card))
      : app.connection === "live" && nothing("There is no fleet yet. One appears here as soon as it is created."),
  ];
}

function card(fleet) {
  const { status, summary, concerns } = fleet, more = concernCount(fleet) - concerns.length - (status.failure ? 1 : 0);
  const figure = (name, value) => h("div", h("dt", name), h("dd", value));
  return h("article.panel.card", { key: status.id, "aria-label": status.id },
    h("header", h("h2", h("a", { href: addressOf(status.id) }, status.id)), h("span.chip", MODES[status.mode])),
    h("p.muted", planAge(status), backlogBadge(status)),
    summary && h("dl",
      figure("Distance", `${number(Math.round(summary.distance))} ${fleet.units}`),
      figure("Vehicles", number(summary.vehicles)),
      figure("Unassigned", number(summary.unassigned)),
    ),
    failureCallout(status),
    h("ul",
      concerns.map((concern) => h("li", concernIcon(concern), h("span", concern.title))),
      more > 0 && h("li.muted", `and ${number(more)} more`),
      summary && !concernCount(fleet) && h("li", h("span.good", icon("check")), "Nothing needs attention"),
    ),
  );
}
