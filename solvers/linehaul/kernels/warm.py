"""Calls the kernel once on next to nothing, which compiles it or loads it from disk."""

import numpy as np

from solvers.linehaul.kernels import search


def warm() -> None:
    values, floats, row, ints = (
        np.zeros(3),
        np.zeros((1, 1)),
        np.zeros(3, dtype=np.int64),
        np.zeros((1, 1), dtype=np.int64),
    )
    problem = search.Problem(floats, floats, values, ints, floats, floats, floats, ints, 0, 0, 0.0, 0.0, 0.0, False)
    search.anneal(problem, search.Search(ints, ints, ints, values, row, row, row, row, values, row, values), 0, 0, 0.0)
