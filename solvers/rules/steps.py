"""The steps that advance a truck's duties in time: opening a route, making a visit, and closing the route."""

from math import ceil, floor, inf

from solvers.compiled import inlined, inner
from solvers.rules import trail as kinds
from solvers.rules.clocks import DAY, SHIFT_CLOCK, SIX_DAY_CLOCK, left_on, pause_needed, time_off, work
from solvers.rules.opening import first_time_off, fork_working_days, open_from
from solvers.rules.resting import (
    MARGIN,
    drive,
    fork,
    is_as_fresh,
    may_restart,
    meet_wait,
    rest,
    rest_before_work,
    stand,
    stretch,
)
from solvers.rules.tables import Duty, Floats, Job, Table, Truck, Visit, Walk
from solvers.rules.trail import TOLERANCE, hold_to, note

WEEKS, PERIODS = range(2)
_AWAY = 0.01
"""What a second away from home weighs against a second's delay."""


@inner
def _end_of(calendar: Floats, kind: int, time: float) -> float:
    """Of the week or period that this time is in. Past the calendar's end they are all as long as its last."""
    for column in range(calendar.shape[1]):
        if time < calendar[kind, column]:
            return float(calendar[kind, column])
    last, length = calendar[kind, -1], calendar[kind, -1] - calendar[kind, -2]
    return float(last + length * (1 + floor((time - last) / length)))


@inlined
def _is_as_good(walk: Walk, truck: Truck, duty: Duty, other: Duty) -> bool:
    if duty.time > other.time or duty.excess > other.excess:
        return False
    if walk.prefers_sooner and duty.delay - _AWAY * duty.began > other.delay - _AWAY * other.began:
        return False
    if truck.max_seconds < inf and duty.began + min(duty.idle, duty.slack) < other.began + min(other.idle, other.slack):
        return False
    counts_routes = truck.shift_rest or truck.waits_for_week or (walk.repeats_after and not duty.first_began)
    counts_routes = counts_routes or truck.first_off < truck.end_off
    if counts_routes and (duty.began < other.began or duty.shift_began < other.shift_began):
        return False
    if (duty.week_ends < other.week_ends and not truck.waits_for_week) or duty.period_ends < other.period_ends:
        return False
    if walk.repeats_after and (duty.first_began < other.first_began or duty.weeks_later != other.weeks_later):
        return False
    return not truck.has_hours or is_as_fresh(truck, duty, other)


@inner
def prune(walk: Walk, truck: Truck, duties: Table) -> None:
    """Keeps the duties that no other is as good as, and of too many the earliest."""
    kept = 0
    for index in range(walk.duties):
        duty = duties[index]
        is_needed = not (walk.is_strict and duty.excess)
        for other in range(kept):
            is_needed = is_needed and not _is_as_good(walk, truck, duties[other], duty)
        if not is_needed:
            continue
        last = 0
        for other in range(kept - 1, -1, -1):
            if _is_as_good(walk, truck, duty, duties[other]):
                kept -= 1
                duties[other] = duties[kept]
        for other in range(kept if kept == walk.most_duties else 0):
            if (duties[other].excess, duties[other].time) > (duties[last].excess, duties[last].time):
                last = other
        if kept < walk.most_duties:
            duties[kept], kept = duty, kept + 1
        elif (duty.excess, duty.time) < (duties[last].excess, duties[last].time):
            duties[last] = duty
    walk.duties = kept


