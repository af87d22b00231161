// A link and a QR code that open one vehicle's page.

import { fleetPath, post } from "../api.js";
import { app, change } from "../app.js";
import { h } from "../dom.js";
import { button, icon } from "../views/parts.js";
import { closeModal, modal } from "./modal.js";

export function showDriverLink(fleet, vehicle) {
  const dialog = { view: () => view(dialog, fleet, vehicle) };
  change(app, { dialog });
}

async function makeLink(dialog, fleet, vehicle) {
  if (dialog.isMaking) return;
  change(dialog, { isMaking: true, trouble: "" });
  try {
    const link = await post(fleetPath(fleet, "vehicles", vehicle, "links"));
    change(dialog, { link });
  } catch (refusal) {
    change(dialog, { trouble: refusal.message, isMaking: false });
  }
}

function view(dialog, fleet, vehicle) {
  const { link, trouble } = dialog;
  const selectAll = (input, isNew) => isNew && [input.focus(), input.select()];
  return modal(`Driver's link for ${vehicle}`, null,
    h(".fields",
      h("p.muted.wide", `Each link holds a new key. Whoever has it sees the work of ${vehicle} and reports for it, until that key is revoked.`),
      trouble && h("p.callout.bad.wide", { role: "alert" }, icon("alert"), trouble),
      link && [
        // As an image, an SVG can run nothing.
        h("img.qr.wide", { src: `data:image/svg+xml,${encodeURIComponent(link.qr_svg)}`, alt: "QR code of the link" }),
        h("label.field.wide", "Link", h("input", { readonly: true, value: link.url, after: selectAll })),
      ]),
    h("footer",
      button("Close", closeModal),
      link
        ? h("a.button.primary", { href: link.url, target: "_blank", rel: "noopener noreferrer" }, "Open the page")
        : button("Make a link", () => makeLink(dialog, fleet, vehicle), { class: "primary" })));
}
