// Signing in and out, and what the address says.

import { get, key } from "./api.js";
import { app, change, redraw, wallNow } from "./app.js";
import { Desk } from "./desk.js";
import { follow } from "./live.js";

const TROUBLES = {
  401: "This key is unknown or revoked.",
  403: "This is a driver's key. The console needs an operator's or a terminal's.",
};
let stopFollowing = () => {};

export async function signIn(secret) {
  if (!/^[ -~]+$/.test(secret)) return signOut(TROUBLES[401]);
  key.keep(secret);
  try {
    const viewer = await get("viewer");
    stopFollowing();
    change(app, { viewer, signInTrouble: "", connection: "connecting", desk: null, dialog: null });
  } catch (refusal) {
    return signOut(TROUBLES[refusal.status] ?? refusal.message);
  }
  stopFollowing = follow({ onNews, onLost, onRefused: () => signOut("Your key has been revoked.") });
  openAddress();
}

export function signOut(signInTrouble = "") {
  stopFollowing();
  key.forget();
  change(app, { viewer: null, signInTrouble, fleets: new Map(), desk: null, dialog: null, notices: [] });
}

function onNews(news, isWhole) {
  if (isWhole) app.fleets.clear();
  for (const fleet of news.fleets) app.fleets.set(fleet.status.id, fleet);
  change(app, { connection: "live", lostAt: null, skew: Date.parse(news.now) - Date.now() });
  if (isWhole || news.fleets.some((fleet) => fleet.status.id === app.desk?.id)) app.desk?.refresh();
}

function onLost() {
  change(app, { connection: "lost", lostAt: app.lostAt ?? wallNow() });
}

export const addressOf = (fleet, tab = "board") => `#/${fleet}/${tab}`;

/** `#/FLEET/TAB`, or `#key=KEY` to sign in. A fragment is never sent to a server. */
export function openAddress() {
  const secret = new URLSearchParams(location.hash.slice(1)).get("key");
  if (secret) {
    history.replaceState(null, "", location.pathname);
    return signIn(secret);
  }
  if (!app.viewer) return key.get() ? signIn(key.get()) : redraw();
  const [, fleet, tab] = location.hash.split("/");
  if (fleet !== app.desk?.id) change(app, { desk: fleet ? new Desk(fleet) : null, dialog: null });
  app.desk?.open(tab || "board");
}
