"""HiGHS as this project uses it."""

from collections.abc import Callable, Sequence

import highspy
import numpy as np
from numpy.typing import NDArray


def new_model() -> highspy.Highs:
    make: Callable[[], highspy.Highs] = highspy.Highs
    model = make()
    model.silent()
    # A threaded solve in a parent hangs the workers that it forks.
    model.setOptionValue("threads", 1)
    return model


def add_empty_rows(model: highspy.Highs, lower: NDArray[np.float64], upper: NDArray[np.float64]) -> None:
    """The columns that are added later fill them."""
    nothing = np.zeros(0, dtype=np.int32)
    model.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))


def add_column(model: highspy.Highs, cost: float, rows: Sequence[int], values: Sequence[float]) -> None:
    """A variable from zero upwards."""
    model.addCol(
        cost, 0, highspy.kHighsInf, len(rows), np.array(rows, dtype=np.int32), np.array(values, dtype=np.float64)
    )
