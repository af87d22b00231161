"""What is done and what is locked, from the clock or from drivers' reports."""

from dataclasses import replace

from solvers.dispatch.model import Route, Stop
from solvers.dispatch.world import World


def stops_done(world: World, route: Route, time: int) -> int:
    if route.broken_down:
        return len(route.stops)
    estimates = world.fleet.progress == "estimated"
    for i in range(len(route.stops), 0, -1):
        stop = route.stops[i - 1]
        if stop.implied or stop.completed_at is not None or (estimates and stop.depart < time):
            return i
    return 0


def with_progress(world: World, route: Route) -> Route:
    done = locked = stops_done(world, route, world.now)
    for i, stop in enumerate(route.stops[done:], done):
        driven_to = i > 0 and (i == done or route.stops[i - 1].depart < world.now)
        if not (driven_to or stop.arrived_at is not None or (world.now and stop.arrive < world.now + world.freeze)):
            break
        locked = i + 1
    return route if (done, locked) == (route.done, route.locked) else replace(route, done=done, locked=locked)


def first_open_stop(world: World, route: Route) -> int:
    """The first stop that can take more work: also the one being driven to or worked at, unless it is frozen."""
    if route.done < route.locked:
        stop, frozen_until = route.stops[route.locked - 1], world.now + world.freeze
        is_there = stop.arrived_at is not None or stop.arrive < world.now
        if (stop.start + world.service(stop) if is_there else stop.arrive) >= frozen_until:
            return route.locked - 1
    return route.locked


def is_only_held(world: World, route: Route, stop: Stop, at: int) -> bool:
    """Its work there is taken to be done, and it waits for orders still to come."""
    is_held = world.holds_back and stop is not route.stops[-1] and stop.depart_after < stop.depart
    return is_held and world.fleet.progress == "estimated" and stop.start + world.service(stop) <= at < stop.depart


def overdue(world: World, route: Route) -> int:
    """How long ago the next stop should have been reported as completed."""
    return 0 if route.is_finished or not route.locked else max(0, world.now - route.stops[route.done].depart)
