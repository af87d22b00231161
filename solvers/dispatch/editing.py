"""Changes to one route's stops. Each returns a new route, still to be timed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from solvers.dispatch.layout import max_load, peak_load
from solvers.dispatch.model import Load, Route, Stop, Vehicle, added
from solvers.dispatch.network import shortcuts
from solvers.dispatch.via import via_stops, with_via_stops
from solvers.dispatch.world import Limits, World
from solvers.rules.cargo import overloads
from solvers.rules.tables import Truck, table


def direct_route(load: Load, home: str) -> Route:
    moves = {load.order.id: load.quantity}
    origin, goal = load.order.site_for(load.site, home), load.order.site_for(load.order.goal, home)
    via = via_stops(load.order, load.order.via_made.get(load.site, 0))
    calls = Stop(origin, load=moves), *via, Stop(goal, unload=moves)
    return Route([*[Stop(home)] * (origin != home), *calls, *[Stop(home)] * (goal != home)])


def without(route: Route, moves: Mapping[str, int], first: int) -> Route:
    """Takes off up to these quantities, of what is loaded from stop `first` on."""
    route = route.copy()
    for order, quantity in moves.items():
        for i in range(len(route.stops) - 1, first - 1, -1):
            taken = min(quantity, route.stops[i].load.get(order, 0))
            route.stops[i].load = added(route.stops[i].load, {order: taken}, -1)
            quantity -= taken
            for later in reversed(route.stops[i + 1 :]):
                dropped = min(taken, later.unload.get(order, 0))
                later.unload = added(later.unload, {order: dropped}, -1)
                taken -= dropped
    for i, stop in enumerate(route.stops[first:], first):
        if stop.via and stop.via[0] not in route.aboard(i):
            stop.via = None
    return route


def without_idle_stops(world: World, route: Route) -> Route:
    return connected(world, route.copy(_needed(route))) or route


def _needed(route: Route) -> list[Stop]:
    first, last = max(1, route.locked), route.stops[-1]
    return [*route.stops[:first], *(stop for stop in route.stops[first:] if stop is last or not stop.is_idle)]


def connected(world: World, route: Route) -> Route | None:
    """With its loads' own stops, and a road on every leg: through other sites where there is none, or a better one."""
    route, ways = with_via_stops(world, route) if world.has_via else route, shortcuts(world)
    calls = _needed(route) if ways else route.stops
    stops = calls[:1]
    for i, (here, there) in enumerate(pairwise(calls), 1):
        between = ways.between(here.site, there.site) if ways and i >= route.locked else None
        if not (between or world.roads.leg(here.site, there.site)):
            between = world.roads.sites_between(here.site, there.site)
            if between is None:
                return None
        stops += [*map(Stop, between), there] if between else [there]
    is_same = len(stops) == len(route.stops) and all(
        new.site == old.site for new, old in zip(stops, route.stops, strict=True)
    )
    return route if is_same else route.copy(stops)


def is_overloaded(world: World, route: Route, limits: Limits | None = None) -> bool:
    """By its loads alone: its empties are arranged to fit."""
    limits = limits or world.limits_on(route)
    if (key := ("max load", id(limits))) not in world.memo:
        world.memo[key] = table(Truck, [Truck(max_load=max_load(world, limits))])
    return overloads(world.memo[key], np.array(peak_load(world, route.stops, world.orders, False)))


def lightened(world: World, route: Route) -> Route:
    """Gives up later loads until there is room for what has to stay on board."""
    while is_overloaded(world, route) and (later := route.carried(route.done)):
        route = without(route, {next(reversed(later)): 1}, route.done)
    return without_idle_stops(world, route)


def standing(vehicle: Vehicle, routes: Sequence[Route]) -> str:
    """Where it is after these routes. A truck that returns is taken home after a breakdown."""
    if not routes:
        return vehicle.at or vehicle.home
    return vehicle.home if vehicle.returns else routes[-1].stops[-1].site


def anchored(world: World, vehicle: Vehicle, routes: Iterable[Route]) -> Iterator[Route]:
    """Each route from where the truck then stands, and to its home only if it returns."""
    site = standing(vehicle, [])
    for route in routes:
        stops = list(route.stops)
        if not route.locked and stops[0].site != site:
            while len(stops) > 1 and stops[0].is_idle and not stops[0].empties:
                del stops[0]
            stops[:0] = [Stop(site)] * (stops[0].site != site)
        while not vehicle.returns and len(stops) > max(2, route.locked) and stops[-1].is_idle and not stops[-2].empties:
            del stops[-1]
        if vehicle.returns and stops[-1].site != vehicle.home and not route.is_finished:
            stops.append(Stop(vehicle.home))
        if not route.is_finished:
            route = route.copy(stops)
            route.base = vehicle.home * (stops[0].site != vehicle.home)
            route = connected(world, route) or route
        yield route
        site = standing(vehicle, [route])


def is_round_trip(route: Route) -> bool:
    return route.stops[0].site == route.stops[-1].site == route.home


def has_purpose(route: Route) -> bool:
    return bool(route.done) or any(not stop.is_idle for stop in route.stops)
