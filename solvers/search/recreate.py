"""Putting one job at its cheapest legal place."""

from math import inf

import numpy as np

from solvers.compiled import inlined, inner
from solvers.rules.cargo import has_room, may_carry
from solvers.rules.resting import least_time
from solvers.rules.tables import HOME, Book, Ints, Job, Truck
from solvers.search.rows import adopt, copy_row, is_legal, refresh, touch
from solvers.search.tables import Gap, Search, Task

_BLINK = 0.02
"""The chance that a place is passed over, so that the same ruin need not be rebuilt the same way."""
_OWN_ROUTE = 1e-7
"""Of two places that cost the same, a route of its own lets the truck wait at home."""


@inlined
def _added(book: Book, truck: Truck, gap: Gap, job: Job, task: Task, under: float) -> float:
    """What the job would cost in the gap; infinite if that is not under the limit, or it cannot be in time."""
    distance, seconds, before, after = book.distance, book.seconds, gap.before, gap.after
    base, finish = before, job.goal
    if gap.is_between_routes:
        base = truck.home if job.loads_at_home else before
        finish = truck.home if truck.returns or job.unloads_at_home else job.goal
    added = distance[before, base] + distance[base, job.origin] + distance[job.goal, finish]
    if after >= 0:
        added += distance[finish, after] - distance[before, after]
    if added >= under or added + job.distance + gap.distance * (not gap.is_between_routes) > truck.max_distance + 1e-6:
        return inf
    if not truck.is_timed:
        return float(added)
    lead = seconds[before, base] + seconds[base, job.origin]
    onward = seconds[job.goal, finish] + (seconds[finish, after] if after >= 0 else 0.0)
    ends = max(task.earliest_end, gap.leaves + least_time(truck, lead + job.driving) + job.service)
    arrives = max(ends + least_time(truck, onward), gap.leaves + least_time(truck, lead + job.driving + onward))
    # A stop that is shared takes no time of its own, and may start before the job in front of it has ended.
    arrives -= job.service * (job.goal == after or job.origin == before)
    is_late = job.origin != before and gap.leaves + least_time(truck, lead) > task.latest_arrival
    if is_late or arrives > gap.latest:
        return inf
    return float(added + task.urgency * (ends - task.earliest_end) - _OWN_ROUTE * gap.is_between_routes)


@inlined
def _list_options(book: Book, search: Search, number: int, under: float, only_changed: bool) -> int:
    job, task, progress, count = book.jobs[number], search.tasks[number], search.progress[0], 0
    for index in range(progress.changed if only_changed else progress.trucks):
        own = search.changed[index] if only_changed else index
        seat, truck, place = search.seats[own], book.trucks[own], 0
        if not seat.gaps or seat.end + 2 > search.rows.shape[1] or not may_carry(book, own, job):
            continue
        while place < seat.gaps:
            gap = search.gaps[own, place]
            if not gap.is_between_routes and (
                job.is_alone
                or not has_room(truck, gap.weight_out + job.weight_out, gap.room_out + job.room_out)
                or not has_room(truck, gap.weight_in + job.weight_in, gap.room_in + job.room_in)
            ):
                place = gap.next_route
                continue
            cost = _added(book, truck, gap, job, task, under) + seat.fixed_cost * (not seat.end)
            if cost < under:
                option, count = search.options[count], count + 1
                option.cost, option.truck, option.gap = cost, own, place
            place += 1
    return count


@inlined
def _with_job(row: Ints, end: int, target: Ints, place: int, job: int, is_own_route: bool) -> int:
    size = 1 + is_own_route
    for at in range(end - 1, place - 1, -1):
        target[at + size] = row[at]
    copy_row(row, target, place)
    target[place + size - 1] = HOME
    target[place] = job
    return end + size


@inlined
def base_at(book: Book, truck: int, home: int, service: float) -> None:
    book.trucks[truck].site = book.trucks[truck].home = home
    book.trucks[truck].home_service = service


@inner
def insert(book: Book, search: Search, number: int, only_changed: bool, tries: int, blinks: bool) -> bool:
    """Tries so many places, the cheapest first."""
    job, seats, options, under, home = book.jobs[number], search.seats, search.options, search.tasks[number].penalty, -1
    for choice in range(search.homes.shape[1]):
        if search.lone_costs[number, choice] < under and not (blinks and home >= 0 and np.random.random() < 0.1):
            under, home = search.lone_costs[number, choice], search.homes[number, choice]
    # Now and then a job joins a route at more than it would cost alone, since others may then follow it.
    count = _list_options(book, search, number, under * (1 + blinks * (np.random.random() < 0.1)) + 1e-6, only_changed)
    while count and tries:
        cheapest = 0
        for index in range(1, count):
            cheapest = index if options[index].cost < options[cheapest].cost else cheapest
        truck, count = options[cheapest].truck, count - 1
        gap, seat, row = search.gaps[truck, options[cheapest].gap], seats[truck], search.rows[truck]
        options[cheapest], same_until, tries = options[count], gap.place, tries - 1
        if blinks and np.random.random() < _BLINK:
            continue
        if job.loads_at_home and (job.loading_opens > gap.loading_opens or job.loading_closes < gap.loading_closes):
            same_until = 0
        same_until *= not (job.loads_at_home and gap.loading_closes < 0 and not gap.is_between_routes)
        end = _with_job(row, seat.end, search.trial, gap.place, number, gap.is_between_routes)
        if is_legal(book, search, truck, search.trial, end, same_until):
            touch(book, search, truck)
            copy_row(search.trial, row, end)
            seat.end = end
            adopt(book, search, truck)
            return True
    for truck in range(len(seats) if home >= 0 else 0):
        if seats[truck].is_spare and not seats[truck].end:
            touch(book, search, truck)
            base_at(book, truck, home, book.service[home])
            seats[truck].end = _with_job(search.trial, 0, search.rows[truck], 0, number, True)
            return refresh(book, search, truck, 0)
    return False