@inner
def open_route(walk: Walk, trail: Table, closed: Floats, truck: Truck, duties: Table, job: Job, number: int) -> None:
    """`job` is the route's first. A truck may leave as soon as it can, or after a rest, or in the next week."""
    if job.has_left:
        for index in range(walk.duties):
            duties[index].idle = duties[index].slack = duties[index].overlong_wait = duties[index].stretch = 0.0
            note(walk, trail, duties[index], kinds.LEFT, number, duties[index].time, 0.0)
        return
    for index in range(walk.duties):
        duty = duties[index]
        if walk.repeats_after:
            duty.weeks_later = ceil((duty.time - job.leaves_by) / walk.repeats_after) * walk.repeats_after
        loading = walk.loading_opens if walk.start == truck.home else 0.0
        earliest = max(duty.time, truck.ready, max(job.leaves_from, job.held_until, loading) + duty.weeks_later)
        duty.began, latest = earliest, job.leaves_by + duty.weeks_later
        if truck.shift_rest and earliest < duty.last_end + truck.shift_rest:
            fork(walk, duties, index).began = duty.last_end + truck.shift_rest
        if truck.waits_for_week and earliest < duty.week_ends <= min(latest, 1e18):
            fork(walk, duties, index).began = duty.week_ends
        if truck.has_hours and not job.keeps_start:
            rested, restarted = duty.time - duty.off + truck.daily_rest, duty.time - duty.off + truck.weekly_rest
            if duty.driven + duty.on_shift and earliest < rested <= latest:
                fork(walk, duties, index).began = rested
            if may_restart(truck, duty) and earliest < restarted <= latest:
                fork(walk, duties, index).began = restarted
    for index in range(walk.duties * (truck.first_off < truck.end_off and not job.keeps_start)):
        fork_working_days(walk, closed, truck, duties, index, job.leaves_by + duties[index].weeks_later)
    for index in range(walk.duties):
        duty = duties[index]
        leaves, latest = duty.began, job.leaves_by + duty.weeks_later
        duty.idle = duty.overlong_wait = 0.0
        if truck.has_hours:
            duty.stretch = duty.stretch if walk.crosses_routes and duty.on_shift else 0.0
            if leaves - duty.time + duty.off < truck.daily_rest:
                stretch(walk, trail, truck, duty, leaves - duty.time)
            time_off(truck, duty, leaves - duty.time)
            if not duty.on_shift:
                duty.stretch, duty.last_rest, duty.deliveries = inf, duty.off, 0
        duty.time, duty.began, duty.idle, duty.rested_on_route = leaves, leaves, 0.0, False
        duty.slack = 0.0 if job.keeps_start else max(0.0, latest - leaves)
        duty.stretch, duty.safe_slack = min(duty.stretch, duty.slack), duty.slack
        hold_to(walk, trail, duty, kinds.WINDOW, job.first_visit, leaves, latest)
        note(walk, trail, duty, kinds.LEFT if duty.on_shift else kinds.LEFT_RESTED, number, leaves, 0.0)


@inner
def _resume(walk: Walk, trail: Table, truck: Truck, duties: Table, visit: Visit, number: int) -> None:
    """A driver who is resting may go on doing so."""
    for index in range(walk.duties):
        duty = duties[index]
        duty.time = visit.resumes
        if visit.begins_route:
            continue
        if duty.off and duty.on_shift + duty.driven:
            other = fork(walk, duties, index)
            rest(walk, trail, truck, other, number, truck.daily_rest - duty.off)
        elif duty.off:
            rest(walk, trail, truck, duty, number, 0.0)


@inner
def _wait_under_hours(
    walk: Walk, trail: Table, closed: Floats, truck: Truck, duties: Table, visit: Visit, number: int, then: float
) -> None:
    for index in range(walk.duties):
        time = duties[index].time - duties[index].weeks_later
        wait = open_from(closed, visit, time)[0] - time
        if wait > 0 and not visit.begins_route:
            meet_wait(walk, trail, truck, duties, index, number, wait, visit.closes - time, visit.service)
    for index in range(walk.duties):
        duty = duties[index]
        for is_last in (False, True):
            time = duty.time - duty.weeks_later
            wait, pause = open_from(closed, visit, time)[0] - time, pause_needed(truck, duty)
            stand(walk, trail, truck, duty, number, wait)
            duty.idle += wait
            if duty.on_shift and wait - pause > truck.max_wait:
                duty.overlong_wait = duty.idle - pause - truck.max_wait
            # Beyond a weekly rest, time off on the road is only waiting.
            if duty.rested_on_route and duty.last_rest > truck.weekly_rest + truck.max_wait and (wait or duty.idle):
                surplus = duty.last_rest - truck.weekly_rest - truck.max_wait
                duty.overlong_wait = max(duty.overlong_wait, min(surplus, duty.idle))
            if not (is_last or visit.keeps_start):
                rest_before_work(walk, trail, truck, duty, number, visit.service + then)
        if truck.is_european:
            left = min(left_on(truck, duty, SHIFT_CLOCK), left_on(truck, duty, SIX_DAY_CLOCK))
            hold_to(walk, trail, duty, kinds.HOURS, number, visit.service, max(0.0, left))


