import { app, drawWith, redraw } from "./app.js";
import { patch } from "./dom.js";
import { openAddress } from "./session.js";
import { applyTheme } from "./theme.js";
import { concernCount } from "./views/fleets.js";
import { shell } from "./views/shell.js";
import { signInPage } from "./views/sign_in.js";

const TICK_MILLISECONDS = 5000;
// On the wall clock, stops become locked and done with no new version.
const RESTATE_MILLISECONDS = 30_000;

function title() {
  const concerns = [...app.fleets.values()].reduce((sum, fleet) => sum + concernCount(fleet), 0);
  const mark = app.viewer && app.connection === "lost" ? "(Offline) " : concerns ? `(${concerns}) ` : "";
  return `${mark}${app.desk ? `${app.desk.id} · ` : ""}Hostler`;
}

drawWith(() => {
  patch(document.getElementById("console"), app.viewer ? shell() : signInPage());
  document.title = title();
});
applyTheme();
addEventListener("hashchange", openAddress);
addEventListener("resize", redraw);
addEventListener("keydown", (event) => event.key === "Escape" && !app.dialog && app.desk?.select({}));
setInterval(redraw, TICK_MILLISECONDS);
setInterval(() => app.desk?.scene?.clock === "wall" && app.desk.refresh(), RESTATE_MILLISECONDS);
openAddress();
