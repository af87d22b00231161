"""Making room for a job by moving the fewest others to other gaps."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from solvers.dedicated.kernels.week import DISTANCE, LAST_START, OPENS, TRUCK
from solvers.dedicated.packing import Schedule, gap_in
from solvers.dedicated.roster import Roster
from solvers.dispatch.budget import Budget

MOST_MOVES = 3
_TRIES_AN_ITERATION = 100


class _OutOfTime(Exception):
    pass


class _Search:
    def __init__(self, roster: Roster, trucks: Sequence[int], budget: Budget) -> None:
        self._roster, self._trucks, self._budget = roster, trucks, budget
        self._gaps: dict[tuple[int, int, tuple[int, ...]], list[int] | None] = {}
        self._tries = 0
        problem = roster.problem
        first, last = (
            np.searchsorted(problem.week_ends, times, side="right")
            for times in (problem.jobs[:, [OPENS, LAST_START]].min(axis=1), problem.jobs[:, LAST_START])
        )
        self._weeks: list[int] = np.where(first == last, first, -1).tolist()
        self._distances: list[float] = problem.jobs[:, DISTANCE].tolist()

    def _excess(self, job: int, others: Sequence[int]) -> float:
        """By how much the job would overrun the week's distance: a quick test, which most gaps fail."""
        if (week := self._weeks[job]) < 0:
            return -math.inf
        driven = sum(self._distances[other] for other in others if self._weeks[other] == week)
        return driven + self._distances[job] - self._roster.problem.max_week_distance

    def _gap(self, job: int, truck: int, others: tuple[int, ...]) -> list[int] | None:
        self._tries += 1
        if self._tries >= _TRIES_AN_ITERATION and self._budget.is_spent(self._tries // _TRIES_AN_ITERATION):
            raise _OutOfTime
        if (job, truck, others) not in self._gaps:
            self._gaps[job, truck, others] = gap_in(self._roster.problem, others, truck, job)
        return self._gaps[job, truck, others]

    def settle(
        self, schedule: Schedule, pending: tuple[int, ...], moves: int, settled: frozenset[int]
    ) -> Schedule | None:
        if not pending:
            return schedule
        for truck, sequence, ejected in self._options(schedule, pending[0], moves, settled):
            changed = [sequence if i == truck else row for i, row in enumerate(schedule)]
            if found := self.settle(changed, (*pending[1:], *ejected), moves - len(ejected), settled | {pending[0]}):
                return found
        return None

    def _options(
        self, schedule: Schedule, job: int, moves: int, settled: frozenset[int]
    ) -> Iterator[tuple[int, list[int], tuple[int, ...]]]:
        jobs = self._roster.problem.jobs
        for count in range(moves + 1):
            for truck in self._trucks:
                movable = [other for other in schedule[truck] if other not in settled and jobs[other, TRUCK] < 0]
                for ejected in combinations(movable if count else (), count):
                    others = tuple(other for other in schedule[truck] if other not in ejected)
                    if self._excess(job, others) <= 0 and (sequence := self._gap(job, truck, others)):
                        yield truck, sequence, ejected


def with_fewest_moves(roster: Roster, job: int, trucks: Sequence[int], budget: Budget) -> Schedule | None:
    """Tries every way of moving one job, then two, then three, for as long as the budget lasts."""
    search = _Search(roster, trucks, budget)
    try:
        for moves in range(1, MOST_MOVES + 1):
            if schedule := search.settle(roster.schedule, (job,), moves, frozenset()):
                return schedule
    except _OutOfTime:
        return None
    return None
