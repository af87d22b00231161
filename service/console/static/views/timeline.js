// Every vehicle's work against the clock.

import { change } from "../app.js";
import { h } from "../dom.js";
import { DAY, HOUR, MINUTE, cargo } from "../format.js";
import { button, icon, iconButton, nothing, panel, swatch } from "./parts.js";

const TICK_STEPS = [5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY];
const TICK_PIXELS = 76;
const LEAST_PIXELS = 720;
const LABELLED_PIXELS = 26;
const MOST_ZOOM = 32;
const ROW_STEPS = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };

export function timeline(desk, emphasized) {
  const { scene } = desk, axis = axisOf(desk);
  const changed = new Set(scene.isPast ? [] : desk.versions.find((each) => each.version > 1 && each.vehicles.length)?.vehicles);
  // One stop for the Tab key, however many vehicles there are; the arrow keys do the rest.
  const entry = scene.vehicles.has(desk.selection.vehicle) ? desk.selection.vehicle : scene.vehicleList[0]?.id;
  const rows = scene.vehicleList.map((vehicle) =>
    row(desk, vehicle, axis, { isEntry: vehicle.id === entry, isChanged: changed.has(vehicle.id), isChosen: emphasized?.has(vehicle.id) }));
  const nowAt = axis.place(scene.now);
  return panel("Timeline", { class: "timeline", tools: tools(desk) },
    rows.length
      ? h(".scroller", { onkeydown: moveAmongRows, after: (scroller) => keepInView(desk, scroller, axis) },
          h(".sheet", { style: { width: `${100 * desk.timelineZoom}%`, "min-width": `${LEAST_PIXELS * desk.timelineZoom}px` } },
            h(".axis", { "aria-hidden": true }, h(".who"), h(".lane",
              axis.ticks.map((tick) => h("span.tick", { style: { left: axis.place(tick) } }, tickLabel(scene, tick))),
              h("span.now-label", { style: { left: nowAt } }, `Now ${scene.times.time(scene.now)}`))),
            h(".rules", { key: "rules", "aria-hidden": true },
              axis.ticks.map((tick) => h("i", { style: { left: axis.place(tick) } })),
              h("i.now", { style: { left: nowAt } })),
            rows))
      : nothing("No vehicle has work yet."),
  );
}

function tools(desk) {
  const zoom = (factor) => () => change(desk, { timelineZoom: Math.min(MOST_ZOOM, Math.max(1, desk.timelineZoom * factor)) });
  const sample = (classes, name) => h("span", h("i.sample", { class: classes }), name);
  return [
    h(".legend",
      sample("leg done", "Done"), sample("leg locked", "Locked"), sample("leg planned", "Planned"),
      sample("leg planned empty", "No load"),
      desk.scene.hasTrailers && [h("span", h("i.trailer"), "Loaded trailer"), h("span", h("i.trailer.hollow"), "Empty trailer")],
      h("span", h("b.changed", "Δ"), "Last changed")),
    h(".buttons", iconButton("minus", "Show more time", zoom(1 / 2)), iconButton("plus", "Show less time", zoom(2))),
  ];
}

function axisOf({ scene, timelineZoom }) {
  const routes = scene.vehicleList.flatMap((vehicle) => vehicle.routes);
  const first = routes.reduce((least, route) => Math.min(least, route.begins), scene.now);
  const last = routes.reduce((most, route) => Math.max(most, route.ends), Math.max(scene.now, first + HOUR));
  const begins = first - (last - first) * 0.035, span = (last - first) * 1.07;
  const pixels = Math.max(LEAST_PIXELS, innerWidth - 640) * timelineZoom;
  const step = TICK_STEPS.find((each) => (each / span) * pixels >= TICK_PIXELS) ?? Math.ceil((TICK_PIXELS * span) / pixels / DAY) * DAY;
  const ticks = [];
  // Each is set back to the clock face, which a change of summer time would shift them from.
  for (let near = begins + step; near < begins + span + step; near += step) {
    const minute = Math.floor(near / MINUTE) * MINUTE, tick = minute - (scene.times.sinceMidnight(minute) % Math.min(step, DAY));
    if (tick > (ticks.at(-1) ?? begins) && tick < begins + span) ticks.push(tick);
  }
  const share = (time) => (time - begins) / span, place = (time) => `${(100 * share(time)).toFixed(3)}%`;
  const stretch = (from, to) => ({ left: place(from), width: place(begins + to - from) });
  return { ticks, share, place, stretch, pixelsOf: (from, to) => ((to - from) / span) * pixels };
}

