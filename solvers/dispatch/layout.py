"""Stops and vehicles as rows of the rule-book's tables."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from schemas.hours import LAWS
from solvers.dispatch.clock import NEVER, WEEK, Span
from solvers.dispatch.model import Moves, Order, Stop, Vehicle
from solvers.dispatch.opening import merged, site_closed, vehicle_off
from solvers.dispatch.timing import hours, windows_at
from solvers.dispatch.world import Limits, World
from solvers.rules.tables import MOST_MEASURES, Book, Dock, Floats, Job, Table, Truck, Visit, empty_book, stacked, table

_PERIODS_BACK, _PERIODS_AHEAD = 20, 40


def _limit(seconds: float) -> float:
    return seconds if seconds < NEVER else math.inf


def max_load(world: World, limits: Limits) -> tuple[float, ...]:
    return *(measure.limit(limits) for measure in world.measures), *[math.inf] * (MOST_MEASURES - len(world.measures))


def peak_load(world: World, stops: Sequence[Stop], orders: Mapping[str, Order], with_empties: bool) -> list[float]:
    """By measure, the most that is on board."""
    peaks = []
    for rule, _, of_unit, _ in world.measures:
        load, peak, counts_empties = 0.0, 0.0, with_empties and rule == "room"
        for stop in stops:
            for name, quantity in stop.unload.items():
                load -= quantity * of_unit(orders[name])
            for name, quantity in stop.load.items():
                load += quantity * of_unit(orders[name])
            peak = max(peak, load + stop.empties * counts_empties)
        peaks.append(peak)
    return peaks


def truck_of(world: World, vehicle: Vehicle) -> Truck:
    limits = world.limits(vehicle)
    truck = Truck(
        ready=max(world.earliest, vehicle.free_from, vehicle.back_at, world.called_from(vehicle.id)),
        ends_by=_limit(world.end),
        turnaround=world.turnaround,
        max_load=max_load(world, limits),
        max_distance=limits.max_distance,
        max_seconds=_limit(limits.max_seconds),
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
    driver = vehicle.free_from, vehicle.back_at, vehicle.hours_of_service, vehicle.team, world.called_from(vehicle.id)
    key = "truck", driver, vehicle.max_routes, vehicle.terms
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
        self._nothing = [0.0] * len(world.measures)
        self._loads = [self._nothing * 3]
        self._closed: list[Span] = []
        self._spans: dict[tuple[tuple[Span, ...], bool], tuple[int, int]] = {}
        self._needs: dict[tuple[str, ...], int] = {(): 0}
        self._orders: dict[object, int] = {}

    def add(self, stops: Sequence[Stop], orders: Mapping[str, Order] | None = None) -> Job:
        """A job of these stops, which loads all that it unloads. Its number is the last in `jobs`."""
        world, visits, orders = self.world, self.visits, orders or self.world.orders
        job = Job(len(visits), len(visits) + len(stops))
        site = last_call = stops[0].site if stops else ""
        for stop in stops:
            visit, works = Visit(), stop.works
            if stop.site != site and (leg := world.roads.leg(site, stop.site)):
                visit.lead = leg.seconds
                job.distance, job.driving = job.distance + leg.distance, job.driving + leg.seconds
            site = stop.site
            if works:
                visit.opens, closes, closed = hours(world, stop, orders)
                visit.closes, visit.handling, visit.delivers = (
                    _limit(closes),
                    world.handling(stop, orders),
                    bool(stop.unload),
                )
                visit.service = world.service_at(site) + visit.handling
                if closed:
                    visit.first_closed, visit.end_closed = self._rows_of(tuple(closed), False)
                job.service, job.last_opening = job.service + visit.service, max(job.last_opening, visit.opens)
                job.meets_closed_hours |= bool(closed)
            # A site that is only driven through ends no leg.
            if site != last_call and (works or stop is stops[-1]):
                job.legs, last_call = job.legs + 1, site
            visits.append(visit)
        self.jobs.append(job)
        self._loads.append(self._nothing * 2 + peak_load(world, stops, orders, True))
        return job

    def name_orders(self, job: Job, stops: Sequence[Stop]) -> None:
        """So that an order's own minutes count once where several jobs are parts of it."""
        for visit, stop in zip(self.visits[job.first_visit : job.end_visit], stops, strict=True):
            visit.order = self._orders.setdefault((*stop.load, "", *stop.unload), 1 + len(self._orders))

    def _amounts(self, moves: Moves) -> list[float]:
        orders = self.world.orders
        if not moves:
            return self._nothing
        return [
            sum(each.of_unit(orders[name]) * count for name, count in moves.items()) for each in self.world.measures
        ]

    def keep_aboard(self, number: int, out: Moves, back: Moves) -> None:
        """What the job gets from its route's start, and what it leaves on board; negative for a pair's delivery."""
        added = self._amounts(back)
        self._loads[number] = self._amounts(out) + added + [max(0.0, amount) for amount in added]

    def carry(self, number: int, out: Moves, back: Moves, home: str, orders: Mapping[str, Order] | None = None) -> None:
        """For a job of one visit: what is loaded for it at home, and what it sends there."""
        job, orders = self.jobs[number], orders or self.world.orders
        self.keep_aboard(number, out, back)
        job.loads_at_home, job.unloads_at_home = bool(out), bool(back)
        for rule, name, (opens, closes, _) in windows_at(Stop(home, load=out, unload=back), orders):
            if rule == "pickup_window":
                job.loading_opens, job.loading_closes = max(job.loading_opens, opens), min(job.loading_closes, closes)
                job.loading += orders[name].pickup_seconds
            else:
                job.unloading_opens, job.unloading_closes = (
                    max(job.unloading_opens, opens),
                    min(job.unloading_closes, closes),
                )
                job.unloading += orders[name].delivery_seconds

    def _rows_of(self, spans: tuple[Span, ...], keeps_last: bool = True) -> tuple[int, int]:
        """A visit needs no span that never ends: that is its window's close."""
        if (spans, keeps_last) not in self._spans:
            first = len(self._closed)
            self._closed += merged(span for span in spans if keeps_last or span[1] < NEVER)
            self._spans[spans, keeps_last] = first, len(self._closed)
        return self._spans[spans, keeps_last]

    def docks(self, sites: Sequence[str], homes: Collection[str]) -> Table:
        """With a last one that stands for nowhere."""
        world = self.world
        docks = [
            Dock(world.service_at(site), *self._rows_of(site_closed(world, site) if site in homes else ()))
            for site in sites
        ]
        return table(Dock, [*docks, Dock()])

    def require(self, job: Job, needs: Iterable[str]) -> None:
        job.needs = self._needs.setdefault(tuple(needs), len(self._needs))

    def forgive(self, job: Job, stops: Sequence[Stop]) -> None:
        """A stop that is late already may stay as late."""
        for visit, stop in zip(self.visits[job.first_visit : job.end_visit], stops, strict=True):
            visit.closes = max(visit.closes, stop.start)

    def book(self, vehicles: Sequence[Vehicle], trucks: Table, starts: Table) -> Book:
        blank = blank_book(self.world)
        for number, vehicle in enumerate(vehicles):
            if off := vehicle_off(self.world, vehicle):
                trucks["first_off"][number], trucks["end_off"][number] = self._rows_of(off)
        loads = np.array(self._loads).reshape(len(self.jobs), 3, -1)
        closed = np.array(self._closed, dtype=np.float64) if self._closed else blank.closed
        visits, jobs = table(Visit, self.visits), table(Job, self.jobs)
        return Book(blank.distance, blank.seconds, visits, closed, jobs, loads, trucks, starts, *blank[8:])

    def book_for(self, vehicles: Sequence[Vehicle], rows: Sequence[tuple[Table, Table]]) -> Book:
        """For a choice among trucks, each with its start, which must then have what each job needs."""
        trucks, starts = map(stacked, zip(*rows, strict=True))
        kinds = {vehicle.features: vehicle for vehicle in vehicles}
        numbers = {features: i for i, features in enumerate(kinds)}
        trucks["equipment"] = [numbers[vehicle.features] for vehicle in vehicles]
        equipped = np.array([[not lacking(kind, needs) for kind in kinds.values()] for needs in self._needs])
        return self.book(vehicles, trucks, starts)._replace(equipped=equipped)
