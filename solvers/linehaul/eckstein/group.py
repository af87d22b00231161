"""A terminal group as the flow model sees it. Site 0 is the hub."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.dispatch.model import Load
from solvers.dispatch.network import Ways
from solvers.dispatch.roads import Matrix
from solvers.dispatch.world import World

Counts = NDArray[np.int64]

MOST_SITES = 120
"""Every pair of sites is an arc of four networks."""


@dataclass(frozen=True, slots=True)
class Group:
    sites: list[str]
    distance: Matrix
    """By the shortest way, so the triangle inequality holds whatever the roads are."""
    ways: Ways
    deliveries: Counts
    pickups: Counts
    trailers_per_tractor: int
    has_every_site: bool
    """A site without work can still be a junction, so only then does a bound hold for every plan."""

    def tractors_for(self, trailers: Counts) -> Counts:
        return -(-trailers // self.trailers_per_tractor)

    def node_activity(self) -> Counts:
        """The fewest tractors that leave each site (equation 9)."""
        busier = np.maximum(self.deliveries, self.pickups)
        busier[0] = max(self.deliveries.sum(), self.pickups.sum())
        return self.tractors_for(busier)

    def cost(self, tractors: Counts) -> float:
        return float((self.distance * tractors).sum())

    def sites_between(self, origin: int, destination: int) -> list[str]:
        return self.ways.between(self.sites[origin], self.sites[destination])


def group_of(world: World, loads: Sequence[Load]) -> Group | None:
    """Of loads to or from the hub. None if the group is too large, or the roads reach none of them."""
    hub = world.default_homes()[0]
    has_every_site = len(world.roads.sites) <= MOST_SITES
    ends = (site for load in loads for site in (load.site, load.order.goal))
    sites = list(dict.fromkeys([hub, *(world.roads.sites if has_every_site else ends)]))
    if len(sites) > MOST_SITES:
        return None
    distance = _ways(world, sites).distance
    on_a_round_trip = np.flatnonzero(np.isfinite(distance[0] + distance[:, 0]))
    sites = [sites[i] for i in on_a_round_trip]
    ways = _ways(world, sites)
    deliveries, pickups = np.zeros((2, len(sites)), dtype=np.int64)
    for load in loads:
        counts, terminal = (deliveries, load.order.goal) if load.site == hub else (pickups, load.site)
        if terminal in sites:
            counts[sites.index(terminal)] += load.quantity
    if not (deliveries.any() or pickups.any()):
        return None
    most = world.most_trailers
    return Group(sites, ways.distance, ways, deliveries, pickups, most, has_every_site)


def _ways(world: World, sites: list[str]) -> Ways:
    return Ways(sites, *world.roads.matrices(sites), junctions=len(sites))
