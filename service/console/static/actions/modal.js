// The frame of every dialog. The browser's own keeps the focus inside, closes on Escape, and gives the focus back.

import { app, change } from "../app.js";
import { h } from "../dom.js";
import { iconButton } from "../views/parts.js";

export function closeModal() {
  document.querySelector("dialog")?.close();
  change(app, { dialog: null });
}

export function modal(title, kind, ...content) {
  function after(dialog, isNew) {
    if (!isNew) return;
    dialog.showModal();
    dialog.querySelector("input:not([type=radio]), select, .primary")?.focus();
  }
  const onclose = ({ target }) => target.isConnected && closeModal();
  return h("dialog", { class: kind, "aria-label": title, after, onclose },
    h("header", h("h2", title), iconButton("cross", "Close", closeModal)), content);
}
