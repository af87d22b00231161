"""Balance by the shared search, for days that are more than like trucks on one trip each from one depot.

Each route pays for lying outside a band. The bands follow the routes, and their charges rise while they are broken.
"""

import math
from collections.abc import Sequence

import numpy as np

from schemas.fleet import Goal
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.cooling import Annealer
from solvers.dispatch.searching import Rows, Search
from solvers.local.balancing import just_under
from solvers.local.figures import FIGURES, Figures, counts_in_balance, objective, route_figures, standing
from solvers.rules.tables import Floats

_ROUNDS_AT_A_TIME, _TURNS_A_CYCLE = 40, 400
_HOT, _COLD = 0.4, 0.02
_PLANS_KEPT = 12
_RANGES = FIGURES[1:]


def _best_low(values: Floats, width: float) -> float:
    """Where a band leaves the least outside. Of many such places it takes the middle."""
    return float(np.median(np.concatenate([values, values - width])))


class _Evener:
    def __init__(self, board: Board, search: Search, annealer: Annealer, goal: Goal) -> None:
        world, self._search, self._annealer, self._goal = board.world, search, annealer, goal
        laid_out = {id(route) for route in search.former_routes}
        others = [route for route in board.routes() if id(route) not in laid_out]
        self._fixed = np.reshape([route_figures(world, route) for route in others if counts_in_balance(route)], (-1, 4))
        self._other_distance, self._by_cost = world.distance(others), goal.minimize == "cost"
        self._apart = [number for number, route in search.fixed_jobs.items() if not route.in_balance]
        self.widths = [goal.limits.get(name, math.inf) for name in _RANGES]
        self._charges = np.full(4, 0.3)
        self.kept: dict[tuple[float, ...], tuple[tuple[float, ...], Figures, Rows]] = {}
        self._typical, means = annealer.typical_cost(), self._figures()[0].mean(axis=0) + 1e-9
        self._scales = self._typical * means[3] / means
        annealer.search.progress["balances"], annealer.search.progress["growth"] = True, 0

    def _figures(self) -> tuple[Floats, float]:
        """Of each route that counts; and the whole distance."""
        search = self._annealer.search
        counts = search.seats["trips"][: search.progress["trucks"][0]]
        trips = search.trips[: len(counts), : max(1, counts.max(initial=0))]
        trucks, places = np.nonzero((np.arange(trips.shape[1]) < counts[:, None]) & ~trips["is_blank"])
        each = np.column_stack([trips[name][trucks, places] for name in ("distance", "seconds", "weight", "stops")])
        counted = (
            ~np.isin(search.rows[trucks, trips["place"][trucks, places]], self._apart) if self._apart else slice(None)
        )
        figures = np.vstack([each[counted] / (1, 60, 1, 1), self._fixed])
        return figures if len(figures) else np.zeros((1, 4)), self._other_distance + each[:, 0].sum()

    @property
    def best(self) -> tuple[tuple[float, ...], Figures, Rows]:
        return min(self.kept.values(), key=lambda each: each[0])

    def note(self) -> None:
        """Keeps the plan in hand unless another is as good on every count, and sets the bands around it."""
        search, goal, (routes, distance) = self._annealer.search, self._goal, self._figures()
        spreads = np.ptp(routes, axis=0)
        figures = dict(zip(FIGURES, np.round([distance, *spreads], 6).tolist(), strict=True))
        missed, *rest = standing(goal, figures)
        served = np.round(search.missed[0, ::-1], 3).tolist()
        cost = float(search.seats["running_cost"].sum()) + served[-1] if self._by_cost else 0
        rank = (
            *served[:-1],
            0 if self._by_cost else served[-1],
            search.seats["second_trips"].sum(),
            missed,
            cost,
            *rest,
        )
        point = (*rank[:-4], missed, cost, *rest)
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in self.kept):
            self.kept = {p: each for p, each in self.kept.items() if any(a < b for a, b in zip(p, point, strict=True))}
            self.kept[point] = rank, figures, self._search.present_rows()
        is_too_long = distance > goal.limits.get("distance", math.inf)
        for figure, width in enumerate(self.widths):
            if width < math.inf:
                is_kept = spreads[figure] <= width or (is_too_long and _RANGES[figure] == goal.minimize)
                self._charges[figure] = min(100, max(0.02, self._charges[figure] * (0.9 if is_kept else 1.03)))
                low = _best_low(routes[:, figure], width)
                search.bands[figure] = low, low + width, self._charges[figure] * self._scales[figure]
        search.progress["is_stale"] = True

    def step(self, progress: float, seed: int) -> None:
        self._annealer.step(_ROUNDS_AT_A_TIME, seed, self._typical * _HOT * (_COLD / _HOT) ** progress)
        self.note()


def evened(board: Board, search: Search, goal: Goal, budget: Budget, is_front: bool = False) -> list[Board]:
    """From the best that the search has, plans that no other beats on every count, the best for the goal first.

    For a front, the range is narrowed steadily, and not just past the best so far.
    """
    if not (search.annealer and search.size):
        return []
    search.annealer.prepare(budget.seed)
    search.annealer.go_back_to_best()
    search.annealer.step(0, budget.seed, 0.0)
    evener, figure = _Evener(board, search, search.annealer, goal), objective(goal)
    evener.note()
    widest, most_turns = evener.best[1][figure], 20 + 3 * search.size**2
    for turn, used in budget.share(1).cooling(most_turns):
        rank, figures, _ = evener.best
        if figure in _RANGES and not rank[-4]:
            width = (
                widest * (1 - used) ** 2 if is_front else figures[figure] if used > 0.9 else just_under(figures[figure])
            )
            evener.widths[_RANGES.index(figure)] = width
        cycles = min(8, 1 + min(most_turns, turn / max(used, 1e-9)) // (_TURNS_A_CYCLE * max(1, search.size / 40)))
        evener.step(used * cycles % 1, budget.seed)
    ranked = sorted(evener.kept.values(), key=lambda each: each[0])
    alike = [rows for rank, _, rows in ranked if rank[:-4] == ranked[0][0][:-4]]
    return [search.committed(rows) for rows in _some(alike, _PLANS_KEPT if is_front else 3)]


def _some(plans: Sequence[Rows], count: int) -> list[Rows]:
    return [plans[i] for i in dict.fromkeys(np.linspace(0, len(plans) - 1, count).round().astype(int).tolist())]
