"""Ruin and recreate with annealing, after Christiaens and Vanden Berghe (2020), over loads in tours."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.compiled import inner, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

PICKUP_OPENS, PICKUP_CLOSES, DELIVERY_OPENS, DELIVERY_CLOSES, PENALTY = range(5)
ORIGIN, GOAL, FIRST_CLOSED, END_CLOSED, MOVABLE = range(5)
READY, BEGAN, DEADLINE, DISTANCE_LEFT, DRIVING_LEFT, LEGS_LEFT = range(6)
START, HOME, COUNT = range(3)
TOUR = 3
"""In a row of `tours`, the loads follow these three columns."""
_EXCHANGES_A_ROUND = 60


class Problem(NamedTuple):
    distance: Floats
    seconds: Floats
    service: Floats
    loads: Ints
    terms: Floats
    closed: Floats
    limits: Floats
    """By tour. `BEGAN` is infinite for one that has yet to start."""
    near: Ints
    """By site, the loads that begin or end nearest to it."""
    homes: Ints
    """By load, the homes from which a new tour may take it."""
    fixed: int
    """The first tours are given trucks; the others are made and dropped at will."""
    max_seconds: float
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
    """The current cost, the best cost, and how many rows of `tours` are in use."""


@inner
def _keeps_time(problem: Problem, tour: int, row: Ints) -> bool:
    """The windows, and the limits on time and legs. A tour that has yet to start leaves late enough not to wait."""
    limits, site = problem.limits[tour], row[START]
    time, slack, waited, driving, legs, shared_until = limits[READY], math.inf, 0.0, 0.0, 0, -math.inf
    for load in row[TOUR : TOUR + row[COUNT]]:
        origin, goal, terms = problem.loads[load, ORIGIN], problem.loads[load, GOAL], problem.terms[load]
        if origin == site and terms[PICKUP_OPENS] <= shared_until:
            time -= problem.service[site]
        time += problem.seconds[site, origin]
        start = max(time, terms[PICKUP_OPENS])
        waited += start - time
        slack = min(slack, terms[PICKUP_CLOSES] - start + waited)
        time = start + problem.service[origin] + problem.seconds[origin, goal]
        delivery = max(time, terms[DELIVERY_OPENS])
        for span in range(problem.loads[load, FIRST_CLOSED], problem.loads[load, END_CLOSED]):
            if problem.closed[span, 0] < delivery < problem.closed[span, 1]:
                delivery = problem.closed[span, 1]
        if start > terms[PICKUP_CLOSES] or delivery > terms[DELIVERY_CLOSES]:
            return False
        waited += delivery - time
        slack = min(slack, terms[DELIVERY_CLOSES] - delivery + waited)
        driving += problem.seconds[site, origin] + problem.seconds[origin, goal]
        legs += 1 + (site != origin)
        time, site, shared_until = delivery + problem.service[goal], goal, terms[DELIVERY_CLOSES]
    back = problem.seconds[site, row[HOME]]
    began = min(limits[BEGAN], limits[READY] + min(waited, slack))
    in_time = time + back <= limits[DEADLINE] and time + back - began <= problem.max_seconds
    return bool(in_time and driving + back <= limits[DRIVING_LEFT] and legs + (site != row[HOME]) <= limits[LEGS_LEFT])


@inner
def _measure(problem: Problem, search: Search, tour: int) -> float:
    """Sets the tour's length, and returns its empty part."""
    row = search.tours[tour]
    site, empty, loaded = row[START], 0.0, 0.0
    for load in row[TOUR : TOUR + row[COUNT]]:
        empty += problem.distance[site, problem.loads[load, ORIGIN]]
        site = problem.loads[load, GOAL]
        loaded += problem.distance[problem.loads[load, ORIGIN], site]
        search.tour_of[load] = tour
    empty += problem.distance[site, row[HOME]]
    search.lengths[tour] = empty + loaded
    return float(empty)


@inner
def _copy_row(source: Ints, target: Ints) -> None:
    for i in range(TOUR + source[COUNT]):
        target[i] = source[i]


@inner
def _touch(problem: Problem, search: Search, tour: int) -> float:
    """Saves a tour before its first change in a round, and returns its empty distance then; else zero."""
    if search.is_changed[tour]:
        return 0.0
    search.is_changed[tour] = 1
    search.changed[0] += 1
    search.changed[search.changed[0]] = tour
    _copy_row(search.tours[tour], search.saved[tour])
    return _measure(problem, search, tour)


