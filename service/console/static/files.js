// Files in and out: a new fleet or a sheet of orders, checked before it is stored, and the plan as a download.

import { announceOutcome } from "./actions.js";
import { Refusal, api, explain, request } from "./api.js";
import { badge, button, choice, dialog, html, input, quiet, redraw, scroller, table } from "./dom.js";
import { MODES, count, linkTo } from "./words.js";

const READING_SECONDS = 300;
const MOST_ROWS = 200;
const PROPOSED_NOTICE_MINUTES = 30;
const SHEETS = ".xlsx,.csv,.tsv,.txt";
const DISTANCES = {
  given: "Distances are as given.",
  osrm: "Distances are measured by road.",
  estimated: "Distances are estimated from coordinates, and not by road.",
  straight: "Distances are straight lines.",
};
const HOURS_RULES = [
  ["us-70-8", "US: 70 hours in 8 days"],
  ["us-60-7", "US: 60 hours in 7 days"],
  ["eu", "EU: Regulation 561/2006"],
  ["none", "None"],
];
const FORMATS = [
  ["CSV", "csv", "A row for each order that is loaded, unloaded or unassigned."],
  ["Workbook", "xlsx", "The figures and routes, and a sheet for each driver."],
  ["GeoJSON", "geojson", "Sites and legs for a map. It needs latitudes and longitudes."],
];

const option = (label, name, ...choices) => choice(label, name, [["", "As the files say"], ...choices]);

const readingOptions = () => [
  option("03/04 means", "date_order", ["mdy", "March 4 (mdy)"], ["dmy", "3 April (dmy)"]),
  option("Decimal mark", "decimal", ["point", "Point: 1,234.5"], ["comma", "Comma: 1.234,5"]),
  option("An hour that the clocks repeat", "repeated_hour", ["first", "The first"], ["second", "The second"]),
  option("A lane listed once runs", "lanes", ["both_ways", "Both ways"], ["one_way", "One way"]),
  input("Encoding", "encoding", { placeholder: "such as cp1252" }),
];

export function importFleet() {
  importDialog("New fleet", {
    path: "imports",
    hint: "One workbook, several CSV files, or one YAML, JSON, VRPLIB or Solomon file.",
    settings: [
      input("Fleet id", "id", { placeholder: "The file's name" }), option("Mode", "mode", ...Object.entries(MODES)),
      input("Time zone", "timezone", { placeholder: "such as America/Chicago" }), input("Start", "start", { type: "datetime-local" }),
      input("Depot", "depot"), option("Hours of service", "hours_of_service", ...HOURS_RULES),
      option("Trucks leave", "departure", ["early", "Early: as soon as they can"], ["late", "Late: held for more orders"]),
      input("Notice of a new route, in minutes", "notice_minutes", { placeholder: `As the files say, else ${PROPOSED_NOTICE_MINUTES}` }),
      input("Firm before leaving, in minutes", "firm_minutes", { placeholder: "As the files say" }),
    ],
    // Not as the field's value, which would stand over what the files say.
    propose: (found) => (found.notice_minutes === null ? { notice_minutes: PROPOSED_NOTICE_MINUTES } : {}),
    describe: ({ fleet, mode, sites, orders, vehicles, distances, notice_minutes: notice }) => [
      html("p", { class: "banner good" }, `${fleet} can be imported: ${MODES[mode]}, ${count(sites, "site")}, ${count(orders, "order")}, `,
        vehicles === null ? "as many vehicles as needed." : `${count(vehicles, "vehicle")}.`),
      quiet(DISTANCES[distances]),
      quiet(`Drivers at home get ${count(notice ?? PROPOSED_NOTICE_MINUTES, "minute")} of notice of a new route.`,
        notice === null && " The files give no figure; to choose another, open Settings."),
    ],
    done: ({ fleet }) => (location.hash = linkTo(fleet)),
  });
}

export function importOrders(fleet) {
  const row = ({ place, type, data, duplicate }) => [html("b", {}, data.id), type, place, duplicate ? badge("Sent before") : badge("New", "good")];
  importDialog("Import orders", {
    path: `${fleet.path}/imports`,
    accept: SHEETS,
    hint: "A workbook or CSV files of orders, and of any new sites and vehicles. A row that was sent before adds nothing.",
    settings: [],
    describe: (answer) => [
      html("p", { class: `banner ${answer.new ? "good" : "warn"}` }, `${count(answer.new, "new row")}, ${answer.duplicates} sent before.`),
      scroller("rows", table(["Id", "Event", "Place", "State"], answer.events.slice(0, MOST_ROWS).map(row))),
      answer.events.length > MOST_ROWS && quiet(`and ${answer.events.length - MOST_ROWS} more`),
    ],
    done: (answer) => answer.new && announceOutcome(fleet, answer.sequence, answer.new),
  });
}

