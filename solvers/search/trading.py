"""Whole rows changing trucks, where trucks differ: a route outgrows its truck only that way."""

from math import inf

import numpy as np

from solvers.compiled import inlined, inner
from solvers.rules.cargo import may_carry, over
from solvers.rules.tables import HOME, IN, OUT, Book
from solvers.search.rows import refresh, touch
from solvers.search.ruin import take_string
from solvers.search.tables import ONWARD, Search

_STRINGS_SHED, _NEIGHBOURS = 3, 6


@inner
def _may_take(book: Book, search: Search, taker: int, giver: int) -> bool:
    seat, routes = search.seats[taker], 0
    may_take = seat.may_open and not (seat.is_frozen or search.seats[giver].is_frozen)
    for job in search.rows[giver, : search.seats[giver].end]:
        routes += job == HOME
        may_take = may_take and (
            job == HOME or (search.tasks[job].is_movable and may_carry(book, taker, book.jobs[job]))
        )
    return bool(may_take and routes <= seat.most_routes)


@inner
def _swap(book: Book, search: Search, one: int, other: int) -> None:
    rows, seats = search.rows, search.seats
    touch(book, search, one)
    touch(book, search, other)
    for place in range(max(seats[one].end, seats[other].end)):
        rows[one, place], rows[other, place] = rows[other, place], rows[one, place]
    seats[one].end, seats[other].end = seats[other].end, seats[one].end
    seats[one].same_until = seats[other].same_until = 0


@inner
def trade(book: Book, search: Search, truck: int, ordering: float) -> bool:
    """With an idle truck or any other. What is too much for either comes off. False if a row is left illegal."""
    other = search.idle[int(np.random.random() * len(search.idle))]
    if other < 0 or np.random.random() < 0.3:
        other = search.truck_of[int(np.random.random() * len(search.tasks))]
    if other < 0 or search.seats[truck].kind == search.seats[other].kind:
        return True
    if not (_may_take(book, search, truck, other) and _may_take(book, search, other, truck)):
        return True
    _swap(book, search, truck, other)
    for own in (truck, other):
        holds = refresh(book, search, own, 0)
        for _ in range(_STRINGS_SHED):
            job = search.rows[own, int(np.random.random() * max(1, search.seats[own].end - 1))]
            if not holds and search.seats[own].end and job != HOME:
                take_string(book, search, job, ordering, False)
                holds = refresh(book, search, own, 0)
        if not holds:
            return False
    return True


@inlined
def _cost_on(book: Book, search: Search, taker: int, giver: int, job: int) -> float:
    """Of the giver's row; infinite unless there is room for it, and on each route for that job too."""
    seat, cost = search.seats[taker], search.seats[taker].fixed_cost
    for trip in search.trips[giver, : search.seats[giver].trips]:
        cost += seat.per_distance * trip.distance + seat.per_second * trip.seconds
        for measure in range(search.aboard.shape[3] * (not trip.is_blank)):
            load = search.aboard[giver, trip.place, ONWARD, measure]
            load += max(book.loads[job, OUT, measure], book.loads[job, IN, measure])
            cost += inf if over(book.trucks[taker], measure, load) else 0.0
    return float(cost)


@inner
def _to_cheapest(book: Book, search: Search, truck: int, job: int, least: float) -> None:
    """Moves the row to an idle truck at the same place, if one would run it for less than that."""
    chosen = -1
    for other in search.idle[: len(search.idle) * (search.seats[truck].end > 0)]:
        if other >= 0 and book.trucks[other].site == book.trucks[truck].site:
            cost = _cost_on(book, search, other, truck, job)
            if cost < least and _may_take(book, search, other, truck):
                least, chosen = cost, other
    for _ in range(2 * (chosen >= 0)):
        _swap(book, search, truck, chosen)
        refresh(book, search, truck, 0)
        if refresh(book, search, chosen, 0):
            break


@inner
def trade_up(book: Book, search: Search, job: int) -> None:
    """The truck of one of the job's neighbours gives way to the cheapest idle one that has room for the job too."""
    truck = search.truck_of[search.near[job, int(np.random.random() ** 2 * min(_NEIGHBOURS, search.near.shape[1]))]]
    if truck >= 0 and _cost_on(book, search, truck, truck, job) == inf:
        _to_cheapest(book, search, truck, job, inf)


@inlined
def trade_down(book: Book, search: Search, truck: int) -> None:
    _to_cheapest(book, search, truck, HOME, _cost_on(book, search, truck, truck, HOME) - 1e-6)