@inner
def _ruin(problem: Problem, search: Search) -> float:
    site, before = problem.loads[int(np.random.random() * len(problem.loads)), int(np.random.random() * 2)], 0.0
    wanted, chance = 2 + int(np.random.random() * 4), 0.05 + 0.45 * np.random.random()
    for load in problem.near[site]:
        tour = search.tour_of[load]
        if tour < 0 or search.is_changed[tour] or np.random.random() > chance:
            continue
        before += _touch(problem, search, tour)
        row = search.tours[tour]
        at = 0
        while row[TOUR + at] != load:
            at += 1
        length = 1 + int(np.random.random() * min(row[COUNT], 6))
        first, kept = max(0, min(at - int(np.random.random() * length), row[COUNT] - length)), 0
        for i in range(row[COUNT]):
            if first <= i < first + length and problem.loads[row[TOUR + i], MOVABLE]:
                search.tour_of[row[TOUR + i]] = -1
            else:
                row[TOUR + kept], kept = row[TOUR + i], kept + 1
        row[COUNT] = kept
        _measure(problem, search, tour)
        if search.changed[0] == wanted:
            break
    return before


@inner
def _insert(problem: Problem, search: Search, load: int) -> float:
    """At its cheapest legal place. Returns the empty distance that the tour had before this round."""
    distance, tours, trial = problem.distance, search.tours, search.trial
    origin, goal, used = problem.loads[load, ORIGIN], problem.loads[load, GOAL], int(search.figures[2])
    least, chosen, gap, home, vacant, loaded = math.inf, -1, 0, -1, used, distance[origin, goal]
    for tour in range(used):
        count = tours[tour, COUNT]
        if not count and tour >= problem.fixed:
            vacant = tour
            continue
        room, site = problem.limits[tour, DISTANCE_LEFT] - search.lengths[tour] - loaded, tours[tour, START]
        for i in range(count + 1 if TOUR + count < tours.shape[1] else 0):
            onward = problem.loads[tours[tour, TOUR + i], ORIGIN] if i < count else tours[tour, HOME]
            added = distance[site, origin] + distance[goal, onward] - distance[site, onward]
            if added <= room and added < least and np.random.random() > 0.01:
                if problem.is_timed:
                    _copy_row(tours[tour], trial)
                    _put(trial, i, load)
                if not problem.is_timed or _keeps_time(problem, tour, trial):
                    least, chosen, gap = added, tour, i
            if i < count:
                site = problem.loads[tours[tour, TOUR + i], GOAL]
    for base in problem.homes[load, : problem.homes.shape[1] * (vacant < len(tours))]:
        added = distance[base, origin] + distance[goal, base]
        if (
            added + loaded <= problem.limits[vacant, DISTANCE_LEFT]
            and added < least
            and np.random.random() > 0.1 * (chosen >= 0)
        ):
            trial[START], trial[HOME], trial[COUNT], trial[TOUR] = base, base, 1, load
            if not problem.is_timed or _keeps_time(problem, vacant, trial):
                least, chosen, gap, home = added, vacant, 0, base
    if chosen < 0:
        return 0.0
    before = _touch(problem, search, chosen)
    if home >= 0:
        tours[chosen, START], tours[chosen, HOME], search.figures[2] = home, home, max(used, chosen + 1)
    _put(tours[chosen], gap, load)
    _measure(problem, search, chosen)
    return before


@inner
def _put(row: Ints, gap: int, load: int) -> None:
    for i in range(row[COUNT], gap, -1):
        row[TOUR + i] = row[TOUR + i - 1]
    row[TOUR + gap] = load
    row[COUNT] += 1


@inner
def _left_out(problem: Problem, search: Search) -> tuple[int, float]:
    """Lists the loads on no tour in the order to try them, and returns their number and their penalty."""
    count, penalty, ordering = 0, 0.0, np.random.random()
    for load in range(len(search.tour_of)):
        if search.tour_of[load] < 0:
            penalty += problem.terms[load, PENALTY]
            key = np.random.random()
            if ordering < 0.5:
                key += problem.distance[problem.loads[load, ORIGIN], problem.loads[load, GOAL]]
            i, count = count, count + 1
            while i and search.keys[i - 1] < key:
                search.keys[i], search.waiting[i], i = search.keys[i - 1], search.waiting[i - 1], i - 1
            search.keys[i], search.waiting[i] = key, load
    return count, penalty


