"""The shortest ways between the sites of a problem, which need not be the direct roads."""

from collections.abc import Iterable

import numpy as np

from solvers.dispatch.roads import Matrix
from solvers.dispatch.world import World
from solvers.search.ways import shorten_ways

MOST_SITES_SEARCHED = 600
_MOST_SITES_WITH_SHORTCUTS = 1500
_ROADS_TRIED, _FEW_SITES = 16, 200
"""Among more sites than a few, a shortcut sets off by one of so many shortest roads."""


def shortest(lengths: Matrix) -> Matrix:
    lengths = lengths.copy()
    for k in range(len(lengths)):
        np.minimum(lengths, lengths[:, k, None] + lengths[k], out=lengths)
    return lengths


def _rounding(roads: Matrix) -> float:
    """The most that three distances can be out for having been rounded as these are."""
    given = roads[np.isfinite(roads)][:10_000]
    return 1.5 * next((step for step in (1, 0.1) if np.allclose(given / step, np.round(given / step), 0, 1e-6)), 0.01)


class Ways:
    """The shortest ways through any of the first `junctions` sites. A way must be shorter to replace a direct road.

    If it must be `plainly` better, it is shorter by more than rounding, and no slower.
    """

    def __init__(
        self, sites: list[str], roads: Matrix, road_seconds: Matrix, junctions: int, plainly: bool = False
    ) -> None:
        self.sites, self.index = sites, {site: i for i, site in enumerate(sites)}
        self.direct, self.direct_seconds = self.distance, self.seconds = roads, road_seconds
        self._next = None
        if junctions:
            direct, reach = np.array([roads, road_seconds]), np.full(junctions, np.inf)
            if plainly and junctions > _FEW_SITES:
                reach = np.ascontiguousarray(np.partition(roads[:junctions], _ROADS_TRIED, axis=1)[:, _ROADS_TRIED])
            ways, self._next = direct.copy(), np.tile(np.arange(len(sites)), (len(sites), 1))
            shorten_ways(direct, ways, self._next, reach, _rounding(roads) if plainly else 1e-9, not plainly)
            self.distance, self.seconds = ways

    def between(self, origin: str, destination: str) -> list[str]:
        here, there, sites = self.index[origin], self.index[destination], list[str]()
        while self._next is not None and (here := self._next[here, there]) != there:
            sites.append(self.sites[here])
        return sites


class Network(Ways):
    """Estimated distances take no shortcut, as it could gain only a rounding error."""

    def __init__(self, world: World, needed: Iterable[str]) -> None:
        every, plainly = world.site_ids(), not world.mode.keeps_direct_roads
        self.is_whole = _has_shortcuts(world) if plainly else len(every) <= MOST_SITES_SEARCHED
        sites = list(dict.fromkeys([*(every if self.is_whole else ()), *needed]))
        sites = sites if self.is_whole else _neighbours_together(world, sites)
        junctions = len(every) if self.is_whole and not world.fleet.travel.is_estimated else 0
        super().__init__(sites, *world.roads.matrices(sites), junctions, plainly)


def _neighbours_together(world: World, names: list[str]) -> list[str]:
    """Along a Z-order curve, so that a search finds the distances that it needs close together in memory."""
    sites = [world.roads.sites[name] for name in names]
    places = np.array(
        [(site.lon, site.lat) if site.x is None else (site.x, site.y) for site in sites], dtype=np.float64
    )
    if len(names) <= _FEW_SITES or np.isnan(places).any():
        return names
    cells = (255 * (places - places.min(axis=0)) / (np.ptp(places, axis=0) + 1e-9)).astype(np.int64)
    curve = sum((cells[:, axis] >> bit & 1) << (2 * bit + axis) for axis in (0, 1) for bit in range(8))
    return [names[i] for i in np.argsort(curve, kind="stable")]


def _has_shortcuts(world: World) -> bool:
    is_small = len(world.roads.sites) <= _MOST_SITES_WITH_SHORTCUTS
    return is_small and not (world.mode.keeps_direct_roads or world.fleet.travel.is_estimated)


def shortcuts(world: World) -> Network | None:
    """The ways that every route takes, unless it keeps to direct roads where there are any."""
    if not _has_shortcuts(world):
        return None
    if not world.roads.derived:
        world.roads.derived = Network(world, world.roads.sites)
    network: Network = world.roads.derived
    return network
