// Where each site lies on a plane whose y runs down: by its coordinates, or else by the distances between sites.

const MOST_PIVOTS = 40;
const ROUNDS = 120;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

const given = (value) => typeof value === "number";
const cached = new WeakMap();

export function layoutOf(fleet) {
  if (cached.get(fleet.sites)?.points.size !== fleet.sites.size) cached.set(fleet.sites, layOut(fleet));
  return cached.get(fleet.sites);
}

function layOut(fleet) {
  const sites = [...fleet.sites.values()];
  const placed = (kind, place) => ({ kind, points: new Map(sites.map((site, index) => [site.id, place(site, index)])) });
  if (sites.every((site) => given(site.lat))) return placed("earth", mercator);
  if (sites.every((site) => given(site.x))) return placed("plane", (site) => [site.x, -site.y]);
  const points = fromDistances(roadsOf(fleet, sites), Math.max(0, sites.findIndex((site) => site.id === fleet.document.depot)));
  return placed("schematic", (_, index) => points[index]);
}

// Web Mercator with the world as the unit square, as map tiles have it.
function mercator({ lat, lon }) {
  const latitude = (Math.min(lat, 85) * Math.PI) / 180;
  return [(lon + 180) / 360, 0.5 - Math.asinh(Math.tan(latitude)) / (2 * Math.PI)];
}

function roadsOf(fleet, sites) {
  const indexes = new Map(sites.map((site, index) => [site.id, index]));
  const roads = sites.map(() => []);
  const join = (from, to, distance) => {
    if (!given(distance) || !indexes.has(from) || !indexes.has(to)) return;
    roads[indexes.get(from)].push([indexes.get(to), distance]);
    roads[indexes.get(to)].push([indexes.get(from), distance]);
  };
  const { sites: listed, distance } = fleet.document.travel ?? {};
  distance?.forEach((row, from) => row.forEach((each, to) => join(listed[from], listed[to], each)));
  fleet.lanes.forEach((lane) => join(lane.from, lane.to, lane.distance));
  return roads;
}

function shortestFrom(origin, roads) {
  const distances = roads.map((_, index) => (index === origin ? 0 : Infinity));
  const open = new Set(roads.keys());
  while (open.size) {
    let nearest;
    for (const index of open) if (nearest === undefined || distances[index] < distances[nearest]) nearest = index;
    open.delete(nearest);
    for (const [to, length] of roads[nearest]) distances[to] = Math.min(distances[to], distances[nearest] + length);
  }
  const farthest = Math.max(1, ...distances.filter(Number.isFinite));
  return distances.map((distance) => Math.min(distance, farthest));
}

// Stress majorization against a few pivots, each as far from the others as can be, so that large fleets stay quick.
function fromDistances(roads, centre) {
  const pivots = new Map([[centre, shortestFrom(centre, roads)]]);
  let gaps = pivots.get(centre);
  while (pivots.size < MOST_PIVOTS && Math.max(...gaps) > 0) {
    const next = gaps.indexOf(Math.max(...gaps));
    pivots.set(next, shortestFrom(next, roads));
    gaps = gaps.map((gap, index) => Math.min(gap, pivots.get(next)[index]));
  }
  const points = pivots.get(centre).map((radius, index) => [Math.cos, Math.sin].map((wave) => radius * wave(index * GOLDEN_ANGLE)));
  for (let round = 0; round < ROUNDS; round++) {
    points.forEach(([x, y], index) => {
      let [sumX, sumY, weights] = [0, 0, 0];
      for (const [pivot, distances] of pivots) {
        const [wanted, [pivotX, pivotY]] = [distances[index], points[pivot]];
        if (!wanted) continue;
        // Equal weights at first untangle the whole; later, near sites count for more.
        const weight = round < ROUNDS / 2 ? 1 : 1 / wanted;
        const stretch = wanted / (Math.hypot(x - pivotX, y - pivotY) || 1);
        sumX += weight * (pivotX + (x - pivotX) * stretch);
        sumY += weight * (pivotY + (y - pivotY) * stretch);
        weights += weight;
      }
      if (weights) points[index] = [sumX / weights, sumY / weights];
    });
  }
  return points;
}
