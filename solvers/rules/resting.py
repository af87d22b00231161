"""Hours of service: where to rest. After Goel and Kok (2012), each choice that may pay later is one more duty.

A driver rests when his hours are out. He may also take a daily rest in place of a break, rest through a wait, or
have made his last rest longer, so that a wait vanishes or that rest becomes a weekly one.
"""

from math import inf

from solvers.compiled import inlined, inner
from solvers.rules.clocks import (
    BREAK_CLOCK,
    CYCLE_CLOCK,
    DAY,
    DRIVE_CLOCK,
    FIRST_HALF_BREAK,
    FORTNIGHT_CLOCK,
    SHIFT_CLOCK,
    SIX_DAY_CLOCK,
    WEEK_CLOCK,
    left_on,
    pause_needed,
    time_off,
    work,
)
from solvers.rules.tables import DAYS_COUNTED, Duty, Table, Truck, Walk
from solvers.rules.trail import HOURS, PAUSED, RESTED, STRETCHED, hold_to, note

MARGIN = 3600
"""A timetable keeps this much before a pickup window closes, if it can."""
_LONGEST_LEG = 100 * DAY
_BUSIEST = 0.6
"""About the greatest share of a day that one driver spends on duty."""


@inner
def fork(walk: Walk, duties: Table, original: int) -> Duty:
    """A copy to make another choice with. With no room left it is the last row, which is never counted."""
    copy = min(walk.duties, len(duties) - 1)
    duties[copy], walk.duties = duties[original], min(copy + 1, len(duties) - 1)
    duty: Duty = duties[copy]
    return duty


@inlined
def least_time(truck: Truck, driving: float) -> float:
    """With the rests that even a fresh driver needs."""
    if driving <= truck.break_limit:
        return driving
    rests = (driving - 1) // truck.drive_limit
    return driving + (rests * truck.daily_rest if rests else truck.pause * truck.is_european)


@inlined
def cycle_may_bind(truck: Truck, duty: Duty) -> bool:
    ahead = _BUSIEST * (truck.ends_by - duty.time) * (1 + (truck.drive_limit == inf))
    return duty.cycle + ahead > truck.cycle_limit or (truck.is_european and duty.since_weekly_rest > 0)


@inlined
def may_restart(truck: Truck, duty: Duty) -> bool:
    """Whether a weekly rest that is not yet due could pay."""
    is_used = duty.cycle > 0.15 * truck.cycle_limit or (truck.is_european and duty.since_weekly_rest > DAY)
    return is_used and cycle_may_bind(truck, duty)


@inner
def rest(walk: Walk, trail: Table, truck: Truck, duty: Duty, visit: int, seconds: float) -> None:
    begins, was_on_shift_at_home = duty.time, duty.on_shift > duty.time - duty.began
    time_off(truck, duty, seconds)
    if not duty.on_shift:
        # Leaving later would only have let that shift's clock run out at home.
        duty.safe_slack *= not was_on_shift_at_home
        duty.stretch, duty.last_rest, duty.rested_on_route, duty.deliveries = inf, duty.off, True, 0
    note(walk, trail, duty, PAUSED if duty.on_shift else RESTED, visit, begins, duty.time)


@inner
def stand(walk: Walk, trail: Table, truck: Truck, duty: Duty, visit: int, seconds: float) -> None:
    """A wait is time off, unless it is too short to be called a break."""
    if seconds >= FIRST_HALF_BREAK or (seconds > 0 and duty.off):
        rest(walk, trail, truck, duty, visit, seconds)
    else:
        work(truck, duty, seconds, False)


@inner
def stretch(walk: Walk, trail: Table, truck: Truck, duty: Duty, wanted: float) -> None:
    """Makes the last rest longer, by as much of this as the windows since then allow."""
    seconds = min(wanted, duty.stretch)
    if duty.last_rest + seconds >= truck.weekly_rest:
        if seconds > 0 and duty.last_rest < truck.weekly_rest:
            duty.cycle, duty.since_weekly_rest, duty.recaps_taken = duty.shift_cycle, duty.on_shift, DAYS_COUNTED
    elif duty.since_weekly_rest > duty.on_shift:
        seconds = max(0.0, min(seconds, left_on(truck, duty, SIX_DAY_CLOCK)))
        duty.since_weekly_rest += seconds
    if seconds > 0:
        duty.delay += seconds * (duty.deliveries + 0.1 * (seconds > duty.stretch - MARGIN))
        duty.time, duty.stretch, duty.last_rest = duty.time + seconds, duty.stretch - seconds, duty.last_rest + seconds
        if not duty.on_shift:
            duty.time -= seconds
            time_off(truck, duty, seconds)
        if duty.rested_on_route:
            duty.idle += seconds
        else:
            duty.began, duty.slack = duty.began + seconds, duty.slack - seconds
            duty.safe_slack -= seconds
        note(walk, trail, duty, STRETCHED, 0, seconds, 0.0)


@inner
def _fork_weekly_rest_before(walk: Walk, trail: Table, truck: Truck, duties: Table, index: int) -> None:
    short = truck.weekly_rest - duties[index].last_rest
    if 0 < short <= duties[index].stretch and duties[index].cycle > duties[index].shift_cycle:
        other = fork(walk, duties, index)
        idle = other.idle
        stretch(walk, trail, truck, other, short)
        other.idle = idle


