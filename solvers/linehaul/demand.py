"""A night reduced to counts of trailers at places, which every legal plan for it must also serve."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.dispatch.network import Network, shortest
from solvers.dispatch.roads import Matrix
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World
from solvers.linehaul.night import Night


@dataclass(frozen=True, slots=True)
class Demand:
    """Place 0 is the hub. Tractors that are leaving it have it as a place of their own too."""

    sites: list[str]
    distance: Matrix
    """By the shortest ways; infinite between two terminals that no legal tour visits one after the other."""
    trailers: NDArray[np.int64]
    """Deliveries, then pickups, by place."""
    starts: list[tuple[int, int, int]]
    """Each tractor under way: its place, and its outbound and inbound trailers."""
    driven: NDArray[np.bool_]
    most: int
    step: float
    """The least by which two plans' distances can differ, as far as is known."""

    def net_trailers(self) -> NDArray[np.int64]:
        """What must cross into each place, and out of it."""
        net = self.trailers.copy()
        for place, outbound, inbound in self.starts:
            net[:, place] += -outbound, inbound
        return net

    def rounded(self, bound: float) -> float:
        return math.ceil(bound - 1e-4) if self.step == 1 else math.floor(bound * 1000 + 1e-4) / 1000


def demand_of(world: World, network: Network, night: Night) -> Demand:
    hub = world.default_homes()[0]
    ways = [[night.start(tour, hub), *(trailer.site for trailer in tour.trailers)] for tour in night.tours]
    terminals = dict.fromkeys(
        site for tour, way in zip(night.tours, ways, strict=True) for site in way[not tour.under_way :]
    )
    sites, place = [hub, *terminals], {site: i for i, site in enumerate(terminals, 1)}
    block = np.ix_(*[[network.index[site] for site in sites]] * 2)
    distance, seconds = shortest(network.direct)[block], shortest(network.direct_seconds)[block]
    trailers, driven = np.zeros((2, len(sites)), dtype=np.int64), np.zeros(distance.shape, dtype=bool)
    opens, closes = np.full(len(sites), math.inf), np.full(len(sites), -math.inf)
    for tour, way in zip(night.tours, ways, strict=True):
        driven[[place.get(site, 0) for site in way[:-1]], [place[site] for site in way[1:]]] = True
        for trailer in tour.trailers:
            own, at = hours(world, trailer.call()), place[trailer.site]
            trailers[int(trailer.is_pickup), at] += 1
            opens[at], closes[at] = min(opens[at], own.opens), max(closes[at], own.closes)
    starts = [(place[way[0]], *tour.aboard()) for tour, way in zip(night.tours, ways, strict=True) if tour.under_way]
    opens[[start[0] for start in starts]] = 0
    longest = min(world.max_route_seconds, world.max_shift_seconds, world.max_shift_driving)
    barred = (opens[:, None] + seconds > closes) | (seconds[0][:, None] + seconds + seconds[:, 0] > longest)
    barred |= distance[0][:, None] + distance + distance[:, 0] > world.max_route_distance + 1e-6
    barred[0, :] = barred[:, 0] = False
    step = 1 if np.array_equal(distance, np.floor(distance)) else 1e-3
    most = world.most_trailers
    return Demand(sites, np.where(barred & ~driven, math.inf, distance), trailers, starts, driven, most, step)
