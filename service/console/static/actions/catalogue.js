// Each thing that a dispatcher can do: its form, and the event that the form's values make.

import { MINUTE } from "../format.js";

const ORDER_TYPES = { pickup: "pickup.requested", job: "job.requested", offer: "backhaul.offered" };
const SCOPES = {
  full: "Plans anew all that is not done, locked or pinned. Orders that you have moved stay where they are.",
  repair: "Places what is unassigned, and changes as little else as it can.",
  dissolve: "Gives one truck's week to the others.",
};

const amount = (text) => (text ? Number(text) : undefined);
const given = (text) => text || undefined;

function span(values, name) {
  const [opens, closes] = [values[`${name}-opens`], values[`${name}-closes`]];
  return opens || closes ? [opens || null, closes || null] : undefined;
}

const order = {
  title: () => "Add an order",
  verb: "Add order",
  defaults: { kind: "pickup", quantity: "1" },
  fields(form, { kind }, scene) {
    const depot = scene.depot ? `${scene.siteName(scene.depot)} (the depot)` : undefined;
    return [
      form.choice("kind", "Kind of order", { pickup: "Pickup", job: "Job", offer: "Offer" }),
      form.input("id", "Order id", { required: true, maxlength: 200 }),
      form.site("from", "From", kind === "job" ? depot : undefined),
      form.site("to", "To", kind === "job" ? undefined : depot),
      form.number("quantity", scene.hasTrailers ? "Trailers" : "Loads", { min: 1, step: 1, required: true }),
      form.number("weight", "Weight of each"),
      kind === "offer" && [form.number("revenue", "Revenue", { required: true }), form.time("answer_by", "Answer by")],
      form.more(`Windows, in ${scene.times.zone(scene.now)}`,
        form.time("pickup_window-opens", "Pickup opens"), form.time("pickup_window-closes", "Pickup closes"),
        form.time("delivery_window-opens", "Delivery opens"), form.time("delivery_window-closes", "Delivery closes")),
    ];
  },
  event: (values) => ({
    type: ORDER_TYPES[values.kind],
    data: {
      id: values.id.trim(),
      from: given(values.from),
      to: given(values.to),
      quantity: amount(values.quantity),
      weight: amount(values.weight),
      pickup_window: span(values, "pickup_window"),
      delivery_window: span(values, "delivery_window"),
      ...(values.kind === "offer" && { revenue: amount(values.revenue), answer_by: given(values.answer_by) }),
    },
  }),
};

const report = {
  title: () => "Report on a vehicle",
  verb: "Send report",
  defaults: { kind: "delay", minutes: "30" },
  fields: (form, { kind, site }, scene) => [
    form.choice("kind", "What happened", { delay: "Delay", breakdown: "Breakdown", repair: "Repair" }),
    form.vehicle(),
    kind === "delay" && form.number("minutes", "Minutes late", { min: 1, required: true }),
    kind === "breakdown" && [
      form.site("site", "Its load is left at", "Where it is, or last stopped"),
      scene.isOnGlobe && !site && form.more("At the roadside",
        form.number("position-lat", "Latitude", { min: -60, max: 90 }),
        form.number("position-lon", "Longitude", { min: -180, max: 180 })),
      form.time("until", `Out of service until, in ${scene.times.zone(scene.now)}`),
    ],
  ],
  event({ kind, vehicle, minutes, site, until, "position-lat": lat, "position-lon": lon }) {
    if (kind === "delay") return { type: "vehicle.delayed", data: { vehicle, minutes: amount(minutes) } };
    if (kind === "repair") return { type: "vehicle.repaired", data: { vehicle } };
    const position = !site && (lat || lon) ? { lat: amount(lat), lon: amount(lon) } : undefined;
    return { type: "vehicle.broke_down", data: { vehicle, site: given(site), position, until: given(until) } };
  },
};

const replan = {
  title: () => "Replan",
  verb: "Replan",
  defaults: { scope: "full" },
  fields: (form, { scope }, scene) => [
    form.choice("scope", "Scope", { full: "Full", repair: "Repair", ...(scene.mode === "dedicated" && { dissolve: "Dissolve" }) }),
    form.note(SCOPES[scope]),
    scope === "dissolve" && form.vehicle(),
  ],
  event: ({ scope, vehicle }) => ({ type: "replan.requested", data: { scope, vehicle: scope === "dissolve" ? vehicle : undefined } }),
};

const move = {
  title: (values) => `Move ${values.order}`,
  verb: "Move order",
  asksAtOnce: true,
  fields: (form) => [form.vehicle("To vehicle"), form.note("Later replans leave it there, until you lift the hold.")],
  event: (values) => ({ type: "order.moved", data: { order: values.order, vehicle: values.vehicle } }),
};

const release = {
  title: (values) => `Lift the hold on ${values.order}`,
  verb: "Lift the hold",
  fields: (form) => form.note("A replan may then put it on any vehicle."),
  event: (values) => ({ type: "order.moved", data: { order: values.order, vehicle: null } }),
};

const cancel = {
  title: (values) => `Cancel ${values.order}`,
  verb: "Cancel order",
  asksAtOnce: true,
  fields: (form) => form.note("What is already on board goes back to where it came from."),
  event: (values) => ({ type: "order.cancelled", data: { order: values.order } }),
};

const pin = {
  title: ({ route, pinned }) => `${pinned ? "Pin" : "Unpin"} ${route}`,
  verb: "Confirm",
  fields: (form, { pinned }) => form.note(pinned ? "No replan will alter this route." : "Replans may alter this route again."),
  event: ({ route, pinned }) => ({ type: pinned ? "route.pinned" : "route.unpinned", data: { route } }),
};

const clock = {
  title: () => "Advance the clock",
  verb: "Advance",
  defaults: { minutes: "30" },
  fields: (form) => [
    form.note("This fleet's clock follows its events. It cannot be turned back."),
    form.number("minutes", "Minutes", { min: 1, max: 10080, step: 1, required: true }),
  ],
  event: ({ minutes }, scene) => ({ type: "clock.advanced", time: new Date(scene.now + minutes * MINUTE).toISOString() }),
};

export const ACTIONS = { order, report, replan, move, release, cancel, pin, clock };
