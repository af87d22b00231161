"""Riego's Earliest Forward heuristic: trucks are filled one at a time, each from a job drawn at random."""

import math

import numpy as np

from solvers.compiled import inner, kernel
from solvers.dedicated.kernels.week import DISTANCE, LENGTH, Floats, Ints, Problem, can_run, fits_in_time, next_start
from solvers.rules.alarm import has_rung

EARLIEST, LONGEST, SHORTEST, RANDOM = range(4)
_HASTY_TRIES = 8


@inner
def _select(
    problem: Problem, rule: int, unrouted: Ints, left: int, row: Ints, count: int, truck: int, starts: Floats
) -> int:
    """The candidate that the rule prefers, as its place among the unrouted jobs; -1 if there is none."""
    jobs, chosen, least, distance = problem.jobs, -1, math.inf, 0.0
    fits_in_time(problem, row, count, truck, starts)
    free = starts[count - 1] + jobs[row[count - 1], LENGTH] + problem.turnaround
    tries = _HASTY_TRIES
    for i in range(count if problem.period else 0):
        distance += jobs[row[i], DISTANCE]
    for i in range(left):
        job = row[count] = unrouted[i]
        if distance + jobs[job, DISTANCE] > problem.max_week_distance:
            continue
        if rule == EARLIEST:
            score = next_start(problem, job, free)[0]
        elif rule == RANDOM:
            score = np.random.random()
        else:
            score = jobs[job, LENGTH] if rule == SHORTEST else -jobs[job, LENGTH]
        if score < least and fits_in_time(problem, row, count + 1, truck, starts):
            chosen, least = (i, score) if can_run(problem, row, count + 1, truck, starts) else (chosen, least)
            tries -= not problem.is_exact and has_rung(problem.alarm)
            if not tries:
                break
    return chosen


@kernel
def earliest_forward(
    problem: Problem, rule: int, seed: int, rows: Ints, counts: Ints, unrouted: Ints, starts: Floats
) -> int:
    """Fills as many trucks as there are rows, and returns how many jobs are left: the early abort."""
    np.random.seed(seed)
    left = len(unrouted)
    for job in range(left):
        unrouted[job] = job
    for truck in range(len(counts)):
        row, count, chosen = rows[truck], 0, -1
        offset = int(np.random.random() * left)
        for i in range(left):
            row[0] = unrouted[(offset + i) % left]
            if can_run(problem, row, 1, truck, starts):
                chosen = (offset + i) % left
                break
        while chosen >= 0:
            row[count], count, left = unrouted[chosen], count + 1, left - 1
            unrouted[chosen] = unrouted[left]
            chosen = _select(problem, rule, unrouted, left, row, count, truck, starts) if count < len(row) - 1 else -1
        counts[truck] = count
    return left
