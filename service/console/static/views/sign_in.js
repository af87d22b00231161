import { app } from "../app.js";
import { h } from "../dom.js";
import { signIn } from "../session.js";
import { icon } from "./parts.js";

function onsubmit(event) {
  event.preventDefault();
  signIn(event.target.querySelector("input").value.trim());
}

export function signInPage() {
  // The field has no name, so that no submission could ever put the key in an address.
  const field = { type: "password", required: true, autocomplete: "current-password" };
  return h("main.sign-in",
    h("form.panel", { onsubmit },
      h("img", { src: "icon.svg", alt: "", width: 44, height: 44 }),
      h("h1", "Sign in to Hostler"),
      h("label.field", "Key", h("input", { ...field, after: (input, isNew) => isNew && input.focus() })),
      app.signInTrouble && h("p.callout.bad", { key: "trouble", role: "alert" }, icon("alert"), app.signInTrouble),
      h("button.primary", "Sign in"),
      h("p.muted", "Use an operator's or a terminal's key. This tab keeps it until you close it or sign out."),
    ),
  );
}