@inner
def call_at(
    walk: Walk,
    trail: Table,
    closed: Floats,
    truck: Truck,
    duties: Table,
    visit: Visit,
    number: int,
    leg: float,
    then: float,
) -> None:
    """Drives the leg and makes the visit. `then` is work that follows it at once."""
    counts_hours = truck.has_hours and not visit.completed
    if counts_hours:
        if visit.resumes and not visit.arrived:
            _resume(walk, trail, truck, duties, visit, number)
        drive(walk, trail, truck, duties, number, leg)
    for index in range(walk.duties):
        duty = duties[index]
        duty.time = visit.arrived or max(duty.time + leg * (not counts_hours), visit.arrives_from)
        note(walk, trail, duty, kinds.ARRIVED, number, duty.time, 0.0)
    if counts_hours:
        if visit.resumes and visit.arrived:
            _resume(walk, trail, truck, duties, visit, number)
        _wait_under_hours(walk, trail, closed, truck, duties, visit, number, then)
    for index in range(walk.duties):
        duty = duties[index]
        start, until = open_from(closed, visit, duty.time - duty.weeks_later)
        start, until = visit.started or start + duty.weeks_later, until + duty.weeks_later
        hold_to(walk, trail, duty, kinds.WINDOW, number, start, visit.closes + duty.weeks_later)
        if visit.begins_route:
            duty.began, duty.idle, duty.rested_on_route = start, 0.0, False
        elif start > duty.time and not visit.started:
            duty.idle += start - duty.time
            if start - duty.time > truck.max_wait:
                duty.overlong_wait = duty.idle - truck.max_wait
        spare = max(0.0, until - start)
        duty.slack, duty.stretch = min(duty.slack, duty.idle + spare), min(duty.stretch, spare)
        duty.safe_slack = min(duty.safe_slack, duty.idle + max(0.0, spare - MARGIN) * (not visit.delivers))
        duty.deliveries, duty.delay = duty.deliveries + visit.delivers, duty.delay + start * visit.delivers
        leaves = visit.completed or max(start + visit.service, visit.leaves_from)
        if counts_hours:
            work(truck, duty, leaves - start, False)
        duty.time = leaves
        note(walk, trail, duty, kinds.SERVED, number, start, leaves)
    if walk.duties > 1 or (walk.is_strict and duties[0].excess):
        prune(walk, truck, duties)


@inner
def close_route(
    walk: Walk,
    trail: Table,
    calendar: Floats,
    closed: Floats,
    truck: Truck,
    duties: Table,
    job: Job,
    number: int,
    is_past: bool,
) -> None:
    for index in range(walk.duties):
        duty = duties[index]
        postponed = max(0.0, min(duty.idle, duty.slack))
        is_free_to_wait = min(truck.max_seconds, truck.max_shift, truck.max_week_seconds) == inf
        if truck.has_hours and walk.prefers_sooner and is_free_to_wait and not walk.repeats_after:
            # A driver who has to wait anyway is better off leaving at the same hour of a later day.
            safe = duty.safe_slack if duty.safe_slack >= duty.idle else duty.safe_slack // DAY * DAY
            postponed = min(postponed, max(0.0, safe, duty.overlong_wait))
        note(walk, trail, duty, kinds.ENDED, number, postponed, 0.0)
        postponed *= walk.postpones
        began, ends = duty.began + postponed, duty.time
        if began - duty.last_end >= truck.shift_rest:
            duty.shift_began, duty.shift_driving = began * (truck.shift_rest > 0), 0.0
        if began >= duty.week_ends:
            duty.week_ends, duty.week_distance, duty.week_seconds = _end_of(calendar, WEEKS, began), 0.0, 0.0
        if began >= duty.period_ends:
            duty.period_ends, duty.routes = _end_of(calendar, PERIODS, began), 0
        duty.shift_driving += walk.driving
        duty.week_distance += walk.distance
        duty.week_seconds += ends - began + truck.turnaround
        duty.routes += 1
        for rule, figure, limit in (
            (kinds.DURATION, ends - began, truck.max_seconds),
            (kinds.END, ends, truck.ends_by),
            (kinds.SHIFT, ends - duty.shift_began, truck.max_shift),
            (kinds.SHIFT_DRIVING, duty.shift_driving, truck.max_shift_driving),
            (kinds.WEEK_DISTANCE, duty.week_distance, truck.max_week_distance),
            (kinds.WEEK_DURATION, duty.week_seconds, truck.max_week_seconds),
            (kinds.ROUTES, float(duty.routes), truck.max_routes),
            (kinds.WAIT, duty.overlong_wait - postponed, 0.0),
            (kinds.OFF, ends, first_time_off(closed, truck, began)),
        ):
            is_its_own = rule in (kinds.DURATION, kinds.END, kinds.WAIT, kinds.OFF)
            if figure > limit + TOLERANCE and not (job.is_forgiven and is_its_own):
                hold_to(walk, trail, duty, rule, number, figure, limit)
        duty.first_began, duty.last_end = duty.first_began or began, ends
        duty.delay += ends + _AWAY * (ends - began)
        duty.began = duty.idle = 0.0
        if truck.has_hours and not is_past:
            work(truck, duty, truck.turnaround, False)
        duty.time = max(ends + truck.turnaround, truck.counted_until)
        # These limits count whole routes, at the times that they had.
        counts_routes = min(truck.max_routes, truck.max_week_distance, truck.max_week_seconds) < inf
        if truck.shift_rest or counts_routes or truck.first_off < truck.end_off:
            duty.stretch = 0.0
    if walk.duties > 1 or (walk.is_strict and duties[0].excess):
        prune(walk, truck, duties)
