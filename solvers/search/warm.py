"""Calls each kernel that all modes need once on nothing, which compiles it or loads it from disk."""

import numpy as np

from solvers.rules import warm as rules
from solvers.rules.tables import blank, empty_book
from solvers.search.annealing import anneal
from solvers.search.tables import Seat, Task, new_search
from solvers.search.ways import shorten_ways


def warm() -> None:
    rules.warm()
    book, nothing = empty_book(), np.zeros((0, 0), dtype=np.int64)
    anneal(book, new_search(book, blank(Task, 0), blank(Seat, 0), nothing, nothing, nothing), 0, 0, 0.0, 0.0)
    shorten_ways(np.zeros((2, 0, 0)), np.zeros((2, 0, 0)), nothing, np.zeros(0), 0.0, False)
