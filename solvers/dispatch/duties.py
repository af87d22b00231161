"""A duty is one vehicle's routes in order: how they follow each other, with turnarounds and rests."""

from collections.abc import Iterable, Sequence

from solvers.dispatch.clock import NEVER
from solvers.dispatch.model import Route, Vehicle, Worked
from solvers.dispatch.progress import overdue
from solvers.dispatch.timing import time_onward, time_unstarted
from solvers.dispatch.world import World


def worked(world: World, route: Route) -> Worked:
    distance, driving = world.drive(route)
    return Worked(route.begins, route.ends, driving, distance)


class Shift:
    """Work since a vehicle's last full rest."""

    def __init__(self, world: World, history: Iterable[Worked]) -> None:
        self._rest = world.rest
        self.begins, self.ends, self.driving = 0, -NEVER, 0
        for work in history:
            self.add(work)

    def continues_with(self, work: Worked) -> bool:
        return work.begins - self.ends < self._rest

    def add(self, work: Worked) -> None:
        if not self.continues_with(work):
            self.begins, self.driving = work.begins, 0
        self.ends = work.ends
        self.driving += work.driving


def time_duty(world: World, vehicle: Vehicle, routes: Sequence[Route]) -> list[Route]:
    """The routes, timed. What is done stands, and a route that may still wait does so for a rest that is due."""
    shift, behind, timed = Shift(world, vehicle.history), 0, []
    for route in routes:
        if not route.is_finished:
            route = route.copy()
            route.vehicle = vehicle.id
            free = shift.ends + world.turnaround
            if route.locked:
                if not route.done:
                    route.stops[0].arrive = max(route.stops[0].arrive, free)
                time_onward(world, route, route.done)
                behind = max(behind, overdue(world, route))
            else:
                # Waiting on an overdue report holds new work back, but does not slide routes already given out.
                _time_waiting(world, vehicle, route, shift, max(free, min(free + behind, route.begins or NEVER)))
                behind = 0
        shift.add(worked(world, route))
        timed.append(route)
    return timed


def _time_waiting(world: World, vehicle: Vehicle, route: Route, shift: Shift, free: int) -> None:
    # A route that a driver already has does not jump into the freeze, and a pinned one does not move up at all.
    notice = route.begins if route.pinned else min(route.begins, world.now + world.freeze)
    earliest = max(world.earliest, notice, free, route.held_until, vehicle.free_from)
    if vehicle.down:
        earliest = max(earliest, vehicle.down[1])
    time_unstarted(world, route, earliest)
    work = worked(world, route)
    if shift.continues_with(work) and (
        work.ends - shift.begins > world.max_shift_seconds or shift.driving + work.driving > world.max_shift_driving
    ):
        time_unstarted(world, route, shift.ends + world.rest)


def duties_of(routes: Iterable[Route]) -> dict[str, list[Route]]:
    """A state lists each vehicle's routes in the order driven."""
    duties: dict[str, list[Route]] = {}
    for route in routes:
        if route.vehicle:
            duties.setdefault(route.vehicle, []).append(route)
    return duties
