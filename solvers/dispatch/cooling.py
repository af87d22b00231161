"""Driving the compiled search: how hot it is, for how long, and how often it asks the rule-book."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.dispatch.budget import Budget
from solvers.rules.cargo import NEVER
from solvers.rules.tables import HOME, Book, blank
from solvers.search.annealing import anneal
from solvers.search.neighbours import neighbours
from solvers.search.tables import BEST, Column, Search

HOT, WARM = 1.0, 0.5
"""As shares of the cost that a job typically adds."""
_COOLED, _LAST_HEAT = 0.01, 0.15
_ROUNDS_AT_A_TIME, _ROUNDS_A_SECOND = 100, 45_000
_MOST_REFUSED = 0.25
"""If the rule-book refuses more of what the sketch proposes, it is asked about every change."""
_GROWTH, _IN_VAIN = 0.01, 0.3
"""Jobs that are left out grow in worth, so that others take their turn, until so much of a run has served no more."""
_FEW_JOBS, _MOST_RUNS, _RUN_LENGTH = 30, 6, 50
"""A run of that many rounds, times the jobs to the power of 1.5, gains less from being longer than from another."""
_POOL_SLOTS, _LONGEST_POOLED, _POOLS_FROM, _POOL_MARGIN = 2**16, 48, 0.5, 0.5
_COOLING_SHARE = 0.85


class Annealer:
    def __init__(self, book: Book, search: Search, promised: float = math.inf) -> None:
        """Jobs with a penalty above `promised` are placed first."""
        self.book, self.search, self._promised, self._steps = book, search, promised, 0
        self._is_short = False

    @property
    def cost(self) -> float:
        """Of the best rows, with the penalties for the jobs that they leave out."""
        return float(self.search.progress["least_cost"][0] + self.search.missed[BEST].sum())

    @property
    def left_out(self) -> int:
        return int(self.search.progress["left_out"][0])

    def step(self, rounds: int, seed: int, heat: float) -> None:
        self._steps += 1
        anneal(self.book, self.search, rounds, (seed + self._steps) % 2**32, heat, self._promised)
        progress = self.search.progress[0]
        if progress["asked"] >= 50 and not progress["is_careful"]:
            progress["is_stale"] = progress["is_careful"] = progress["refused"] > _MOST_REFUSED * progress["asked"]
            progress["asked"] = progress["refused"] = 0

    def typical_cost(self) -> float:
        """What a job adds to the way, leaving aside what trucks cost whatever they do."""
        search, distance = self.search, self.book.distance
        used, placed = search.seats[search.seats["end"] > 0], search.truck_of >= 0
        loaded = search.progress["loaded_rate"][0] * self.book.jobs["distance"][placed].sum()
        running = (used["running_cost"] - used["fixed_cost"]).sum() - loaded
        least = 1e-3 * (1 + distance[0].max(initial=0, where=distance[0] < NEVER)) * search.seats["per_distance"].max()
        return float(max(running / max(1, placed.sum()), least))

    def prepare(self, seed: int) -> None:
        """Places what it can, and gets ready for rounds."""
        self.step(0, seed, 0.0)
        if not self.search.near.size:
            self.search = self.search._replace(near=neighbours(self.book, self.search.tasks))
            progress = self.search.progress[0]
            progress["is_careful"], progress["asked"], progress["refused"] = progress["has_hours"], 0, 0

    def go_back_to_best(self) -> None:
        search, trucks = self.search, self.book.trucks
        seats, width = search.seats, int(search.seats["best_end"].max(initial=0))
        used = np.flatnonzero(seats["best_end"])
        search.rows[used, :width], seats["end"] = search.best[used, :width], seats["best_end"]
        spares = used[seats["is_spare"][used]]
        trucks["site"][spares] = trucks["home"][spares] = seats["best_home"][spares]
        self._stop_taking_turns()

    def _stop_taking_turns(self) -> None:
        self.search.tasks["absence"], self.search.progress["growth"], self.search.progress["is_stale"] = 0, 0, True

    def _start_afresh(self) -> None:
        """Rows that hold only work that may move are emptied. The rounds that follow place it again."""
        search = self.search
        for truck in np.flatnonzero(search.seats["end"]):
            row = search.rows[truck, : search.seats["end"][truck]]
            search.seats["end"][truck] *= not search.tasks["is_movable"][row[row != HOME]].all()
        search.progress["is_stale"], search.progress["pools"] = True, 0
        self.step(len(search.tasks), 0, 0.0)

    def cool(self, budget: Budget, rounds: int, heat: float = HOT) -> Iterator[float]:
        """Once, over so many rounds or the budget's time. Before each turn it says how far it has got, from 0 to 1."""
        self.prepare(budget.seed)
        progress, typical = self.search.progress[0], self.typical_cost()
        takes_turns = self.left_out > 0 and not self._is_short
        progress["typical"], progress["growth"] = typical, _GROWTH * typical * takes_turns
        fewest, since = self.left_out, 0.0
        for turn, used in budget.cooling(math.ceil(rounds / _ROUNDS_AT_A_TIME)):
            yield used
            if progress["growth"]:
                if self.left_out < fewest:
                    fewest, since = self.left_out, used
                if not self.left_out:
                    self._stop_taking_turns()
                elif used > min(since + _IN_VAIN, 1 - _IN_VAIN):
                    self._is_short = bool(self.search.missed[BEST].any())
                    self.go_back_to_best()
            progress["pools"] = _POOL_MARGIN * typical * (len(self.search.pool) and used > _POOLS_FROM)
            some = min(_ROUNDS_AT_A_TIME, rounds - turn * _ROUNDS_AT_A_TIME)
            self.step(some, budget.seed, heat * typical * _COOLED**used)

    def cool_and_recombine(self, budget: Budget, rounds: int, heat: float = HOT) -> Iterator[float]:
        """Where there is time to cool several times, the best rows of all those runs are then put together."""
        self.prepare(budget.seed)
        search, seats, jobs, turns = self.search, self.search.seats, len(self.search.tasks), budget.iterations
        expected = min(rounds, _ROUNDS_AT_A_TIME * turns if turns else budget.seconds_left * _ROUNDS_A_SECOND)
        runs = int(min(_MOST_RUNS, expected / (_RUN_LENGTH * jobs**1.5)))
        has_kinds = ((seats["kind"] >= 0) | seats["is_spare"]).all() and not seats["is_frozen"].any()
        if not (runs and has_kinds and search.missed.shape[1] == 1 and jobs > _FEW_JOBS):
            yield from self.cool(budget, rounds, heat)
            return
        from solvers.dispatch.partitioning import recombined  # HiGHS takes a while to load.

        pooled = np.zeros((_POOL_SLOTS, min(_LONGEST_POOLED, search.rows.shape[1])), dtype=np.int64)
        self.search, cooling = (
            search._replace(pool=blank(Column, _POOL_SLOTS), pooled=pooled),
            budget.share(_COOLING_SHARE),
        )
        for run in range(runs):
            if run:
                self._start_afresh()
            share = replace(cooling.share(1 / (runs - run)), iterations=turns and turns // runs)
            yield from self.cool(share, int(_COOLING_SHARE * rounds / runs), heat)
        self.go_back_to_best()
        self._start_from(recombined(self.search, self.cost, budget.share(0.75)))
        self.search, search.progress["pools"] = search, 0
        last = replace(budget, iterations=turns and 1 + turns // 10)
        yield from self.cool(last, rounds // 10, heat * _LAST_HEAT)

    def _start_from(self, rows: list[tuple[int, list[int]]]) -> None:
        """Each is given with its kind of truck."""
        search, seats = self.search, self.search.seats
        seats["end"] *= not rows
        for kind, row in rows:
            is_free = (seats["is_spare"] if kind < 0 else seats["kind"] == kind) & (seats["end"] == 0)
            for truck in np.flatnonzero(is_free)[:1]:
                search.rows[truck, : len(row)], seats["end"][truck] = row, len(row)
                if kind < 0:
                    self.book.trucks["site"][truck] = self.book.trucks["home"][truck] = -1 - kind
