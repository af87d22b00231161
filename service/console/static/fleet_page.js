// One fleet's page: its heading, its actions and its views.

import { ACTIONS, act } from "./actions.js";
import { explain, api } from "./api.js";
import { attentionBadges, attentionOf } from "./attention.js";
import { Balance } from "./balance.js";
import { board } from "./board.js";
import { announce, button, html, quiet, redraw } from "./dom.js";
import { importOrders, offerDownloads } from "./files.js";
import { RouteMap } from "./map.js";
import { planAge } from "./overview.js";
import { eventLog, orderList, planHistory } from "./records.js";
import { MODES, linkTo } from "./words.js";

const VIEWS = { board, orders: orderList, events: eventLog, history: planHistory, balance: (page) => page.balance.draw() };

export class FleetPage {
  selected = null;
  earlier = null;
  stretch = 1;
  measure = "Distance";
  search = "";
  #parts = [html("div"), html("div")];

  constructor(main, fleet, tiles, view) {
    Object.assign(this, { main, fleet });
    this.map = new RouteMap(fleet, { tiles, onSelect: this.select });
    this.balance = new Balance(this);
    this.open(view);
  }

  get plan() {
    return (this.view === "board" && this.earlier) || this.fleet.plan;
  }

  select = (vehicle) => this.change({ selected: vehicle === this.selected ? null : vehicle });

  change(settings) {
    Object.assign(this, settings);
    this.draw();
  }

  open(view) {
    this.change({ view: Object.hasOwn(VIEWS, view) ? view : "board" });
  }

  async showVersion(version) {
    try {
      this.earlier = await api(`${this.fleet.path}/plans/${version}`);
      location.hash = linkTo(this.fleet.id, "board");
    } catch (error) {
      announce(explain(error), "bad");
    }
  }

  draw() {
    const { status, plan } = this.fleet;
    if (!status) return;
    const [top, body] = this.#parts;
    if (!top.isConnected) this.main.replaceChildren(top, body);
    // The map and the search field are moved into each new view, which takes their focus and can shift the page.
    const [focused, scrolled] = [document.activeElement, scrollY];
    redraw(top, this.#heading(), plan && this.#toolbar());
    redraw(body, plan ? VIEWS[this.view](this) : quiet(status.failure ?? "The first plan is being made."));
    if (body.contains(focused)) focused.focus({ preventScroll: true });
    if (scrollY !== scrolled) scrollTo(scrollX, scrolled);
  }

  #heading() {
    const { id, status, plan, clock, document } = this.fleet;
    return html("div", { class: "heading" },
      html("h1", {}, id),
      quiet(MODES[status.mode], plan && [` · Plan ${plan.version}, `, planAge(status), ` · ${clock.full(this.fleet.now())}, ${document.timezone}`]),
      attentionBadges(status, attentionOf(this.fleet)));
  }

  #toolbar() {
    const views = Object.keys(VIEWS).filter((view) => view !== "balance" || this.fleet.document.mode === "local");
    const tab = (view) => html("a", { href: linkTo(this.fleet.id, view), "data-key": view, "aria-current": view === this.view && "page" },
      view[0].toUpperCase() + view.slice(1));
    const actions = Object.entries(ACTIONS).filter(([, action]) => action.inToolbar?.(this.fleet) ?? true).map(([name, { label }]) =>
      button(label, () => act(this.fleet, name, { vehicle: name === "move" ? null : this.selected }), { class: name === "add" && "primary" }));
    return html("div", { class: "toolbar" },
      html("nav", { class: "tabs", "aria-label": "Views" }, views.map(tab)),
      html("div", { class: "row", role: "group", "aria-label": "Actions" }, actions,
        button("Import orders", () => importOrders(this.fleet)), button("Download", () => offerDownloads(this))));
  }
}
