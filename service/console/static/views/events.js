// The event log: what happened, who said so, and what came of it.

import { EVENTS_PER_PAGE } from "../desk.js";
import { h } from "../dom.js";
import { number } from "../format.js";
import { addressOf } from "../session.js";
import { eventName, eventSubject } from "../wording.js";
import { nothing, pager, panel, statusBadge, table } from "./parts.js";

const LATEST_SHOWN = 12;

/** An event without a time happened at once, which on the events' own clock is not when it was received. */
function when(desk, { time, received, outcome }) {
  const planned = desk.versions.find((each) => each.version === outcome.version)?.as_of;
  const moment = time ?? (desk.scene.clock === "wall" ? received : planned);
  return moment ? desk.scene.times.short(moment) : "";
}

export function latestPanel(desk) {
  const events = desk.events.filter((event) => event.type !== "clock.advanced").slice(0, LATEST_SHOWN);
  return panel("Latest events", { class: "latest", tools: h("a", { href: addressOf(desk.id, "events") }, "See all") },
    events.length
      ? h("ul.feed", { tabindex: 0 }, events.map((event) => h("li", { key: event.sequence }, h(".entry",
          h("span", h("strong", eventName(event.type)), h("small", eventSubject(event, desk.scene))),
          h("span.end", h("time", when(desk, event)), event.outcome.status !== "applied" && statusBadge(event.outcome.status))))))
      : nothing("Nothing has happened yet."),
  );
}

export function eventsTab(desk) {
  const { events, status } = desk;
  if (!events.length) return panel("Events", {}, nothing("Nothing has happened yet."));
  const [newest, oldest] = [events[0].sequence, events.at(-1).sequence];
  const turnTo = (last) => () => desk.show({ lastEvent: last >= status.sequence ? null : Math.max(last, EVENTS_PER_PAGE) });
  return panel("Events", {},
    table([">No.", "Time", "Event", "About", "By", "Outcome", "Plan"], events.map((event) => row(desk, event))),
    status.sequence > EVENTS_PER_PAGE && pager(`${number(oldest)}–${number(newest)} of ${number(status.sequence)}`,
      ["Newer", desk.lastEvent && turnTo(newest + EVENTS_PER_PAGE)], ["Older", oldest > 1 && turnTo(oldest - 1)]),
  );
}

function row(desk, event) {
  const { status, reason, version } = event.outcome;
  const open = { href: addressOf(desk.id, "history"), onclick: () => (desk.openedVersion = version) };
  return h("tr", { key: event.sequence, class: event.type === "clock.advanced" && "muted" },
    h("td.figure.muted", event.sequence),
    h("td", when(desk, event)),
    h("th", { scope: "row" }, eventName(event.type)),
    h("td.prose", eventSubject(event, desk.scene)),
    h("td", event.author.name ?? "the service", event.source && h("span.muted", ` · ${event.source}`)),
    h("td", { class: reason && "prose" }, statusBadge(status), reason && ` ${reason}`),
    h("td", version && h("a", open, `Plan ${version}`)),
  );
}
