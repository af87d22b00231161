"""Proven lower bounds on the number of trucks: Riego's three, and the linear programme over whole weeks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from solvers.dedicated.jobs import Job, problem_of, truck_row
from solvers.dedicated.kernels.pricing import Pricing, best_weeks
from solvers.dedicated.kernels.week import Floats, Problem
from solvers.dedicated.packing import Schedule
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER, WEEK
from solvers.dispatch.world import World
from solvers.highs import add_column, add_empty_rows, new_model

_BUCKETS = 2000
_MOST_JOBS_PRICED = 400
_MOST_STEPS = 3 * 10**7


def _round_up(trucks: float) -> int:
    return math.ceil(trucks - 1e-6)


def _weekly_limits(world: World, jobs: Sequence[Job], repeats: bool) -> tuple[float, float]:
    """A truck's distance and time, where all these jobs must come out of one week's allowance."""
    if repeats:
        return world.max_week_distance, min(WEEK, world.max_week_seconds)
    first, last = min(job.first_start for job in jobs), max(job.last_start for job in jobs)
    if last < NEVER // 2 and world.calendar.period_at(first, WEEK) == world.calendar.period_at(last, WEEK):
        return world.max_week_distance, world.max_week_seconds
    return math.inf, math.inf


def distance_bound(world: World, jobs: Sequence[Job], repeats: bool) -> int:
    return _round_up(sum(job.distance for job in jobs) / (_weekly_limits(world, jobs, repeats)[0] or math.inf))


def hours_bound(world: World, jobs: Sequence[Job], repeats: bool) -> int:
    limit = _weekly_limits(world, jobs, repeats)[1] or math.inf
    return _round_up(sum(job.length + world.turnaround for job in jobs) / limit)


def active_tractors_bound(world: World, jobs: Sequence[Job], repeats: bool) -> int:
    """From its latest start to its earliest end, a job certainly has a truck."""
    steps = []
    for job in jobs:
        busy = job.opens + job.length + world.turnaround - job.last_start
        if busy > 0:
            begins = job.last_start % WEEK if repeats else job.last_start
            for start in (begins - WEEK, begins) if repeats else (begins,):
                steps += [(start, 1), (start + busy, -1)]
    return max(accumulate((step for _, step in sorted(steps)), initial=0))


def riego_bound(world: World, jobs: Sequence[Job], repeats: bool) -> int:
    bounds = distance_bound, hours_bound, active_tractors_bound
    return max(1, *(bound(world, jobs, repeats) for bound in bounds)) if jobs else 0


def _relaxed(world: World, jobs: Sequence[Job], repeats: bool) -> Problem:
    """The pricing takes jobs as blocks of time, and counts the weekly limits itself."""
    jobs = [replace(job, closed=()) if repeats and job.last_start - job.opens >= WEEK else job for job in jobs]
    problem = problem_of(world, jobs, None if repeats else [truck_row(world, world.kinds[0], [])])
    return problem._replace(trucks=np.array([[0.0, 2 * NEVER]]))


def _price(problem: Problem, sizes: Floats, prices: Floats, steps: int) -> tuple[list[list[int]], float]:
    """Weeks worth more than their truck, and the worth of the best; infinite if the search was cut short."""
    order = np.argsort(-prices, kind="stable")[: np.count_nonzero(prices > 0)]
    buckets = np.floor(sizes * _BUCKETS - 1e-9).clip(0, _BUCKETS).astype(np.int64)
    most = np.zeros((2, len(order) + 1, _BUCKETS + 1))
    for resource in range(2):
        for place in range(len(order) - 1, -1, -1):
            size, row = buckets[resource, order[place]], most[resource, place + 1]
            most[resource, place] = row
            most[resource, place, size:] = np.maximum(row[size:], row[: len(row) - size] + prices[order[place]])
    columns, values = np.zeros((len(order), len(order) + 1), dtype=np.int64), np.ones(len(order))
    sequence, places = np.zeros((2, len(order) + 2), dtype=np.int64)
    pricing = Pricing(order, prices, buckets, most, columns, values, sequence, places, np.zeros(len(order) + 2))
    complete = best_weeks(problem, pricing, steps)
    return [row[1 : 1 + row[0]].tolist() for row in columns if row[0]], values.max(initial=1) if complete else math.inf


def column_bound(
    world: World, jobs: Sequence[Job], repeats: bool, schedule: Schedule, known: int, budget: Budget
) -> int:
    """Column generation. Whatever the prices, their sum over the best week's worth is a bound (Farley, 1990)."""
    if len(jobs) > _MOST_JOBS_PRICED:
        return known
    problem, limits = _relaxed(world, jobs, repeats), np.array(_weekly_limits(world, jobs, repeats))
    sizes = (
        np.array([(job.distance, job.length + world.turnaround) for job in jobs]).T / np.maximum(limits, 1e-9)[:, None]
    )
    model = new_model()
    add_empty_rows(model, np.ones(len(jobs)), np.full(len(jobs), math.inf))
    columns, steps, rounds = [*schedule, *([job] for job in range(len(jobs)))], 2000, 0
    while known < len(schedule) and not budget.is_spent(rounds // 10):
        for column in columns:
            add_column(model, 1, column, [1] * len(column))
        model.run()
        if _round_up(model.getObjectiveValue()) <= known:
            break
        prices = np.maximum(0, np.array(model.getSolution().row_dual))
        columns, best = _price(problem, sizes, prices, steps)
        known, rounds = max(known, _round_up(prices.sum() / best)), rounds + 1
        if len(columns) < 3 and best == math.inf:
            steps *= 4
        if (not columns and best < math.inf) or steps * len(jobs) > 4 * _MOST_STEPS:
            break
    return known
