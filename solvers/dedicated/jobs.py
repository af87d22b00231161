"""A route seen as a job: a block of one truck's time, with the starts that its windows allow."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvers.dedicated.kernels.week import Problem
from solvers.dispatch.clock import NEVER, WEEK, Span
from solvers.dispatch.duties import Shift, worked
from solvers.dispatch.model import Order, Route, Vehicle
from solvers.dispatch.progress import overdue
from solvers.dispatch.timing import Hours, hours
from solvers.dispatch.world import World


@dataclass(frozen=True, slots=True)
class Job:
    """Its pace is the start from which it never waits. Leaving before that, it waits on the way."""

    route: Route
    opens: int
    last_start: int
    closed: tuple[Span, ...]
    length: int
    distance: float
    driving: int

    @property
    def name(self) -> str:
        return ", ".join(self.route.carried())

    @property
    def first_start(self) -> int:
        return min(self.opens, self.last_start)

    def soon(self, seconds: int = WEEK) -> "Job":
        """With a deadline, if it has none of its own."""
        return self if self.last_start < NEVER // 2 else replace(self, last_start=self.opens + seconds - 1)

    def fixed(self) -> "Job":
        begins = self.route.begins
        return replace(self, opens=begins, last_start=begins, closed=(), length=self.route.ends - begins)

    def starting(self, time: int) -> Route:
        return replace(self.route, held_until=time)


def job_of(world: World, route: Route, orders: Mapping[str, Order] | None = None, earliest: int = 0) -> Job | None:
    """None if no start can keep its windows and its limits."""
    opens, last_pace, closed, offset = earliest or world.earliest, NEVER, list[Span](), 0
    for i, stop in enumerate(route.stops):
        leg = world.roads.leg(route.stops[max(0, i - 1)].site, stop.site)
        if leg is None:
            return None
        offset += leg.seconds
        allowed = hours(world, stop, orders)
        opens = max(opens, allowed.opens - offset)
        closed += [(shuts - offset, reopens - offset) for shuts, reopens in allowed.closed if reopens < NEVER]
        if i and allowed.closes < NEVER:
            last_pace = min(last_pace, allowed.closes - offset)
        offset += world.service(stop)
    distance, driving = world.drive(route)
    longest = world.longest_route_seconds
    last_start = hours(world, route.stops[0], orders).closes
    last_pace = min(last_pace, world.end - offset, last_start + longest - offset)
    paces = Hours(opens, last_pace, sorted(closed))
    opens, last_pace = paces.first_from(opens), paces.last_until(last_pace)
    too_far = distance > world.longest_route_distance + 1e-9
    if too_far or offset > longest or driving > world.max_shift_driving:
        return None
    if opens > last_pace or last_start < (earliest or world.earliest):
        return None
    spans = tuple(span for span in paces.closed if span[1] > opens)
    return Job(route, opens, min(last_start, last_pace), spans, offset, distance, driving)


def planned_job(world: World, route: Route) -> Job:
    """Of a route that has times. One that is pinned, late, or waits between two stops, stays where it is."""
    job = None if route.pinned else job_of(world, route)
    distance, driving = world.drive(route)
    return job or Job(route, 0, 0, (), 0, distance, driving).fixed()


def truck_row(world: World, vehicle: Vehicle, fixed: Sequence[Route], home_by: int = NEVER) -> list[float]:
    """What the truck has behind it once its done and locked routes are over."""
    past = [*vehicle.history, *(worked(world, route) for route in fixed)]
    shift, behind = Shift(world, past), max((overdue(world, route) for route in fixed), default=0)
    ready = max(
        world.earliest,
        shift.ends + world.turnaround + behind,
        vehicle.free_from,
        vehicle.down[1] if vehicle.down else 0,
    )
    week = world.calendar.period_at(past[-1].begins if past else world.earliest, WEEK)
    this_week = [work for work in past if work.begins >= world.calendar.opening(week, WEEK)]
    seconds = sum(work.ends - work.begins + world.turnaround for work in this_week)
    distance = sum(work.distance for work in this_week)
    return [
        ready if ready < NEVER else math.inf,
        shift.begins,
        shift.driving,
        shift.ends,
        world.calendar.opening(week + 1, WEEK),
        distance,
        seconds,
        home_by,
    ]


def problem_of(
    world: World, jobs: Sequence[Job], trucks: Sequence[Sequence[float]] | None, tied: Mapping[int, int] | None = None
) -> Problem:
    """Without `trucks`, a week that repeats. `tied` gives, by position, the one truck that may run a job."""
    table, closed = [], list[Span]()
    for i, job in enumerate(jobs):
        first, closed = len(closed), closed + list(job.closed)
        last = job.last_start if trucks is not None else min(job.last_start, job.opens + WEEK - 1)
        table.append(
            [job.opens, last, job.length, job.distance, job.driving, (tied or {}).get(i, -1), first, len(closed)]
        )
    this_week = world.calendar.period_at(world.earliest, WEEK)
    last_week = world.calendar.period_at(max((job.opens for job in jobs), default=0), WEEK)
    weeks = range(this_week, max(this_week, min(last_week, this_week + _WEEKS_COUNTED)) + 4) if trucks else ()
    return Problem(
        jobs=np.array(table, dtype=np.float64).reshape(-1, 8),
        closed=np.array(closed, dtype=np.float64).reshape(-1, 2),
        trucks=np.array(trucks or [], dtype=np.float64).reshape(-1, 8),
        week_ends=np.array([*(world.calendar.opening(week, WEEK) for week in weeks), math.inf], dtype=np.float64),
        period=float(WEEK if trucks is None else 0),
        turnaround=float(world.turnaround),
        rest=float(world.rest),
        max_shift=float(world.max_shift_seconds),
        max_driving=float(world.max_shift_driving),
        max_week_distance=world.max_week_distance + 1e-9,
        max_week_seconds=float(world.max_week_seconds),
    )


_WEEKS_COUNTED = 60
"""All later weeks count as one, which can only refuse more."""
