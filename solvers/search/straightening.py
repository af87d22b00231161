"""Putting a row's jobs in their shortest order, so that balance is never bought with a detour."""

from solvers.compiled import inlined, inner
from solvers.rules.tables import HOME, Book
from solvers.search.rows import copy_row, is_closed, is_legal, refresh
from solvers.search.tables import Search

_GAIN = 1e-7


@inner
def _take_if_legal(book: Book, search: Search, truck: int) -> bool:
    end = search.seats[truck].end
    if not (is_closed(search, search.trial, 0, end) and is_legal(book, search, truck, search.trial, end, 0)):
        return False
    copy_row(search.trial, search.rows[truck], end)
    refresh(book, search, truck, 0)
    return True


@inlined
def _shorten_once(book: Book, search: Search, truck: int) -> bool:
    """Reverses a run of jobs, or moves its first job to its end or its last to its start."""
    row, gaps, trial, distance = search.rows[truck], search.gaps[truck], search.trial, book.distance
    for first in range(search.seats[truck].end - 1):
        before, one, turned, last = gaps[first].before, gaps[first].after, 0.0, first + 1
        while search.tasks[row[first]].is_movable and row[last] != HOME and search.tasks[row[last]].is_movable:
            other, after, inside = gaps[last].after, gaps[last + 1].after, gaps[last]
            turned += distance[other, inside.before] - inside.distance
            ends, second = gaps[first].distance + gaps[last + 1].distance, gaps[first + 1]
            changes = (
                distance[before, other] + distance[one, after] + turned,
                distance[before, second.after] + distance[other, one] + distance[one, after] - second.distance,
                distance[before, other] + distance[other, one] + distance[inside.before, after] - inside.distance,
            )
            for way in range(3):
                if changes[way] < ends - _GAIN:
                    copy_row(row, trial, search.seats[truck].end)
                    size = last + 1 - first
                    for step in range(size):
                        taken = size - 1 - step if not way else (step + (1 if way == 1 else size - 1)) % size
                        trial[first + step] = row[first + taken]
                    if _take_if_legal(book, search, truck):
                        return True
            last += 1
    return False


@inner
def straighten(book: Book, search: Search, truck: int) -> None:
    """For jobs of one visit."""
    for _ in range(search.seats[truck].end ** 2):
        if not _shorten_once(book, search, truck):
            break
