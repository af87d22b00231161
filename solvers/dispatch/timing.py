"""When work at a stop may start, by the windows of its orders and the hours of its site."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solvers.dispatch.clock import NEVER, Span
from solvers.dispatch.model import Order, Route, Stop
from solvers.dispatch.opening import site_closed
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
    if order.place(stop.site) != order.origin or order.pickup_waived or order.cancelled:
        return Hours(ready, NEVER)
    return Hours(max(ready, order.pickup[0]), order.pickup[1])


def delivery_hours(order: Order, stop: Stop) -> Hours:
    if stop.site in order.ready:
        return Hours(0, order.ready[stop.site])
    if order.place(stop.site) != order.destination or order.cancelled:
        return Hours(0, NEVER)
    # A span that never reopens is the window's close.
    closes = min((shuts for shuts, reopens in order.closed if reopens == NEVER), default=NEVER)
    return Hours(order.delivery[0], min(closes, order.delivery[1]), order.closed)


def via_hours(order: Order, stop: Stop) -> Hours:
    via = None if order.cancelled else order.via_at(stop)
    return Hours(*via.window) if via else Hours(0, NEVER)


def windows_at(stop: Stop, orders: Mapping[str, Order]) -> Iterator[tuple[str, str, Hours]]:
    """Each with its rule and its order."""
    for name in stop.unload:
        yield "delivery_window", name, delivery_hours(orders[name], stop)
    for name in stop.load:
        yield "pickup_window", name, pickup_hours(orders[name], stop)
    if stop.via:
        yield "via_window", stop.via[0], via_hours(orders[stop.via[0]], stop)


def hours(world: World, stop: Stop, orders: Mapping[str, Order] | None = None) -> Hours:
    opens, closes, closed = 0, NEVER, list[Span]()
    for _, _, own in windows_at(stop, orders or world.orders):
        opens, closes = max(opens, own.opens), min(closes, own.closes)
        closed += own.closed
    if world.has_site_hours and stop.works and (spans := site_closed(world, stop.site)):
        if not closed:
            return Hours(opens, min(closes, spans[-1][0]), spans)
        closes, closed = min(closes, spans[-1][0]), [*closed, *spans]
    return Hours(opens, closes, sorted(closed))


def lateness(stop: Stop, orders: Mapping[str, Order]) -> int:
    """Against the windows as the orders state them."""
    closes = via_hours(orders[stop.via[0]], stop).closes if stop.via else NEVER
    for name in stop.load:
        if stop.start > orders[name].pickup[1]:
            closes = min(closes, pickup_hours(orders[name], stop).closes)
    for name in stop.unload:
        order = orders[name]
        if stop.start > order.delivery[1] and order.place(stop.site) == order.destination and not order.cancelled:
            closes = min(closes, order.delivery[1])
    return max(0, stop.start - closes)


def latest_start(world: World, route: Route) -> int:
    """No later start keeps its windows and the fleet's end, even with no rest."""
    latest, onward = world.end, None
    for stop in reversed(route.stops):
        drive = world.roads.drive((stop.site, onward.site)).seconds if onward else 0
        latest, onward = hours(world, stop).last_until(latest - drive - world.service(stop)), stop
    return latest
