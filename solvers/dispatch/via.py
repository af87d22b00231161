"""The stops that a truckload makes between its loading and its unloading."""

from dataclasses import replace

from solvers.dispatch.model import Order, Route, Stop
from solvers.dispatch.world import World


def via_stops(order: Order, made: int) -> list[Stop]:
    """Those after the first so many."""
    owed = () if order.cancelled or order.by_way_of else range(made, len(order.via))
    return [Stop(order.via[number].site, via=(order.id, number)) for number in owed]


def via_made(order: Order, stops: list[Stop]) -> int:
    """By the end of these stops, with the order on board."""
    made = 0
    for stop in stops:
        if order.id in stop.load:
            made = order.via_made.get(stop.site, 0)
        elif stop.via and made < len(order.via) and stop.site == order.via[made].site:
            made += 1
    return made


def with_via_stops(world: World, route: Route) -> Route:
    """With all that its loads are yet to make, and no others."""
    stops, owed = list[Stop](), list[Stop]()
    for i, stop in enumerate(route.stops):
        if stop.via:
            call = owed.pop(0).via if owed and owed[0].site == stop.site else None
            stops += [stop] if i < route.done else [replace(stop, via=call)] * bool(call or i < route.locked)
            continue
        if stop.unload:
            stops, owed = [*stops, *owed * (i >= route.locked and stop.site == _goal(world, stop))], []
        for name in stop.load:
            owed = via_stops(world.orders[name], world.orders[name].via_made.get(stop.site, 0))
        stops.append(stop)
    return route if stops == route.stops else route.copy(stops)


def _goal(world: World, stop: Stop) -> str:
    return world.orders[next(iter(stop.unload))].destination
