"""Branch and bound on the tractors of one arc at a time, the subproblem with the lowest bound first."""

import heapq
import math
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from solvers.dispatch.budget import Budget
from solvers.dispatch.roads import Matrix
from solvers.linehaul.eckstein.group import Counts, Group
from solvers.linehaul.eckstein.incumbents import Incumbents
from solvers.linehaul.eckstein.relaxation import Flows, Relaxation

_FEWEST_STEPS, _LEAST_GAIN = 3, 0.02
"""K and delta of rule 13."""
_ROOT_PATIENCE, _SMALLEST_STEP_SIZE = 12, 0.01
_TOLERANCE = 1e-7
"""Relative. It covers the simplex method's rounding."""


class Limit(NamedTuple):
    arc: tuple[int, int]
    fewest: float
    most: float


@dataclass(order=True, slots=True)
class Subproblem:
    bound: float
    number: int
    limits: tuple[Limit, ...] = field(compare=False)
    multipliers: Matrix = field(compare=False)


class Result(NamedTuple):
    bound: float
    incumbents: list[Counts]
    """Tractor flows, each shorter than the one before."""


def branch_and_bound(group: Group, gap_percent: float, budget: Budget) -> Result:
    """Until the incumbent is within the percentage, or the budget is spent. An iteration is one subgradient step."""
    return _Search(group, gap_percent, budget).run()


class _Search:
    def __init__(self, group: Group, gap_percent: float, budget: Budget) -> None:
        self._group, self._budget, self._share = group, budget, 1 - gap_percent / 100
        self._relaxation, self._heuristics = Relaxation(group), Incumbents(group)
        self._has_whole_distances = bool((group.distance % 1 == 0).all())
        self._incumbents: list[Counts] = []
        self._shortest, self._steps = math.inf, 0

    def run(self) -> Result:
        numbers, least_fathomed = count(), math.inf
        active = [Subproblem(0, next(numbers), (), self._relaxation.first_multipliers())]
        while active and not (self._steps and self._budget.is_spent(self._steps)):
            problem = heapq.heappop(active)
            fewest, most = np.zeros_like(self._group.distance), np.full_like(self._group.distance, np.inf)
            for limit in problem.limits:
                fewest[limit.arc], most[limit.arc] = limit.fewest, limit.most
            self._relaxation.restrict(fewest, most)
            flows = None if self._is_fathomed(problem) else self._ascend(problem)
            if flows is None or self._is_fathomed(problem):
                least_fathomed = min(least_fathomed, problem.bound)
                continue
            for limits in separation(self._group, flows, fewest, most):
                child = Subproblem(problem.bound, next(numbers), (*problem.limits, *limits), problem.multipliers)
                heapq.heappush(active, child)
        return Result(min(self._shortest, least_fathomed, *(problem.bound for problem in active)), self._incumbents)

    def _is_fathomed(self, problem: Subproblem) -> bool:
        """Equation 24."""
        return bool(self._incumbents) and problem.bound >= self._share * self._shortest * (1 - 2 * _TOLERANCE)

    def _ascend(self, problem: Subproblem) -> Flows | None:
        """Lifts the subproblem's bound until it rises too slowly. None if it has no solution."""
        multipliers, step_size, stalled = problem.multipliers, 1.0, 0
        first = highest = -math.inf
        for step in count():
            self._steps += 1
            if (solved := self._relaxation.lagrangian_bound(multipliers)) is None:
                problem.bound = math.inf
                return None
            value, flows = solved
            if not step:
                first = value
                self._offer(self._heuristics.cycle_splicing(flows.trailers))
            self._offer(self._heuristics.simple_local_improvements(flows.trailers))
            stalled += 1
            if value > highest:
                highest, stalled, problem.multipliers = value, 0, multipliers
                proven = value * (1 - _TOLERANCE)
                problem.bound = max(problem.bound, math.ceil(proven) if self._has_whole_distances else proven)
            if stalled >= _ROOT_PATIENCE:
                step_size, stalled = step_size / 2, 0
            # Every subproblem inherits the root's multipliers, so those are worth settling.
            is_slow = step_size < _SMALLEST_STEP_SIZE
            if problem.limits and step > _FEWEST_STEPS:
                is_slow = highest - first <= step * _LEAST_GAIN * (self._shortest - first)
            if is_slow or self._is_fathomed(problem) or self._budget.is_spent(self._steps):
                break
            multipliers = self._relaxation.subgradient_step(multipliers, flows, step_size * (self._shortest - value))
        return flows

    def _offer(self, flows: Flows) -> None:
        if (distance := self._group.cost(flows.tractors)) < self._shortest * (1 - _TOLERANCE) or not self._incumbents:
            self._shortest = distance
            self._incumbents.append(flows.tractors)


def separation(group: Group, flows: Flows, fewest: Matrix, most: Matrix) -> list[tuple[Limit, ...]]:
    """Each offspring's new limits: on the longest arc with a part-filled tractor, else with the wrong count of them."""
    full, spare = np.divmod(flows.trailers, group.trailers_per_tractor)
    divides = (fewest <= full) & (full < most)
    for wanted in (spare > 0) & divides, (flows.tractors != full) | (spare > 0), flows.tractors > 0:
        if (candidates := wanted & (fewest < most)).any():
            origin, destination = divmod(int(np.where(candidates, group.distance, -1).argmax()), len(fewest))
            arc = origin, destination
            split = min(full[arc], flows.tractors[arc]) if not spare[arc] else full[arc]
            split = np.clip(split, fewest[arc], most[arc] - 1)
            return [(Limit(arc, fewest[arc], split),), (Limit(arc, split + 1, most[arc]),)]
    # Every arc in use is fixed: only more steps can settle it.
    return [()]
