"""Calls each kernel once on next to nothing, which compiles it or loads it from disk."""

import numpy as np

from solvers.local.kernels import annealing, archive, exchanges, route
from solvers.rules.alarm import alarm_in
from solvers.rules.tables import empty_book


def warm() -> None:
    floats, ints = [np.zeros((12,) * n) for n in range(4)], [np.zeros((12,) * n, dtype=np.int64) for n in range(4)]
    values, table, row, rows = floats[1], floats[2], ints[1], ints[2]
    book = empty_book()
    book.trucks["is_timed"] = False
    problem = route.Problem(table, book, table, 0.0, values, False, alarm_in(None))
    goal, kept = archive.Goal(0, values), archive.Archive(rows, table.copy(), values.copy())
    search = annealing.Search(rows, table.copy(), row.copy(), row, row, rows, values, values, rows.copy(), table.copy())
    annealing.anneal(problem, goal, search, kept, 0, 0, 0.0, 0.0)
    tour = exchanges.Tour(
        ints[3],
        floats[3].copy(),
        values.copy(),
        row.copy(),
        row.copy(),
        values.copy(),
        row.copy(),
        row.copy(),
        rows.copy(),
    )
    exchanges.start_from(problem, goal, tour, kept)
    exchanges.exchange_from(problem, goal, tour, kept, 12, 2, 0.0, False)
    exchanges.excess_of(problem, row, values.copy())
