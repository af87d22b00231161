"""Putting one job at its cheapest legal place."""

from math import inf

import numpy as np

from solvers.compiled import inlined, inner
from solvers.rules.cargo import has_room, may_carry
from solvers.rules.resting import least_time
from solvers.rules.tables import HOME, Book, Ints, Job, Truck
from solvers.search.rows import adopt, copy_row, earliest, is_legal, refresh, touch
from solvers.search.tables import TRIAL, Gap, Search, Task

CHANGED, NEARBY, EVERYWHERE = range(3)
_NEIGHBOURS_TRIED = 40
_BLINK = 0.02
"""The chance that a place is passed over, so that the same ruin need not be rebuilt the same way."""
_WORTH_A_TRY = 1e-3
_OWN_ROUTE = 1e-7
"""Of two places that cost the same, a route of its own lets the truck wait at home."""


@inlined
def _ends(truck: Truck, gap: Gap, job: Job, task: Task, lead: float) -> float:
    return max(task.earliest_end, gap.leaves + least_time(truck, lead + job.driving) + job.service)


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
    ends = _ends(truck, gap, job, task, lead)
    arrives = max(ends + least_time(truck, onward), gap.leaves + least_time(truck, lead + job.driving + onward))
    # A stop that is shared takes no time of its own, and may start before the job in front of it has ended.
    arrives -= job.service * (job.goal == after or job.origin == before)
    is_late = job.origin != before and gap.leaves + least_time(truck, lead) > task.latest_arrival
    if is_late or arrives > gap.latest:
        return inf
    return float(added + task.urgency * (ends - task.earliest_end) - _OWN_ROUTE * gap.is_between_routes)


@inlined
def _list_trucks(search: Search, number: int, reach: int) -> int:
    """Those changed in this round, and as far as `reach` says those with the job's neighbours, or all."""
    progress, listed, count = search.progress[0], search.listed, 0
    if reach == EVERYWHERE or (reach == NEARBY and progress.trucks <= _NEIGHBOURS_TRIED):
        for truck in range(progress.trucks):
            listed[truck] = truck
        return int(progress.trucks)
    progress.listings += 1
    for truck in search.changed[: progress.changed]:
        listed[count], count, search.seats[truck].listing = truck, count + 1, progress.listings
    for neighbour in search.near[number, : _NEIGHBOURS_TRIED * (reach == NEARBY)]:
        truck = search.tasks[neighbour].truck
        if truck >= 0 and search.seats[truck].listing != progress.listings:
            listed[count], count, search.seats[truck].listing = truck, count + 1, progress.listings
    return count


@inlined
def _list_options(book: Book, search: Search, number: int, under: float, reach: int) -> int:
    job, task, count = book.jobs[number], search.tasks[number], 0
    for own in search.listed[: _list_trucks(search, number, reach)]:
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
def _try(book: Book, search: Search, number: int, truck: int, place: int) -> float:
    """Leaves the row with the job in `search.trial`. Returns the cost of its unforeseen delay; infinite if illegal."""
    job, gap, task = book.jobs[number], search.gaps[truck, place], search.tasks[number]
    loads_later = job.loading_opens > gap.loading_opens or job.loading_closes < gap.loading_closes
    changes_loading = job.loads_at_home and not gap.is_between_routes and (loads_later or gap.loading_closes < 0)
    row, end = search.rows[truck], search.seats[truck].end
    end = _with_job(row, end, search.trial, gap.place, number, gap.is_between_routes)
    if not is_legal(book, search, truck, search.trial, end, 0 if changes_loading else gap.place):
        return inf
    if not (book.trucks[truck].has_hours and search.counts[TRIAL, number]):
        return 0.0
    foreseen = _ends(book.trucks[truck], gap, job, task, book.seconds[gap.before, job.origin])
    return float(task.urgency * max(0.0, earliest(book, search, TRIAL, number) - foreseen))


@inner
def insert(book: Book, search: Search, number: int, reach: int, tries: int, blinks: bool) -> bool:
    """Tries so many places, the cheapest first."""
    seats, options, under, home = search.seats, search.options, search.tasks[number].penalty, -1
    for choice in range(search.homes.shape[1]):
        if search.lone_costs[number, choice] < under and not (blinks and home >= 0 and np.random.random() < 0.1):
            under, home = search.lone_costs[number, choice], search.homes[number, choice]
    # Now and then a job joins a route at more than it would cost alone, since others may then follow it.
    count = _list_options(book, search, number, under * (1 + blinks * (np.random.random() < 0.1)) + 1e-6, reach)
    least, chosen, last_tried = inf, (-1, -1), (-1, -1)
    while count and tries:
        cheapest = 0
        for index in range(1, count):
            cheapest = index if options[index].cost < options[cheapest].cost else cheapest
        cost, option, count = options[cheapest].cost, (options[cheapest].truck, options[cheapest].gap), count - 1
        options[cheapest], tries = options[count], tries - 1
        if cost > least - _WORTH_A_TRY:
            break
        if not (blinks and np.random.random() < _BLINK):
            # A rest that the driver needs on the way can make a place dearer than it looked.
            last_tried, cost = option, cost + _try(book, search, number, option[0], option[1])
            least, chosen = (cost, option) if cost < least else (least, chosen)
    if least < inf:
        (truck, place), seat = chosen, seats[chosen[0]]
        if chosen != last_tried:
            _try(book, search, number, truck, place)
        touch(book, search, truck)
        seat.end += 1 + search.gaps[truck, place].is_between_routes
        copy_row(search.trial, search.rows[truck], seat.end)
        adopt(book, search, truck)
        return True
    for truck in range(len(seats) if home >= 0 else 0):
        if seats[truck].is_spare and not seats[truck].end:
            touch(book, search, truck)
            base_at(book, truck, home, book.service[home])
            seats[truck].end = _with_job(search.trial, 0, search.rows[truck], 0, number, True)
            return refresh(book, search, truck, 0)
    return False
