"""Two routes trade a run of jobs each. That is far cheaper to try than a round, and moves long runs whole."""

from math import inf

import numpy as np

from solvers.compiled import inlined, inner
from solvers.rules.cargo import may_carry, overshoot, survey
from solvers.rules.tables import HOME, Book, Ints
from solvers.search.recreate import base_at
from solvers.search.rows import adopt, copy_row, is_legal
from solvers.search.tables import Search


@inlined
def _run_from(row: Ints, start: int, kind: float) -> tuple[int, int]:
    """The whole route, the rest of it, or some of that."""
    end = start
    while row[end] != HOME:
        end += 1
    while kind < 0.1 and start and row[start - 1] != HOME:
        start -= 1
    return start, end if kind < 0.45 else start + int(np.random.random() * (end - start + 1))


@inlined
def _splice(target: Ints, row: Ints, end: int, run: tuple[int, int], donor: Ints, taken: tuple[int, int]) -> int:
    size = run[0]
    copy_row(row, target, size)
    for place in range(taken[0], taken[1]):
        target[size], size = donor[place], size + 1
    for place in range(run[1], end):
        if row[place] != HOME or (size and target[size - 1] != HOME):
            target[size], size = row[place], size + 1
    return size


@inlined
def _rehome(book: Book, search: Search, truck: int, row: Ints, count: int) -> None:
    """A spare starts at the home, and where times allow with the job, that suit its route best."""
    least, first, jobs, best = inf, 0, book.jobs, book.trucks[truck].home
    for place in range(1 if book.trucks[truck].is_timed or not jobs[row[0]].distance else count):
        origin, before = jobs[row[place]].origin, jobs[row[(place or count) - 1]].goal
        for home in search.homes[row[place]]:
            detour = book.distance[before, home] + book.distance[home, origin] - book.distance[before, origin]
            if detour < least:
                least, first, best = detour, place, home
    base_at(book, truck, best, book.service[best])
    for _ in range(first):
        job = row[0]
        copy_row(row[1:], row, count - 1)
        row[count - 1] = job


@inlined
def _cost(book: Book, search: Search, number: int, row: Ints, end: int) -> float:
    """By distance alone; infinite if the row cannot be legal."""
    cost, first, truck, walk = search.seats[number].fixed_cost * (end > 0), 0, book.trucks[number], book.walk[0]
    if end and search.seats[number].is_spare:
        _rehome(book, search, number, row, end - 1)
    while first < end:
        first = 1 + survey(book, truck, row, first)
        cost += inf if walk.is_barred or overshoot(truck, walk, 1.0, 1.0) else walk.distance
    for job in row[:end]:
        cost -= book.jobs[job].distance
    return float(cost)


@inner
def exchange(book: Book, search: Search, tries: int, heat: float) -> None:
    tasks, seats, jobs, trucks = search.tasks, search.seats, book.jobs, book.trucks
    for _ in range(tries if search.near.shape[1] else 0):
        job = 1 + int(np.random.random() * (len(tasks) - 1))
        other = search.near[job, int(np.random.random() ** 2 * search.near.shape[1])]
        a, b = tasks[job].truck, tasks[other].truck
        if a == b or min(a, b) < 0 or not (tasks[job].is_movable and tasks[other].is_movable):
            continue
        one, two, i, j, kind = search.rows[a], search.rows[b], 0, 0, np.random.random()
        while one[i] != job:
            i += 1
        while two[j] != other:
            j += 1
        # Each row is cut before its job or after it, wherever the two trucks come nearest each other.
        least, cuts = inf, (i, j)
        for sides in range(4):
            here = jobs[job].goal if sides & 1 else jobs[job].origin
            apart = (
                book.distance[here, jobs[other].goal if sides & 2 else jobs[other].origin] + 1e-6 * np.random.random()
            )
            if apart < least:
                least, cuts = apart, (i + (sides & 1), j + sides // 2)
        i, j = cuts
        given, taken = _run_from(one, i, kind), _run_from(two, j, kind)
        fits = max(seats[a].end + taken[1] - taken[0], seats[b].end + given[1] - given[0]) <= len(one)
        is_plain = True
        for truck, row, run in ((b, one, given), (a, two, taken)):
            for number in row[run[0] : run[1]]:
                fits = fits and tasks[number].is_movable and may_carry(book, truck, jobs[number])
                is_plain = is_plain and not jobs[number].loads_at_home
        if not fits or (given[0] == given[1] and taken[0] == taken[1]):
            continue
        first, second, homes = search.trial, search.saved[b], (trucks[a].home, trucks[b].home)
        ends = (
            _splice(first, one, seats[a].end, given, two, taken),
            _splice(second, two, seats[b].end, taken, one, given),
        )
        allowed = seats[a].distance + seats[b].distance - heat * np.log(np.random.random())
        allowed -= _cost(book, search, a, first, ends[0])
        fits = allowed > 0 and _cost(book, search, b, second, ends[1]) < allowed
        for truck, row, end, start in ((a, first, ends[0], given[0]), (b, second, ends[1], taken[0])):
            same_until = start * (is_plain and not seats[truck].is_spare)
            fits = fits and is_legal(book, search, truck, row, end, same_until)
        for truck, row, end, home in ((a, first, ends[0], homes[0]), (b, second, ends[1], homes[1])):
            if fits:
                copy_row(row, search.rows[truck], end)
                seats[truck].end = end
                adopt(book, search, truck)
            elif seats[truck].is_spare:
                base_at(book, truck, home, book.service[home])
