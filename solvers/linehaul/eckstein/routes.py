"""From tours, which only count trailers, to routes that name each trailer's order."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from solvers.dispatch.model import Load, Route, Stop, added
from solvers.dispatch.world import World
from solvers.linehaul.eckstein.group import Group
from solvers.linehaul.eckstein.tours import Pull, Tour
from solvers.linehaul.sets import units
from solvers.linehaul.trailers import assign_empties

_Journey = list[Stop]
"""The stops at which one trailer is loaded and unloaded, in turn."""


def routes_of(world: World, group: Group, tours: Sequence[Tour], loads: Sequence[Load]) -> list[Route] | None:
    """None if the tractors would wait for each other's trailers for good."""
    stops = [[Stop(group.sites[pull.site]) for pull in [*tour, tour[0]]] for tour in tours]
    if (journeys := _journeys(group, tours, stops)) is None:
        return None
    waiting = defaultdict(list)
    for trailer in units(loads):
        waiting[trailer.site, trailer.order.goal].append(trailer.order.id)
    for journey in journeys:
        if any(stop.site in (journey[0].site, journey[-1].site) for stop in journey[1:-1]):
            return None
        moves = {waiting[journey[0].site, journey[-1].site].pop(0): 1}
        for loading, unloading in zip(journey[::2], journey[1::2], strict=True):
            loading.load, unloading.unload = added(loading.load, moves), added(unloading.unload, moves)
    routes = [_along_roads(group, calls) for calls in stops if any(stop.works for stop in calls)]
    for route in routes:
        assign_empties(world, route)
    return routes


def _journeys(group: Group, tours: Sequence[Tour], stops: Sequence[Sequence[Stop]]) -> list[_Journey] | None:
    """Drives the tours call by call. A tractor goes on only when what it is to collect stands at the site."""
    journeys: list[_Journey] = []
    standing: dict[tuple[int, int], list[_Journey]] = defaultdict(list)
    for kind, site, count in [(0, 0, group.deliveries.sum()), *((1, *entry) for entry in enumerate(group.pickups))]:
        standing[kind, site] = [[] for _ in range(count)]
        journeys += standing[kind, site]
    aboard: dict[tuple[int, int], list[_Journey]] = defaultdict(list)
    ahead = [list(zip([*tour, Pull(0, 0, 0)], calls, strict=True)) for tour, calls in zip(tours, stops, strict=True)]

    def call(tractor: int) -> bool:
        pull, stop = ahead[tractor][0]
        for kind, count in enumerate(pull[1:]):
            pulled, yard = aboard[kind, tractor], standing[kind, pull.site]
            while len(pulled) > count:
                yard.append(pulled.pop())
                yard[-1].append(stop)
        if any(count > len(aboard[kind, tractor] + standing[kind, pull.site]) for kind, count in enumerate(pull[1:])):
            return False
        for kind, count in enumerate(pull[1:]):
            pulled, yard = aboard[kind, tractor], standing[kind, pull.site]
            while len(pulled) < count:
                pulled.append(yard.pop(0))
                pulled[-1].append(stop)
        del ahead[tractor][0]
        return True

    handled = -1
    while any(ahead):
        before, handled = handled, sum(map(len, journeys)) - sum(map(len, ahead)) + sum(map(len, stops))
        if handled == before:
            return None
        for tractor, calls in enumerate(ahead):
            while calls and call(tractor):
                pass
    return journeys


def _along_roads(group: Group, calls: Sequence[Stop]) -> Route:
    """By the shortest way from each stop with work to the next."""
    working = [calls[0], *(stop for stop in calls[1:-1] if stop.works), calls[-1]]
    stops = working[:1]
    for here, there in pairwise(working):
        stops += [*map(Stop, group.sites_between(group.sites.index(here.site), group.sites.index(there.site))), there]
    return Route(stops)
