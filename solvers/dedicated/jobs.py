"""A route seen as a job: a block of one truck's time, with the starts that its windows allow."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solvers.dedicated.kernels.week import Problem
from solvers.dispatch.clock import NEVER, NIGHT, WEEK, Span
from solvers.dispatch.duties import Sheet
from solvers.dispatch.layout import Layout, needs_at
from solvers.dispatch.model import Order, Route, Vehicle
from solvers.dispatch.progress import overdue
from solvers.dispatch.timing import Hours, hours
from solvers.dispatch.world import World
from solvers.rules.alarm import alarm_in
from solvers.rules.clocks import MOST_IN_TWO_WEEKS
from solvers.rules.tables import Walk, table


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
    orders: Mapping[str, Order] | None = field(default=None, compare=False)
    """In place of the world's."""
    is_fixed: bool = False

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
        return replace(self, opens=begins, last_start=begins, closed=(), length=self.route.ends - begins, is_fixed=True)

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
        offset += stop.works * world.service_at(stop.site) + world.handling(stop, orders)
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
    if world.has_hours:
        # With rests on the way it takes longer, and may have to leave sooner.
        may_leave = max(earliest or world.earliest, hours(world, route.stops[0], orders).opens)
        opens = max(may_leave, opens - NIGHT * (1 + driving // _SHORTEST_DAY))
    return Job(route, opens, min(last_start, last_pace), spans, offset, distance, driving, orders)


def planned_job(world: World, route: Route) -> Job:
    """Of a route that has times. One that is pinned, late, or waits between two stops, stays where it is."""
    job = None if route.pinned else job_of(world, route)
    distance, driving = world.drive(route)
    return job or Job(route, 0, 0, (), 0, distance, driving).fixed()


def truck_row(world: World, vehicle: Vehicle, fixed: Sequence[Route], home_by: int = NEVER) -> Sheet:
    """The truck as it will be once its done and locked routes are over."""
    sheet, behind = Sheet(Layout(world), vehicle), max((overdue(world, route) for route in fixed), default=0)
    sheet.follow([replace(route, done=len(route.stops)) for route in fixed], world.now)
    sheet.trucks["ready"] = max(sheet.trucks["ready"][0], fixed[-1].ends + world.turnaround + behind if fixed else 0)
    sheet.trucks["ends_by"], sheet.trucks["waits_for_week"] = (
        min(home_by, world.end),
        min(world.max_week_distance, world.max_week_seconds) < NEVER,
    )
    return sheet


def _weekly_row(world: World, vehicle: Vehicle) -> Sheet:
    # Days off are dated, so they count only where the week that repeats is the first one itself.
    sheet = Sheet(
        Layout(world), replace(vehicle.rested(), terms=vehicle.terms._replace(off=vehicle.terms.off * world.repeats))
    )
    sheet.trucks["ready"], sheet.trucks["ends_by"], sheet.starts["off"] = 0, math.inf, WEEK
    if world.hours_rule(vehicle) == "eu":
        sheet.trucks["cycle_limit"] = MOST_IN_TWO_WEEKS / 2
    return sheet


def problem_of(
    world: World,
    jobs: Sequence[Job],
    trucks: Sequence[Sheet] | None,
    tied: Mapping[int, int] | None = None,
    vehicles: Sequence[Vehicle] = (),
) -> Problem:
    """Without `trucks`, a week that repeats, on the `vehicles` or on like trucks.

    `tied` gives, by position, the one truck that may run a job.
    """
    rows, closed, layout, period = [], list[Span](), Layout(world), float(WEEK if trucks is None else 0)
    for i, job in enumerate(jobs):
        first, closed = len(closed), closed + list(job.closed)
        last = min(job.last_start, job.opens + WEEK - 1) if period else job.last_start
        rows.append([job.opens, last, job.length, job.distance, (tied or {}).get(i, -1), first, len(closed)])
        own = layout.add(job.route.stops, job.orders)
        layout.require(own, [need for stop in job.route.stops for need in needs_at(world, stop, job.orders)])
        layout.visits[own.first_visit].begins_route = True
        if job.is_fixed:
            layout.forgive(own, job.route.stops)
            own.is_forgiven, own.keeps_start, own.needs = True, True, 0
    sheets = trucks or [_weekly_row(world, vehicle) for vehicle in vehicles] or [_weekly_row(world, world.kinds[0])]
    book = layout.book_for([sheet.vehicle for sheet in sheets], [(sheet.trucks, sheet.starts) for sheet in sheets])
    book = book._replace(walk=table(Walk, [Walk(repeats_after=period, crosses_routes=not period)]))
    if period:
        copies = np.arange(len(vehicles)) if vehicles else np.zeros(len(jobs) + 1, dtype=np.int64)
        book = book._replace(calendar=np.full((2, 2), math.inf), trucks=book.trucks[copies], starts=book.starts[copies])
    ready = np.where(book.trucks["ready"] < NEVER, book.trucks["ready"], math.inf)
    this_week = world.calendar.period_at(world.earliest, WEEK)
    last_week = world.calendar.period_at(max((job.opens for job in jobs), default=0), WEEK)
    weeks = range(this_week, max(this_week, min(last_week, this_week + _WEEKS_COUNTED)) + 4) if trucks else ()
    return Problem(
        jobs=np.array(rows, dtype=np.float64).reshape(-1, 7),
        closed=np.array(closed, dtype=np.float64).reshape(-1, 2),
        trucks=np.column_stack([ready, book.trucks["ends_by"]]),
        week_ends=np.array([*(world.calendar.opening(week, WEEK) for week in weeks), math.inf], dtype=np.float64),
        period=period,
        turnaround=float(world.turnaround),
        max_week_distance=world.max_week_distance + 1e-9,
        is_exact=bool(period) and _has_only_windows(world),
        book=book,
        row=np.zeros(2 * len(jobs) + 2, dtype=np.int64),
        verdicts=np.zeros(0, dtype=np.int64),
        alarm=alarm_in(world.seconds_until(0.7)),
    )


def _has_only_windows(world: World) -> bool:
    """And a limit on a week's distance."""
    limits = world.max_shift_seconds, world.max_shift_driving, world.max_wait, world.max_routes(world.kinds[0])
    return min(limits) >= NEVER and world.max_week_seconds >= WEEK and not (world.has_hours or world.trucks_differ)


def on_trucks(problem: Problem, trucks: Sequence[int]) -> Problem:
    """With only these of its trucks, in this order."""
    book, chosen = problem.book, list(trucks)
    return problem._replace(
        trucks=problem.trucks[chosen], book=book._replace(trucks=book.trucks[chosen], starts=book.starts[chosen])
    )


_SHORTEST_DAY = 8 * 3600
_WEEKS_COUNTED = 60
"""All later weeks count as one, which can only refuse more."""
