"""A schedule from nothing, on like trucks: by Riego's heuristic, or on the fewest trucks."""

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.dedicated import bounds, packing
from solvers.dedicated.jobs import Job, problem_of, truck_row
from solvers.dedicated.kernels.week import DISTANCE, Problem
from solvers.dedicated.packing import Schedule
from solvers.dispatch.budget import Budget
from solvers.dispatch.model import Vehicle
from solvers.dispatch.world import World

_FOR_EVER = 10**12
_ROUNDS_A_JOB = 200


@dataclass(frozen=True, slots=True)
class Week:
    world: World
    jobs: Sequence[Job]
    repeats: bool
    trucks: int
    """How many may be used."""

    def problem(self) -> Problem:
        fresh = None if self.repeats else [truck_row(self.world, Vehicle("", ""), [])] * self.trucks
        return problem_of(self.world, [job.soon() for job in self.jobs], fresh)


def by_earliest_forward(week: Week, budget: Budget) -> tuple[Schedule, int]:
    """The schedule, and a bound on the trucks that all the jobs need."""
    chosen = week.world.fleet.rules.selection
    rules: list[str] = [chosen] if chosen else list(packing.SELECTION_RULES)
    schedule = packing.earliest_forward(week.problem(), week.trucks, rules, packing.RESTARTS, budget.share(0.9))
    return [row for row in schedule if row], bounds.riego_bound(week.world, week.jobs, week.repeats)


def on_fewest_trucks(week: Week, budget: Budget) -> tuple[Schedule, int]:
    problem, bound = week.problem(), bounds.riego_bound(week.world, week.jobs, week.repeats)
    brief = _ROUNDS_A_JOB * len(week.jobs)
    schedule = packing.fill(problem, [[] for _ in range(week.trucks)], budget.share(0.3), brief)
    if packing.left_out(problem, schedule):
        schedule = packing.fill(problem, schedule, budget.share(0.8), brief if bound > week.trucks else _FOR_EVER)
    schedule = [row for row in schedule if row]
    if not packing.left_out(problem, schedule):
        schedule = _fewer(problem, schedule, bound, budget.share(0.3), brief)
        # The stronger bound is worked out only where the simple ones do not prove what a brief search finds.
        if len(schedule) > bound:
            bound = bounds.column_bound(week.world, week.jobs, week.repeats, schedule, bound, budget.share(0.5))
        schedule = _fewer(problem, schedule, bound, budget.share(0.8), _FOR_EVER)
    return [row for row in packing.even_out(problem, schedule, budget) if row], bound


def _fewer(problem: Problem, schedule: Schedule, bound: int, budget: Budget, rounds: int) -> Schedule:
    """Takes away the truck with the least work for as long as its jobs can be placed."""
    while len(schedule) > bound:
        fullest = sorted(schedule, key=lambda row: -problem.jobs[row, DISTANCE].sum())
        trial = packing.fill(problem, fullest[:-1], budget, rounds)
        if packing.left_out(problem, trial):
            break
        schedule = [row for row in trial if row]
    return schedule
