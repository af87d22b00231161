// The fields of the forms for orders and vehicles, and the documents that they make.

import { choice, html, input, quiet } from "./dom.js";

const MOST_VIA_STOPS = 50;

export const amount = (label, name, attributes) => input(label, name, { type: "number", min: 0, step: "any", ...attributes });
export const moment = (label, name) => input(label, name, { type: "datetime-local" });
export const sites = (fleet, label, name, blank) => choice(label, name, [["", blank], ...[...fleet.sites.keys()].map((id) => [id, fleet.siteName(id)])]);

const span = (opens, closes) => (opens || closes ? [opens ?? null, closes ?? null] : undefined);
const names = (text) => text?.split(",").map((name) => name.trim()).filter(Boolean);
const lines = (label, name, text, attributes) => html("label", {}, label, html("textarea", { name, rows: 2, "aria-label": label, ...attributes }, text));
const more = (title, ...fields) => html("details", {}, html("summary", {}, title), html("div", { class: "fields" }, fields));

// Fields named "size:pallets" and "size:cube" make { pallets, cube }.
function gathered(values, prefix) {
  const own = Object.entries(values).filter(([name]) => name.startsWith(`${prefix}:`));
  return own.length ? Object.fromEntries(own.map(([name, value]) => [name.slice(prefix.length + 1), value])) : undefined;
}

const plain = (values) => Object.fromEntries(Object.entries(values).filter(([name]) => !name.includes(":")));

// Those that some vehicle is limited in.
const sizeNames = (fleet) =>
  [...new Set([fleet.document.rules, ...fleet.listedVehicles.values()].flatMap((each) => Object.keys(each?.capacity ?? {})))];

function referencesOf(text = "") {
  const found = text.split("\n").filter((line) => line.trim()).map((line) => line.match(/^\s*(\S.*?)\s*=\s*(\S.*?)\s*$/)?.slice(1));
  return found.every(Boolean) && new Set(found.map(([name]) => name)).size === found.length ? Object.fromEntries(found) : null;
}

export function textFields({ customer, references = {}, notes } = {}) {
  const oninput = ({ target }) => target.setCustomValidity(referencesOf(target.value) ? "" : "Write each as a name, = and a value, such as PO=4471, and each name once.");
  return [
    input("Customer", "customer", { maxlength: 200, value: customer }),
    lines("References, one a line", "references", Object.entries(references).map((pair) => pair.join("=")).join("\n"), { placeholder: "PO=4471", oninput }),
    lines("Notes for the driver", "notes", notes, { maxlength: 2000, class: "wide" }),
  ];
}

// An empty field removes its text.
export const textsOf = ({ customer = null, references, notes = null }) => ({ customer, references: referencesOf(references), notes });

function viaFields(fleet) {
  const rows = html("div");
  const add = () => {
    const number = rows.children.length + 1;
    const site = sites(fleet, `Stop ${number}`, `via${number}:site`, "None");
    // A further row appears once this one is used.
    site.addEventListener("change", () => number === rows.children.length && number < MOST_VIA_STOPS && add());
    rows.append(html("div", { class: "fields" }, site, amount(`Minutes at stop ${number}`, `via${number}:minutes`),
      moment(`Stop ${number} from`, `via${number}:opens`), moment(`Stop ${number} by`, `via${number}:closes`)));
  };
  add();
  return html("details", {}, html("summary", {}, "Stops on the way"), rows);
}

