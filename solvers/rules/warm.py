"""Calls each kernel once on nothing, which compiles it or loads it from disk."""

import numpy as np

from solvers.rules import cargo, clocks, walking
from solvers.rules.tables import empty_book


def warm() -> None:
    book = empty_book()
    walking.schedule(book, 0, np.zeros(0, dtype=np.int64), np.zeros((0, 3)), book.trail)
    clocks.audit(book.trucks, book.starts, np.zeros((0, 4)), np.zeros(4))
    cargo.overloads(book.trucks, np.zeros(1))
