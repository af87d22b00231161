"""The shortest ways between the sites of a problem, which need not be the direct roads."""

from collections.abc import Iterable

import numpy as np

from solvers.dispatch.roads import Matrix
from solvers.dispatch.world import World

MOST_SITES_SEARCHED = 600


def shortest(lengths: Matrix) -> Matrix:
    lengths = lengths.copy()
    for k in range(len(lengths)):
        np.minimum(lengths, lengths[:, k, None] + lengths[k], out=lengths)
    return lengths


class Ways:
    """The shortest ways through any of the first `junctions` sites. A way must be shorter to replace a direct road."""

    def __init__(self, sites: list[str], roads: Matrix, road_seconds: Matrix, junctions: int) -> None:
        self.sites, self.index = sites, {site: i for i, site in enumerate(sites)}
        self.direct, self.direct_seconds = roads, road_seconds
        self.distance, self.seconds = roads.copy(), road_seconds.copy()
        self._next = np.tile(np.arange(len(sites)), (len(sites), 1))
        for k in range(junctions):
            through = self.distance[:, k, None] + self.distance[k]
            rows, columns = np.nonzero(through < self.distance - 1e-9)
            self.distance[rows, columns] = through[rows, columns]
            self.seconds[rows, columns] = self.seconds[rows, k] + self.seconds[k, columns]
            self._next[rows, columns] = self._next[rows, k]

    def between(self, origin: str, destination: str) -> list[str]:
        here, there, sites = self.index[origin], self.index[destination], []
        while (here := self._next[here, there]) != there:
            sites.append(self.sites[here])
        return sites


class Network(Ways):
    """Estimated distances take no shortcut, as it could gain only a rounding error."""

    def __init__(self, world: World, needed: Iterable[str]) -> None:
        every = world.site_ids()
        self.is_whole = len(every) <= MOST_SITES_SEARCHED and world.mode.passes_through_sites
        sites = list(dict.fromkeys([*(every if self.is_whole else ()), *needed]))
        junctions = len(every) if self.is_whole and not world.fleet.travel.is_estimated else 0
        super().__init__(sites, *world.roads.matrices(sites), junctions)