export function orderFields(fleet) {
  const { depot, mode } = fleet.document;
  const home = fleet.depots.length > 1 ? "Its truck's depot" : depot ? `${fleet.siteName(depot)} (depot)` : "Choose a site";
  return [
    input("Order id", "id", { required: true, maxlength: 200 }),
    choice("Kind", "type", [["pickup.requested", "Pickup"], ["job.requested", "Job"], ["backhaul.offered", "Backhaul offer"]]),
    sites(fleet, "From", "from", home), sites(fleet, "To", "to", home),
    amount("Quantity", "quantity", { min: 1, step: 1, value: 1 }), amount("Weight", "weight"),
    fleet.spansZones && quiet(`Give times in ${fleet.document.timezone}, whatever the site's zone.`),
    moment("Pick up from", "pickupOpens"), moment("Pick up by", "pickupCloses"),
    moment("Deliver from", "deliveryOpens"), moment("Deliver by", "deliveryCloses"),
    amount("Revenue, for an offer", "revenue"), moment("Answer the offer by", "answer_by"),
    input("Needs, with commas between", "needs", { placeholder: "reefer, liftgate" }),
    sizeNames(fleet).map((name) => amount(`Size of each, in ${name}`, `size:${name}`)),
    more("Customer, references and notes", textFields()),
    more("Priority, handling and lateness",
      amount("Priority, 0 to 9", "priority", { max: 9, step: 1, placeholder: 0 }), amount("May be late by, in minutes", "grace_minutes"),
      amount("Minutes to load", "pickup_minutes"), amount("Minutes to unload", "delivery_minutes"),
      fleet.plan.summary.cost !== undefined && amount("Another carrier's price, for each", "outsource_cost")),
    mode === "truckload" && viaFields(fleet),
  ];
}

export function orderOf({ pickupOpens, pickupCloses, deliveryOpens, deliveryCloses, needs, references, ...values }) {
  const via = Array.from({ length: MOST_VIA_STOPS }, (_, index) => gathered(values, `via${index + 1}`)).filter((stop) => stop?.site)
    .map(({ site, minutes, opens, closes }) => ({ site, minutes, window: span(opens, closes) }));
  return {
    ...plain(values), needs: names(needs), size: gathered(values, "size"), references: references && referencesOf(references), via: via.length ? via : undefined,
    pickup_window: span(pickupOpens, pickupCloses), delivery_window: span(deliveryOpens, deliveryCloses),
  };
}

export function vehicleFields(fleet) {
  const hasOneHome = ["linehaul", "local"].includes(fleet.document.mode) && fleet.depots.length === 1;
  const homes = fleet.depots.length > 1 ? fleet.depots : [...fleet.sites.keys()];
  const asTheFleet = { placeholder: "As the fleet" };
  return [
    input("Vehicle id", "id", { required: true, maxlength: 200 }), input("Driver", "driver", { maxlength: 200 }),
    !hasOneHome && choice("Home", "home", homes.map((id) => [id, fleet.siteName(id)]), fleet.document.depot),
    input("Features, with commas between", "features", { placeholder: "reefer, liftgate" }),
    more("Its own limits",
      amount("Most weight", "max_weight", asTheFleet),
      fleet.document.mode === "linehaul" && amount("Trailers", "trailers_per_tractor", { min: 1, max: 3, step: 1, ...asTheFleet }),
      // Filled in, since a vehicle's capacity takes the place of the fleet's as a whole.
      sizeNames(fleet).map((name) => amount(`Most ${name}`, `capacity:${name}`, { value: fleet.document.rules?.capacity?.[name] })),
      amount(`Longest route, in ${fleet.units}`, "max_route_distance", asTheFleet), amount("Longest route, in minutes", "max_route_minutes", asTheFleet)),
    more("Costs", amount("Fixed cost, when used", "fixed_cost"), amount(`Cost per ${fleet.units}`, "cost_per_distance"), amount("Cost per hour", "cost_per_hour")),
    more("Working hours and time off",
      input("Hours, in its home's zone", "hours", { placeholder: "Mo-Fr 06:00-18:00", class: "wide" }), moment("Off from", "offFrom"), moment("Off until", "offUntil")),
  ];
}

export function vehicleOf({ features, offFrom, offUntil, ...values }) {
  const off = span(offFrom, offUntil);
  return { ...plain(values), features: names(features), capacity: gathered(values, "capacity"), off: off && [off] };
}
