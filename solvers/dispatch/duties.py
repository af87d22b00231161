"""A duty is one vehicle's routes in order. The rule-book gives it its times and rests, and says what it breaks."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.dispatch.clock import NEVER, WEEK
from solvers.dispatch.editing import anchored
from solvers.dispatch.layout import Layout, blank_book, lacking, needs_at, truck_table
from solvers.dispatch.logbook import Front, run_clocks, settle_past, spells_of, with_rest
from solvers.dispatch.model import Route, Spell, Stop, Vehicle, Worked
from solvers.dispatch.progress import overdue
from solvers.dispatch.timing import windows_at
from solvers.dispatch.world import World
from solvers.rules import trail
from solvers.rules.tables import HOME, Duty, Entry, Job, Table, Visit, blank, stacked, table
from solvers.rules.walking import schedule

_FRESH = table(Duty, [Duty()])


class Breach(NamedTuple):
    """`rule` is the field that is broken. `amount` is in seconds where that field is in minutes, or is a time."""

    route: Route
    rule: str
    amount: float
    order: str = ""
    site: str = ""
    limit: float = 0

    @property
    def key(self) -> tuple[str, str, str]:
        return self.route.id, self.rule, self.order


def worked(world: World, route: Route) -> Worked:
    distance, driving = world.drive(route)
    return Worked(route.begins, route.ends, driving, distance)


def duties_of(routes: Iterable[Route]) -> dict[str, list[Route]]:
    """A state lists each vehicle's routes in the order driven."""
    duties: dict[str, list[Route]] = {}
    for route in routes:
        if route.vehicle:
            duties.setdefault(route.vehicle, []).append(route)
    return duties


