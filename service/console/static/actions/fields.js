// The fields of a form. Each is named for the event's field that it fills, so that the service's faults find it.

import { h } from "../dom.js";
import { byName } from "../format.js";

export class Fields {
  constructor(scene, values, faults) {
    Object.assign(this, { scene, values, faults });
  }

  #labelled(name, label, tag, attributes, options = []) {
    const fault = this.faults.some(({ place }) => place.startsWith(`data.${name.split("-")[0]}`));
    return h("label.field", { key: name, class: attributes.type !== "number" && "wide" },
      h("span", label), h(tag, { name, "aria-label": label, "aria-invalid": fault, ...attributes }, ...options));
  }

  input(name, label, attributes = {}) {
    return this.#labelled(name, label, "input", { value: this.values[name], autocomplete: "off", ...attributes });
  }

  number(name, label, attributes = {}) {
    return this.input(name, label, { type: "number", step: "any", min: 0, ...attributes });
  }

  time(name, label) {
    return this.input(name, label, { type: "datetime-local" });
  }

  /** `options` are pairs of a value and its name. */
  select(name, label, options, required = true) {
    const option = ([value, text]) => h("option", { key: value, value, selected: value === (this.values[name] ?? "") }, text);
    return this.#labelled(name, label, "select", { required }, options.map(option));
  }

  choice(name, label, options) {
    return h("fieldset.choice", { key: name, "aria-label": label }, Object.entries(options).map(([value, text]) =>
      h("label", h("input", { type: "radio", name, value, checked: value === this.values[name] }), text)));
  }

  /** With `blank`, which says what no site means, it may be left out. */
  site(name, label, blank) {
    const sites = [...this.scene.sites.values()].filter((site) => !site.roadside);
    const options = sites.map(({ id, name: text }) => [id, text ? `${text} (${id})` : id]).sort((a, b) => byName(a[1], b[1]));
    return this.select(name, label, [["", blank ?? "Choose a site"], ...options], !blank);
  }

  vehicle(label = "Vehicle", suits = () => true) {
    const text = ({ id, driver, broken_down }) => [id, driver, broken_down && "broken down"].filter(Boolean).join(" · ");
    const options = this.scene.vehicleList.filter(suits).map((vehicle) => [vehicle.id, text(vehicle)]);
    return this.select("vehicle", label, [["", "Choose a vehicle"], ...options]);
  }

  more(summary, ...fields) {
    return h("details.wide", { key: summary }, h("summary", summary), h(".fields", fields));
  }

  note(text) {
    return h("p.muted.wide", text);
  }
}
