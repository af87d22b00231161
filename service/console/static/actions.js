// What a dispatcher can do. Each action is a form that makes one event, which can be quoted before it is sent.

import { api, explain } from "./api.js";
import { announce, button, choice, dialog, html, quiet, redraw } from "./dom.js";
import { amount, moment, orderFields, orderOf, sites, textFields, textsOf, vehicleFields, vehicleOf } from "./fields.js";
import { openOrders } from "./fleet.js";
import { clockFields, minutesOf } from "./hours.js";
import { quoteView } from "./quote.js";
import { count } from "./words.js";

const PLAN_WAIT_SECONDS = 60;

const vehicles = (fleet, chosen, ...others) => choice("Vehicle", "vehicle", [...fleet.vehicles().map((id) => [id]), ...others], chosen, !others.length);
const orders = (fleet, chosen) => choice("Order", "order", openOrders(fleet.plan).map((id) => [id]), chosen, true);

export const ACTIONS = {
  add: {
    label: "Add order",
    fields: orderFields,
    event: ({ type, ...values }) => [type, orderOf(values)],
  },
  texts: {
    label: "Customer, references and notes",
    inToolbar: () => false,
    fields: (fleet, { order }) => [
      quiet(`Of ${order}. Its driver sees them.`), textFields(fleet.order(order)), html("input", { type: "hidden", name: "order", value: order }),
    ],
    event: ({ order, ...texts }) => ["order.changed", { order, ...textsOf(texts) }],
  },
  move: {
    label: "Move order",
    // A refusal is shown beside the form, and leaves nothing in the log.
    checkedFirst: true,
    fields: (fleet, { order }) => [orders(fleet, order), vehicles(fleet, undefined, ["", "Any: lift the hold"])],
    event: ({ order, vehicle = null }) => ["order.moved", { order, vehicle }],
  },
  cancel: { label: "Cancel order", fields: (fleet, { order }) => [orders(fleet, order)], event: (data) => ["order.cancelled", data] },
  delay: {
    label: "Delay",
    fields: (fleet, { vehicle }) => [vehicles(fleet, vehicle), amount("Minutes", "minutes", { min: 1, value: 30, required: true })],
    event: (data) => ["vehicle.delayed", data],
  },
  breakdown: {
    label: "Breakdown",
    fields: (fleet, { vehicle }) => [vehicles(fleet, vehicle), sites(fleet, "Place", "site", "Where it is, or last left"), moment("Back in service", "until")],
    event: (data) => ["vehicle.broke_down", data],
  },
  repair: {
    label: "Repaired",
    fields: (fleet, { vehicle }) => [vehicles(fleet, vehicle ?? fleet.outOfService().at(-1)?.vehicle)],
    event: (data) => ["vehicle.repaired", data],
  },
  clocks: {
    label: "Report clocks",
    inToolbar: () => false,
    fields: (fleet, { vehicle }) => [
      quiet(`The time that ${vehicle} has left now, as its logging device shows it.`),
      clockFields(fleet.listedVehicles.get(vehicle)), html("input", { type: "hidden", name: "vehicle", value: vehicle }),
    ],
    event: ({ vehicle, ...clocks }) =>
      ["clocks.reported", { vehicle, clocks: Object.fromEntries(Object.entries(clocks).map(([name, text]) => [name, minutesOf(text)])) }],
  },
  enlist: {
    label: "Add vehicle",
    // A fleet that lists none has as many as it needs.
    inToolbar: (fleet) => Boolean(fleet.document.vehicles),
    fields: vehicleFields,
    event: (values) => ["vehicle.added", vehicleOf(values)],
  },
  replan: {
    label: "Replan",
    fields: () => [choice("Scope", "scope", [["full", "All that is not done, locked or pinned"], ["repair", "Only what needs repair"]])],
    event: (data) => ["replan.requested", data],
  },
};

export function newEvent(type, data) {
  // crypto.randomUUID is missing on plain HTTP beyond loopback.
  const id = [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("-");
  return { id, source: "console", type, data };
}

export async function send(fleet, event) {
  const { sequence } = await api(`${fleet.path}/events`, { body: event });
  announceOutcome(fleet, sequence);
}

// Tells what came of the `amount` events that end at `sequence`.
export async function announceOutcome(fleet, sequence, amount = 1) {
  const stored = amount > 1 ? `${count(amount, "event")} are stored` : `Event ${sequence} is stored`;
  announce(`${stored}. Planning…`);
  try {
    const { version } = await api(`${fleet.path}/plan?through=${sequence}&wait=${PLAN_WAIT_SECONDS}`, { wait: PLAN_WAIT_SECONDS });
    if (amount > 1) return announce(`Plan ${version} reflects the ${count(amount, "event")}. Events shows what came of each.`);
    const [{ type, outcome }] = (await api(`${fleet.path}/events?after=${sequence - 1}&limit=1`)).events;
    announce(`${type} ${outcome.status}${outcome.reason ? `: ${outcome.reason}` : ` in plan ${outcome.version}`}`, outcome.status === "applied" ? "good" : "bad");
  } catch {
    announce(`${stored}, but not planned yet. The log will show the outcome.`);
  }
}

export function act(fleet, name, preset) {
  const action = ACTIONS[name];
  const fields = html("div", { class: "fields" }, action.fields(fleet, preset));
  const [answer, fault] = [html("div", { "aria-live": "polite" }), html("p", { class: "fault", role: "alert" })];
  // Kept until a field changes, so that sending again after a lost answer is a duplicate.
  let event;
  let busy = false;

  async function attempt(step) {
    // A browser cannot point at a fault in a closed section.
    for (const section of fields.querySelectorAll("details:has(:invalid)")) section.open = true;
    if (busy || !form.reportValidity()) return;
    const filled = [...fields.querySelectorAll("[name]")].filter((field) => field.value !== "");
    event ??= newEvent(...action.event(Object.fromEntries(filled.map((field) => [field.name, field.type === "number" ? field.valueAsNumber : field.value]))));
    busy = true;
    fault.textContent = "";
    try {
      await step(event);
    } catch (error) {
      answer.replaceChildren();
      fault.textContent = explain(error);
    }
    busy = false;
  }
  async function ask(asked) {
    redraw(answer, quiet("Asking the planner…"));
    const quote = await api(`${fleet.path}/quotes`, { body: asked, wait: PLAN_WAIT_SECONDS });
    redraw(answer, asked === event && quoteView(fleet, quote));
    answer.scrollIntoView({ block: "nearest" });
    return quote.outcomes[0].status !== "rejected";
  }
  async function submit(sent) {
    if (action.checkedFirst && !(await ask(sent))) return;
    await send(fleet, sent);
    opened.close();
  }
  const form = html("form", {
    novalidate: true,
    oninput() {
      event = undefined;
      answer.replaceChildren();
    },
    onsubmit(submitted) {
      submitted.preventDefault();
      attempt(submit);
    },
  }, fields, answer, fault, html("footer", {}, button("Ask first", () => attempt(ask)), html("button", { class: "primary" }, "Send")));
  const opened = dialog(action.label, form);
}
