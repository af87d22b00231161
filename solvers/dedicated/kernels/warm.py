"""Calls each kernel once on nothing, which compiles it or loads it from disk."""

import numpy as np

from solvers.dedicated.kernels import forward, pricing, search, week
from solvers.rules.alarm import alarm_in
from solvers.rules.tables import empty_book


def warm() -> None:
    floats, ints = [np.zeros((0,) * n) for n in range(4)], [np.zeros((0,) * n, dtype=np.int64) for n in range(4)]
    row, values = ints[1], floats[1]
    problem = week.Problem(
        floats[2], floats[2], np.zeros((1, 2)), values, 1.0, 0.0, 0.0, True, empty_book(), row, row, alarm_in(None)
    )
    week.earliest_starts(problem, row, 0, values)
    week.gap_for(problem._replace(jobs=np.ones((1, 7))), row, 0, 0, row, values)
    forward.earliest_forward(problem, 0, 0, ints[2], row, row, values)
    state = search.Search(ints[3], ints[2], ints[2], values, values, values, values, row, row, values)
    search.ruin_and_recreate(problem, state, 0, 0, False, 0.0)
    pricing.best_weeks(problem, pricing.Pricing(row, values, ints[2], floats[3], ints[2], values, row, row, values), 0)
