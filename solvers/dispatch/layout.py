"""Stops and vehicles as rows of the rule-book's tables."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from schemas.hours import LAWS
from solvers.dispatch.clock import NEVER, WEEK, Span
from solvers.dispatch.model import Moves, Order, Stop, Vehicle
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World
from solvers.rules.tables import Book, Floats, Job, Table, Truck, Visit, empty_book, stacked, table

_PERIODS_BACK, _PERIODS_AHEAD = 20, 40


def _limit(seconds: float) -> float:
    return seconds if seconds < NEVER else math.inf


def truck_of(world: World, vehicle: Vehicle) -> Truck:
    truck = Truck(
        ready=max(world.earliest, vehicle.free_from, vehicle.down[1] if vehicle.down else 0),
        ends_by=_limit(world.end),
        turnaround=world.turnaround,
        max_weight=world.max_weight,
        room=world.mode.room(world.fleet),
        max_distance=world.max_route_distance,
        max_seconds=_limit(world.max_route_seconds),
        max_legs=world.max_route_legs,
        max_wait=_limit(world.max_wait),
        max_routes=world.max_routes(vehicle),
        shift_rest=world.rest * (min(world.max_shift_seconds, world.max_shift_driving) < NEVER),
        max_shift=_limit(world.max_shift_seconds),
        max_shift_driving=_limit(world.max_shift_driving),
        max_week_distance=world.max_week_distance,
        max_week_seconds=_limit(world.max_week_seconds),
    )
    if rule := world.hours_rule(vehicle):
        law = LAWS[rule]
        truck.has_hours, truck.is_european, truck.cycle_days = True, rule == "eu", law.cycle_days
        truck.pause, truck.daily_rest, truck.weekly_rest = 60 * law.pause, 60 * law.daily_rest, 60 * law.weekly_rest
        truck.cycle_limit = 60 * law.cycle * (1 + vehicle.team)
        if not vehicle.team:
            truck.drive_limit, truck.shift_limit = 60 * law.drive, 60 * law.shift
            truck.break_limit = 60 * law.until_break
    return truck


def truck_table(world: World, vehicle: Vehicle) -> Table:
    key = "truck", vehicle.free_from, vehicle.down, vehicle.max_routes, vehicle.hours_of_service, vehicle.team
    if key not in world.memo:
        world.memo[key] = table(Truck, [truck_of(world, vehicle)])
    return stacked([world.memo[key]])


def lacking(vehicle: Vehicle, needs: Sequence[str]) -> list[str]:
    return [name for name in needs if name not in vehicle.features]


def needs_at(world: World, stop: Stop, orders: Mapping[str, Order] | None = None) -> list[str]:
    own = [need for name in stop.load for need in (orders or world.orders)[name].needs]
    return [*own, *world.roads.sites[stop.site].needs] if stop.works else []


def _calendar(world: World) -> Floats:
    ends = np.full((2, _PERIODS_BACK + _PERIODS_AHEAD), math.inf)
    counts_weeks = min(world.max_week_distance, world.max_week_seconds) < NEVER and not world.repeats
    counts_routes = any(world.max_routes(each) < NEVER for each in world.kinds) and not world.fleet.end
    for row, length, counts in (0, WEEK, counts_weeks), (1, world.period_seconds, counts_routes):
        first = max(0, world.calendar.period_at(world.earliest, length) - _PERIODS_BACK) + 1
        for column in range(ends.shape[1] * counts):
            ends[row, column] = world.calendar.opening(first + column, length)
    return ends


def blank_book(world: World) -> Book:
    """One for each world, which its timetables use in turn."""
    if "book" not in world.memo:
        world.memo["book"] = empty_book(1024)._replace(calendar=_calendar(world))
    book: Book = world.memo["book"]
    return book


class Layout:
    def __init__(self, world: World) -> None:
        self.world, self.visits, self.jobs = world, [Visit(), Visit()], [Job()]
        self._closed: list[Span] = []
        self._spans: dict[tuple[Span, ...], int] = {}
        self._needs: dict[tuple[str, ...], int] = {(): 0}

    def add(self, stops: Sequence[Stop], orders: Mapping[str, Order] | None = None) -> Job:
        """A job of these stops, which loads all that it unloads. Its number is the last in `jobs`."""
        world, visits, orders = self.world, self.visits, orders or self.world.orders
        job, weight, room = Job(len(visits), len(visits) + len(stops)), 0.0, 0.0
        site = last_call = stops[0].site if stops else ""
        for stop in stops:
            visit = Visit()
            if stop.site != site and (leg := world.roads.leg(site, stop.site)):
                visit.lead, job.distance, job.driving = (
                    leg.seconds,
                    job.distance + leg.distance,
                    job.driving + leg.seconds,
                )
            site = stop.site
            if stop.load or stop.unload:
                visit.opens, closes, closed = hours(world, stop, orders)
                visit.closes, visit.service = _limit(closes), world.service_at(site)
                visit.delivers = bool(stop.unload)
                if closed:
                    self._close(visit, tuple(span for span in closed if span[1] < NEVER))
                for moves, sign in (stop.unload, -1), (stop.load, 1):
                    for name, quantity in moves.items():
                        weight += sign * quantity * orders[name].weight
                        room += sign * quantity * world.mode.room_for(world.fleet, orders[name])
                job.service += visit.service
                job.weight_peak = max(job.weight_peak, weight)
            job.room_peak = max(job.room_peak, room + stop.empties)
            # A site that is only driven through ends no leg.
            if site != last_call and (stop.load or stop.unload or stop is stops[-1]):
                job.legs, last_call = job.legs + 1, site
            visits.append(visit)
        self.jobs.append(job)
        return job

    def carry(self, job: Job, out: Moves, back: Moves, home: str, orders: Mapping[str, Order] | None = None) -> None:
        """For a job of one visit: what it gets from the route's start, and what it leaves on board for home."""
        world = self.world
        job.weight_out, job.room_out = world.weight(out), sum(out.values())
        job.weight_in, job.room_in = job.weight_peak, job.room_peak = world.weight(back), sum(back.values())
        job.loads_at_home, job.unloads_at_home = bool(out), bool(back)
        job.loading_opens, job.loading_closes, _ = hours(world, Stop(home, load=out), orders)
        job.unloading_opens, job.unloading_closes, _ = hours(world, Stop(home, unload=back), orders)

    def _close(self, visit: Visit, spans: tuple[Span, ...]) -> None:
        visit.first_closed = self._spans.setdefault(spans, len(self._closed))
        visit.end_closed = visit.first_closed + len(spans)
        self._closed += spans if visit.first_closed == len(self._closed) else ()

    def require(self, job: Job, needs: Iterable[str]) -> None:
        job.needs = self._needs.setdefault(tuple(needs), len(self._needs))

    def forgive(self, job: Job, stops: Sequence[Stop]) -> None:
        """A stop that is late already may stay as late."""
        for visit, stop in zip(self.visits[job.first_visit : job.end_visit], stops, strict=True):
            visit.closes = max(visit.closes, stop.start)

    def book(self, trucks: Table, starts: Table) -> Book:
        blank = blank_book(self.world)
        closed = np.array(self._closed, dtype=np.float64) if self._closed else blank.closed
        visits, jobs = table(Visit, self.visits), table(Job, self.jobs)
        return Book(blank.distance, blank.seconds, visits, closed, jobs, trucks, starts, *blank[7:])

    def book_for(self, vehicles: Sequence[Vehicle], rows: Sequence[tuple[Table, Table]]) -> Book:
        """For a choice among trucks, each with its start, which must then have what each job needs."""
        trucks, starts = map(stacked, zip(*rows, strict=True))
        kinds = {vehicle.features: vehicle for vehicle in vehicles}
        numbers = {features: i for i, features in enumerate(kinds)}
        trucks["equipment"] = [numbers[vehicle.features] for vehicle in vehicles]
        equipped = np.array([[not lacking(kind, needs) for kind in kinds.values()] for needs in self._needs])
        return self.book(trucks, starts)._replace(equipped=equipped)
