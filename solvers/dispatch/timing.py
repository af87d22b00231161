"""When a route reaches, serves and leaves its stops. These functions write the times in place."""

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


def _drive_seconds(world: World, here: Stop, there: Stop) -> int:
    leg = world.roads.leg(here.site, there.site)
    return leg.seconds if leg else 0


def time_unstarted(world: World, route: Route, earliest: int) -> None:
    """Gets home as early as it can, and leaves as late as that allows, so that no wait is needless."""
    stops = route.stops
    allowed = [hours(world, stop) for stop in stops]
    services = [world.service(stop) for stop in stops]
    drives = [_drive_seconds(world, stops[i], stops[i + 1]) for i in range(len(stops) - 1)] + [0]

    def run(time: int) -> bool:
        waits = False
        for stop, stop_hours, service, drive in zip(stops, allowed, services, drives, strict=True):
            stop.arrive, stop.start = time, stop_hours.first_from(time)
            stop.depart = max(stop.start + service, stop.depart_after)
            waits = waits or stop.start > time
            time = stop.depart + drive
        return waits

    if run(max(allowed[0].first_from(earliest), stops[0].depart_after - services[0])):
        latest = stops[-1].start
        for i in range(len(stops) - 2, -1, -1):
            latest = max(stops[i].start, allowed[i].last_until(latest - drives[i] - services[i]))
        run(latest)


def time_onward(world: World, route: Route, first: int, keeps_past: bool = True) -> None:
    """Times the stops from `first` on. With `keeps_past`, nothing moves to before now that was not there already."""
    stops, now = route.stops, world.now if keeps_past else 0
    for i in range(first, len(stops)):
        stop = stops[i]
        if stop.arrived_at is not None:
            stop.arrive = stop.arrived_at
        elif i > first or (i and keeps_past):
            reached = stops[i - 1].depart + _drive_seconds(world, stops[i - 1], stop)
            stop.arrive = max(reached, stop.arrive_after, min(stop.arrive, now))
        # A driver who checks in early still leaves as planned.
        not_before = min(stop.start, now) if i else stop.start
        stop.start = hours(world, stop).first_from(max(stop.arrive, not_before))
        if stop.completed_at is None:
            stop.depart = max(stop.start + world.service(stop), stop.depart_after, min(stop.depart, now))
        else:
            stop.depart = stop.completed_at


def latest_start(world: World, route: Route) -> int:
    """The last start that keeps its windows and the fleet's end."""
    latest, onward = world.end, None
    for stop in reversed(route.stops):
        drive = _drive_seconds(world, stop, onward) if onward else 0
        latest, onward = hours(world, stop).last_until(latest - drive - world.service(stop)), stop
    return latest
