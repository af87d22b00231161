"""Taking strings of jobs off their trucks, to wait for new places."""

import numpy as np

from solvers.compiled import inlined, inner
from solvers.rules.tables import HOME, OUT, PEAK, WEIGHT, Book
from solvers.search.rows import refresh, touch
from solvers.search.tables import NOW, Search

FIRST = 4e12
"""A key above any that an ordering gives."""
_LONGEST_STRING = 10


@inlined
def count_as_missed(search: Search, job: int, times: int) -> None:
    task, progress = search.tasks[job], search.progress[0]
    search.missed[NOW, task.rank] += times * task.penalty
    progress.absence, progress.left_out = progress.absence + times * task.absence, progress.left_out + times
    # No rounding error is to look like a job left out.
    for rank in range(0 if progress.left_out else search.missed.shape[1]):
        search.missed[NOW, rank] = 0.0


@inlined
def wait(search: Search, job: int, key: float) -> None:
    """Keeps the waiting jobs in the order of falling ranks and keys. One that was on no truck is given as negative."""
    place, key = search.progress[0].waiting, key + 4 * FIRST * search.tasks[abs(job)].rank
    while place and search.keys[place - 1] < key:
        search.keys[place], search.waiting[place] = search.keys[place - 1], search.waiting[place - 1]
        place -= 1
    search.keys[place], search.waiting[place] = key, job
    search.progress[0].waiting += 1


@inlined
def key_of(book: Book, search: Search, job: int, ordering: float) -> float:
    """By chance, the far or near ones first, the large ones, the earliest or latest due, or the narrowest windows."""
    own, task, chance = book.jobs[job], search.tasks[job], np.random.random()
    if ordering < 0.35:
        return chance
    if ordering < 0.6:
        way = own.distance or book.distance[book.trucks[-1].home, own.origin]
        return float(chance + way * (1 if ordering < 0.55 else -1))
    if ordering < 0.8:
        return float(chance + book.loads[job, PEAK, WEIGHT] + book.loads[job, OUT, WEIGHT])
    due = min(task.latest_arrival, 1e12)
    return float(chance + (due if ordering < 0.86 else -due if ordering < 0.92 else task.earliest_end - due))


@inner
def take_string(book: Book, search: Search, job: int, ordering: float, is_whole: bool) -> bool:
    """A run of jobs around this one, at times sparing its middle; or all its route. False if the rest is illegal."""
    truck, tasks = search.truck_of[job], search.tasks
    seat, row, at = search.seats[truck], search.rows[truck], 0
    touch(book, search, truck)
    while row[at] != job:
        at += 1
    length, spared = 1 + int(np.random.random() * min(seat.end - 1, _LONGEST_STRING)), 0
    if length > 1 and np.random.random() < 0.5:
        spared = int(np.random.random() ** 2 * (seat.end - length))
    first = max(0, min(at - int(np.random.random() * (length + spared)), seat.end - 1 - length - spared))
    middle, last = first + 1 + int(np.random.random() * (length - 1)), first + length + spared
    if is_whole:
        first, last, spared = at, at, 0
        while first and row[first - 1] != HOME:
            first -= 1
        while row[last] != HOME:
            last += 1
    for place in range(first, last):
        number = tasks[row[place]].pickup or row[place]
        if tasks[number].is_movable and search.truck_of[number] >= 0 and not middle <= place < middle + spared:
            search.truck_of[number] = search.truck_of[tasks[number].delivery] = -1
            count_as_missed(search, number, 1)
            wait(search, number, key_of(book, search, number, ordering))
    end = 0
    for place in range(seat.end):
        if search.truck_of[row[place]] >= 0 or (row[place] == HOME and end and row[end - 1] != HOME):
            row[end], end = row[place], end + 1
        else:
            first = min(first, end)
    seat.end = end
    return refresh(book, search, truck, first) or not search.progress[0].is_careful
