"""A driver's log as his routes imply it, and his clocks at any time in it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from schemas.hours import LAWS, Clocks, HoursRule
from solvers.dispatch.clock import DAY, NEVER
from solvers.dispatch.layout import truck_table
from solvers.dispatch.model import Rest, Route, Spell, Stop, Vehicle
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World
from solvers.rules import clocks
from solvers.rules.tables import DAYS_COUNTED, Duty, Table, table

KEPT_SECONDS = 15 * DAY
"""No rule looks further back than two calendar weeks."""
_WORTH_WAKING_MINUTES = 120
_QUICKEST = 0.9
"""A leg is taken to need this share of its planned time at least. A report that leaves less has cut a rest short."""


class Overrun(NamedTuple):
    time: int
    clock: str
    seconds: float


class Front(NamedTuple):
    """Where the past ends on a route: on the way to this stop, or at it."""

    stop: int
    time: int
    arrived: int
    to_drive: int


def rest_of(rule: HoursRule, begins: int, ends: int) -> Rest:
    law, minutes = LAWS[rule], (ends - begins) / 60
    return Rest(
        "weekly" if minutes >= law.weekly_rest else "daily" if minutes >= law.daily_rest else "break", begins, ends
    )


def with_rest(rule: HoursRule, rests: tuple[Rest, ...], begins: int, ends: int) -> tuple[Rest, ...]:
    """One that follows the last at once makes that longer."""
    if rests and rests[-1].ends == begins:
        rests, begins = rests[:-1], rests[-1].begins
    return *rests, rest_of(rule, begins, ends)


def spells_of(world: World, route: Route, turns_round: bool = True) -> Iterator[Spell]:
    time = route.begins
    for stop in route.stops:
        for rests, until, drives in (stop.road_rests, stop.arrive, True), (stop.dock_rests, stop.depart, False):
            for _, begins, ends in [*rests, ("", until, until)]:
                if begins > time:
                    yield Spell(time, begins, drives)
                time = max(time, ends)
    if turns_round and world.turnaround:
        yield Spell(time, time + world.turnaround, False)


def _lines(world: World, vehicle: Vehicle, spells: Sequence[Spell], begins: int, until: int) -> list[tuple[int, ...]]:
    """The log without gaps, cut at each midnight and at the reading."""
    marks = [
        (time, clocks.MONDAY if is_monday else clocks.MIDNIGHT)
        for time, is_monday in world.calendar.midnights(begins, until)
    ]
    if vehicle.reading and vehicle.reading.at <= until:
        marks = sorted([*marks, (vehicle.reading.at, clocks.READING)], key=lambda mark: (mark[0], -mark[1]))
    marks, lines, time = [(NEVER, 0), *reversed(marks)], list[tuple[int, ...]](), begins
    for spell, following in pairwise([*spells, Spell(until, until, False), Spell(until, until, False)]):
        busy = clocks.DRIVING if spell.drives else clocks.WORKING
        for ends, status in (min(spell.begins, until), clocks.OFF), (min(spell.ends, following.begins, until), busy):
            while marks[-1][0] < ends or marks[-1][0] <= time:
                mark, kind = marks.pop()
                lines += [(mark, status, 0, 0)] * (mark > time) + [(mark, kind, 0, 0)]
                time = max(time, mark)
            if ends > time:
                lines.append((time := ends, status, 0, 0))
    return lines


def run_clocks(
    world: World, vehicle: Vehicle, spells: Iterable[Spell], until: int, trucks: Table, duties: Table
) -> list[Overrun]:
    """Sets the driver's clocks in these one-row tables as they stand at that time, and returns what he overran."""
    calendar, reading, log = world.calendar, vehicle.reading, [*vehicle.log, *spells]
    early = [spell for spell in log if spell.begins < calendar.start]
    if early and early[-1].ends < calendar.start <= until:
        # Time off counts from the fleet's start, also for a driver who has reported work before it.
        log.insert(len(early), Spell(calendar.start - 1, calendar.start, False))
    begins = min(until, log[0].begins if log else until, reading.at if reading else until)
    duties["time"], duties["off"] = begins, max(0, begins - calendar.start)
    if trucks["is_european"][0]:
        duties["calendar_week_ends"] = next(
            time for time, is_monday in calendar.midnights(until, until + 8 * DAY) if is_monday
        )
    if not (log or reading):
        return []
    left = [None] * 4 if reading is None else list(dict(reading.clocks).values())
    lines = np.array(_lines(world, vehicle, log, begins, until), dtype=np.float64).reshape(-1, 4)
    clocks.audit(
        trucks, duties, lines, np.array([math.inf if each is None else round(60.0 * each, 0) for each in left])
    )
    trucks["recap_times"] = [time for time, _ in calendar.midnights(until, until + 9 * DAY)][:DAYS_COUNTED]
    over = lines[lines[:, clocks.EXCESS] > 0].tolist()
    return [Overrun(int(time), clocks.CLOCKS[int(clock)], excess) for time, _, excess, clock in over]


def overruns(world: World, vehicle: Vehicle, spells: Sequence[Spell]) -> list[Overrun]:
    until = max(spells[-1].ends, vehicle.reading.at if vehicle.reading else 0)
    return run_clocks(world, vehicle, spells, until, truck_table(world, vehicle), table(Duty, [Duty()]))


