// The frame around every page: the fleets, the connection, and notices.

import { app, redraw } from "../app.js";
import { h } from "../dom.js";
import { MODES } from "../format.js";
import { addressOf, signOut } from "../session.js";
import { switchTheme, theme } from "../theme.js";
import { fleetPage } from "./fleet.js";
import { concernCount, fleetsByName, fleetsPage } from "./fleets.js";
import { badge, button, icon, iconButton } from "./parts.js";

const CONNECTIONS = {
  live: ["good", "check", "Live"],
  connecting: ["warn", "clock", "Connecting"],
  lost: ["bad", "cross", "Offline"],
};

export function shell() {
  return h(".shell",
    button("Skip to the content", () => document.querySelector("main").focus(), { class: "skip" }),
    sidebar(),
    h("main", { key: app.desk?.id, tabindex: -1 },
      app.connection === "lost" && lostBanner(),
      app.desk ? fleetPage(app.desk) : fleetsPage(),
    ),
    app.dialog?.view(),
    h(".notices", { key: "notices", role: "status" }, app.notices.map(({ text }) => h("p", icon("info"), text))),
  );
}

function lostBanner() {
  const since = new Date(app.lostAt).toLocaleTimeString([], { hourCycle: "h23" });
  return h("p.callout.bad.banner", { key: "lost", role: "alert" },
    icon("alert"), `Connection lost at ${since}. What you see may be out of date. Trying again…`);
}

function sidebar() {
  const otherTheme = theme() === "dark" ? "light" : "dark";
  return h("aside.sidebar",
    h(".brand",
      h("img", { src: "icon.svg", alt: "", width: 26, height: 26 }),
      h("strong", "Hostler"),
      h("span", { role: "status", "aria-label": "Connection" }, badge(...CONNECTIONS[app.connection])),
    ),
    h("nav", { "aria-label": "Fleets" },
      h("a", { href: "#/", "aria-current": app.desk ? null : "page" }, icon("grid"), h("span.name", "All fleets")),
      fleetsByName().map(fleetLink),
    ),
    h("footer",
      h("span.name", app.viewer.name, h("small", app.viewer.role)),
      iconButton("moon", `Switch to the ${otherTheme} theme`, () => [switchTheme(), redraw()]),
      iconButton("leave", "Sign out", () => signOut()),
    ),
  );
}

function fleetLink(fleet) {
  const { id, mode } = fleet.status, concerns = concernCount(fleet);
  return h("a", { key: id, href: addressOf(id), title: id, "aria-current": app.desk?.id === id ? "page" : null },
    h("span.name", id, h("small", MODES[mode])),
    concerns > 0 && h("span.count", { role: "img", "aria-label": `${concerns} to attend to` }, concerns),
  );
}
