// All that the console shows is drawn from `app`. Change it, then call `redraw`.

export const app = {
  viewer: null,
  signInTrouble: "",
  fleets: new Map(),
  /** "connecting", "live" or "lost". */
  connection: "connecting",
  lostAt: null,
  /** The service's clock less the browser's. */
  skew: 0,
  /** The open fleet, if any. */
  desk: null,
  dialog: null,
  notices: [],
};

const NOTICE_MILLISECONDS = 9000;
let draw = () => {};
let isDue = false;

export function drawWith(drawing) {
  draw = drawing;
}

export function redraw() {
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    draw();
  });
}

export function change(target, fields) {
  Object.assign(target, fields);
  redraw();
}

export function notify(text) {
  const notice = { text };
  change(app, { notices: [...app.notices.slice(-2), notice] });
  setTimeout(() => change(app, { notices: app.notices.filter((other) => other !== notice) }), NOTICE_MILLISECONDS);
}

export const wallNow = () => Date.now() + app.skew;
export const isOperator = () => app.viewer?.role === "operator";
