"""Driving the annealing: towards one goal, or along the whole front between distance and one range."""

import math

import numpy as np

from schemas.fleet import Figure, Goal
from solvers.dispatch.budget import Budget
from solvers.local.day import Day, Routes
from solvers.local.found import Found
from solvers.local.kernels import annealing
from solvers.local.kernels.archive import MISS

_ROUNDS_AT_A_TIME = 2000
_TURNS_A_CYCLE = 150
_STAGES = 10
_NEIGHBOURS = 25
_HOT, _COLD = 1.0, 0.04
"""In mean distances to a near customer."""


class _Annealer:
    def __init__(self, day: Day, goal: Goal, start: Routes, budget: Budget) -> None:
        self.found, self._day, self._budget, self._turn = Found(day, goal, start), day, budget, 0
        count, distance = self.found.rows, day.problem.distance
        self.search = annealing.Search(
            rows=day.rows(start, count),
            routes=np.zeros((count, 5)),
            is_proven=np.zeros(count, dtype=np.int64),
            route_of=np.zeros(len(distance), dtype=np.int64),
            place_of=np.zeros(len(distance), dtype=np.int64),
            near=np.ascontiguousarray(1 + np.argsort((distance + distance.T)[:, 1:], axis=1)[:, :_NEIGHBOURS]),
            bands=self.found.goal.limits[1:].copy(),
            charges=np.ones(5),
            scratch=day.rows([], 4),
            trials=np.zeros((2, 5)),
        )
        self.step(0, 0)

    def step(self, progress: float, rounds: int = _ROUNDS_AT_A_TIME) -> None:
        heat, self._turn = self._day.edge * _HOT * (_COLD / _HOT) ** progress, self._turn + 1
        # A band that is out of reach must not be charged so dearly that nothing moves, until the cycle is nearly cold.
        dearest = 3.0 if progress < 0.7 else 100.0
        seed = (self._budget.seed + self._turn) % 2**32
        annealing.anneal(
            self._day.problem, self.found.goal, self.search, self.found.archive, rounds, seed, heat, dearest
        )

    def restart(self, routes: Routes) -> None:
        self.search.rows[:], self.search.is_proven[:] = self._day.rows(routes, self.found.rows), 0


def _used(budget: Budget, turn: int, most_turns: int) -> float:
    if budget.iterations is not None:
        return turn / min(budget.iterations, most_turns)
    return max(turn / most_turns, 1 - budget.seconds_left / budget.seconds if budget.seconds else 1)


def just_under(value: float) -> float:
    return max(0, value - (1 if value == round(value) else max(0.01, 0.05 * value)))


def balance(day: Day, goal: Goal, start: Routes, budget: Budget) -> Found:
    """Asks for a little less of the objective than the best plan so far has, and at the end for the least distance."""
    annealer, budget = _Annealer(day, goal, start, budget), budget.share(1)
    found, bands = annealer.found, annealer.search.bands
    objective, best = found.goal.minimize, found.archive.figures[0]
    most_turns, turn, last_stage = max(1, len(day.customers) ** 3 // 8), 0, False
    cycle, earlier = 0, 0.0
    while (used := _used(budget, turn, most_turns)) < 1:
        if used > 0.9 and not last_stage:
            annealer.restart(found.best())
            last_stage = True
        if objective and not best[MISS]:
            bands[objective - 1] = best[objective] if last_stage else just_under(best[objective])
        cycles = 1 + min(most_turns, turn / max(used, 1e-9)) // (_TURNS_A_CYCLE * max(1, len(day.customers) / 40))
        progress = used / 0.9 * min(cycles, 12) % 1
        # The annealing seldom gets rid of a route that it has opened, so every other cycle goes without.
        if progress < earlier - 0.5 and not last_stage and (cycle := cycle + 1) % 2:
            annealer.restart(start)
        annealer.step(0.5 + 5 * (used - 0.9) if last_stage else progress)
        earlier = progress
        turn += 1
    return found


def front(day: Day, figure: Figure, start: Routes, budget: Budget) -> Found:
    """Narrows the range stage by stage. The archive keeps the shortest plan seen for each width."""
    annealer, budget = _Annealer(day, Goal(minimize=figure), start, budget), budget.share(1)
    found, bands = annealer.found, annealer.search.bands
    objective = found.goal.minimize
    widest = found.archive.figures[0, objective]
    most_turns, turn = max(1, len(day.customers) ** 3 // 8), 0
    while (used := _used(budget, turn, most_turns)) < 1 and widest < math.inf:
        stage, progress = divmod(used * _STAGES, 1)
        bands[objective - 1] = math.floor(widest * (1 - (stage + 1) / (_STAGES + 0.5)) ** 2 * 100) / 100
        annealer.step(0.2 + 0.8 * progress)
        turn += 1
    return found
