"""Rounds of ruin and recreate, each kept or undone as in simulated annealing."""

from math import inf

import numpy as np

from solvers.compiled import inlined, inner, kernel
from solvers.rules.cargo import may_carry
from solvers.rules.tables import HOME, Book
from solvers.search.exchange import exchange
from solvers.search.recreate import CHANGED, EVERYWHERE, NEARBY, base_at, insert
from solvers.search.rows import copy_row, is_legal, refresh, touch
from solvers.search.tables import Search

_MOST_TRUCKS_RUINED, _LONGEST_STRING = 4, 10
_EXCHANGES, _TRIES = 60, 10
"""Exchanges tried in a round, and places tried for a job."""
_RETRIED = 12
"""About how many of the jobs that have found no place are tried again in a round."""


@inlined
def _wait(search: Search, count: int, job: int, key: float) -> int:
    """Keeps the waiting jobs in the order of falling keys."""
    place = count
    while place and search.keys[place - 1] < key:
        search.keys[place], search.waiting[place] = search.keys[place - 1], search.waiting[place - 1]
        place -= 1
    search.keys[place], search.waiting[place] = key, job
    return count + 1


@inlined
def _key(book: Book, search: Search, job: int, ordering: float) -> float:
    """By chance, the far ones first, the large ones, or the earliest or latest due."""
    own, task, chance = book.jobs[job], search.tasks[job], np.random.random()
    if ordering < 0.35:
        return chance
    if ordering < 0.7:
        return float(chance + own.distance + book.distance[book.trucks[-1].home, own.origin] * (not own.distance))
    if ordering < 0.8:
        return float(chance + own.weight_peak + own.weight_out)
    return float(chance + min(task.latest_arrival, 1e12) * (1 if ordering < 0.88 else -1))


@inner
def _take_string(book: Book, search: Search, job: int, count: int, ordering: float) -> int:
    """Takes a run of jobs around this one off its truck, at times sparing some. -1 if the rest is illegal."""
    truck = search.tasks[job].truck
    seat, row, at = search.seats[truck], search.rows[truck], 0
    touch(book, search, truck)
    while row[at] != job:
        at += 1
    length = 1 + int(np.random.random() * min(seat.end, _LONGEST_STRING))
    first = max(0, min(at - int(np.random.random() * length), seat.end - 1 - length))
    spared, end = max(0.0, np.random.random() - 0.5), 0
    for place in range(seat.end):
        number = row[place]
        is_taken = first <= place < first + length and np.random.random() >= spared
        if search.tasks[number].is_movable and (is_taken or number == job):
            search.tasks[number].truck = -1
            search.progress[0].cost += search.tasks[number].penalty
            count = _wait(search, count, number, _key(book, search, number, ordering))
        elif number != HOME or (end and row[end - 1] != HOME):
            row[end], end = number, end + 1
    seat.end = end
    return count if refresh(book, search, truck, first) else -1


@inner
def _round(book: Book, search: Search) -> bool:
    """False if it has left a row illegal: without a job, a truck may come too early or lose a rest."""
    tasks, progress, ordering = search.tasks, search.progress[0], np.random.random()
    seed, left_out, count = 1 + int(np.random.random() * (len(tasks) - 1)), 0, 0
    for job in range(1, len(tasks)):
        left_out += tasks[job].truck < 0
    for job in range(1, len(tasks) if left_out else 0):
        if tasks[job].truck < 0 and np.random.random() * left_out < _RETRIED:
            count = _wait(search, count, -job, inf if np.random.random() < 0.5 else _key(book, search, job, ordering))
            seed = job if np.random.random() * min(left_out, _RETRIED) < 0.5 else seed
    wanted, skipped = 1 + int(np.random.random() * _MOST_TRUCKS_RUINED), 0.7 * np.random.random() ** 2
    for job in search.near[seed]:
        task = tasks[job]
        if task.truck >= 0 and task.is_movable and not search.seats[task.truck].is_changed:
            if np.random.random() >= skipped:
                count = _take_string(book, search, job, count, ordering)
            if count < 0:
                return False
            if progress.changed == wanted:
                break
    for job in search.waiting[:count]:
        # One that has been waiting can fit only where something has changed, unless chance passed its place over.
        reach = EVERYWHERE if np.random.random() < 0.1 else CHANGED if job < 0 else NEARBY
        if insert(book, search, abs(job), reach, _TRIES, True):
            progress.cost -= tasks[abs(job)].penalty
        elif tasks[abs(job)].truck >= 0:
            return False
    return True


