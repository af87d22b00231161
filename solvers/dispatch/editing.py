"""Changes to one route's stops. Each returns a new route, still to be timed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from solvers.dispatch.layout import truck_table
from solvers.dispatch.model import Load, Route, Stop, Vehicle, added
from solvers.dispatch.world import World
from solvers.rules.cargo import overloads


def direct_route(load: Load, home: str) -> Route:
    moves = {load.order.id: load.quantity}
    stops = [Stop(home), Stop(load.site, load=moves), Stop(load.order.goal, unload=moves), Stop(home)]
    return Route([*stops[load.site == home : 3], *stops[3 + (load.order.goal == home) :]])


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
    return route


def without_idle_stops(world: World, route: Route) -> Route:
    """Where the stops on either side have no road between them, the idle one stays as a place to drive through."""
    stops = route.stops[: max(1, route.locked)]
    for i in range(len(stops), len(route.stops)):
        stop = route.stops[i]
        if stop is route.stops[-1] or not stop.is_idle or not _joins(world, stops[-1], route.stops[i + 1]):
            stops.append(stop)
    return connected(world, route.copy(stops)) or route


def _joins(world: World, here: Stop, there: Stop) -> bool:
    return world.mode.passes_through_sites or world.roads.leg(here.site, there.site) is not None


def connected(world: World, route: Route) -> Route | None:
    """With a road on every leg, through other sites if the mode allows it."""
    stops = route.stops[:1]
    for here, there in pairwise(route.stops):
        if not world.roads.leg(here.site, there.site):
            between = world.roads.sites_between(here.site, there.site) if world.mode.passes_through_sites else None
            if between is None:
                return None
            stops += [Stop(site) for site in between]
        stops.append(there)
    return route if len(stops) == len(route.stops) else route.copy(stops)


def is_overloaded(world: World, route: Route) -> bool:
    """By its loads alone: its empties are arranged to fit."""
    weight = room = heaviest = fullest = 0.0
    for stop in route.stops:
        for moves, sign in (stop.unload, -1), (stop.load, 1):
            for name, quantity in moves.items():
                weight += sign * quantity * world.orders[name].weight
                room += sign * quantity * world.mode.room_for(world.fleet, world.orders[name])
        heaviest, fullest = max(heaviest, weight), max(fullest, room)
    return overloads(truck_table(world, world.kinds[0]), heaviest, fullest)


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