def clocks_left(world: World, vehicle: Vehicle, routes: Sequence[Route], time: int) -> Clocks:
    trucks, duties = truck_table(world, vehicle), table(Duty, [Duty()])
    spells = [spell for route in routes for spell in spells_of(world, route)]
    run_clocks(world, vehicle, spells, max(time, world.calendar.start), trucks, duties)
    limits, used = (
        ("drive_limit", "shift_limit", "break_limit", "cycle_limit"),
        ("driven", "on_shift", "since_break", "cycle"),
    )
    left = [float(trucks[limit][0] - duties[clock][0]) for limit, clock in zip(limits, used, strict=True)]
    return Clocks.model_validate(
        {name: max(0, each // 60) for name, each in zip(clocks.CLOCKS, left, strict=False) if each < math.inf}
    )


def _least_left(left: Clocks) -> float:
    return min((minutes for _, minutes in left if minutes is not None), default=math.inf)


def settle_past(world: World, vehicle: Vehicle, rule: HoursRule, route: Route, now: int) -> Front | None:
    """Keeps, in place, what the plan had the driver do before now, and clears the rests that he has not begun.

    None if the whole route is behind him.
    """

    def begun(rests: Iterable[Rest]) -> Iterator[Rest]:
        for kind, begins, ends in rests:
            if time <= begins < stop.arrive_after <= ends:
                # A repair ends no sooner for the driver's being rested.
                yield rest_of(rule, begins, min(ends, max(now, stop.arrive_after)))
            elif time <= begins < now:
                # He sleeps on, unless his clocks have been read since, and show him free to go.
                law, read = LAWS[rule], vehicle.reading
                is_free = read and read.at > begins and _least_left(read.clocks) >= _WORTH_WAKING_MINUTES
                least = 60 * (law.weekly_rest if kind == "weekly" else law.daily_rest if kind == "daily" else law.pause)
                yield rest_of(rule, begins, min(ends, max(now, 0 if is_free else begins + least)))

    for i, stop in enumerate(route.stops[route.done :], route.done):
        time, front, taken = route.stops[i - 1].depart if i else stop.arrive, None, list[Rest]()
        if i and stop.arrived_at is None:
            to_drive = world.roads.drive((route.stops[i - 1].site, stop.site)).seconds + stop.delay
            for rest in begun([*stop.road_rests, *stop.dock_rests]):
                if rest.begins - time < to_drive:
                    to_drive, time, taken = to_drive - (rest.begins - time), rest.ends, [*taken, rest]
            stop.road_rests, stop.arrive = tuple(taken), time + to_drive
            if stop.arrive > now:
                front = Front(i, max(time, now), 0, stop.arrive - max(time, now))
        time, taken = stop.arrived_at or stop.arrive, []
        stop.arrive = time
        for rest in begun(() if front else stop.dock_rests):
            time, taken = rest.ends, [*taken, rest]
        stop.dock_rests = tuple(taken)
        start = hours(world, stop).first_from(max(time, min(stop.start, now) if i else stop.start))
        if front or start >= now:
            front = front or Front(i, max(time, now), stop.arrive, 0)
            for later in route.stops[i + 1 :]:
                later.road_rests = later.dock_rests = ()
            return front
        stop.start, stop.depart = start, max(start + world.service(stop), stop.depart_after, min(stop.depart, now))
    return None


def fit_rests(world: World, rule: HoursRule, before: Stop, stop: Stop) -> None:
    """Moves or shortens, in place, the rests on the way to a stop and at it, to agree with times that are now known."""
    time, fitted, driving = before.depart, list[Rest](), world.roads.drive((before.site, stop.site)).seconds
    spare = stop.arrive - time - int(_QUICKEST * driving)
    for rest in stop.road_rests:
        # Only a whole rest is given the benefit of a quick drive.
        length = rest.ends - rest.begins
        if (
            length := length if length <= spare else spare - driving + int(_QUICKEST * driving)
        ) >= clocks.FIRST_HALF_BREAK:
            spare -= length
            begins = max(time, min(rest.begins, stop.arrive - length - _ahead(stop.road_rests, rest, spare)))
            fitted.append(rest_of(rule, begins, time := begins + length))
    # A driver who checks in a night late has slept on the way, and all the more so if he was to sleep at the dock.
    unexplained = stop.arrive - before.depart - driving - stop.delay - sum(ends - begins for _, begins, ends in fitted)
    night = 60 * LAWS[rule].daily_rest // (2 if stop.dock_rests else 1)
    stop.road_rests = tuple(fitted)
    if unexplained >= night:
        stop.road_rests = with_rest(rule, stop.road_rests, max(time, stop.arrive - unexplained), stop.arrive)
    at_dock = ((max(begins, stop.arrive), min(ends, stop.depart)) for _, begins, ends in stop.dock_rests)
    stop.dock_rests = tuple(rest_of(rule, *span) for span in at_dock if span[1] - span[0] >= clocks.FIRST_HALF_BREAK)
    stop.start = max([stop.start, *(rest.ends for rest in stop.dock_rests)])


def _ahead(rests: Sequence[Rest], rest: Rest, spare: int) -> int:
    return min(spare, sum(later.ends - later.begins for later in rests if later.begins > rest.begins))


def cut_rests(rule: HoursRule, before: Stop, ahead: Stop, last: Stop) -> None:
    """Gives the stop at which a truck broke down the rests taken on its way to the one that was ahead of it."""
    planned = (*ahead.road_rests, *ahead.dock_rests)
    taken = tuple(rest_of(rule, a, min(b, last.start)) for _, a, b in planned if before.depart <= a < last.start)
    # With no report since, he is not taken to have driven further than to that stop.
    parked = max([ahead.arrive, before.depart, *(rest.ends for rest in taken)])
    taken = with_rest(rule, taken, parked, last.arrive) if parked < last.arrive else taken
    last.road_rests = tuple(rest for rest in taken if rest.begins < last.arrive)
    last.dock_rests = tuple(rest for rest in taken if rest.begins >= last.arrive)
