"""Two routes trade a run of jobs each. That is far cheaper to try than a round, and moves long runs whole."""

from math import inf

import numpy as np

from solvers.compiled import inlined, inner
from solvers.rules.cargo import may_carry, overshoot, survey
from solvers.rules.tables import HOME, Book, Ints
from solvers.search.rows import base_at, copy_row, is_closed, refresh, touch
from solvers.search.tables import Search

Run = tuple[int, int]


@inlined
def _run_from(row: Ints, start: int, kind: float) -> Run:
    """The whole route, the rest of it, or some of that."""
    end = start
    while row[end] != HOME:
        end += 1
    while kind < 0.1 and start and row[start - 1] != HOME:
        start -= 1
    return start, end if kind < 0.45 else start + int(np.random.random() * (end - start + 1))


@inlined
def _splice(target: Ints, row: Ints, end: int, run: Run, donor: Ints, taken: Run) -> int:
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
    for place in range(1 if book.trucks[truck].is_timed or search.progress[0].shares_room else count):
        origin, before = jobs[row[place]].origin, jobs[row[(place or count) - 1]].goal
        for home in search.homes[row[place]]:
            detour = book.distance[before, home] + book.distance[home, origin] - book.distance[before, origin]
            if detour < least:
                least, first, best = detour, place, home
    base_at(book, truck, best)
    for _ in range(first):
        job = row[0]
        copy_row(row[1:], row, count - 1)
        row[count - 1] = job


@inlined
def _running_cost(book: Book, search: Search, number: int, row: Ints, end: int) -> float:
    """Infinite if the row cannot be legal."""
    seat, first, truck, walk = search.seats[number], 0, book.trucks[number], book.walk[0]
    cost = seat.fixed_cost * (end > 0)
    if end and seat.is_spare:
        _rehome(book, search, number, row, end - 1)
        for job in row[: end * (search.homes.shape[1] > 1)]:
            cost += 0.0 if may_carry(book, number, book.jobs[job]) else inf
    while first < end:
        first = 1 + survey(book, truck, row, first)
        cost += inf if walk.is_barred or overshoot(truck, walk, 1.0, 1.0) else seat.per_distance * walk.distance
    return float(cost)


@inlined
def _joints(book: Book, search: Search, truck: int, run: Run, donor: int, taken: Run) -> float:
    """The distance that the donor's run adds at its two ends; infinite if the truck cannot be there in time."""
    before, after = search.gaps[truck, run[0]], search.gaps[truck, run[1]]
    first, last = search.gaps[donor, taken[0]], search.gaps[donor, taken[1]]
    freed = before.distance + after.distance * (run[0] < run[1])
    if taken[0] == taken[1]:
        return float(book.distance[before.before, after.after] - freed)
    if (
        before.started + book.seconds[before.before, first.after]
        > search.tasks[search.rows[donor, taken[0]]].latest_arrival
    ):
        return inf
    return float(book.distance[before.before, first.after] + book.distance[last.before, after.after] - freed)


@inlined
def _cuts(book: Book, search: Search, job: int, other: int) -> Run:
    """Each row is cut before its job or after it, wherever the two trucks come nearest each other."""
    jobs, one, two, i, j = book.jobs, search.rows[search.truck_of[job]], search.rows[search.truck_of[other]], 0, 0
    while one[i] != job:
        i += 1
    while two[j] != other:
        j += 1
    least, cuts, first = inf, (i, j), int(4 * np.random.random())
    for turn in range(4):
        sides = (first + turn) & 3
        here = jobs[job].goal if sides & 1 else jobs[job].origin
        apart = book.distance[here, jobs[other].goal if sides & 2 else jobs[other].origin]
        if apart < least:
            least, cuts = apart, (i + (sides & 1), j + sides // 2)
    return cuts


@inner
def exchange(book: Book, search: Search, tries: int, allowed: float) -> tuple[int, bool]:
    """Makes the first that adds no more than is allowed. Returns the tries left, and whether the rows may be legal."""
    tasks, seats, trucks = search.tasks, search.seats, book.trucks
    for left in range(tries - 1 if search.near.shape[1] else -1, -1, -1):
        job = 1 + int(np.random.random() * (len(tasks) - 1))
        other = search.near[
            job, int(np.random.random() ** 2 * min(search.near.shape[1], 2 * search.progress[0].neighbours or 100))
        ]
        a, b = search.truck_of[job], search.truck_of[other]
        if a == b or min(a, b) < 0 or not (tasks[job].is_movable and tasks[other].is_movable):
            continue
        one, two, (i, j), kind = search.rows[a], search.rows[b], _cuts(book, search, job, other), np.random.random()
        given, taken = _run_from(one, i, kind), _run_from(two, j, kind)
        may_rehome = search.homes.shape[1] > 1 or (seats[a].is_spare and not search.progress[0].shares_room)
        if not may_rehome and (seats[a].per_distance == seats[b].per_distance or kind >= 0.45):
            joints = _joints(book, search, a, given, b, taken) + _joints(book, search, b, taken, a, given)
            if joints * seats[a].per_distance >= allowed + seats[a].fixed_cost * (
                kind < 0.45 and not (given[0] and taken[0])
            ):
                continue
        fits = max(seats[a].end + taken[1] - taken[0], seats[b].end + given[1] - given[0]) <= len(one)
        for truck, row, run in ((b, one, given), (a, two, taken)):
            for number in row[run[0] : run[1]]:
                is_free = tasks[number].is_movable and tasks[number].aboard_of < 0
                fits = fits and is_free and may_carry(book, truck, book.jobs[number])
            fits = fits and is_closed(search, row, run[0], run[1])
        if not fits or (given[0] == given[1] and taken[0] == taken[1]):
            continue
        first, second, homes = search.trial, search.spare_row, (trucks[a].home, trucks[b].home)
        ends = (
            _splice(first, one, seats[a].end, given, two, taken),
            _splice(second, two, seats[b].end, taken, one, given),
        )
        most = seats[a].running_cost + seats[b].running_cost + allowed - _running_cost(book, search, a, first, ends[0])
        fits = most > 0 and _running_cost(book, search, b, second, ends[1]) < most
        for truck, row, end, home in ((a, first, ends[0], homes[0]), (b, second, ends[1], homes[1])):
            new_home = trucks[truck].home
            if seats[truck].is_spare:
                base_at(book, truck, home)
            if fits:
                touch(book, search, truck)
                copy_row(row, search.rows[truck], end)
                seats[truck].end = end
                if seats[truck].is_spare:
                    base_at(book, truck, new_home)
        if fits:
            holds = refresh(book, search, a, given[0] * (not seats[a].is_spare))
            return left, refresh(book, search, b, taken[0] * (not seats[b].is_spare)) and holds
    return 0, False
