"""Whether one truck can run a sequence of jobs, and when each then starts."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiled import inner, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

OPENS, LAST_START, LENGTH, DISTANCE, DRIVING, TRUCK, FIRST_CLOSED, END_CLOSED = range(8)
READY, SHIFT_BEGINS, SHIFT_DRIVING, LAST_END, WEEK_ENDS, WEEK_DISTANCE, WEEK_SECONDS, HOME_BY = range(8)


class Problem(NamedTuple):
    """A job's pace is the start from which it would never wait. A truck that must leave sooner waits on the way."""

    jobs: Floats
    closed: Floats
    """Spans of paces that would deliver in a closed time."""
    trucks: Floats
    """What each has behind it. Unused in a week that repeats."""
    week_ends: Floats
    period: float
    """A week if the schedule repeats, else zero."""
    turnaround: float
    rest: float
    max_shift: float
    max_driving: float
    max_week_distance: float
    max_week_seconds: float


@inner
def next_start(problem: Problem, job: int, time: float) -> tuple[float, float]:
    """The job's earliest start and pace from then on, in this week or a repeat of it."""
    jobs = problem.jobs
    last, shift = jobs[job, LAST_START], 0.0
    if problem.period:
        shift = np.ceil((time - last) / problem.period) * problem.period
    elif time > last:
        return math.inf, math.inf
    pace = max(time - shift, jobs[job, OPENS])
    for span in range(int(jobs[job, FIRST_CLOSED]), int(jobs[job, END_CLOSED])):
        if problem.closed[span, 0] < pace < problem.closed[span, 1]:
            pace = problem.closed[span, 1]
    return min(pace, last) + shift, pace + shift


@inner
def _run(problem: Problem, sequence: Ints, count: int, truck: int, time: float, starts: Floats) -> float:
    """When the truck is free after them all, each as early as it can be; infinite if it cannot run them."""
    jobs, past = problem.jobs, problem.trucks
    begins, driving, last_end, week_ends, distance, seconds = 0.0, 0.0, -math.inf, math.inf, 0.0, 0.0
    if not problem.period:
        begins, driving, last_end = past[truck, SHIFT_BEGINS], past[truck, SHIFT_DRIVING], past[truck, LAST_END]
        week_ends, distance, seconds = past[truck, WEEK_ENDS], past[truck, WEEK_DISTANCE], past[truck, WEEK_SECONDS]
    position = 0
    while position < count:
        job = sequence[position]
        start, pace = next_start(problem, job, time)
        if start == math.inf:
            return math.inf
        ends = pace + jobs[job, LENGTH]
        if start - last_end >= problem.rest:
            begins, driving = start, 0.0
        elif ends - begins > problem.max_shift or driving + jobs[job, DRIVING] > problem.max_driving:
            time = last_end + problem.rest
            continue
        if start >= week_ends:
            distance, seconds, week = 0.0, 0.0, 0
            while problem.week_ends[week] <= start:
                week += 1
            week_ends = problem.week_ends[week]
        work = ends - start + problem.turnaround
        if distance + jobs[job, DISTANCE] > problem.max_week_distance or seconds + work > problem.max_week_seconds:
            if week_ends == math.inf:
                return math.inf
            time = week_ends
            continue
        starts[position] = start
        distance, seconds, driving = distance + jobs[job, DISTANCE], seconds + work, driving + jobs[job, DRIVING]
        last_end, time, position = ends, ends + problem.turnaround, position + 1
    return time


@inner
def can_run(problem: Problem, sequence: Ints, count: int, truck: int, starts: Floats) -> bool:
    if not problem.period:
        free = _run(problem, sequence, count, truck, problem.trucks[truck, READY], starts)
        return not count or bool(free - problem.turnaround <= problem.trucks[truck, HOME_BY])
    if not count:
        return True
    # The wrap-around: the week must be over when its first job comes round again. Waiting inside it may be
    # traded for a later first start, until that job's window is used up.
    time = min(problem.jobs[sequence[0], OPENS], problem.jobs[sequence[0], LAST_START])
    has_shifts = problem.max_shift < problem.period or problem.max_driving < problem.period
    rest = max(0.0, problem.rest - problem.turnaround) if has_shifts else 0.0
    work = rest
    for i in range(count):
        work += problem.jobs[sequence[i], LENGTH] + problem.turnaround
    while work <= problem.period:
        again = _run(problem, sequence, count, truck, time, starts) + rest - problem.period
        if again <= starts[0]:
            return True
        if again > problem.jobs[sequence[0], LAST_START]:
            return False
        time = again
    return False


@inner
def first_gap(problem: Problem, row: Ints, count: int, truck: int, job: int, trial: Ints, starts: Floats) -> int:
    """The first position at which the job fits, with the others pushed and pulled within their windows; else -1."""
    jobs = problem.jobs
    if jobs[job, TRUCK] >= 0 and jobs[job, TRUCK] != truck:
        return -1
    for i in range(count):
        trial[i + 1] = row[i]
    trial[0] = job
    for position in range(count + 1):
        if position:
            trial[position - 1], trial[position] = trial[position], job
        if not problem.period:
            if position and jobs[row[position - 1], OPENS] + jobs[row[position - 1], LENGTH] > jobs[job, LAST_START]:
                continue
            if position < count and jobs[job, OPENS] + jobs[job, LENGTH] > jobs[row[position], LAST_START]:
                continue
        elif count and not position:
            continue
        if can_run(problem, trial, count + 1, truck, starts):
            return position
    return -1


@kernel
def earliest_starts(problem: Problem, sequence: Ints, truck: int, starts: Floats) -> bool:
    return can_run(problem, sequence, len(sequence), truck, starts)


@kernel
def gap_for(problem: Problem, row: Ints, truck: int, job: int, trial: Ints, starts: Floats) -> int:
    return first_gap(problem, row, len(row), truck, job, trial, starts)