class Sheet:
    """One vehicle's routes on a layout, each as one job."""

    def __init__(self, layout: Layout, vehicle: Vehicle) -> None:
        self.layout, self.world, self.vehicle = layout, layout.world, vehicle
        self.trucks, self.starts = truck_table(self.world, vehicle), stacked([_FRESH])
        self.routes: dict[int, Route] = {}
        """By job."""

    def add(self, route: Route, past: int = 0, stops: int | None = None, now: int | None = None) -> Job:
        """So many of its stops keep their times. Nothing moves to before `now` that was not there already."""
        world, calls = self.world, route.stops[:stops]
        job, now = self.layout.add(calls), world.now if now is None else now
        visits, self.routes[len(self.layout.jobs) - 1] = self.layout.visits[job.first_visit :], route
        visits[0].begins_route, job.has_left, job.keeps_start = True, bool(route.locked or past), not route.is_free
        visits[0].keeps_start = job.keeps_start
        job.is_equipped = not (world.has_needs and any(_unequipped(world, self.vehicle, route)))
        is_rested = bool(world.hours_rule(self.vehicle))
        for i, (stop, visit) in enumerate(zip(calls, visits, strict=True)):
            if i < past:
                visit.arrived, visit.started, visit.completed = stop.arrive, stop.start, stop.depart
                continue
            visit.leaves_from = stop.depart_after
            if job.has_left:
                visit.arrived, visit.completed = stop.arrived_at or 0, stop.completed_at or 0
                visit.lead += stop.delay
                if not i:
                    # A driver who checks in early still leaves as planned.
                    visit.arrives_from, visit.opens = stop.arrive, max(visit.opens, stop.start)
                elif not is_rested:
                    visit.arrives_from = max(stop.arrive_after, min(stop.arrive, now))
                    visit.opens = max(visit.opens, min(stop.start, now))
                visit.leaves_from = max(stop.depart_after, 0 if is_rested else min(stop.depart, now))
            if route.pinned and world.holds_back and i and not is_rested:
                visit.leaves_from = max(visit.leaves_from, stop.depart * (stop is not route.stops[-1]))
        if not job.has_left:
            # A route that a driver already has does not jump into the freeze, and a pinned one does not move up at all.
            notice = route.begins if route.pinned else min(route.begins, world.now + world.freeze)
            first, notice = visits[0], max(notice, 0 if route.pinned else world.called_from(self.vehicle.id, route))
            job.leaves_from = max(notice, route.held_until, first.opens, first.leaves_from - first.service)
        return job

    def add_history(self, history: Iterable[Worked]) -> None:
        for work in history:
            job = self.layout.add([Stop(self.vehicle.home)] * 2)
            job.distance, job.driving, job.has_left, job.is_forgiven = work.distance, work.driving, True, True
            self.layout.visits[-2:] = [
                Visit(arrived=time, started=time, completed=time, begins_route=i == 0)
                for i, time in enumerate(work[:2])
            ]
            self.routes[len(self.layout.jobs) - 1] = Route([])

    def follow(self, routes: Sequence[Route], now: int, heads: Collection[int] = ()) -> None:
        """Adds the routes that are not finished, of `heads` only the locked stops, after all that lies behind."""
        world, vehicle, rule = self.world, self.vehicle, self.world.hours_rule(self.vehicle)
        finished = [route for route in routes if route.is_finished]
        self.starts = _after(world, vehicle, [*vehicle.history, *(worked(world, route) for route in finished)])
        free = int(self.starts["time"][0])
        spells = [spell for route in finished for spell in spells_of(world, route)] if rule else []
        front: Front | None = None
        for position, route in enumerate(routes[len(finished) :]):
            past, is_first_ahead = route.done, bool(rule and route.locked and front is None)
            if rule and is_first_ahead:
                route.stops[0].arrive = max(route.stops[0].arrive, 0 if route.done else free)
                front = settle_past(world, vehicle, rule, route, now)
                past, free = front.stop if front else len(route.stops), route.ends + world.turnaround
                spells += _spells_before(world, route, front)
            for stop in route.stops[past + bool(is_first_ahead) :] if rule else ():
                stop.road_rests = stop.dock_rests = ()
            job = self.add(route, past, route.locked if position in heads else None)
            if front and is_first_ahead and job.first_visit + past < job.end_visit:
                visit = self.layout.visits[job.first_visit + past]
                visit.resumes, visit.arrived, visit.lead = front.time, front.arrived, front.to_drive
        if rule:
            until = front.time if front else max(world.earliest, free, *(each.ends for each in vehicle.log[-1:]))
            run_clocks(world, vehicle, spells, until, self.trucks, self.starts)
            self.trucks["counted_until"] = 0 if front else until

    def run(self) -> tuple[list[list[float]], list[tuple[int, int, float, float, int]]]:
        """Each visit's times; and the rests and breaches, in order."""
        row = np.array([each for number in self.routes for each in (number, HOME)], dtype=np.int64)
        book, times = self.layout.book([self.vehicle], self.trucks, self.starts), np.empty((len(self.layout.visits), 3))
        while (count := schedule(book, 0, row, times, found := np.empty_like(book.trail))) < 0:
            book = book._replace(trail=blank(Entry, 4 * len(book.trail)))
            self.world.memo["book"] = blank_book(self.world)._replace(trail=book.trail)
        return times.tolist(), found[:count].tolist()[::-1]

    def breaches(self, found: Iterable[tuple[int, int, float, float, int]]) -> list[Breach]:
        world, breaches = self.world, []
        for kind, place, figure, limit, _ in found:
            if kind == trail.HOURS:
                breaches.append(Breach(self.stop_at(place)[0], "hours_of_service", figure - limit, site="shift"))
            elif kind == trail.WINDOW:
                route, stop = self.stop_at(place)
                missed = [
                    Breach(route, rule, figure - own.closes, name, stop.site, own.closes)
                    for rule, name, own in windows_at(stop, world.orders)
                    if figure > own.closes
                ]
                is_closed = not missed and stop.works and world.roads.sites[stop.site].hours
                breaches += [Breach(route, "site_hours", figure - limit, "", stop.site, limit)] if is_closed else missed
            elif kind >= trail.LOAD:
                measure = world.measures[kind - trail.LOAD]
                breaches.append(Breach(self.routes[place], measure.rule, figure - limit, "", measure.name, limit))
            elif kind == trail.NEEDS:
                breaches += _unequipped(world, self.vehicle, self.routes[place])
            elif kind >= trail.FIRST_RULE and self.routes[place].stops:
                rule = trail.RULES[kind - trail.FIRST_RULE]
                if kind == trail.OFF and any(begins <= limit < ends for begins, ends in self.vehicle.terms.off):
                    rule = "off"
                breaches.append(Breach(self.routes[place], rule, figure - limit, limit=limit))
        return breaches

    def stop_at(self, visit: int) -> tuple[Route, Stop]:
        number = next(number for number in self.routes if visit < self.layout.jobs[number].end_visit)
        return self.routes[number], self.routes[number].stops[visit - self.layout.jobs[number].first_visit]

    def write(self) -> list[Breach]:
        """Puts the times and rests on the routes."""
        (times, found), rule = self.run(), self.world.hours_rule(self.vehicle)
        for number, route in self.routes.items():
            for stop, (arrive, start, depart) in zip(
                route.stops, times[self.layout.jobs[number].first_visit :], strict=False
            ):
                stop.arrive, stop.start, stop.depart = int(arrive), int(start), int(depart)
            if not self.layout.jobs[number].has_left:
                route.stops[0].arrive = route.begins
        for kind, place, begins, ends, _ in found:
            if rule and kind < trail.FIRST_RULE and ends > begins and not self.layout.visits[place].begins_route:
                stop = self.stop_at(place)[1]
                if begins < stop.arrive:
                    stop.road_rests = with_rest(rule, stop.road_rests, int(begins), int(ends))
                else:
                    stop.dock_rests = with_rest(rule, stop.dock_rests, int(begins), int(ends))
        return self.breaches(found)


