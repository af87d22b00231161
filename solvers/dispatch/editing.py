"""Changes to one route's stops. Each returns a new route, still to be timed."""

from collections.abc import Mapping
from itertools import pairwise

from solvers.dispatch.model import Load, Route, Stop, added
from solvers.dispatch.world import World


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
    aboard: dict[str, int] = {}
    for stop in route.stops:
        aboard = added(added(aboard, stop.unload, -1), stop.load)
        if stop.load and (world.mode.overload(world, aboard, 0) or world.weight(aboard) > world.max_weight + 1e-9):
            return True
    return False


def has_purpose(route: Route) -> bool:
    return bool(route.done) or any(not stop.is_idle for stop in route.stops)