@inner
def _close(problem: Problem, tour: int, row: Ints) -> float:
    """Starts a new tour at the home, and if times allow at the load, that suit it best. Returns its empty distance."""
    count, distance = row[COUNT], problem.distance
    empty, loaded, least, first = 0.0, 0.0, math.inf if count else 0.0, 0
    for i in range(count):
        load = row[TOUR + i]
        origin, before = problem.loads[load, ORIGIN], problem.loads[row[TOUR + (i or count) - 1], GOAL]
        empty += distance[before, origin]
        loaded += distance[origin, problem.loads[load, GOAL]]
        for home in problem.homes[load, : 0 if i and problem.is_timed else problem.homes.shape[1]]:
            detour = distance[before, home] + distance[home, origin] - distance[before, origin]
            if detour < least:
                least, first, row[START], row[HOME] = detour, i, home, home
    if empty + least + loaded > problem.limits[tour, DISTANCE_LEFT]:
        return math.inf
    for _ in range(first):
        load = row[TOUR]
        for i in range(count - 1):
            row[TOUR + i] = row[TOUR + i + 1]
        row[TOUR + count - 1] = load
    return float(empty + least) if not problem.is_timed or _keeps_time(problem, tour, row) else math.inf


@inner
def _splice(target: Ints, own: Ints, start: int, length: int, other: Ints, other_start: int, taken: int) -> None:
    target[START], target[HOME], target[COUNT] = own[START], own[HOME], own[COUNT] - length + taken
    for i in range(target[COUNT]):
        if start <= i < start + taken:
            target[TOUR + i] = other[TOUR + other_start + i - start]
        else:
            target[TOUR + i] = own[TOUR + (i if i < start else i - taken + length)]


@inner
def _exchange(problem: Problem, search: Search, heat: float) -> float:
    """Swaps a run of loads between two new tours that pass near each other. Returns the empty distance added."""
    load = int(np.random.random() * len(problem.loads))
    site = problem.loads[load, ORIGIN]
    other = problem.near[site, int(np.random.random() ** 2 * problem.near.shape[1])]
    one, two = search.tour_of[load], search.tour_of[other]
    if one == two or min(one, two) < problem.fixed:
        return 0.0
    first, second, i, j = search.tours[one], search.tours[two], 0, 0
    while first[TOUR + i] != load:
        i += 1
    while second[TOUR + j] != other:
        j += 1
    j += problem.distance[site, problem.loads[other, GOAL]] < problem.distance[site, problem.loads[other, ORIGIN]]
    given, taken = int(np.random.random() * (first[COUNT] - i + 1)), int(np.random.random() * (second[COUNT] - j + 1))
    if TOUR + max(first[COUNT] - given + taken, second[COUNT] - taken + given) > len(first):
        return 0.0
    _splice(search.saved[one], first, i, given, second, j, taken)
    _splice(search.saved[two], second, j, taken, first, i, given)
    added = _close(problem, one, search.saved[one])
    if added < math.inf:
        added += _close(problem, two, search.saved[two])
    if added == math.inf:
        return 0.0
    added -= _measure(problem, search, one) + _measure(problem, search, two)
    if added > -heat * np.log(np.random.random()):
        return 0.0
    for tour in one, two:
        _copy_row(search.saved[tour], search.tours[tour])
        _measure(problem, search, tour)
    return added


@kernel
def anneal(problem: Problem, search: Search, rounds: int, seed: int, heat: float) -> None:
    """`best` ends as the cheapest tours seen. The first round ever only places the loads that are on no tour."""
    np.random.seed(seed)
    empty = 0.0
    for tour in range(int(search.figures[2])):
        empty += _measure(problem, search, tour)
    for _ in range(rounds):
        is_first = search.figures[1] == math.inf
        for _ in range(0 if is_first or search.figures[2] < problem.fixed + 2 else _EXCHANGES_A_ROUND):
            added = _exchange(problem, search, heat)
            empty, search.figures[0] = empty + added, search.figures[0] + added
        search.changed[0] = 0
        gain = 0.0 if is_first else _ruin(problem, search)
        count, penalty = _left_out(problem, search)
        for load in search.waiting[:count]:
            if is_first or search.changed[0] < 40:
                gain += _insert(problem, search, load)
                penalty -= problem.terms[load, PENALTY] * (search.tour_of[load] >= 0)
        is_legal, changed = True, search.changed[1 : 1 + search.changed[0]]
        for tour in changed:
            gain -= _measure(problem, search, tour)
            search.is_changed[tour] = 0
            is_legal = is_legal and search.lengths[tour] <= problem.limits[tour, DISTANCE_LEFT]
            is_legal = is_legal and (not problem.is_timed or _keeps_time(problem, tour, search.tours[tour]))
        cost = empty - gain + penalty
        if is_first or (is_legal and cost < search.figures[0] - heat * np.log(np.random.random())):
            empty, search.figures[0] = empty - gain, cost
            if cost < search.figures[1] - 1e-6:
                search.figures[1] = cost
                for tour in range(int(search.figures[2])):
                    _copy_row(search.tours[tour], search.best[tour])
            continue
        for load in search.waiting[:count]:
            search.tour_of[load] = -1
        for tour in changed:
            _copy_row(search.saved[tour], search.tours[tour])
            _measure(problem, search, tour)
