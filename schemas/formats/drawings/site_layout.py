"""Where each site lies on a drawing, as the complex number east + north * 1j."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import rustworkx
from numpy.typing import NDArray

from schemas.events import NewSite
from schemas.fleet import Fleet
from schemas.formats.display.legs import legs
from schemas.places import Site
from schemas.plan import Plan

Distances = NDArray[np.float64]
Points = NDArray[np.complex128]

# Distances to this many sites fix a layout well enough, and keep thousands of sites quick.
_MOST_LANDMARKS = 150
_ROUNDS = 200
# A way through other sites says only that two sites are no farther apart than that.
_INDIRECT_WEIGHT = 0.05


class Layout(NamedTuple):
    points: dict[str, complex]
    estimated: int
    """How many sites are placed by their distances."""


def lay_out(fleet: Fleet, plan: Plan, sites: Sequence[Site]) -> Layout:
    given = _coordinates(sites)
    if len(given) == len(sites):
        return Layout(given, 0)
    points = _from_distances(_direct_distances(fleet, plan, sites))
    rows = [i for i, site in enumerate(sites) if site.id in given]
    if len(set(given.values())) < 2:
        return Layout({site.id: complex(point) for site, point in zip(sites, points, strict=True)}, len(sites))
    points = _fitted(points, rows, np.array([given[sites[i].id] for i in rows]))
    placed = {site.id: given.get(site.id, complex(point)) for site, point in zip(sites, points, strict=True)}
    return Layout(placed, len(sites) - len(given))


def _coordinates(sites: Sequence[Site]) -> dict[str, complex]:
    flat = {site.id: complex(site.x, site.y) for site in sites if site.x is not None and site.y is not None}
    globe = {site.id: (site.lon, site.lat) for site in sites if site.lon is not None and site.lat is not None}
    if len(flat) > len(globe) or not globe:
        return flat
    narrowing = math.cos(math.radians(sum(lat for _, lat in globe.values()) / len(globe)))
    # Longitudes count from one of the sites, which keeps a fleet that spans the date line in one piece.
    meridian = next(iter(globe.values()))[0]
    return {name: complex(((lon - meridian + 180) % 360 - 180) * narrowing, lat) for name, (lon, lat) in globe.items()}


def _direct_distances(fleet: Fleet, plan: Plan, sites: Sequence[Site]) -> Distances:
    """The shorter direction of each road; NaN where there is none."""
    row = {site.id: i for i, site in enumerate(sites)}
    direct = np.full((len(sites), len(sites)), np.nan)
    if fleet.travel.sites:
        rows = [row[name] for name in fleet.travel.sites]
        direct[np.ix_(rows, rows)] = np.array(fleet.travel.distance, dtype=np.float64)
    for origin, destination, distance in _single_roads(fleet, plan, sites):
        if origin in row and destination in row and np.isnan(direct[row[origin], row[destination]]):
            direct[row[origin], row[destination]] = distance
    np.fill_diagonal(direct, 0)
    return np.asarray(np.fmin(direct, direct.T))


def _single_roads(fleet: Fleet, plan: Plan, sites: Sequence[Site]) -> Iterator[tuple[str, str, float]]:
    added = [lane for site in sites if isinstance(site, NewSite) for lane in site.lanes]
    for lane in *(fleet.travel.lanes or []), *added:
        if lane.distance is not None:
            yield from ((origin, destination, lane.distance) for origin, destination in lane.directions())
    # No road leads to a breakdown at the roadside, but the time driven tells how far it is.
    for _, here, there, _ in legs(plan):
        yield here.site, there.site, (there.arrive - here.depart).total_seconds() / 3600 * fleet.rules.speed


def _from_distances(direct: Distances) -> Points:
    """Pivot MDS for a start, then stress majorization against the same landmarks."""
    landmarks = np.linspace(0, len(direct) - 1, min(len(direct), _MOST_LANDMARKS)).round().astype(int)
    wanted = _to_landmarks(direct, landmarks)
    if not wanted.any():
        return np.zeros(len(direct), dtype=np.complex128)
    wanted /= wanted.max()
    squares = wanted**2
    axes, spreads, _ = np.linalg.svd(
        squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean(), full_matrices=False
    )
    points = axes[:, 0] * math.sqrt(spreads[0]) + 1j * axes[:, 1] * math.sqrt(spreads[1])
    points *= wanted.mean() / (np.abs(points[:, None] - points[landmarks]).mean() or 1)
    # The spokes of a hub all start on one spot, from which nothing would push them apart.
    points += 0.02 * np.exp(1j * math.pi * (3 - math.sqrt(5)) * np.arange(len(points)))
    weights = np.where(np.isnan(direct[:, landmarks]), _INDIRECT_WEIGHT, 1) / np.maximum(wanted, 0.01)
    weights[landmarks, np.arange(len(landmarks))] = 0
    for _ in range(_ROUNDS):
        away = points[:, None] - points[landmarks]
        ideal = points[landmarks] + wanted * away / np.maximum(np.abs(away), 1e-9)
        points = (points + (weights * ideal).sum(axis=1) / weights.sum(axis=1)) / 2
    return np.asarray(points)


def _to_landmarks(direct: Distances, landmarks: NDArray[np.int64]) -> Distances:
    wanted = direct[:, landmarks]
    if np.isnan(wanted).any():
        roads = rustworkx.PyGraph.from_adjacency_matrix(direct, null_value=math.nan)
        for column, landmark in enumerate(landmarks):
            for row, distance in rustworkx.graph_dijkstra_shortest_path_lengths(roads, int(landmark), float).items():
                if math.isnan(wanted[row, column]):
                    wanted[row, column] = distance
    return np.nan_to_num(wanted, nan=np.nanmax(wanted) or 1)


def _fitted(points: Points, rows: list[int], given: Points) -> Points:
    """Turned, scaled and perhaps mirrored, to lie as near as it can to the sites that have coordinates."""
    fits = []
    for side in points, points.conj():
        terms = np.column_stack([side, np.ones(len(side))])
        fits.append(terms @ np.linalg.lstsq(terms[rows], given)[0])
    return np.asarray(min(fits, key=lambda fit: float(np.abs(fit[rows] - given).sum())))
