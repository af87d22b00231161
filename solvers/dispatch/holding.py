"""`departure: late`: trucks wait, at home and at stops, so that orders still to come can join them.

Planning sees every duty at its earliest times. The waits are put in afterwards, and last until the duty next changes.
"""

from collections.abc import Sequence

from solvers.dispatch.breaches import WAITING, repeat_breaches, violated
from solvers.dispatch.clock import DAY, NIGHT
from solvers.dispatch.duties import time_duty, timetable
from solvers.dispatch.editing import is_overloaded
from solvers.dispatch.model import Route, Stop, Vehicle, added
from solvers.dispatch.opening import vehicle_off
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World

_IN_HAND, _AT_THE_LAST = 0.08, 0.3
"""The share of a working day that a truck has in hand as it leaves, and how much of that is left by its last stop."""
_USUAL_WAIT_SECONDS = 2 * 3600
_ATTEMPTS = (1, True), (1, False), (0.5, False), (0.25, False)
"""How much of the wait, and whether also at stops. Rests and limits on shifts may allow less than the windows do."""


def at_earliest(world: World, vehicle: Vehicle, duty: list[Route]) -> list[Route]:
    """A pinned route keeps its waits, unless the duty then breaks a rule."""
    if any(route.pinned for route in duty) and any(not b.route.is_finished for b in violated(world, vehicle, duty)):
        return time_duty(world, vehicle, [_without_waits(world, route) if route.pinned else route for route in duty])
    return time_duty(world, vehicle, duty) if any(route.is_open for route in duty) else duty


def _without_waits(world: World, route: Route) -> Route:
    route = route.copy()
    for stop in route.stops[max(1, route.done) :]:
        stop.depart = min(stop.depart, world.now)
    return route


def held_back(world: World, vehicle: Vehicle, duty: list[Route], home_by: int) -> list[Route]:
    """The duty must be at its earliest times. One that is late, or that others wait for, does not wait."""
    ahead = [route for route in duty if not route.is_finished]
    orders = (world.orders[name] for route in ahead for name in route.carried())
    if not ahead or any(order.stranded or order.ready for order in orders):
        return duty
    if any(not breach.route.is_finished for breach in violated(world, vehicle, duty)):
        return duty
    for share, at_stops in _ATTEMPTS:
        routes, ends_by = list(duty), home_by
        for position in range(len(duty) - 1, len(duty) - len(ahead) - 1, -1):
            routes[position], begins = _with_waits(world, vehicle, duty[position], ends_by, share, at_stops)
            ends_by = begins - world.turnaround
        timed, breaches = timetable(world, vehicle, routes)
        breaches += repeat_breaches(world, vehicle, timed)
        if _is_harmless(duty, timed) and timed[-1].ends <= home_by and all(each.rule == WAITING for each in breaches):
            for old, new in zip(ahead, timed[-len(ahead) :], strict=True):
                new.held_until = old.held_until
                for was, stop in zip(old.stops, new.stops, strict=True):
                    stop.depart_after = was.depart_after
            return timed
    return duty


def _is_harmless(duty: Sequence[Route], timed: Sequence[Route]) -> bool:
    def nights(route: Route) -> int:
        return sum(rest.kind != "break" for rest in route.rests)

    return all(
        nights(new) <= nights(old) and len(new.stops) == len(old.stops) and (old.is_free or new.begins == old.begins)
        for old, new in zip(duty, timed, strict=True)
    )


def _day_ends(world: World, vehicle: Vehicle, route: Route) -> int:
    """Work with no deadline is not put off beyond its half of the day."""
    ends = min([world.end, *(begins for begins, _ in vehicle_off(world, vehicle) if begins >= route.ends)])
    orders = [world.orders[name] for name in route.carried()]
    is_due = orders and all(order.has_deadline and not order.cancelled for order in orders)
    return ends if is_due or ends - route.ends <= DAY else _half_day_ends(world, route.ends)


def _half_day_ends(world: World, time: int) -> int:
    return world.calendar.opening(world.calendar.period_at(time - 1, NIGHT) + 1, NIGHT)


def _can_take_more(world: World, route: Route, served: int) -> bool:
    """After so many stops. A truck that is full, or has a full load on board, gains nothing by waiting."""
    aboard, orders = route.aboard(served), world.orders
    if world.mode.mixes_loads and served < len(route.stops) - 1:
        return True
    calls = (order for order in orders.values() if order.origin != route.home)
    smallest = min(calls, key=lambda order: order.weight, default=None) or next(iter(orders.values()))
    return not is_overloaded(world, route.copy([Stop(route.home, added(aboard, {smallest.id: 1}))]))


def _with_waits(
    world: World, vehicle: Vehicle, route: Route, ends_by: int, share: float, at_stops: bool
) -> tuple[Route, int]:
    """Also returns when it is then to begin."""
    if not route.is_open:
        return route, route.begins
    limits, day_ends = world.limits(vehicle), _day_ends(world, vehicle, route)
    in_hand = _IN_HAND * min(NIGHT, world.end - world.calendar.start)
    latest = _latest_departures(world, route, min(ends_by + int(in_hand), day_ends))
    route, first = route.copy(), route.stops[0]
    later = max(0, int(share * (latest[0] - in_hand - first.depart))) if route.is_free else 0
    begins = route.begins + later
    if later:
        route.held_until = begins
    # A driver who is paid by the hour, or whose shift is running, waits only at home.
    if at_stops and not (limits.per_hour or world.hours_rule(vehicle)):
        longest = min(limits.max_seconds, world.max_shift_seconds)
        # No window bounds the way home.
        if day_ends - route.ends - later > DAY:
            day_ends = _half_day_ends(world, route.ends + later)
        latest = _latest_departures(world, route, min(ends_by, day_ends, begins + longest))
        longest_wait = _USUAL_WAIT_SECONDS if world.fleet.rules.max_wait_minutes is None else world.max_wait
        takes, waited = [stop.depart - stop.arrive for stop in route.stops], later
        for i in range(max(route.done, route.is_free), len(route.stops) - 1):
            stop, to_go = route.stops[i], 1 - i / (len(route.stops) - 2 or 1)
            leaves = int(latest[i] - in_hand * (_AT_THE_LAST + (1 - _AT_THE_LAST) * to_go))
            leaves = min(leaves, stop.arrive + max(takes[i], longest_wait) + waited)
            if leaves > stop.depart >= world.now and _can_take_more(world, route, i + 1):
                stop.depart_after = max(stop.depart_after, leaves)
    return route, begins


def _latest_departures(world: World, route: Route, ends_by: int) -> list[int]:
    """From each stop, for the windows ahead of it and with the rests that it has now."""
    leaves, latest = ends_by, [ends_by]
    for stop, before in zip(route.stops[:0:-1], route.stops[-2::-1], strict=True):
        starts = hours(world, stop).last_until(leaves - world.service(stop))
        rests = sum(rest.ends - rest.begins for rest in stop.road_rests)
        leaves = starts - rests - stop.delay - world.roads.drive((before.site, stop.site)).seconds
        latest.append(leaves)
    first = route.stops[0]
    if route.is_free:
        latest[-1] = hours(world, first).last_until(leaves - world.service(first)) + world.service(first)
    return latest[::-1]
