"""Hours of service: a vehicle's routes written up as a driver's log, and that log judged. Times are seconds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from schemas.hours import LAWS, HoursRule
from schemas.plan import Route
from solvers.dispatch.checking.sheet import SLACK_SECONDS, Sheet, begins
from solvers.dispatch.clock import DAY, WEEK, Calendar
from solvers.dispatch.model import Reading

_TOLERANCE_MINUTES = 1
# Regulation (EC) 561/2006, in minutes.
_SPLIT_BREAK = 15, 30
_BETWEEN_WEEKLY_RESTS = 6 * 24 * 60
_TWO_WEEKS_DRIVING = 90 * 60


class _Entry(NamedTuple):
    """A stretch on duty. All other time is off."""

    begins: float
    ends: float
    drives: bool
    route: str | None
    """None for what is only counted, and not judged."""


def hours_faults(sheet: Sheet, routes: list[Route]) -> Iterator[str]:
    world, vehicle = sheet.world, sheet.vehicles[routes[0].vehicle]
    if not (rule := world.hours_rule(vehicle)):
        return
    starts = [(begins(route), route) for route in routes]
    archived = [_Entry(spell.begins, min(spell.ends, starts[0][0]), spell.drives, None) for spell in vehicle.log]
    logs = [([*archived, *_written_up(sheet, starts)], vehicle.reading)]
    if world.repeats:
        zero = world.calendar.start
        weeks = [(zero + (start - zero) % WEEK + week * WEEK, route) for week in range(3) for start, route in starts]
        logs.append((list(_written_up(sheet, sorted(weeks, key=lambda run: run[0]))), None))
    worst: dict[tuple[str, str], float] = {}
    for log, reading in logs:
        for route, limit, over in _Driver(rule, vehicle.team, world.calendar).breaches(log, reading):
            worst[route, limit] = max(over, worst.get((route, limit), 0))
    for (route, limit), over in worst.items():
        if over - _TOLERANCE_MINUTES > max(sheet.listed(route, "hours_of_service").values(), default=0):
            yield f"is {round(over, 2):g} minutes over the {rule} limit on {limit}, in {route}"


def _written_up(sheet: Sheet, starts: list[tuple[float, Route]]) -> Iterator[_Entry]:
    """Each route as if it began at the time given with it."""
    for i, (start, route) in enumerate(starts):
        now, rests = begins(route), sheet.rests[route.id][::-1]
        later = start - now
        for stop in route.stops:
            for until, drives in (stop.arrive.timestamp(), True), (stop.depart.timestamp(), False):
                while now < until:
                    pauses, resumes = rests.pop() if rests and rests[-1][0] < until else (until, until)
                    if pauses > now:
                        yield _Entry(now + later, pauses + later, drives, route.id)
                    now = max(now, resumes)
        if i + 1 < len(starts):
            yield _Entry(now + later, min(now + later + sheet.world.turnaround, starts[i + 1][0]), False, route.id)


def _lasts(seconds: float, minutes: int) -> bool:
    return seconds + SLACK_SECONDS >= 60 * minutes


def _day(moment: float, zone: ZoneInfo) -> tuple[int, float]:
    """The ordinal of its calendar day, and when that ends."""
    today = datetime.fromtimestamp(moment, zone).toordinal()
    first, second = _midnights(today + 1, zone)
    return today, first if first > moment else second if second > moment else moment + DAY


@lru_cache(1000)
def _midnights(day: int, zone: ZoneInfo) -> list[float]:
    """Where the clocks go back across midnight, there are two."""
    return [datetime.fromordinal(day).replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1)]


class _Driver:
    """What one driver has used of each limit, as the log is read."""

    def __init__(self, rule: HoursRule, team: bool, calendar: Calendar) -> None:
        self.law, self.european, self.calendar = LAWS[rule], rule == "eu", calendar
        self.team = team and not self.european
        self.cycle = self.law.cycle * (2 if self.team else 1)
        self.off_since = self.parked_since = self.break_from = float(calendar.start)
        self.driven = self.since_break = 0.0
        self.has_half_break = False
        self.shift_began: float | None = None
        self.week_began: float | None = None
        self.cycle_by_day: dict[int, float] = defaultdict(float)
        """Since the last weekly rest: driving in the EU, and all time on duty in the US."""
        self.driven_by_week: dict[int, float] = defaultdict(float)

    def breaches(self, log: Iterable[_Entry], reading: Reading | None) -> Iterator[tuple[str, str, float]]:
        """The route, the limit, and the minutes over it."""
        now = midnight = float("-inf")
        for entry in log:
            now = max(now, entry.begins)
            while now < entry.ends:
                if reading and reading.at <= now:
                    self._set_clocks(reading)
                    reading = None
                if now >= midnight:
                    day, midnight = _day(now, self.calendar.zone)
                until = min(entry.ends, midnight, reading.at if reading else midnight)
                self._rest_until(now)
                self._work(now, until, entry.drives, day)
                now = until
                if entry.route is not None and not reading:
                    for limit, used, most in self._limits(now, entry.drives, day):
                        if used / 60 > most + _TOLERANCE_MINUTES:
                            yield entry.route, limit, used / 60 - most

    def _set_clocks(self, reading: Reading) -> None:
        law, clocks, off = self.law, reading.clocks, reading.at - self.off_since
        drive, shift, until_break, cycle = (
            0 if left is None else 60 * (full - left)
            for left, full in (
                (clocks.drive, law.drive),
                (clocks.shift, law.shift),
                (clocks.until_break, law.until_break),
                (clocks.cycle, self.cycle),
            )
        )
        if _lasts(off, law.weekly_rest):
            self.week_began = None
        # The device knows of work that the plan does not, so the driver was not off for all that time.
        if (_lasts(off, law.daily_rest) and (drive or shift or until_break)) or (
            _lasts(off, law.weekly_rest) and cycle
        ):
            self.off_since = self.parked_since = reading.at
        if self.european and until_break and _lasts(off, law.pause):
            self.break_from = reading.at
        self.driven, self.since_break = drive, until_break
        self.has_half_break &= until_break > 0
        self.shift_began = reading.at - shift if shift else None
        self.cycle_by_day = defaultdict(float, {_day(reading.at, self.calendar.zone)[0]: cycle})

    def _rest_until(self, now: float) -> None:
        law, off = self.law, (now - self.off_since + SLACK_SECONDS) / 60
        pause = off if self.european else (now - self.parked_since + SLACK_SECONDS) / 60
        pause = min(pause, (now - self.break_from + SLACK_SECONDS) / 60)
        if pause >= (_SPLIT_BREAK[1] if self.has_half_break else law.pause):
            self.since_break, self.has_half_break = 0, False
        elif self.european and self.since_break and pause >= _SPLIT_BREAK[0]:
            self.has_half_break = True
        if off >= law.daily_rest:
            self.driven, self.shift_began = 0, None
        if off >= law.weekly_rest:
            self.cycle_by_day.clear()
            self.week_began = None

    def _work(self, since: float, until: float, drives: bool, day: int) -> None:
        self.off_since = max(until, self.calendar.start)
        self.shift_began = since if self.shift_began is None else self.shift_began
        self.week_began = since if self.week_began is None else self.week_began
        if drives or not self.european:
            self.cycle_by_day[day] += until - since
        if drives:
            self.parked_since = until
            self.driven += until - since
            self.since_break += until - since
            self.driven_by_week[_week_of(day)] += until - since

    def _limits(self, now: float, drives: bool, day: int) -> Iterator[tuple[str, float, int]]:
        """Those that bind the work just done: each with the seconds used, and the minutes allowed."""
        law = self.law
        if (drives or self.european) and not self.team:
            yield "the length of a shift", now - (self.shift_began or now), law.shift
        if drives and not self.team:
            yield "driving between daily rests", self.driven, law.drive
            yield "driving without a break", self.since_break, law.until_break
        if self.european:
            yield "time between weekly rests", now - (self.week_began or now), _BETWEEN_WEEKLY_RESTS
        if drives and self.european:
            this_week, last_week = self.driven_by_week[_week_of(day)], self.driven_by_week[_week_of(day) - 1]
            yield "driving between weekly rests", sum(self.cycle_by_day.values()), self.cycle
            yield "driving in a calendar week", this_week, law.cycle
            yield "driving in two calendar weeks", this_week + last_week, _TWO_WEEKS_DRIVING
        elif drives and sum(self.cycle_by_day.values()) > 60 * self.cycle:
            used = sum(self.cycle_by_day.get(day - back, 0) for back in range(law.cycle_days))
            yield f"time on duty in {law.cycle_days} days", used, self.cycle


def _week_of(day: int) -> int:
    """The first ordinal is a Monday."""
    return (day - 1) // 7
