// From sites to pixels: the projection, and the part of it that is in view.

const PADDING = 44;
const [LEAST_ZOOM, MOST_ZOOM] = [0.5, 400];

/** On the globe, Web Mercator with the world as the unit square, so that tiles fit under it. */
export function project(scene) {
  const sites = [...scene.sites.values()];
  if (!scene.isOnGlobe) return new Map(sites.map(({ id, point }) => [id, [point[0], -point[1]]]));
  // Longitudes count from one of the sites, which keeps a fleet that spans the date line in one piece.
  const meridian = sites[0].lon;
  return new Map(sites.map(({ id, lat, lon }) => {
    const east = meridian + ((lon - meridian + 540) % 360) - 180, north = (Math.min(lat, 85) * Math.PI) / 180;
    return [id, [east / 360 + 0.5, 0.5 - Math.asinh(Math.tan(north)) / (2 * Math.PI)]];
  }));
}

export class Camera {
  zoom = 1;
  /** Null while it follows the middle of the sites. */
  centre = null;

  frame(points, width, height) {
    const extent = (axis) => [Math.min(...points.map((point) => point[axis])), Math.max(...points.map((point) => point[axis]))];
    const [[west, east], [north, south]] = [extent(0), extent(1)];
    const padding = Math.min(PADDING, height / 9);
    const fit = Math.min((width - 3 * padding) / (east - west), (height - 2 * padding) / (south - north));
    Object.assign(this, { width, height, middle: [(west + east) / 2, (north + south) / 2], fit: Number.isFinite(fit) ? fit : 1e5 });
  }

  get scale() {
    return this.fit * this.zoom;
  }

  toScreen([x, y]) {
    const [cx, cy] = this.centre ?? this.middle;
    return [(x - cx) * this.scale + this.width / 2, (y - cy) * this.scale + this.height / 2];
  }

  toWorld([x, y]) {
    const [cx, cy] = this.centre ?? this.middle;
    return [(x - this.width / 2) / this.scale + cx, (y - this.height / 2) / this.scale + cy];
  }

  pan(right, down) {
    this.centre = this.toWorld([this.width / 2 - right, this.height / 2 - down]);
  }

  zoomBy(factor, pixel = [this.width / 2, this.height / 2]) {
    const held = this.toWorld(pixel);
    this.zoom = Math.max(LEAST_ZOOM, Math.min(MOST_ZOOM, this.zoom * factor));
    const [x, y] = this.toScreen(held);
    this.pan(pixel[0] - x, pixel[1] - y);
  }

  reset() {
    Object.assign(this, { zoom: 1, centre: null });
  }
}
