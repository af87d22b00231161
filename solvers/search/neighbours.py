"""Which jobs are taken off together."""

import numpy as np

from solvers.rules.cargo import NEVER
from solvers.rules.tables import Book, Ints, Table

_NEIGHBOURS = 100


def neighbours(book: Book, tasks: Table) -> Ints:
    """Jobs are alike if they begin or end near each other, and at about the same time."""
    jobs, movable, random = book.jobs, np.flatnonzero(tasks["is_movable"]), np.random.default_rng(0)
    due = np.where(tasks["latest_arrival"] < NEVER, (tasks["earliest_end"] + tasks["latest_arrival"]) / 2, np.nan)
    roads = book.distance < NEVER
    pace = 0.15 * book.distance[roads].sum() / max(1, book.seconds[roads].sum())
    kinds, kind_of = np.unique(
        np.column_stack([jobs["origin"], jobs["goal"], np.nan_to_num(due // 3600)]), axis=0, return_inverse=True
    )
    near, count = [], min(_NEIGHBOURS, len(movable))
    for block in np.array_split(kinds, 1 + len(kinds) * len(movable) // 10**6):
        origins, goals, hours_due = block[:, 0].astype(int), block[:, 1].astype(int), block[:, 2:]
        from_sites = np.minimum(book.distance[origins], book.distance[goals])
        apart = np.minimum(from_sites[:, jobs["origin"][movable]], from_sites[:, jobs["goal"][movable]])
        apart += pace * np.nan_to_num(abs(3600 * hours_due - due[movable])) * (hours_due > 0) + 1e-3 * random.random(
            len(movable)
        )
        chosen = np.argpartition(apart, count - 1, axis=1)[:, :count] if count else apart.astype(int)
        near.append(movable[np.take_along_axis(chosen, np.take_along_axis(apart, chosen, 1).argsort(axis=1), 1)])
    return np.ascontiguousarray(np.concatenate(near)[kind_of])