def _unequipped(world: World, vehicle: Vehicle, route: Route) -> Iterable[Breach]:
    for stop in route.stops[: -1 if route.broken_down else None]:
        if lacking(vehicle, needs_at(world, stop)):
            names = [name for name in stop.load if lacking(vehicle, world.orders[name].needs)]
            for name in [*names, *[""] * bool(lacking(vehicle, world.roads.sites[stop.site].needs))]:
                yield Breach(route, "needs", 1, name, stop.site)


def _spells_before(world: World, route: Route, front: Front | None) -> Iterable[Spell]:
    if front is None:
        return spells_of(world, route)
    last = replace(route.stops[front.stop], depart=front.time)
    return spells_of(world, replace(route, stops=[*route.stops[: front.stop], last]), False) if front.stop else ()


def _after(world: World, vehicle: Vehicle, history: Sequence[Worked]) -> Table:
    """The duty that these routes leave, the driver's clocks apart."""
    start = stacked([_FRESH])
    if history and (world.fleet.rules.has_duty_limits or world.max_routes(vehicle) < NEVER):
        if (key := ("after", *history)) not in world.memo:
            sheet = Sheet(Layout(world), vehicle)
            sheet.add_history(history)
            sheet.run()
            world.memo[key] = stacked([blank_book(world).duties[:1]])
        start = stacked([world.memo[key]])
    elif history:
        start["time"] = history[-1].ends + world.turnaround
    return start


def timetable(
    world: World, vehicle: Vehicle, routes: Sequence[Route], as_of: int | None = None
) -> tuple[list[Route], list[Breach]]:
    """The routes with their times, and what those that are not finished break. What was done `as_of` then stands."""
    routes, breaches = [route if route.is_finished else route.copy() for route in routes], []
    for route in routes:
        route.vehicle = route.vehicle if route.is_finished else vehicle.id
    if world.has_roamers:
        routes = list(anchored(world, vehicle, routes))
        breaches += [
            Breach(route, "no_road", 1) for route in routes if not (route.is_finished or world.has_roads(route))
        ]
    # A driver's clocks are known only from the fleet's start.
    present = world.earliest if world.hours_rule(vehicle) else world.now
    now, told = present if as_of is None else as_of, [route.begins for route in routes]
    given = [route.copy() for route in routes] if world.repeats and world.hours_rule(vehicle) else []
    found, locked = _timed(world, vehicle, routes, now), [route for route in routes if route.locked]
    if len(locked) < len(routes) and (behind := max((overdue(world, route) for route in locked), default=0)):
        # Waiting on an overdue report holds new work back, but does not slide routes already given out.
        following, free = routes[len(locked)], locked[-1].ends + world.turnaround
        held = following.held_until
        following.held_until = max(held, min(free + behind, told[len(locked)] or NEVER))
        found, following.held_until = _timed(world, vehicle, routes, now), held
    if given:
        # A week that repeats begins with the driver as the same week left him.
        log = [Spell(a - WEEK, b - WEEK, drives) for route in routes for a, b, drives in spells_of(world, route)]
        found = _timed(world, replace(vehicle, log=tuple(log)), routes := given, now)
    return routes, [*breaches, *found]


def _timed(world: World, vehicle: Vehicle, routes: Sequence[Route], now: int) -> list[Breach]:
    sheet = Sheet(Layout(world), vehicle)
    sheet.follow(routes, now)
    return sheet.write()


def time_duty(world: World, vehicle: Vehicle, routes: Sequence[Route], as_of: int | None = None) -> list[Route]:
    return timetable(world, vehicle, routes, as_of)[0]


def time_onward(world: World, route: Route, first: int) -> None:
    """Times the stops from the arrival at `first` on, in place, with no regard to the clock or to rests."""
    sheet = Sheet(Layout(world), Vehicle("", route.home))
    sheet.trucks["has_hours"] = False
    job = sheet.add(replace(route, locked=max(1, route.locked)), first, now=0)
    visit = sheet.layout.visits[job.first_visit + first]
    visit.arrived = visit.arrived or route.stops[first].arrive
    sheet.write()