function tickLabel({ times }, tick) {
  return times.sinceMidnight(tick) ? times.time(tick) : h("strong", times.day(tick));
}

function row(desk, vehicle, axis, { isEntry, isChanged, isChosen }) {
  const select = () => desk.select(desk.selection.vehicle === vehicle.id ? {} : { vehicle: vehicle.id });
  const marks = [
    vehicle.broken_down && h("span.bad", { title: "Broken down" }, icon("wrench")),
    vehicle.routes.some((route) => route.pinned) && h("span.warn", { title: "Has a pinned route" }, icon("pin")),
    isChanged && h("b.changed", { title: "Its work was the last to change" }, "Δ"),
  ];
  const label = vehicle.id + (vehicle.broken_down ? ", broken down" : "");
  return h(".row", { key: `vehicle ${vehicle.id}`, class: isChosen && "chosen", style: { "--vehicle": vehicle.colour } },
    button([swatch(vehicle), h("span.name", vehicle.id), marks], select,
      { class: "who", tabindex: isEntry ? 0 : -1, "aria-label": label, "aria-pressed": desk.selection.vehicle === vehicle.id }),
    h(".lane", { onclick: select, "aria-hidden": true }, vehicle.routes.map((route) => routeBars(desk.scene, route, axis))),
  );
}

function routeBars(scene, route, axis) {
  return [
    h("i.duty", { style: axis.stretch(route.begins, route.ends) }),
    route.legs.map((leg) => {
      const [from, to] = [scene.siteName(leg.from.site), scene.siteName(leg.to.site)];
      const pixels = axis.pixelsOf(leg.leaves, leg.arrives);
      // Formatting times is slow, so a leg's title waits for the pointer.
      const onpointerenter = ({ target }) => {
        const times = `${scene.times.short(leg.leaves)} – ${scene.times.short(leg.arrives)}`;
        target.title = `${route.id}: ${from} → ${to}\n${times}\n${cargo(leg, scene.hasTrailers)} · ${leg.state}`;
      };
      return h("span.leg", { class: [leg.state, !leg.aboard && "empty"], style: axis.stretch(leg.leaves, leg.arrives), onpointerenter },
        scene.hasTrailers && trailers(leg),
        pixels > LABELLED_PIXELS * (scene.hasTrailers ? 2 : 1) && h("span", to));
    }),
    route.broken_down && h("span.breakdown", { style: { left: axis.place(route.ends) } }, icon("wrench")),
  ];
}

function trailers({ aboard, empties }) {
  const some = (count, selector) => Array.from({ length: count }, () => h(selector));
  return [some(aboard, "i.trailer"), some(empties, "i.trailer.hollow")];
}

function moveAmongRows(event) {
  const names = [...event.currentTarget.querySelectorAll("button.who")], at = names.indexOf(event.target);
  if (at < 0 || !ROW_STEPS[event.key]) return;
  event.preventDefault();
  names[Math.max(0, Math.min(names.length - 1, at + ROW_STEPS[event.key]))].focus();
}

/** Scrolls only when the zoom or the selection changes, and otherwise leaves the dispatcher where they are. */
function keepInView(desk, scroller, axis) {
  if (scroller.shownZoom !== desk.timelineZoom) {
    scroller.scrollLeft = axis.share(desk.scene.now) * scroller.scrollWidth - scroller.clientWidth / 2;
  }
  const chosen = scroller.shownSelection !== desk.selection && scroller.querySelector(".chosen");
  const below = chosen && chosen.offsetTop - scroller.scrollTop;
  if (chosen && (below < chosen.offsetHeight || below > scroller.clientHeight - chosen.offsetHeight)) {
    scroller.scrollTop = chosen.offsetTop - scroller.clientHeight / 2;
  }
  Object.assign(scroller, { shownZoom: desk.timelineZoom, shownSelection: desk.selection });
}
