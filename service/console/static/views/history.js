// The plan's versions, and what each changed.

import { VERSIONS_PER_PAGE } from "../desk.js";
import { h } from "../dom.js";
import { counted, listed, signed } from "../format.js";
import { addressOf } from "../session.js";
import { causes, eventName } from "../wording.js";
import { changeList } from "./changes.js";
import { button, facts, nothing, pager, panel } from "./parts.js";

export function historyTab(desk) {
  const { versions, status } = desk;
  const [newest, oldest] = [versions[0]?.version, versions.at(-1)?.version];
  const turnTo = (before) => () => desk.show({ versionsBefore: before > status.version ? null : before });
  return [
    panel("Versions", {},
      h("ul.feed", versions.map((heading) => h("li", { key: heading.version }, entry(desk, heading)))),
      status.version > VERSIONS_PER_PAGE && pager(`${oldest}–${newest} of ${status.version}`,
        ["Newer", desk.versionsBefore && turnTo(newest + 1 + VERSIONS_PER_PAGE)], ["Older", oldest > 1 && turnTo(oldest)]),
    ),
    desk.changes ? details(desk, desk.changes) : nothing("Loading…"),
  ];
}

function entry(desk, heading) {
  const { version, vehicles, as_of, distance_change } = heading, { scene } = desk;
  const effect = vehicles.length ? `${counted(vehicles.length, "vehicle")} · ${signed(distance_change)} ${scene.units}` : "No driver's work changed";
  return button(
    [h("span.version", version), h("span", h("strong", causes(heading)), h("small", effect)), h("time.end", as_of && scene.times.short(as_of))],
    () => desk.show({ openedVersion: version }),
    { class: "entry", "aria-current": version === desk.changes?.version },
  );
}

function details(desk, changes) {
  const { scene } = desk, isNewest = changes.version === desk.status.version;
  const onclick = () => (desk.pastVersion = isNewest ? null : changes.version);
  return panel(`What plan ${changes.version} changed`, { key: "changes", class: "version-details", tools: h("a.button", { href: addressOf(desk.id), onclick }, "Show on the board") },
    h(".body", { tabindex: 0 },
      facts([
        ["Because of", listed(changes.events.map((cause) => `${eventName(cause.type)} (no. ${cause.sequence})`), 4)],
        ["Distance", `${signed(changes.distance_change)} ${scene.units}`],
        ["New feed for", listed(changes.vehicles, 20) || "no driver"],
        ["Now planned", listed(changes.assigned, 12)],
        ["Archived", listed(changes.archived, 12)],
      ]),
      changeList(scene, changes),
    ),
  );
}