@inner
def _undo(book: Book, search: Search) -> None:
    changed = search.changed[: search.progress[0].changed]
    for truck in changed:
        for job in search.rows[truck, : search.seats[truck].end]:
            search.tasks[job].truck = -1
    for truck in changed:
        seat = search.seats[truck]
        seat.end = seat.saved_end
        copy_row(search.saved[truck], search.rows[truck], seat.end)
        if seat.is_spare:
            base_at(book, truck, seat.saved_home, book.service[seat.saved_home])
        refresh(book, search, truck, seat.same_until)


@inner
def _end_round(book: Book, search: Search) -> None:
    progress = search.progress[0]
    for truck in search.changed[: progress.changed]:
        search.seats[truck].is_changed = False
    progress.changed = 0
    if progress.cost < progress.least_cost - 1e-6:
        progress.least_cost = progress.cost
        for truck in range(progress.trucks):
            seat = search.seats[truck]
            seat.best_end, seat.best_home = seat.end, book.trucks[truck].home
            copy_row(search.rows[truck], search.best[truck], seat.end)


@inner
def _begin(book: Book, search: Search, promised: float) -> None:
    """Takes in the rows as given, of which one that is not legal is left as it is, and places the other jobs."""
    progress, spare, count = search.progress[0], len(search.seats) - 1, 0
    progress.cost = 0.0
    for truck in range(len(search.seats)):
        seat = search.seats[truck]
        progress.trucks = truck + 1 if seat.end or not seat.is_spare else progress.trucks
        if not refresh(book, search, truck, 0):
            seat.gaps = 0
            for job in search.rows[truck, : seat.end]:
                search.tasks[job].is_movable = False
    for job in range(1, len(search.tasks)):
        task, own = search.tasks[job], book.jobs[job]
        for choice in range(search.homes.shape[1] * task.is_movable):
            home, search.trial[0], search.trial[1] = search.homes[job, choice], job, HOME
            base_at(book, spare, home, book.service[home])
            fits = may_carry(book, spare, own) and is_legal(book, search, spare, search.trial, 2, 0)
            cost = book.walk[0].distance - own.distance + search.seats[spare].fixed_cost
            search.lone_costs[job, choice] = cost if fits else inf
        if task.truck < 0:
            progress.cost += task.penalty
            count = _wait(search, count, job, 1e13 * (task.penalty > promised) - min(task.latest_arrival, 1e12) - job)
    for job in search.waiting[:count]:
        if insert(book, search, job, EVERYWHERE, len(search.options), False):
            progress.cost -= search.tasks[job].penalty


@kernel
def anneal(book: Book, search: Search, rounds: int, seed: int, heat: float, promised: float) -> None:
    """`best` ends as the cheapest rows seen. At first, jobs are placed by when they are due, those promised ahead."""
    np.random.seed(seed)
    progress = search.progress[0]
    if progress.least_cost == inf:
        _begin(book, search, promised)
        _end_round(book, search)
    for _ in range(rounds):
        exchange(book, search, _EXCHANGES, heat)
        _end_round(book, search)
        before = progress.cost
        if not (_round(book, search) and progress.cost < before - heat * np.log(np.random.random())):
            _undo(book, search)
            progress.cost = before
        _end_round(book, search)
