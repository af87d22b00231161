"""The shortest routes for a day's customers, by the shared search."""

import numpy as np

from solvers.dispatch.arranging import padded, tune
from solvers.dispatch.budget import Budget
from solvers.dispatch.cooling import Annealer
from solvers.local.day import NO_ROAD, Day, Routes
from solvers.rules.tables import Walk, stacked, table
from solvers.search.tables import Seat, Task, new_search

SEARCH_ROUNDS = 150
"""For each job times each other, up to the time limit."""


def shortest_routes(day: Day, budget: Budget) -> Routes:
    """Where a listed fleet cannot serve every customer, as many as it can."""
    book, count, longest = (
        day.problem.book,
        len(day.customers),
        day.problem.distance.max(initial=1, where=day.problem.distance < NO_ROAD),
    )
    book = book._replace(
        distance=padded(book.distance),
        seconds=padded(book.seconds),
        trucks=stacked([book.trucks] * day.vehicles),
        starts=stacked([book.starts] * day.vehicles),
        walk=table(Walk, [Walk()]),
    )
    tasks = table(Task, [Task(), *[Task(16 * longest, is_movable=True)] * count])
    tasks["earliest_end"][1:], tasks["latest_arrival"][1:] = (
        day.visits["opens"] + day.visits["service"],
        day.visits["closes"],
    )
    seat = Seat(may_open=True, kind=0, most_routes=1, longest_route=book.trucks["max_seconds"][0])
    rows, none = np.zeros((day.vehicles, count + 4), dtype=np.int64), np.zeros((count + 1, 0), dtype=np.int64)
    search = new_search(book, tasks, table(Seat, [seat] * day.vehicles), rows, none, none)
    tune(search, has_long_routes=True)
    for _ in Annealer(book, search).cool_and_recombine(budget, SEARCH_ROUNDS * count**2):
        pass
    return [row[: end - 1].tolist() for row, end in zip(search.best, search.seats["best_end"], strict=True) if end]
