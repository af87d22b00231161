"""Whether one truck can run a sequence of jobs, and when each then starts."""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiled import inlined, inner, kernel
from solvers.rules.cargo import may_carry
from solvers.rules.resting import least_time
from solvers.rules.tables import HOME, Book
from solvers.rules.tables import Floats as Floats
from solvers.rules.tables import Ints as Ints
from solvers.rules.walking import evaluate

OPENS, LAST_START, LENGTH, DISTANCE, TRUCK, FIRST_CLOSED, END_CLOSED = range(7)
READY, HOME_BY = range(2)
_WRAPS_TRIED = 3
_SCRAMBLE = 6364136223846793005


class Problem(NamedTuple):
    """Riego's picture, in which a job is a block of time, rules out most sequences. The rule-book judges the rest.

    A job's pace is the start from which it would never wait. A truck that must leave sooner waits on the way.
    """

    jobs: Floats
    closed: Floats
    """Spans of paces that would deliver in a closed time."""
    trucks: Floats
    week_ends: Floats
    period: float
    """A week if the schedule repeats, else zero."""
    turnaround: float
    max_week_distance: float
    is_exact: bool
    """Whether the fleet has no rule that the picture lacks, so that a search need not ask the rule-book."""
    book: Book
    row: Ints
    """The sequence that the rule-book was last asked about, in its terms."""
    verdicts: Ints
    """Unless it is empty, the rule-book's latest answers: a sequence's hash, with the answer as its last bit."""
    alarm: Ints
    """Once it has rung, each of many waiting jobs takes the first place found among a few."""


@inlined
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


@inlined
def _run(problem: Problem, sequence: Ints, count: int, time: float, starts: Floats) -> float:
    """When the truck is free after them all, each as early as it can be; infinite if it cannot run them."""
    for position in range(count):
        starts[position], pace = next_start(problem, sequence[position], time)
        if pace == math.inf:
            return math.inf
        time = pace + problem.jobs[sequence[position], LENGTH] + problem.turnaround
    return time


@inlined
def fits_in_time(problem: Problem, sequence: Ints, count: int, truck: int, starts: Floats) -> bool:
    if not count:
        return True
    if not problem.period:
        free = _run(problem, sequence, count, problem.trucks[truck, READY], starts)
        return bool(free - problem.turnaround <= problem.trucks[truck, HOME_BY])
    # The wrap-around: the week must be over when its first job comes round again. Waiting inside it may be
    # traded for a later first start, until that job's window is used up.
    time, work = min(problem.jobs[sequence[0], OPENS], problem.jobs[sequence[0], LAST_START]), 0.0
    distance = 0.0
    for i in range(count):
        distance += problem.jobs[sequence[i], DISTANCE]
        work += problem.jobs[sequence[i], LENGTH] + problem.turnaround
    while work <= problem.period and distance <= problem.max_week_distance:
        again = _run(problem, sequence, count, time, starts) - problem.period
        if again <= starts[0]:
            return True
        if again > problem.jobs[sequence[0], LAST_START]:
            return False
        time = again
    return False


@inner
def _is_legal(problem: Problem, sequence: Ints, count: int, truck: int) -> bool:
    """A week that repeats begins after its longest rest. Under hours of service that may come before any job."""
    book, row, own = problem.book, problem.row, problem.book.trucks[truck]
    work = own.weekly_rest
    for position in range(count):
        job, terms = book.jobs[1 + sequence[position]], problem.jobs[sequence[position]]
        job.leaves_from, job.leaves_by = min(terms[OPENS], terms[LAST_START]), terms[LAST_START]
        work += least_time(own, job.driving) + job.service + own.turnaround
        if not may_carry(book, truck, job) or 0 < problem.period < work:
            return False
    for turn in range(count if problem.period and own.has_hours else 1):
        for position in range(count):
            row[2 * position], row[2 * position + 1] = 1 + sequence[(turn + position) % count], HOME
        start, first = book.starts[truck], book.jobs[row[0]]
        start.time = first.leaves_from if problem.period else start.time
        for _ in range(_WRAPS_TRIED):
            if evaluate(book, truck, row, 2 * count) < 0:
                break
            if not problem.period:
                return True
            again = math.inf
            for duty in book.duties[: book.walk[0].duties]:
                rested = max(duty.time + own.weekly_rest, duty.last_end + own.shift_rest) - problem.period
                if rested <= duty.first_began:
                    start.time = max(start.time, rested)
                    return True
                again = min(again, rested)
            if again > first.leaves_by:
                break
            start.time = again
    return False


@inlined
def can_run(problem: Problem, sequence: Ints, count: int, truck: int, starts: Floats) -> bool:
    fits = fits_in_time(problem, sequence, count, truck, starts)
    if problem.is_exact or not (fits and count):
        return fits
    if not len(problem.verdicts):
        return _is_legal(problem, sequence, count, truck)
    key = 1 + truck
    for job in sequence[:count]:
        key = (key * _SCRAMBLE + 1 + job) * _SCRAMBLE
    place, key = (key >> 32) % len(problem.verdicts), key * 2
    if problem.verdicts[place] & ~1 != key:
        problem.verdicts[place] = key + _is_legal(problem, sequence, count, truck)
    return bool(problem.verdicts[place] & 1)


@inlined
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
    count = len(sequence)
    return fits_in_time(problem, sequence, count, truck, starts) and (
        not count or _is_legal(problem, sequence, count, truck)
    )


@kernel
def gap_for(problem: Problem, row: Ints, truck: int, job: int, trial: Ints, starts: Floats) -> int:
    return first_gap(problem, row, len(row), truck, job, trial, starts)
