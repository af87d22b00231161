// Carrying out an action: its form, the answer to asking first, and the event.

import { fleetPath, post, settled } from "../api.js";
import { app, change, notify } from "../app.js";
import { h } from "../dom.js";
import { button, icon } from "../views/parts.js";
import { eventName, eventSubject } from "../wording.js";
import { ACTIONS } from "./catalogue.js";
import { Fields } from "./fields.js";
import { closeModal, modal } from "./modal.js";
import { quoteView } from "./quote.js";

export function act(name, values = {}) {
  change(app, { dialog: new Acting(app.desk, ACTIONS[name], values) });
}

// `crypto.randomUUID` is missing over plain HTTP.
const newId = () => [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");

class Acting {
  doing = "";
  refusal = null;
  answer = null;
  /** Kept until the form changes or the event is answered, so that sending again after a lost answer has one effect. */
  #event = null;

  constructor(desk, action, values) {
    Object.assign(this, { desk, action, values: { ...action.defaults, ...values } });
  }

  get event() {
    return (this.#event ??= { id: newId(), source: "console", ...this.action.event(this.values, this.desk.scene) });
  }

  #edited({ target, currentTarget: form }) {
    this.values[target.name] = target.value;
    this.#event = null;
    change(this, { answer: null, refusal: null, doing: this.doing === "sending" ? "sending" : "" });
    if (this.action.asksAtOnce && form.checkValidity()) this.#ask();
  }

  async #ask() {
    if (this.doing) return;
    const { event, desk } = this, before = desk.scene;
    change(this, { doing: "asking", refusal: null });
    const result = await post(fleetPath(desk.id, "quotes"), event).then(
      (quote) => ({ answer: { event, quote, before, after: before.with(quote.plan) } }),
      (refusal) => ({ refusal }),
    );
    // The form may have changed, or been sent, while the workers thought.
    if (event === this.#event && this.doing === "asking") change(this, { ...result, doing: "" });
  }

  async #send() {
    if (this.doing === "sending") return;
    const { event, desk } = this;
    change(this, { doing: "sending", refusal: null });
    try {
      const { sequence } = await post(fleetPath(desk.id, "events"), event);
      const { outcome } = await settled(desk.id, sequence);
      this.#event = null;
      if (outcome.status === "rejected") throw new Error(`Refused: ${outcome.reason}`);
      notify(`${eventName(event.type)}, ${eventSubject(event, desk.scene)}: ${outcomeText(outcome)}.`);
      if (app.dialog === this) closeModal();
      if (event.data?.id) desk.select({ order: event.data.id });
    } catch (refusal) {
      change(this, { refusal, answer: null, doing: "" });
      if (app.dialog !== this) notify(refusal.message);
    }
  }

  view() {
    const { action, values, desk, doing, refusal, answer } = this;
    const onsubmit = (event) => {
      event.preventDefault();
      if (event.submitter?.value === "send") this.#send();
      else this.#ask();
    };
    const after = (form, isNew) => isNew && action.asksAtOnce && form.checkValidity() && this.#ask();
    const isAsked = answer || doing === "asking";
    return modal(action.title(values), isAsked && "with-answer",
      h("form", { onsubmit, after, oninput: (event) => this.#edited(event) },
        h(".columns",
          h(".fields",
            action.fields(new Fields(desk.scene, values, refusal?.errors ?? []), values, desk.scene),
            refusal && h("p.callout.bad.wide", { key: "refusal", role: "alert", after: reveal }, icon("alert"), refusalText(refusal))),
          isAsked && h("section.answer", { key: answer ? "answer" : "waiting", "aria-label": "Answer", tabindex: 0, after: reveal },
            answer ? quoteView(answer, desk.status) : h("p.nothing", "Asking the planner…"))),
        h("footer",
          button("Close", closeModal),
          // First of the two, so that Enter asks and never sends.
          h("button", { value: "ask", "aria-disabled": Boolean(doing) }, "Ask first"),
          h("button.primary", { value: "send", "aria-disabled": doing === "sending" }, doing === "sending" ? "Sending…" : action.verb))));
  }
}

function reveal(element, isNew) {
  if (isNew) element.scrollIntoView({ block: "nearest" });
}

function outcomeText({ status, reason, version }) {
  if (status === "pending") return "stored, and waiting for a worker";
  return status === "ignored" ? `nothing changed, as ${reason}` : `in plan ${version}`;
}

function refusalText({ status, message, errors }) {
  if (status === 0) return `${message} It is safe to send this again.`;
  return errors?.length ? errors.map(({ place, cause }) => `${place.replace(/^data\.?/, "") || "This"}: ${cause}`).join("; ") : message;
}
