// Signs in, and shows the page that the address's fragment names.

import { Refusal, api, keepReading, pause, session } from "./api.js";
import { html, quiet, redraw } from "./dom.js";
import { Fleet } from "./fleet.js";
import { FleetPage } from "./fleet_page.js";
import { Overview, fleetLinks } from "./overview.js";
import { age } from "./words.js";

const [LIST_MILLISECONDS, NAVIGATION_MILLISECONDS] = [2000, 30_000];
const [main, nav, connection, signOut] = ["main", "fleets", "connection", "sign-out"].map((id) => document.getElementById(id));
const { tiles } = await (await fetch("settings.json")).json();
let leaving = new AbortController();
let page;

function showConnection(state) {
  if (document.body.dataset.connection === state) return;
  document.body.dataset.connection = state;
  const lost = `Connection lost at ${new Date().toLocaleTimeString("en-GB")}. What you see may be out of date. Retrying…`;
  connection.textContent = { live: "● Live", lost, none: "" }[state];
}

function showFailure(error) {
  if (!(error instanceof Refusal) || error.status >= 500 || error.status === 429) return showConnection("lost");
  leave();
  redraw(main, html("h1", {}, "This cannot be shown"), quiet(error.message));
}

function leave() {
  leaving.abort();
  leaving = new AbortController();
  page = undefined;
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  showConnection("none");
}

function signIn(reason) {
  leave();
  signOut.hidden = true;
  nav.replaceChildren();
  const key = html("input", { type: "password", required: true, autocomplete: "off", pattern: "[ -~]+" });
  const onsubmit = (event) => {
    event.preventDefault();
    session.begin(key.value.trim());
    route();
  };
  redraw(main, html("form", { class: "panel sign-in", onsubmit },
    html("h1", {}, "Sign in"), html("label", {}, "Key", key), html("p", { class: "fault", role: "alert" }, reason),
    html("button", { class: "primary" }, "Sign in"), quiet("The key stays in this tab, and is forgotten when you close it.")));
  key.focus();
}

function showNavigation(ids, current) {
  redraw(nav, fleetLinks(ids, current));
  nav.scrollLeft = (nav.querySelector("[aria-current]")?.offsetLeft ?? 0) - nav.offsetLeft - nav.clientWidth / 3;
}

const every = (milliseconds, path, signal) => async (connected) => {
  if (connected) await pause(milliseconds);
  return (await api(path, { signal })).fleets;
};

function watchOverview(signal) {
  const overview = new Overview();
  let shown;
  const show = (fleets) => {
    showConnection("live");
    const state = JSON.stringify(fleets);
    if (shown === state) return;
    shown = state;
    showNavigation(fleets.map(({ status }) => status.id));
    overview.show(main, fleets);
  };
  keepReading(signal, every(LIST_MILLISECONDS, "overview", signal), show, showFailure);
}

function route() {
  const address = new URLSearchParams(location.hash.slice(1));
  if (address.has("key")) {
    session.begin(address.get("key"));
    address.delete("key");
    history.replaceState(null, "", `#${address}`);
  }
  if (!session.key()) return signIn();
  const [id, view] = [address.get("fleet"), address.get("view")];
  if (page?.fleet.id === id) return page.open(view);
  leave();
  signOut.hidden = false;
  document.title = id ? `${id} · Hostler` : "Hostler";
  redraw(main, quiet("Loading…"));
  const { signal } = leaving;
  if (!id) return watchOverview(signal);
  // The fleet's own reading tells of any trouble.
  keepReading(signal, every(NAVIGATION_MILLISECONDS, "fleets", signal), (fleets) => showNavigation(fleets.map((each) => each.id), id), () => {});
  const opened = (page = new FleetPage(main, new Fleet(id), tiles, view));
  const show = (changed) => {
    showConnection("live");
    if (changed) opened.draw();
  };
  keepReading(signal, (connected) => opened.fleet.refresh(signal, connected), show, showFailure);
}

signOut.addEventListener("click", () => session.end());
addEventListener("signed-out", (event) => signIn(event.detail));
addEventListener("hashchange", route);
addEventListener("resize", () => page?.view === "balance" && page.draw());
setInterval(() => document.querySelectorAll("[data-since]").forEach((each) => (each.textContent = age(each.dataset.since))), 1000);
route();
