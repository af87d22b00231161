"""Calls each kernel once on next to nothing, which compiles it or loads it from disk."""

import numpy as np

from solvers.truckload.kernels import labelling, pricing


def warm() -> None:
    values, floats, row, ints = (
        np.zeros(3),
        np.zeros((1, 1)),
        np.zeros(3, dtype=np.int64),
        np.zeros((1, 1), dtype=np.int64),
    )
    pricing.price(
        0, floats, ints, ints[:0], values, pricing.Labels(floats, ints, ints, floats, ints, ints, values, row)
    )
    cube, two = np.zeros((2, 1, 1)), np.zeros((2, 5), dtype=np.int64)
    work = labelling.Labelling(two, values, row[:1], cube, cube.copy(), row, values, row)
    labelling.price_with_windows(0, floats, ints, ints[:0], ints, ints[:0], values, 1, work)
