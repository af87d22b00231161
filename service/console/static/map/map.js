// A map of routes, to drag, zoom and pick from. It draws itself, so that moving it redraws nothing else.

import { app } from "../app.js";
import { h, patch } from "../dom.js";
import { iconButton } from "../views/parts.js";
import { Camera, project } from "./camera.js";
import { layers } from "./layers.js";
import { tileImages } from "./tiles.js";

const ZOOM_STEP = 1.6;
const PAN_PIXELS = 60;
const CLICK_PIXELS = 4;
const PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };
const maps = new WeakMap();

/** Takes `{scene, vehicles, marked, onSelect, isPreview, around}`; `around` lists the sites to frame, if not all. */
export function routeMap(content) {
  function after(element) {
    if (!maps.has(element)) maps.set(element, new RouteMap(element));
    maps.get(element).show(content);
  }
  return h(".map", { key: "map", class: content.isPreview && "preview", after });
}

class RouteMap {
  #camera = new Camera();
  #pointers = new Map();
  #dragged = 0;
  #frame = 0;

  constructor(element) {
    this.element = element;
    const observer = new ResizeObserver(() => (element.isConnected ? this.#drawSoon() : observer.disconnect()));
    observer.observe(element);
  }

  show(content) {
    if (content.scene !== this.content?.scene) this.points = project(content.scene);
    this.content = content;
    this.#drawSoon();
  }

  #drawSoon() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  #move(movement) {
    movement(this.#camera);
    this.#drawSoon();
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.element, { scene, isPreview, around } = this.content;
    if (!width || !height) return;
    const camera = this.#camera, tiles = scene.isOnGlobe && app.viewer?.tiles;
    const framed = around?.map((site) => this.points.get(site)).filter(Boolean) ?? [];
    camera.frame(framed.length > 1 ? framed : [...this.points.values()], width, height);
    const pixels = new Map([...this.points].map(([site, point]) => [site, camera.toScreen(point)]));
    const label = `Map of ${scene.plan.routes.length} routes.${isPreview ? "" : " Arrow keys move it; plus and minus zoom."}`;
    patch(this.element, [
      h("svg", { width, height, role: "img", "aria-label": label, ...(isPreview ? {} : this.#handlers()) },
        h("g.tiles", { key: "tiles" }, tiles && tileImages(camera, tiles.url)),
        layers(this.content, pixels, camera)),
      !isPreview && [this.#controls(), legend(scene)],
      h("small.credit", tiles ? tiles.attribution : scene.estimated_sites > 0 && !isPreview && "Sites are placed by their distances"),
    ]);
  }

  #controls() {
    return h(".controls",
      iconButton("plus", "Zoom in", () => this.#move((camera) => camera.zoomBy(ZOOM_STEP))),
      iconButton("minus", "Zoom out", () => this.#move((camera) => camera.zoomBy(1 / ZOOM_STEP))),
      iconButton("fit", "Show the whole fleet", () => this.#move((camera) => camera.reset())),
    );
  }

  #pixelOf(event) {
    const { left, top } = this.element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  #handlers() {
    const release = (event) => this.#pointers.delete(event.pointerId);
    return {
      tabindex: 0,
      onpointerdown: (event) => {
        this.#pointers.set(event.pointerId, this.#pixelOf(event));
        this.#dragged = 0;
      },
      onpointermove: (event) => this.#drag(event),
      onpointerup: release,
      onpointercancel: release,
      onpointerleave: release,
      onclick: ({ target }) => {
        const { site, vehicle } = target.closest("[data-site], [data-vehicle]")?.dataset ?? {};
        if (this.#dragged <= CLICK_PIXELS) this.content.onSelect({ site, vehicle });
      },
      onwheel: (event) => {
        event.preventDefault();
        this.#move((camera) => camera.zoomBy(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 200)), this.#pixelOf(event)));
      },
      onkeydown: (event) => {
        const pan = PANS[event.key], zoom = ZOOMS[event.key];
        if (event.ctrlKey || event.metaKey || event.altKey || !(pan || zoom)) return;
        event.preventDefault();
        this.#move((camera) => (pan ? camera.pan(pan[0] * PAN_PIXELS, pan[1] * PAN_PIXELS) : camera.zoomBy(zoom)));
      },
    };
  }

  /** One pointer drags; a second makes it a pinch. */
  #drag(event) {
    const from = this.#pointers.get(event.pointerId), to = this.#pixelOf(event);
    if (!from) return;
    const other = [...this.#pointers.values()].find((pixel) => pixel !== from);
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    this.#pointers.set(event.pointerId, to);
    this.#dragged += apart(from, to);
    this.#move((camera) =>
      other ? camera.zoomBy(apart(to, other) / (apart(from, other) || 1), other) : camera.pan(to[0] - from[0], to[1] - from[1]));
  }
}

function legend(scene) {
  const sample = (shape, name) => h("span", h("svg", { viewBox: "-11 -7 22 14", "aria-hidden": true }, shape), name);
  const line = (kind) => h("path.way", { class: kind, d: "M-11 0H11" });
  return h(".legend", { key: "legend" },
    sample(line("loaded"), "Loaded"),
    sample(line("empty"), "Empty"),
    sample(line("loaded done"), "Driven"),
    sample(h("rect.home", { x: -5, y: -5, width: 10, height: 10, rx: 2 }), scene.depot ? "Depot" : "Home"),
    scene.plan.unassigned.length > 0 && sample(h("path.unserved", { d: "M0-6 6 5H-6z" }), "Unassigned"),
  );
}