@inlined
def _pass_midnights(truck: Truck, duty: Duty) -> None:
    while duty.recaps_taken < DAYS_COUNTED and truck.recap_times[duty.recaps_taken] <= duty.time:
        duty.cycle -= truck.recaps[duty.recaps_taken]
        duty.recaps_taken += 1
    while duty.calendar_week_ends <= duty.time:
        # A shift at the week's end may yet be moved, so it counts in both weeks.
        duty.last_week_driven, duty.week_driven = duty.week_driven, duty.driven
        duty.calendar_week_ends += 7 * DAY


@inner
def drive(walk: Walk, trail: Table, truck: Truck, duties: Table, visit: int, seconds: float) -> None:
    for index in range(walk.duties):
        duties[index].to_drive = seconds
    index = 0
    while index < walk.duties:
        duty = duties[index]
        if duty.to_drive <= 0:
            index += 1
            continue
        _pass_midnights(truck, duty)
        in_day = min(left_on(truck, duty, DRIVE_CLOCK), left_on(truck, duty, SHIFT_CLOCK))
        in_cycle = min(left_on(truck, duty, CYCLE_CLOCK), left_on(truck, duty, SIX_DAY_CLOCK))
        in_week = min(left_on(truck, duty, WEEK_CLOCK), left_on(truck, duty, FORTNIGHT_CLOCK))
        stint = min(duty.to_drive, in_day, in_cycle, in_week, left_on(truck, duty, BREAK_CLOCK))
        if stint > 0:
            work(truck, duty, stint, True)
            duty.to_drive -= stint
            continue
        off = truck.daily_rest - duty.off
        if duty.to_drive > _LONGEST_LEG or (in_week <= 0 and duty.calendar_week_ends == inf):
            hold_to(walk, trail, duty, HOURS, visit, duty.to_drive, 0.0)
            duty.time, duty.to_drive = duty.time + duty.to_drive, 0.0
            continue
        if in_week <= 0:
            # The week's end is an hour out when the clocks have changed.
            off = duty.calendar_week_ends - duty.time + 3600
        elif in_cycle <= 0:
            off = truck.weekly_rest - duty.off
            _fork_weekly_rest_before(walk, trail, truck, duties, index)
            for day in range(duty.recaps_taken, DAYS_COUNTED):
                if truck.recaps[day] and truck.recap_times[day] - duty.time < off:
                    rest(walk, trail, truck, fork(walk, duties, index), visit, truck.recap_times[day] - duty.time)
                    break
        elif in_day > 0 and left_on(truck, duty, SHIFT_CLOCK) > pause_needed(truck, duty):
            # Further from the leg's end, a day cut short only loses hours.
            if duty.to_drive <= 2 * truck.drive_limit:
                rest(walk, trail, truck, fork(walk, duties, index), visit, off)
            off = pause_needed(truck, duty)
        rest(walk, trail, truck, duty, visit, max(off, 1.0))


@inner
def meet_wait(
    walk: Walk, trail: Table, truck: Truck, duties: Table, index: int, visit: int, wait: float, most: float, task: float
) -> None:
    """The duty has this long to wait for a task, and may take at `most` this long."""
    duty = duties[index]
    daily, weekly = max(wait, truck.daily_rest - duty.off), truck.weekly_rest - duty.off
    if duty.on_shift and daily <= most and truck.drive_limit < inf:
        other = fork(walk, duties, index)
        other.idle += daily - (truck.daily_rest - duty.off)
        rest(walk, trail, truck, other, visit, daily)
    if may_restart(truck, duty) and wait < weekly <= most:
        rest(walk, trail, truck, fork(walk, duties, index), visit, weekly)
    if may_restart(truck, duty) and wait < truck.weekly_rest - duty.last_rest <= most:
        _fork_weekly_rest_before(walk, trail, truck, duties, index)
    pause = pause_needed(truck, duty) - task * (not truck.is_european)
    if duty.since_break and truck.break_limit < inf and wait - duty.stretch < pause <= most and pause > 0:
        other = fork(walk, duties, index)
        stretch(walk, trail, truck, other, wait - pause)
        stand(walk, trail, truck, other, visit, pause)
    if walk.prefers_sooner and duty.stretch and (duty.deliveries or wait > duty.stretch - MARGIN):
        fork(walk, duties, index)
    stretch(walk, trail, truck, duty, wait)


@inner
def rest_before_work(walk: Walk, trail: Table, truck: Truck, duty: Duty, visit: int, seconds: float) -> None:
    """In the EU the end of a shift stops all work, not only driving."""
    if truck.is_european and seconds > 0:
        if duty.since_weekly_rest and left_on(truck, duty, SIX_DAY_CLOCK) < seconds:
            rest(walk, trail, truck, duty, visit, truck.weekly_rest - duty.off)
        elif duty.on_shift and left_on(truck, duty, SHIFT_CLOCK) < seconds:
            rest(walk, trail, truck, duty, visit, truck.daily_rest - duty.off)


@inlined
def is_as_fresh(truck: Truck, duty: Duty, other: Duty) -> bool:
    """Whether a driver who is no later than the other can do all that the other can."""
    lead = other.time - duty.time
    if lead >= truck.weekly_rest:
        return True
    if cycle_may_bind(truck, duty) and (
        duty.cycle > other.cycle or (truck.is_european and duty.since_weekly_rest > other.since_weekly_rest)
    ):
        return False
    if lead + duty.off >= truck.daily_rest + other.off or truck.drive_limit == inf:
        return True
    pause = 0.0 if duty.since_break <= other.since_break else pause_needed(truck, duty)
    is_less_used = duty.driven <= other.driven and duty.on_shift + pause <= other.on_shift and pause <= lead
    shift_ends, others_ends = duty.time - duty.on_shift + duty.stretch, other.time - other.on_shift + other.stretch
    return is_less_used and shift_ends >= others_ends and duty.off >= other.off
