"""Distance and driving time between sites. Nothing is assumed symmetric, whole or triangular."""

import heapq
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from schemas.events import NewSite
from schemas.fleet import Fleet
from schemas.places import Lane, Site

EARTH_RADIUS = {"mi": 3958.7613, "km": 6371.0088}
_DRIVES_KEPT = 20_000

Matrix = NDArray[np.float64]
Degrees = float | Matrix


class Leg(NamedTuple):
    distance: float
    seconds: int


class Roads:
    def __init__(self, fleet: Fleet, added: Sequence[NewSite] = (), roadside: Sequence[Site] = ()) -> None:
        self.sites: dict[str, Site] = {site.id: site for site in fleet.sites}
        self._fleet = fleet
        self._row = {name: i for i, name in enumerate(fleet.travel.sites or [])}
        self._lanes: dict[tuple[str, str], Lane] = {}
        self._roadside: set[str] = set()
        self._legs: dict[tuple[str, str], Leg | None] = {}
        self._drives: dict[tuple[str, ...], Leg] = {}
        self._trees: dict[str, dict[str, tuple[float, str]]] = {}
        self.derived: Any = None
        """What has been worked out from these roads, until a site is added."""
        self._add_lanes(fleet.travel.lanes or [])
        for site in [*added, *roadside]:
            self.add(site)

    def add(self, site: Site) -> None:
        """A `NewSite` brings its lanes; any other is a place at the roadside, reached by estimate."""
        self.sites[site.id] = site
        if isinstance(site, NewSite):
            self._add_lanes(site.lanes)
        else:
            self._roadside.add(site.id)
        self._trees.clear()
        self.derived = None

    def leg(self, origin: str, destination: str) -> Leg | None:
        try:
            return self._legs[origin, destination]
        except KeyError:
            found = self._legs[origin, destination] = self._measure(origin, destination)
            return found

    def drive(self, sites: Iterable[str]) -> Leg:
        """Only the last leg to a breakdown can lack a road, and it counts as nothing."""
        sites = tuple(sites)
        if known := self._drives.get(sites):
            return known
        if len(self._drives) >= _DRIVES_KEPT:
            self._drives.clear()
        distance, seconds = 0.0, 0
        for origin, destination in pairwise(sites):
            if leg := self.leg(origin, destination):
                distance += leg.distance
                seconds += leg.seconds
        found = self._drives[sites] = Leg(distance, seconds)
        return found

    def reach(self, origin: str, destination: str) -> float:
        """The distance by the direct road, else by the shortest way through other sites."""
        if leg := self.leg(origin, destination):
            return leg.distance
        return self._tree(origin).get(destination, (math.inf, ""))[0]

    def matrices(self, sites: Sequence[str]) -> tuple[Matrix, Matrix]:
        """Distances and seconds by the direct roads, infinite where there is none: `leg` for many sites at once."""
        travel, own = self._fleet.travel, {site.id for site in self._fleet.sites}
        distance, minutes = np.full((2, len(sites), len(sites)), np.nan)
        plain = [i for i, name in enumerate(sites) if name in own]
        block = np.ix_(plain, plain)
        if travel.distance is not None:
            rows = [self._row[sites[i]] for i in plain]
            for matrix, given in (distance, travel.distance), (minutes, travel.minutes):
                if given and rows:
                    matrix[block] = np.array([given[row] for row in rows], dtype=np.float64)[:, rows]
        elif travel.is_estimated and plain:
            distance[block] = self._estimates([self.sites[sites[i]] for i in plain])
        seconds = np.round(np.where(np.isnan(minutes), 3600 * distance / self._fleet.rules.speed, 60 * minutes))
        position = {name: i for i, name in enumerate(sites)}
        special = [pair for name in position.keys() - own for other in sites for pair in ((name, other), (other, name))]
        for origin, destination in [*self._lanes, *special]:
            if origin in position and destination in position:
                cell = position[origin], position[destination]
                distance[cell], seconds[cell] = self._measure(origin, destination) or (np.nan, np.nan)
        seconds[np.isnan(distance)] = distance[np.isnan(distance)] = np.inf
        np.fill_diagonal(distance, 0)
        np.fill_diagonal(seconds, 0)
        return distance, seconds

    def _estimates(self, sites: Sequence[Site]) -> Matrix:
        if self._fleet.sites[0].x is not None:
            x, y = np.array([(site.x, site.y) for site in sites], dtype=np.float64).T
            distance: Matrix = np.hypot(x[:, None] - x, y[:, None] - y)
        else:
            lat, lon = np.array([(site.lat, site.lon) for site in sites], dtype=np.float64).T
            distance = self._great_circles(lat[:, None], lon[:, None], lat, lon)
        return np.floor(distance + 0.5) if self._fleet.travel.rounding else distance

    def sites_between(self, origin: str, destination: str) -> list[str] | None:
        if self.leg(origin, destination):
            return []
        tree = self._tree(origin)
        if destination not in tree:
            return None
        between = [tree[destination][1]]
        while between[-1] != origin:
            between.append(tree[between[-1]][1])
        return between[-2::-1]

    def _add_lanes(self, lanes: Sequence[Lane]) -> None:
        self._lanes.update({direction: lane for lane in lanes for direction in lane.directions()})

    def _tree(self, origin: str) -> dict[str, tuple[float, str]]:
        if origin not in self._trees:
            tree: dict[str, tuple[float, str]] = {}
            self._trees[origin] = tree
            queue = [(0.0, origin, origin)]
            while queue:
                distance, site, previous = heapq.heappop(queue)
                if site not in tree:
                    tree[site] = distance, previous
                    for onward in self.sites:
                        if onward not in tree and onward not in self._roadside and (leg := self.leg(site, onward)):
                            heapq.heappush(queue, (distance + leg.distance, onward, site))
        return self._trees[origin]

    def _measure(self, origin: str, destination: str) -> Leg | None:
        if origin == destination:
            return Leg(0.0, 0)
        travel, distance, minutes = self._fleet.travel, None, None
        here, there = self.sites[origin], self.sites[destination]
        if lane := self._lanes.get((origin, destination)):
            distance, minutes = lane.distance, lane.minutes
        elif travel.distance is not None and origin in self._row and destination in self._row:
            row, column = self._row[origin], self._row[destination]
            distance = travel.distance[row][column]
            minutes = travel.minutes[row][column] if travel.minutes else None
        elif origin in self._roadside or destination in self._roadside:
            distance = self._great_circle(here, there)
        elif travel.is_estimated:
            flat = self._fleet.sites[0].x is not None
            distance = _straight_line(here, there) if flat else self._great_circle(here, there)
            if distance is not None and travel.rounding:
                distance = float(int(distance + 0.5))
        if distance is None:
            return None
        return Leg(distance, round(3600 * distance / self._fleet.rules.speed if minutes is None else 60 * minutes))

    def _great_circle(self, here: Site, there: Site) -> float | None:
        if here.lat is None or here.lon is None or there.lat is None or there.lon is None:
            return None
        return float(self._great_circles(here.lat, here.lon, there.lat, there.lon))

    def _great_circles(self, lat: Degrees, lon: Degrees, to_lat: Degrees, to_lon: Degrees) -> Matrix:
        north, east = np.radians(to_lat - lat), np.radians(to_lon - lon)
        narrowing = np.cos(np.radians(lat)) * np.cos(np.radians(to_lat))
        haversine = np.sin(north / 2) ** 2 + narrowing * np.sin(east / 2) ** 2
        arc = 2 * np.arcsin(np.minimum(1.0, np.sqrt(haversine)))
        return np.asarray(np.round(arc * EARTH_RADIUS[self._fleet.units] * self._fleet.travel.circuity, 1))


def _straight_line(here: Site, there: Site) -> float | None:
    if here.x is None or here.y is None or there.x is None or there.y is None:
        return None
    return math.dist((here.x, here.y), (there.x, there.y))
