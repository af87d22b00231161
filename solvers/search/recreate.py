"""Putting one job, or one pair, at its cheapest place."""

from math import inf

import numpy as np

from solvers.compiled import inlined, inner
from solvers.rules.resting import least_time
from solvers.rules.tables import HOME, Book, Ints
from solvers.search.places import BLINK, CHEAPEST, EVERY, WITH_BLINKS, list_places
from solvers.search.rows import base_at, copy_row, is_legal, keep_duties, refresh, touch
from solvers.search.sketch import earliest, sketch
from solvers.search.tables import TRIAL, Option, Search

CHANGED, NEARBY, EVERYWHERE, ALONE = range(4)
"""Where a job is tried. The last is for a route of its own."""
_KINDS_TRIED = 8
_WORTH_A_TRY = 1e-3


@inlined
def _list_trucks(search: Search, number: int, reach: int) -> int:
    """Those changed in this round, and as far as `reach` says the neighbours' or all; and idle ones."""
    progress, listed, seats, count = search.progress[0], search.listed, search.seats, 0
    is_whole = reach == EVERYWHERE or (reach != CHANGED and not progress.neighbours)
    progress.listings += 1
    for index in range(progress.trucks if is_whole else progress.changed):
        truck = index if is_whole else search.changed[index]
        if seats[truck].end or not is_whole:
            listed[count], count, seats[truck].listing = truck, count + 1, progress.listings
    for neighbour in search.near[number, : progress.neighbours * (reach != CHANGED and not is_whole)]:
        truck = search.truck_of[neighbour]
        if truck >= 0 and seats[truck].listing != progress.listings:
            listed[count], count, seats[truck].listing = truck, count + 1, progress.listings
    kinds = len(search.idle)
    tried = 1 if reach == ALONE else kinds if is_whole else _KINDS_TRIED
    first = int(np.random.random() * kinds) if kinds > tried else 0
    for kind in range(first, first + min(kinds, tried)):
        truck = search.idle[kind - kinds * (kind >= kinds)]
        if truck >= 0 and seats[truck].listing != progress.listings:
            listed[count], count = truck, count + 1
    return count


@inlined
def _put(row: Ints, end: int, place: int, job: int) -> int:
    for at in range(end, place, -1):
        row[at] = row[at - 1]
    row[place] = job
    return end + 1


@inlined
def _with_job(search: Search, row: Ints, number: int, option: Option) -> tuple[int, int]:
    """Returns the job's place, and the row's new end."""
    trip, end = search.trips[option.truck, option.trip], search.seats[option.truck].end
    place, delivery_place = (trip.place, trip.place) if trip.is_blank else (option.gap, option.delivery_gap)
    if trip.is_blank:
        end = _put(row, end, place, HOME)
    if search.tasks[number].delivery:
        end = _put(row, end, delivery_place, search.tasks[number].delivery)
    return place, _put(row, end, place, number)


@inner
def _try(book: Book, search: Search, number: int, option: Option) -> float:
    """Asks the rule-book. Returns the cost of the delay that the sketch could not foresee; infinite if illegal."""
    job, task, truck, progress = book.jobs[number], search.tasks[number], book.trucks[option.truck], search.progress[0]
    copy_row(search.rows[option.truck], search.trial, search.seats[option.truck].end)
    place, end = _with_job(search, search.trial, number, option)
    progress.asked += 1
    if not is_legal(book, search, option.truck, search.trial, end, place):
        progress.refused += 1
        return inf
    if not (truck.has_hours and search.counts[TRIAL, number]):
        return 0.0
    gap = search.gaps[option.truck, option.gap]
    foreseen = gap.leaves + least_time(truck, book.seconds[gap.before, job.origin] + job.driving) + job.service
    return float(task.urgency * max(0.0, earliest(book, search, TRIAL, number) - max(task.earliest_end, foreseen)))


@inner
def _confirmed(book: Book, search: Search, number: int, tries: int, blinks: bool) -> int:
    """Of so many options, the cheapest first, the one that the rule-book makes cheapest; or -1. It is tried last."""
    options, least, chosen, last_tried = search.options, inf, -1, -1
    for _ in range(min(tries, search.progress[0].options)):
        cheapest = 0
        for index in range(1, search.progress[0].options):
            cheapest = index if options[index].cost < options[cheapest].cost else cheapest
        cost, options[cheapest].cost = options[cheapest].cost, inf
        if cost > least - _WORTH_A_TRY:
            break
        if not (blinks and np.random.random() < BLINK):
            # A rest that the driver needs on the way can make a place dearer than it looked.
            last_tried, cost = cheapest, cost + _try(book, search, number, options[cheapest])
            least, chosen = (cost, cheapest) if cost < least else (least, chosen)
    if chosen >= 0 and chosen != last_tried:
        _try(book, search, number, options[chosen])
    return chosen


@inlined
def alone(search: Search, row: Ints, number: int) -> int:
    end = _put(row, 0, 0, HOME)
    if search.tasks[number].delivery:
        end = _put(row, end, 0, search.tasks[number].delivery)
    return _put(row, end, 0, number)


@inner
def insert(book: Book, search: Search, number: int, reach: int, tries: int, blinks: bool, most: float) -> bool:
    """Not if that would cost more than `most`."""
    seats, progress, task, home = search.seats, search.progress[0], search.tasks[number], -1
    limit = min(most, task.penalty + task.absence if not task.rank else inf)
    if task.is_optional and blinks and np.random.random() < 0.3:
        limit = most  # It may not pay for a truck alone, and yet do so with those that follow it.
    for choice in range(search.homes.shape[1]):
        if search.lone_costs[number, choice] < limit and not (blinks and home >= 0 and np.random.random() < 0.1):
            limit, home = search.lone_costs[number, choice], search.homes[number, choice]
    # Now and then a job joins a route at more than it would cost alone, since others may then follow it.
    limit = limit * (1 + (blinks and home >= 0 and np.random.random() < 0.1)) + 1e-6
    count, chosen = _list_trucks(search, number, reach), -1
    for attempt in range(progress.has_hours, 1 + progress.is_careful):
        listing, under, progress.options = EVERY if attempt else WITH_BLINKS if blinks else CHEAPEST, limit, 0
        for truck in search.listed[:count]:
            under = list_places(book, search, number, truck, under, listing, reach == ALONE)
        if progress.options:
            chosen = _confirmed(book, search, number, tries, blinks and attempt > 0) if progress.is_careful else 0
        if chosen >= 0 or not progress.options:
            break
    if chosen >= 0:
        truck = search.options[chosen].truck
        touch(book, search, truck)
        seats[truck].end = _with_job(search, search.rows[truck], number, search.options[chosen])[1]
        if progress.is_careful:
            keep_duties(book, search, truck)
        sketch(book, search, truck)
        return True
    for truck in range(len(seats) if home >= 0 else 0):
        if seats[truck].is_spare and not seats[truck].end:
            touch(book, search, truck)
            base_at(book, truck, home)
            seats[truck].end = alone(search, search.rows[truck], number)
            refresh(book, search, truck, 0)
            return True
    return False
