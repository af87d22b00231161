"""A schedule from nothing: by Riego's heuristic, or on the fewest trucks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from solvers.dedicated import bounds, packing
from solvers.dedicated.jobs import Job, on_trucks, problem_of, truck_row
from solvers.dedicated.kernels.week import DISTANCE, Floats, Problem
from solvers.dedicated.packing import Schedule
from solvers.dispatch.budget import Budget
from solvers.dispatch.model import Vehicle
from solvers.dispatch.world import World

_FOR_EVER = 10**12
_ROUNDS_A_JOB = 200
_ITERATIONS_AN_ATTEMPT = 200


@dataclass(frozen=True, slots=True)
class Week:
    world: World
    jobs: Sequence[Job]
    repeats: bool
    trucks: int
    """How many may be used."""
    vehicles: Sequence[Vehicle] = ()
    """Given only if they differ. A schedule then has a row for each, used or not."""

    def problem(self) -> Problem:
        world, vehicles = self.world, self.vehicles or self.world.kinds[:1] * self.trucks
        rows = [truck_row(world, each, []) for each in self.vehicles] or [
            truck_row(world, world.kinds[0], [])
        ] * self.trucks
        return problem_of(world, [job.soon() for job in self.jobs], None if self.repeats else rows, None, vehicles)

    def rows(self, used: Mapping[int, list[int]]) -> Schedule:
        return (
            [used.get(truck, []) for truck in range(self.trucks)]
            if self.vehicles
            else list(filter(None, used.values()))
        )


def by_earliest_forward(week: Week, budget: Budget) -> tuple[Schedule, int]:
    """The schedule, and a bound on the trucks that all the jobs need."""
    chosen = week.world.fleet.rules.selection
    rules: list[str] = [chosen] if chosen else list(packing.SELECTION_RULES)
    schedule = packing.earliest_forward(week.problem(), week.trucks, rules, packing.RESTARTS, budget.share(0.9))
    return week.rows(dict(enumerate(schedule))), bounds.riego_bound(week.world, week.jobs, week.repeats)


def on_fewest_trucks(week: Week, budget: Budget) -> tuple[Schedule, int]:
    problem, bound = week.problem(), bounds.riego_bound(week.world, week.jobs, week.repeats)
    brief = _ROUNDS_A_JOB * len(week.jobs)
    worth = worth_of(week)
    schedule = packing.fill(problem, [[] for _ in range(week.trucks)], budget.share(0.3), brief, worth)
    if packing.left_out(problem, schedule) and not week.world.is_pressed(0.7):
        schedule = packing.fill(
            problem, schedule, budget.share(0.8), brief if bound > week.trucks else _FOR_EVER, worth
        )
    used = {truck: row for truck, row in enumerate(schedule) if row}
    if not packing.left_out(problem, schedule):
        used = _fewer(problem, used, bound, budget.share(0.2), brief)
        # The stronger bound is worked out only where the simple ones do not prove what a brief search finds.
        if len(used) > bound and not (budget.is_overdue or week.world.minimizes_cost):
            share = budget.share(0.1 if week.world.has_hours else 0.5)
            bound = bounds.column_bound(week.world, week.jobs, week.repeats, list(used.values()), bound, share)
        last = budget.share(0.8)
        # A search that is stuck seldom frees itself, so it starts afresh, each time for longer.
        for attempt in count(1):
            used = _fewer(problem, used, bound, replace(last, seed=last.seed + attempt), attempt * brief)
            if len(used) <= bound or last.is_spent(_ITERATIONS_AN_ATTEMPT * attempt):
                break
    if week.world.minimizes_cost or week.world.is_pressed():
        return week.rows(used), bound
    even = packing.even_out(on_trucks(problem, list(used)), list(used.values()), budget)
    return week.rows(dict(zip(used, even, strict=True))), bound


def worth_of(week: Week) -> Floats:
    """A job outweighs all of a lower priority."""
    orders = (job.orders or week.world.orders for job in week.jobs)
    levels = np.array(
        [max(own[name].priority for name in job.route.carried()) for job, own in zip(week.jobs, orders, strict=True)]
    )
    worth = np.ones(len(levels))
    for level in np.unique(levels):
        worth[levels == level] = 1 + worth[levels < level].sum()
    return worth


def _fewer(
    problem: Problem, used: dict[int, list[int]], bound: int, budget: Budget, rounds: int
) -> dict[int, list[int]]:
    """Takes away the truck with the least work for as long as its jobs can be placed."""
    while len(used) > bound and not budget.is_overdue:
        fullest = sorted(used, key=lambda truck: -problem.jobs[used[truck], DISTANCE].sum())[:-1]
        trial = packing.fill(on_trucks(problem, fullest), [used[truck] for truck in fullest], budget, rounds)
        if packing.left_out(problem, trial):
            break
        used = {truck: row for truck, row in zip(fullest, trial, strict=True) if row}
    return used
