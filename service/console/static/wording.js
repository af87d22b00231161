// Events in words.

import { counted, number } from "./format.js";

const NAMES = {
  "pickup.requested": "Pickup requested",
  "job.requested": "Job requested",
  "backhaul.offered": "Backhaul offered",
  "order.changed": "Order changed",
  "order.moved": "Order moved",
  "order.cancelled": "Order cancelled",
  "vehicle.broke_down": "Breakdown",
  "vehicle.repaired": "Repair",
  "vehicle.delayed": "Delay",
  "vehicle.added": "Vehicle added",
  "stop.arrived": "Arrival",
  "stop.completed": "Stop done",
  "site.added": "Site added",
  "route.pinned": "Route pinned",
  "route.unpinned": "Route unpinned",
  "replan.requested": "Replan",
  "draft.published": "Draft published",
  "clock.advanced": "Clock advanced",
};

export const eventName = (type) => NAMES[type] ?? type;

export function eventSubject({ type, data = {}, time }, scene) {
  const site = (id) => scene.siteName(id ?? scene.depot);
  switch (type) {
    case "pickup.requested":
    case "job.requested":
    case "backhaul.offered":
      return `${data.id}: ${site(data.from)} → ${site(data.to)}${data.revenue ? `, for ${number(data.revenue)}` : ""}`;
    case "order.changed":
      return `${data.order}: ${Object.keys(data).filter((field) => field !== "order").join(", ")}`;
    case "order.moved":
      return data.vehicle ? `${data.order} to ${data.vehicle}` : `${data.order} may go on any vehicle`;
    case "vehicle.broke_down":
      return data.vehicle + (data.site ? ` at ${site(data.site)}` : data.position ? " at the roadside" : "");
    case "vehicle.delayed":
      return `${data.vehicle} by ${number(data.minutes)} min`;
    case "replan.requested":
      return [data.scope ?? "repair", data.vehicle].filter(Boolean).join(" ");
    case "draft.published":
      return counted(data.routes.length, "route");
    case "clock.advanced":
      return time ? `to ${scene.times.short(time)}` : "";
    default:
      return data.order ?? data.vehicle ?? data.stop ?? data.route ?? data.id ?? "";
  }
}

/** Why a version was made, from its count of events by type. */
export function causes({ version, events, vehicles }) {
  const named = Object.entries(events).map(([type, count]) => eventName(type) + (count > 1 ? ` ×${count}` : ""));
  return named.join(", ") || (version === 1 ? "First plan" : vehicles.length ? "Improvement" : "Routine update");
}
