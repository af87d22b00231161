// Signs in, and shows the page that the address's fragment names.

import { Refusal, api, keepReading, pause, session } from "./api.js";
import { html, quiet, redraw } from "./dom.js";
import { Fleet } from "./fleet.js";
import { FleetPage } from "./fleet_page.js";
import { linkTo, overview, readPlans } from "./overview.js";
import { age } from "./words.js";

const LIST_MILLISECONDS = 2000;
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
  if (!(error instanceof Refusal) || error.status >= 500) return showConnection("lost");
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

function watchFleets(current, signal) {
  let shown;
  const read = async (connected) => {
    if (connected) await pause(LIST_MILLISECONDS);
    const { fleets } = await api("fleets", { signal });
    if (!current) await readPlans(fleets, signal);
    return fleets;
  };
  const show = (fleets) => {
    if (!current) showConnection("live");
    const state = JSON.stringify(current ? fleets.map(({ id }) => id) : fleets);
    if (shown === state) return;
    shown = state;
    redraw(nav, fleets.map(({ id }) => html("a", { href: linkTo(id), "data-key": id, "aria-current": id === current && "page" }, id)));
    if (current) nav.scrollLeft = (nav.querySelector("[aria-current]")?.offsetLeft ?? 0) - nav.offsetLeft - nav.clientWidth / 3;
    else redraw(main, overview(fleets));
  };
  keepReading(signal, read, show, showFailure);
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
  watchFleets(id, signal);
  if (!id) return;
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
