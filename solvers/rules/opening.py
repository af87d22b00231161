"""Opening hours: when a site lets work start, and when a truck may be out."""

from math import inf

from solvers.compiled import inlined, inner
from solvers.rules.cargo import NEVER
from solvers.rules.resting import fork, least_time
from solvers.rules.tables import Floats, Table, Truck, Visit, Walk

_DAYS_TRIED = 6


@inlined
def _next_span(closed: Floats, first: int, end: int, time: float) -> int:
    """The first that is not over by then."""
    while first < end:
        middle = (first + end) // 2
        first, end = (middle + 1, end) if closed[middle, 1] <= time else (first, middle)
    return first


@inlined
def open_from(closed: Floats, visit: Visit, time: float) -> tuple[float, float]:
    """When the visit can first start, and until when that can be put off."""
    start = max(time, visit.opens)
    span = _next_span(closed, visit.first_closed, visit.end_closed, start)
    if span < visit.end_closed and closed[span, 0] < start:
        start, span = closed[span, 1], span + 1
    return start, min(visit.closes, closed[span, 0]) if span < visit.end_closed else visit.closes


@inlined
def first_time_off(closed: Floats, truck: Truck, time: float) -> float:
    span = _next_span(closed, truck.first_off, truck.end_off, time)
    return max(time, closed[span, 0]) if span < truck.end_off else inf


@inlined
def latest_end(closed: Floats, truck: Truck, begins_by: float) -> float:
    span = _next_span(closed, truck.first_off, truck.end_off, begins_by)
    return float(closed[span, 0]) if span < truck.end_off else inf


@inner
def on_duty_from(closed: Floats, truck: Truck, time: float, takes: float, until: float) -> float:
    """The first time from which the truck is not off for so long, nor before `until`."""
    for span in range(_next_span(closed, truck.first_off, truck.end_off, time), truck.end_off):
        if max(time + takes, until) <= closed[span, 0]:
            break
        time = closed[span, 1]
    return time


@inner
def fork_working_days(walk: Walk, closed: Floats, truck: Truck, duties: Table, index: int, latest: float) -> None:
    """A route leaves in the first open span that could hold it, or in a later one if it may have to wait on the way."""
    duty, driving, latest = duties[index], least_time(truck, walk.driving), min(latest, NEVER)
    ready, opening = duty.began, walk.last_opening + duty.weeks_later
    leaves = on_duty_from(closed, truck, ready, driving, opening)
    if not walk.is_strict:
        # Where something has to give, overtime today may be less than lateness tomorrow.
        sooner = on_duty_from(closed, truck, ready, 0.0, 0.0)
        fork(walk, duties, index).began = sooner if sooner <= latest else ready
    duty.began = leaves if leaves <= latest else ready
    for _ in range(_DAYS_TRIED if walk.meets_closed_hours or truck.has_hours else 1):
        off, may_wait = first_time_off(closed, truck, leaves), walk.meets_closed_hours or truck.has_hours
        if off > latest or (not may_wait and max(leaves, opening) + driving + walk.service <= off):
            break
        leaves = on_duty_from(closed, truck, off, max(1.0, driving + walk.service), 0.0)
        if leaves <= latest:
            fork(walk, duties, index).began = leaves
