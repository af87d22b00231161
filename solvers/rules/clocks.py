"""Hours of service: how driving, other work and time off move a driver's clocks, and how long he may yet drive."""

from math import inf

from solvers.compiled import inlined, inner, kernel
from solvers.rules.tables import DAYS_COUNTED, Duty, Floats, Table, Truck

DAY = 86_400
FIRST_HALF_BREAK, SECOND_HALF_BREAK = 15 * 60, 30 * 60
MOST_BETWEEN_WEEKLY_RESTS = 6 * DAY
MOST_IN_TWO_WEEKS = 90 * 3600
"""These are the EU's."""

CLOCKS = "drive", "shift", "break", "cycle", "week", "fortnight", "six_days"
DRIVE_CLOCK, SHIFT_CLOCK, BREAK_CLOCK, CYCLE_CLOCK, WEEK_CLOCK, FORTNIGHT_CLOCK, SIX_DAY_CLOCK = range(len(CLOCKS))
OFF, WORKING, DRIVING, READING, MIDNIGHT, MONDAY = range(6)
UNTIL, STATUS, EXCESS, CLOCK = range(4)
"""The columns of a log: when each line ends and what it is; then, from `audit`, which clock it overran the most."""


@inlined
def pause_needed(truck: Truck, duty: Duty) -> float:
    return (SECOND_HALF_BREAK if duty.has_half_break else truck.pause) - duty.paused


@inlined
def _pause(truck: Truck, duty: Duty, seconds: float) -> None:
    duty.paused += seconds
    if pause_needed(truck, duty) <= 0:
        duty.since_break, duty.has_half_break = 0.0, False


@inlined
def work(truck: Truck, duty: Duty, seconds: float, drives: bool) -> None:
    if seconds <= 0:
        return
    if truck.is_european and duty.since_break and duty.paused >= FIRST_HALF_BREAK:
        duty.has_half_break = True
    duty.time, duty.off = duty.time + seconds, 0.0
    duty.on_shift += seconds
    duty.since_weekly_rest += seconds
    if drives or not truck.is_european:
        duty.cycle += seconds
        duty.shift_cycle += seconds
    if drives:
        duty.driven += seconds
        duty.since_break += seconds
        duty.week_driven += seconds
    if drives or truck.is_european:
        duty.paused = 0.0
    else:
        _pause(truck, duty, seconds)


@inlined
def time_off(truck: Truck, duty: Duty, seconds: float) -> None:
    duty.time += seconds
    duty.off += seconds
    duty.on_shift += seconds * (duty.on_shift > 0)
    duty.since_weekly_rest += seconds * (duty.since_weekly_rest > 0)
    _pause(truck, duty, seconds)
    if duty.off >= truck.daily_rest:
        duty.driven = duty.on_shift = duty.shift_cycle = 0.0
    if duty.off >= truck.weekly_rest:
        duty.cycle, duty.since_weekly_rest, duty.recaps_taken = 0.0, 0.0, DAYS_COUNTED


@inlined
def left_on(truck: Truck, duty: Duty, clock: int) -> float:
    if clock == DRIVE_CLOCK:
        return truck.drive_limit - duty.driven
    if clock == SHIFT_CLOCK:
        return truck.shift_limit - duty.on_shift
    if clock == BREAK_CLOCK:
        return truck.break_limit - duty.since_break
    if clock == CYCLE_CLOCK:
        return truck.cycle_limit - duty.cycle
    if not truck.is_european:
        return inf
    if clock == WEEK_CLOCK:
        return truck.cycle_limit - duty.week_driven
    if clock == FORTNIGHT_CLOCK:
        return MOST_IN_TWO_WEEKS - duty.week_driven - duty.last_week_driven
    return MOST_BETWEEN_WEEKLY_RESTS - duty.since_weekly_rest


@inner
def _read(truck: Truck, duty: Duty, left: Floats) -> None:
    """Time off goes on counting, unless the reading shows that it was not the rest that it seemed."""
    duty.driven = max(0.0, truck.drive_limit - left[DRIVE_CLOCK]) if truck.drive_limit < inf else 0.0
    duty.on_shift = max(0.0, truck.shift_limit - left[SHIFT_CLOCK]) if truck.shift_limit < inf else 0.0
    duty.since_break = max(0.0, truck.break_limit - left[BREAK_CLOCK]) if truck.break_limit < inf else 0.0
    duty.cycle, duty.has_half_break = max(0.0, truck.cycle_limit - left[CYCLE_CLOCK]), False
    if (duty.off >= truck.daily_rest and duty.driven + duty.on_shift + duty.since_break) or (
        duty.off >= truck.weekly_rest and duty.cycle
    ):
        duty.off = 0.0
    duty.paused = duty.off if duty.off < truck.pause else 0.0


@kernel
def audit(trucks: Table, duties: Table, log: Floats, reading: Floats) -> None:
    """Runs the clocks through a log that has a line for each midnight. Nothing before a reading counts as a breach."""
    truck, duty = trucks[0], duties[0]
    by_day = truck.recaps
    for line in range(len(log)):
        status, seconds, before = log[line, STATUS], log[line, UNTIL] - duty.time, duty.cycle
        today = truck.cycle_days - 1
        if status == OFF:
            time_off(truck, duty, seconds)
        elif status == READING:
            _read(truck, duty, reading)
            for earlier in range(line):
                log[earlier, EXCESS] = 0
        elif status <= DRIVING:
            work(truck, duty, seconds, status == DRIVING)
            for clock in range(SIX_DAY_CLOCK + 1):
                binds = status == DRIVING or (truck.is_european and clock in (SHIFT_CLOCK, SIX_DAY_CLOCK))
                if binds and -left_on(truck, duty, clock) > log[line, EXCESS]:
                    log[line, EXCESS], log[line, CLOCK] = -left_on(truck, duty, clock), clock
        elif not truck.is_european:
            duty.cycle -= by_day[0]
            for day in range(today):
                by_day[day] = by_day[day + 1]
            by_day[today] = 0
        elif status == MONDAY:
            duty.last_week_driven, duty.week_driven = duty.week_driven, 0.0
        if status == READING or not duty.cycle:
            for day in range(DAYS_COUNTED):
                by_day[day] = duty.cycle * (day == today)
        elif status <= DRIVING:
            by_day[today] += duty.cycle - before
    duty.recaps_taken = DAYS_COUNTED if truck.is_european else 0