// The files are copied, so that what is imported is what was checked.
async function formOf(fields, more) {
  const form = new FormData();
  for (const field of fields) {
    for (const file of field.files ?? []) {
      const content = await file.arrayBuffer().catch(() => {
        field.value = "";
        throw new Refusal(0, `${file.name} has changed or moved since it was chosen. Choose it again.`);
      });
      form.append("file", new Blob([content]), file.name);
    }
    if (!field.files && field.value) form.append(field.name, field.value);
  }
  for (const line of more.split("\n").filter((each) => each.trim())) {
    const [, name, value] = line.match(/^(.+?)=(.*)$/) ?? [];
    if (!name) throw new Refusal(0, `Write a setting as name=value, not as “${line}”.`);
    form.set(name.trim(), value);
  }
  return form;
}

const remarks = (title, list = []) => list.length > 0 && html("section", { "aria-label": title },
  html("h3", {}, title), html("ul", {}, list.map(({ place, cause }) => html("li", {}, place && html("b", {}, `${place}: `), cause))));

function importDialog(title, { path, accept, hint, settings, propose, describe, done }) {
  const more = html("textarea", { rows: 2, placeholder: "column.Ship to=to" });
  const options = html("details", {}, html("summary", {}, "Settings"),
    html("div", { class: "fields" }, settings, readingOptions(), html("label", {}, "Others, one name=value a line", more)));
  const answer = html("div", { class: "findings", "aria-live": "polite" });
  const store = button("Import", () => attempt(() => keep(checked)), { disabled: true });
  const look = html("button", { class: "primary" }, "Check");
  let [checked, busy, edits] = [null, false, 0];

  function allow(body) {
    checked = body;
    store.disabled = !body;
    store.classList.toggle("primary", Boolean(body));
    look.classList.toggle("primary", !body);
  }
  function showFaults(error) {
    const { errors = [], notes } = error.problem ?? {};
    const headline = errors.length && error.status === 422 ? `${count(errors.length, "fault")}. Nothing was imported.` : explain(error);
    redraw(answer, html("p", { class: "banner bad", role: "alert" }, headline), remarks("Faults", errors), remarks("Notes", notes));
    // A fault that a setting would settle names it as `name=value`.
    const named = [...options.querySelectorAll("[name]")].filter(({ name }) => errors.some(({ cause }) => cause.includes(`setting ${name}=`)));
    for (const field of named) field.setAttribute("aria-invalid", "true");
    options.open ||= error.status === 409 || errors.some(({ cause }) => cause.includes("the setting "));
  }
  async function attempt(step) {
    if (busy) return;
    busy = true;
    for (const field of options.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
    redraw(answer, quiet("Reading the files…"));
    await step().catch(showFaults);
    answer.firstChild?.scrollIntoView({ block: "nearest" });
    busy = false;
  }
  async function check() {
    allow(null);
    const [asked, body] = [edits, await formOf(form.querySelectorAll("[name]"), more.value)];
    const found = await api(`${path}?check=true`, { body, wait: READING_SECONDS });
    if (asked !== edits) return answer.replaceChildren();
    for (const [name, value] of Object.entries(propose?.(found) ?? {})) body.set(name, value);
    redraw(answer, describe(found), remarks("Notes", found.notes));
    allow(found.new === 0 ? null : body);
  }
  async function keep(body) {
    const stored = await api(path, { body, wait: READING_SECONDS });
    opened.close();
    done(stored);
  }
  const form = html("form", {
    oninput() {
      edits += 1;
      if (checked) answer.replaceChildren();
      allow(null);
    },
    onsubmit(submitted) {
      submitted.preventDefault();
      attempt(check);
    },
  }, quiet(hint), input("Files", "file", { type: "file", multiple: true, required: true, accept }), answer, options, html("footer", {}, look, store));
  const opened = dialog(title, form);
  opened.classList.add("import");
}

export function offerDownloads({ fleet, plan }) {
  const fault = html("p", { class: "fault", role: "alert" });
  const version = plan === fleet.plan ? 0 : plan.version;
  async function download(format) {
    fault.textContent = "";
    const response = await request(`${fleet.path}/plan.${format}?version=${version}`, { wait: READING_SECONDS });
    const href = URL.createObjectURL(await response.blob());
    html("a", { href, download: response.headers.get("Content-Disposition").match(/filename="(.*)"/)[1] }).click();
    setTimeout(() => URL.revokeObjectURL(href), READING_SECONDS * 1000);
  }
  const item = ([label, format, text]) => html("li", {}, button(label, () => download(format).catch((error) => (fault.textContent = explain(error)))), quiet(text));
  dialog(version ? `Download plan ${version}` : "Download the plan", html("ul", { class: "downloads" }, FORMATS.map(item)), fault);
}
