"""Ruin and recreate with annealing, after Christiaens and Vanden Berghe (2020), over single trailers."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiled import inner, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

SITE, IS_PICKUP, MOVABLE, FIRST_CLOSED, END_CLOSED = range(5)
OPENS, CLOSES, HUB_OPENS, HUB_CLOSES, WEIGHT = range(5)
READY, BEGAN, DISTANCE_LEFT, DRIVING_LEFT, WEIGHT_ABOARD = range(5)
START, PULLS, KEPT, COUNT, DELIVERIES, TOUR = range(6)
"""A tour's row: where it starts, how many trailers it can have, and how many inbound ones it has already."""


class Problem(NamedTuple):
    distance: Floats
    seconds: Floats
    service: Floats
    trailers: Ints
    terms: Floats
    closed: Floats
    limits: Floats
    near: Ints
    """By trailer, the others nearest to it."""
    hub: int
    under_way: int
    """The first tours have left the hub, and take on no deliveries."""
    end: float
    max_seconds: float
    max_weight: float
    is_timed: bool


class Search(NamedTuple):
    tours: Ints
    saved: Ints
    best: Ints
    lengths: Floats
    tour_of: Ints
    changed: Ints
    is_changed: Ints
    waiting: Ints
    keys: Floats
    trial: Ints
    figures: Floats
    """The current distance, the best, and how many rows of `tours` are in use."""


@inner
def _keeps_rules(problem: Problem, tour: int, row: Ints) -> bool:
    limits, terms, calls = problem.limits[tour], problem.terms, row[TOUR : TOUR + row[COUNT]]
    leaves, last_start, home_from, home_by, weight = limits[READY], math.inf, 0.0, math.inf, limits[WEIGHT_ABOARD]
    for call in calls:
        if problem.trailers[call, IS_PICKUP]:
            home_from, home_by = max(home_from, terms[call, HUB_OPENS]), min(home_by, terms[call, HUB_CLOSES])
        else:
            weight += terms[call, WEIGHT]
            if tour >= problem.under_way:
                leaves, last_start = max(leaves, terms[call, HUB_OPENS]), min(last_start, terms[call, HUB_CLOSES])
    time = leaves + problem.service[problem.hub] * (tour >= problem.under_way and row[DELIVERIES] > 0)
    site, slack, waited, driving, shared_until, heaviest = row[START], last_start - leaves, 0.0, 0.0, -math.inf, weight
    for call in calls:
        onward = problem.trailers[call, SITE]
        is_shared = onward == site and terms[call, OPENS] <= shared_until
        time += problem.seconds[site, onward] - problem.service[site] * is_shared
        start = max(time, terms[call, OPENS])
        for span in range(problem.trailers[call, FIRST_CLOSED], problem.trailers[call, END_CLOSED]):
            if problem.closed[span, 0] < start < problem.closed[span, 1]:
                start = problem.closed[span, 1]
        if start > terms[call, CLOSES]:
            return False
        waited, driving = waited + start - time, driving + problem.seconds[site, onward]
        slack, weight = (
            min(slack, terms[call, CLOSES] - start + waited),
            weight + terms[call, WEIGHT] * (2 * problem.trailers[call, IS_PICKUP] - 1),
        )
        shared_until = min(shared_until, terms[call, CLOSES]) if is_shared else terms[call, CLOSES]
        time, site, heaviest = start + problem.service[onward], onward, max(heaviest, weight)
    back = problem.seconds[site, problem.hub]
    home = max(time + back, home_from)
    ends = home + problem.service[problem.hub] * (row[COUNT] + row[KEPT] > row[DELIVERIES])
    began = min(limits[BEGAN], leaves + min(waited + home - time - back, slack))
    in_time = slack >= 0 and home <= home_by and ends <= problem.end and ends - began <= problem.max_seconds
    return bool(in_time and driving + back <= limits[DRIVING_LEFT] and heaviest <= problem.max_weight)


@inner
def _measure(problem: Problem, search: Search, tour: int) -> float:
    row = search.tours[tour]
    site, length, row[DELIVERIES] = row[START], 0.0, 0
    for call in row[TOUR : TOUR + row[COUNT]]:
        length, site = length + problem.distance[site, problem.trailers[call, SITE]], problem.trailers[call, SITE]
        search.tour_of[call] = tour
        row[DELIVERIES] += 1 - problem.trailers[call, IS_PICKUP]
    search.lengths[tour] = length + problem.distance[site, problem.hub]
    return float(search.lengths[tour])


@inner
def _copy_row(source: Ints, target: Ints) -> None:
    for i in range(TOUR + source[COUNT]):
        target[i] = source[i]


@inner
def _put(row: Ints, gap: int, call: int, is_pickup: int) -> None:
    for i in range(row[COUNT], gap, -1):
        row[TOUR + i] = row[TOUR + i - 1]
    row[TOUR + gap] = call
    row[COUNT] += 1
    row[DELIVERIES] += 1 - is_pickup


