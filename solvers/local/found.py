"""What a search for a goal has found: the best plan, and the others that no plan beats on every count."""

import math

import numpy as np

from schemas.fleet import Goal
from solvers.local.day import Day, Routes
from solvers.local.figures import FIGURES, objective
from solvers.local.kernels import archive

_PLANS_KEPT = 60


class Found:
    def __init__(self, day: Day, goal: Goal, start: Routes) -> None:
        self._start = start
        self.rows = min(day.vehicles, len(start) + 2 + len(start) // 5)
        self.goal = archive.Goal(
            FIGURES.index(objective(goal)),
            np.array([goal.limits.get(name, math.inf) for name in FIGURES], dtype=np.float64),
        )
        plans = np.zeros((1 + _PLANS_KEPT, len(day.customers) + self.rows), dtype=np.int64)
        self.archive = archive.Archive(
            plans, np.full((len(plans), archive.MISS + 1), math.inf), np.zeros(archive.MISS + 1)
        )

    def best(self) -> Routes:
        return self._routes(0) if self.archive.figures[0, 0] < math.inf else self._start

    def others(self) -> list[Routes]:
        return [
            self._routes(entry)
            for entry in range(1, len(self.archive.plans))
            if self.archive.figures[entry, 0] < math.inf
        ]

    def _routes(self, entry: int) -> Routes:
        plan = self.archive.plans[entry]
        routes = (piece[piece > 0].tolist() for piece in np.split(plan, np.flatnonzero(plan == 0)))
        return [route for route in routes if route]
