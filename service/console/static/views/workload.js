// How the work is shared among the vehicles.

import { change } from "../app.js";
import { h } from "../dom.js";
import { MINUTE, duration, number } from "../format.js";
import { inspector, vehicleLink } from "./inspector.js";
import { button, nothing, panel, table } from "./parts.js";

const workStops = (route) => route.stops.slice(1, -1).length;

export function measures(units) {
  return [
    { id: "distance", name: "Distance", of: (route) => route.distance, text: (value) => `${number(value)} ${units}` },
    { id: "minutes", name: "Time", of: (route) => (route.ends - route.begins) / MINUTE, text: (value) => duration(value * MINUTE) },
    { id: "weight", name: "Weight", of: (route) => route.weight, text: number },
    { id: "stops", name: "Stops", of: workStops, text: number },
  ];
}

/** `rows` are `{key, label, figures}`, with a figure for each measure. */
export function workloadTable(heading, rows, allMeasures, headingOf = (measure) => measure.name) {
  const columns = allMeasures
    .map((measure) => {
      const values = rows.map((row) => row.figures[measure.id]);
      const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
      return { ...measure, mean, most: Math.max(...values), least: Math.min(...values) };
    })
    .filter((column) => column.most > 0);
  const bar = (column, value) => h("td", h(".bar",
    h("span.track", h("i", { style: { width: `${(100 * value) / column.most}%` } }), h("b", { style: { left: `${(100 * column.mean) / column.most}%` } })),
    h("span", column.text(value))));
  const total = (name, figureOf) =>
    h("tr.total", h("th", { scope: "row" }, name), columns.map((column) => h("td.figure", column.text(figureOf(column)))));
  return table([heading, ...columns.map(headingOf)], [
    rows.map((row) => h("tr", { key: row.key, style: { "--vehicle": row.colour } },
      h("th", { scope: "row" }, row.label), columns.map((column) => bar(column, row.figures[column.id])))),
    total("Mean", (column) => column.mean),
    total("Range", (column) => column.most - column.least),
  ]);
}

export function workloadTab(desk) {
  const all = measures(desk.scene.units), order = desk.workloadOrder, selected = inspector(desk);
  const rows = desk.scene.vehicleList.filter((vehicle) => vehicle.routes.length).map((vehicle) => ({
    key: vehicle.id,
    label: vehicleLink(desk, vehicle.id),
    colour: vehicle.colour,
    figures: Object.fromEntries(all.map(({ id, of }) => [id, vehicle.routes.reduce((sum, route) => sum + of(route), 0)])),
  }));
  if (order !== "vehicle") rows.sort((a, b) => b.figures[order] - a.figures[order]);
  const sorter = ({ id, name }) =>
    button([name, id === order && " ↓"], () => change(desk, { workloadOrder: id }), { class: "link", "aria-pressed": id === order });
  return [
    panel("Workload", { tools: h("span.muted", "All of each vehicle's routes. The upright mark is the mean.") },
      rows.length ? workloadTable(sorter({ id: "vehicle", name: "Vehicle" }), rows, all, sorter) : nothing("No vehicle has work yet.")),
    selected && h(".side", selected),
  ];
}