@inner
def _touch(search: Search, tour: int) -> float:
    """Saves a tour before its first change in a round, and returns its length then; else zero."""
    if search.is_changed[tour]:
        return 0.0
    search.is_changed[tour] = 1
    search.changed[0] += 1
    search.changed[search.changed[0]] = tour
    _copy_row(search.tours[tour], search.saved[tour])
    return float(search.lengths[tour])


@inner
def _ruin(problem: Problem, search: Search) -> tuple[float, int]:
    """Takes trailers off a few tours that pass near one of them. Returns those tours' length, and how many it took."""
    before, count, wanted, ordering = 0.0, 0, 2 + int(np.random.random() * 5), np.random.random()
    share, skipped = 0.3 + np.random.random(), 0.6 * np.random.random()
    for neighbour in problem.near[int(np.random.random() * len(problem.near))]:
        tour = search.tour_of[neighbour]
        if search.is_changed[tour] or np.random.random() < skipped:
            continue
        before, row, kept = before + _touch(search, tour), search.tours[tour], 0
        for i in range(row[COUNT]):
            call = row[TOUR + i]
            if problem.trailers[call, MOVABLE] and (call == neighbour or np.random.random() < share):
                key = (
                    np.random.random() + (ordering < 0.6) * problem.distance[problem.hub, problem.trailers[call, SITE]]
                )
                at, count = count, count + 1
                while at and search.keys[at - 1] < key:
                    search.keys[at], search.waiting[at], at = search.keys[at - 1], search.waiting[at - 1], at - 1
                search.keys[at], search.waiting[at] = key, call
            else:
                row[TOUR + kept], kept = call, kept + 1
        row[COUNT] = kept
        _measure(problem, search, tour)
        if search.changed[0] == wanted:
            break
    return before, count


@inner
def _insert(problem: Problem, search: Search, call: int) -> float:
    """At its cheapest legal place, or on a tour of its own. Returns the length that the tour had before this round."""
    distance, tours, trailers, used = problem.distance, search.tours, problem.trailers, int(search.figures[2])
    site, is_pickup, vacant, chosen, gap = trailers[call, SITE], trailers[call, IS_PICKUP], used, -1, 0
    least = distance[problem.hub, site] + distance[site, problem.hub] + 1e-9
    for tour in range(0 if is_pickup else problem.under_way, used):
        count, deliveries, pulls = tours[tour, COUNT], tours[tour, DELIVERIES], tours[tour, PULLS]
        if not count and tour >= problem.under_way:
            vacant = tour
            continue
        if (count - deliveries + tours[tour, KEPT] if is_pickup else deliveries) >= pulls:
            continue
        # A delivery is on board up to its place, and a pickup from there on: no leg on that side may be full.
        aboard, first, last = deliveries + tours[tour, KEPT], 0, count
        for i in range(count + 1):
            if aboard >= pulls:
                first, last = (i + 1, last) if is_pickup else (0, min(last, i - 1))
            aboard += 2 * trailers[tours[tour, TOUR + i], IS_PICKUP] - 1 if i < count else 0
        for i in range(first, last + 1):
            here = trailers[tours[tour, TOUR + i - 1], SITE] if i else tours[tour, START]
            there = trailers[tours[tour, TOUR + i], SITE] if i < count else problem.hub
            added = distance[here, site] + distance[site, there] - distance[here, there]
            if (
                added < least
                and search.lengths[tour] + added <= problem.limits[tour, DISTANCE_LEFT]
                and np.random.random() > 0.03
            ):
                if problem.is_timed:
                    _copy_row(tours[tour], search.trial)
                    _put(search.trial, i, call, is_pickup)
                if not problem.is_timed or _keeps_rules(problem, tour, search.trial):
                    least, chosen, gap = added, tour, i
    if chosen < 0:
        chosen, search.figures[2] = vacant, max(used, vacant + 1)
    before = _touch(search, chosen)
    _put(tours[chosen], gap, call, is_pickup)
    _measure(problem, search, chosen)
    return before


@kernel
def anneal(problem: Problem, search: Search, rounds: int, seed: int, heat: float) -> None:
    np.random.seed(seed)
    total = 0.0
    for tour in range(int(search.figures[2])):
        total += _measure(problem, search, tour)
    search.figures[1] = min(total, search.figures[1])
    for _ in range(rounds):
        search.changed[0] = 0
        gain, count = _ruin(problem, search)
        for call in search.waiting[:count]:
            gain += _insert(problem, search, call)
        changed = search.changed[1 : 1 + search.changed[0]]
        for tour in changed:
            gain, search.is_changed[tour] = gain - search.lengths[tour], 0
        is_taken = gain > heat * np.log(np.random.random())
        for tour in changed:
            is_taken = is_taken and search.lengths[tour] <= problem.limits[tour, DISTANCE_LEFT]
            is_taken = is_taken and (not problem.is_timed or _keeps_rules(problem, tour, search.tours[tour]))
        for tour in changed[: len(changed) * (not is_taken)]:
            _copy_row(search.saved[tour], search.tours[tour])
            _measure(problem, search, tour)
        total -= gain * is_taken
        if total < search.figures[1] - 1e-6:
            search.figures[1] = total
            for tour in range(int(search.figures[2])):
                _copy_row(search.tours[tour], search.best[tour])
    search.figures[0] = total
