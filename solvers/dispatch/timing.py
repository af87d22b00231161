"""When work at a stop may start, by the windows of its orders."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from solvers.dispatch.clock import NEVER, Span
from solvers.dispatch.model import Order, Route, Stop
from solvers.dispatch.world import World


class Hours(NamedTuple):
    """When work at a stop may start."""

    opens: int
    closes: int
    closed: Sequence[Span] = ()

    def first_from(self, time: int) -> int:
        time = max(time, self.opens)
        for shuts, reopens in self.closed:
            if shuts < time < reopens < NEVER:
                time = reopens
        return time

    def last_until(self, time: int) -> int:
        time = min(time, self.closes)
        for shuts, reopens in sorted(self.closed, key=lambda closed: -closed[1]):
            if shuts < time < reopens:
                time = shuts
        return time


def pickup_hours(order: Order, stop: Stop) -> Hours:
    ready = order.ready.get(stop.site, 0)
    if ready and stop.load[order.id] <= order.from_stock.get(stop.id, 0):
        ready = 0
    if stop.site != order.origin or order.pickup_waived or order.cancelled:
        return Hours(ready, NEVER)
    return Hours(max(ready, order.pickup[0]), order.pickup[1])


def delivery_hours(order: Order, stop: Stop) -> Hours:
    if stop.site in order.ready:
        return Hours(0, order.ready[stop.site])
    if stop.site != order.destination or order.cancelled:
        return Hours(0, NEVER)
    # A span that never reopens is the window's close.
    closes = min((shuts for shuts, reopens in order.closed if reopens == NEVER), default=NEVER)
    return Hours(order.delivery[0], min(closes, order.delivery[1]), order.closed)


def hours(world: World, stop: Stop, orders: Mapping[str, Order] | None = None) -> Hours:
    opens, closes, closed = 0, NEVER, list[Span]()
    for moves, hours_of in (stop.load, pickup_hours), (stop.unload, delivery_hours):
        for name in moves:
            own = hours_of((orders or world.orders)[name], stop)
            opens, closes = max(opens, own.opens), min(closes, own.closes)
            closed += own.closed
    return Hours(opens, closes, sorted(closed))


def latest_start(world: World, route: Route) -> int:
    """No later start keeps its windows and the fleet's end, even with no rest."""
    latest, onward = world.end, None
    for stop in reversed(route.stops):
        drive = world.roads.drive((stop.site, onward.site)).seconds if onward else 0
        latest, onward = hours(world, stop).last_until(latest - drive - world.service(stop)), stop
    return latest
