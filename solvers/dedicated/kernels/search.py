"""Ruin and recreate on a fixed number of trucks.

A job that stays out grows heavier each round, until it is placed at the expense of lighter ones: the fleet
minimization of Christiaens and Vanden Berghe (2020).
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiled import inner, kernel
from solvers.dedicated.kernels.week import DISTANCE, Floats, Ints, Problem, can_run, first_gap
from solvers.rules.alarm import has_rung


class Search(NamedTuple):
    """`rows`, `counts` and `truck_of` hold three schedules: the trial, the current one and the best."""

    rows: Ints
    counts: Ints
    truck_of: Ints
    weights: Floats
    worth: Floats
    """What leaving each job out costs, when the best schedule is chosen."""
    loads: Floats
    keys: Floats
    waiting: Ints
    trial: Ints
    starts: Floats


TRIAL, CURRENT, BEST = range(3)
_HASTY_TRIES, _FEW_WAITING = 3, 40


@inner
def _copy(search: Search, source: int, target: int) -> None:
    for truck in range(search.counts.shape[1]):
        search.counts[target, truck] = search.counts[source, truck]
        for i in range(search.counts[source, truck]):
            search.rows[target, truck, i] = search.rows[source, truck, i]
    for job in range(len(search.weights)):
        search.truck_of[target, job] = search.truck_of[source, job]


@inner
def _ruin(search: Search) -> None:
    rows, counts = search.rows[TRIAL], search.counts[TRIAL]
    for _ in range(2 + int(np.random.random() * 4)):
        truck, kept = int(np.random.random() * len(counts)), 0
        chance = np.random.random() * min(1.5, 6 / (1 + counts[truck]))
        for i in range(counts[truck]):
            if np.random.random() < chance:
                search.truck_of[TRIAL, rows[truck, i]] = -1
            else:
                rows[truck, kept], kept = rows[truck, i], kept + 1
        counts[truck] = kept


@inner
def _some_truck(counts: Ints, is_in_use: bool) -> int:
    """One that is in use, or one that is not, if there is any."""
    first = int(np.random.random() * len(counts))
    for turn in range(len(counts)):
        if (counts[(first + turn) % len(counts)] > 0) == is_in_use:
            return (first + turn) % len(counts)
    return first


@inner
def _recreate(problem: Problem, search: Search, evens_out: bool) -> None:
    """Each job goes to the fullest truck that can take it, or to the emptiest when the weeks are being evened."""
    jobs, rows, counts, loads = problem.jobs, search.rows[TRIAL], search.counts[TRIAL], search.loads
    for truck in range(len(counts)):
        loads[truck] = 0
    left, ordering = 0, np.random.random()
    for job in range(len(search.weights)):
        if search.truck_of[TRIAL, job] >= 0:
            loads[search.truck_of[TRIAL, job]] += jobs[job, DISTANCE]
            continue
        key = np.random.random() if ordering < 0.3 else jobs[job, DISTANCE] if ordering < 0.6 else search.weights[job]
        i, left = left, left + 1
        while i and search.keys[i - 1] < key:
            search.keys[i], search.waiting[i], i = search.keys[i - 1], search.waiting[i - 1], i - 1
        search.keys[i], search.waiting[i] = key, job
    for job in search.waiting[:left]:
        chosen, gap, best = -1, -1, -math.inf
        is_hasty = left > _FEW_WAITING and has_rung(problem.alarm)
        for turn in range(2 * _HASTY_TRIES if is_hasty else len(counts)):
            if is_hasty and chosen >= 0:
                break
            truck = _some_truck(counts, turn < _HASTY_TRIES) if is_hasty else turn
            score = -loads[truck] if evens_out else loads[truck]
            if problem.period and loads[truck] + jobs[job, DISTANCE] > problem.max_week_distance:
                continue
            if score > best and counts[truck] < rows.shape[1] - 1 and np.random.random() > 0.02:
                position = first_gap(problem, rows[truck], counts[truck], truck, job, search.trial, search.starts)
                if position >= 0:
                    chosen, gap, best = truck, position, score
        if chosen >= 0:
            for i in range(counts[chosen], gap, -1):
                rows[chosen, i] = rows[chosen, i - 1]
            rows[chosen, gap], search.truck_of[TRIAL, job] = job, chosen
            counts[chosen] += 1
            loads[chosen] += jobs[job, DISTANCE]


@inner
def _left_out(search: Search, which: int, values: Floats) -> float:
    total = 0.0
    for job in range(len(values)):
        if search.truck_of[which, job] < 0:
            total += values[job]
    return total


@inner
def _squares(problem: Problem, search: Search, which: int) -> float:
    total = 0.0
    for truck in range(search.counts.shape[1]):
        load = 0.0
        for i in range(search.counts[which, truck]):
            load += problem.jobs[search.rows[which, truck, i], DISTANCE]
        total += load * load
    return total


@inner
def _is_sound(problem: Problem, search: Search) -> bool:
    """Taking a job off can pull another forward into a week or a shift that has no room for it."""
    for truck in range(search.counts.shape[1]):
        count = search.counts[TRIAL, truck]
        is_shorter = count < search.counts[CURRENT, truck]
        if is_shorter and not can_run(problem, search.rows[TRIAL, truck], count, truck, search.starts):
            return False
    return True


@kernel
def ruin_and_recreate(problem: Problem, search: Search, rounds: int, seed: int, evens_out: bool, heat: float) -> float:
    """Returns the worth of what the best schedule leaves out. It stops at zero, unless it is evening out."""
    np.random.seed(seed)
    least = _left_out(search, BEST, search.worth)
    for _ in range(rounds):
        if not least and not evens_out:
            break
        _copy(search, CURRENT, TRIAL)
        _ruin(search)
        _recreate(problem, search, evens_out)
        left, before = _left_out(search, TRIAL, search.worth), _left_out(search, CURRENT, search.worth)
        if evens_out:
            squares = _squares(problem, search, TRIAL)
            accepted = left <= before and squares < _squares(problem, search, CURRENT) - heat * np.log(
                np.random.random()
            )
            is_best = accepted and (left < least or squares < _squares(problem, search, BEST))
        else:
            is_best = left < least
            accepted = is_best or _left_out(search, TRIAL, search.weights) <= _left_out(search, CURRENT, search.weights)
        if accepted and _is_sound(problem, search):
            _copy(search, TRIAL, CURRENT)
            if is_best:
                least = left
                _copy(search, TRIAL, BEST)
        for job in range(len(search.weights)):
            if search.truck_of[CURRENT, job] < 0:
                search.weights[job] += heat * problem.jobs[job, DISTANCE] * (not evens_out)
    return least
