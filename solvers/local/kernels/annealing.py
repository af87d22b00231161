"""Annealing for short routes whose figures lie within bands.

A range shows no progress until its last outlier moves, so each pair of routes is charged for the amount by which
it is further apart than the band allows. Each charge rises while its rule is broken, and falls while it is kept.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiled import inner, kernel
from solvers.local.kernels.archive import Archive, Goal, assess, is_news, keep
from solvers.local.kernels.route import (
    DISTANCE,
    EXCESS,
    FIRST,
    STOPS,
    WEIGHT,
    Floats,
    Ints,
    Problem,
    copy_row,
    measure,
    shorten,
)

_KICKS = 40


class Search(NamedTuple):
    rows: Ints
    routes: Floats
    is_proven: Ints
    route_of: Ints
    place_of: Ints
    near: Ints
    bands: Floats
    charges: Floats
    """For each of a route's figures, then for its excess."""
    scratch: Ints
    trials: Floats


@inner
def _apart(one: Floats, other: Floats, figure: int, band: float) -> float:
    return max(0.0, abs(one[figure] - other[figure]) - band) if one[STOPS] and other[STOPS] else 0.0


@inner
def _charge(problem: Problem, search: Search, a: int, b: int, one: Floats, other: Floats, first: int) -> float:
    """For routes `a` and `b` with these figures, counting the figures from `first` on."""
    total = 0.0
    for figure in range(first, EXCESS):
        band = search.bands[figure]
        if band < math.inf:
            apart = _apart(one, other, figure, band)
            for route in range(len(search.routes) + len(problem.fixed)):
                if route != a and route != b:
                    third = (
                        search.routes[route]
                        if route < len(search.routes)
                        else problem.fixed[route - len(search.routes)]
                    )
                    apart += _apart(one, third, figure, band) + _apart(other, third, figure, band)
            total += apart * search.charges[figure] * problem.scales[figure]
    return total


@inner
def _splice(target: Ints, row: Ints, start: int, end: int, donor: Ints, first: int, last: int, turns: bool) -> None:
    """The row, with the donor's stretch in place of its own."""
    size = 1
    for i in range(1, start):
        target[size], size = row[i], size + 1
    for i in range(first, last):
        target[size], size = donor[first + last - 1 - i if turns else i], size + 1
    for i in range(end, FIRST + row[0] + 1):
        target[size], size = row[i], size + 1
    target[0] = size - 3


@inner
def _index(search: Search, route: int) -> None:
    for i in range(FIRST, FIRST + search.rows[route, 0]):
        search.route_of[search.rows[route, i]], search.place_of[search.rows[route, i]] = route, i


@inner
def _offer(problem: Problem, goal: Goal, search: Search, archive: Archive) -> None:
    """A plan is kept only after a harder look for a shorter order: balance must not come from a detour."""
    for is_checked in (False, True):
        if not (assess(problem, goal, search.routes, archive.trial) and is_news(goal, archive)):
            return
        for route in range(0 if is_checked else len(search.rows)):
            if not search.is_proven[route]:
                shorten(problem, search.rows[route], search.scratch, search.routes[route], _KICKS)
                search.is_proven[route] = 1
                _index(search, route)
    keep(goal, archive, search.rows)


@inner
def _exchange(problem: Problem, search: Search, heat: float) -> bool:
    """Tries to trade two stretches of two routes, either of which may be empty or run to its route's end."""
    rows, trials, customer = search.rows, search.trials, 1 + int(np.random.random() * (len(search.route_of) - 1))
    neighbour = search.near[customer, int(np.random.random() ** 2 * search.near.shape[1])]
    a, b, i, j = (
        search.route_of[customer],
        search.route_of[neighbour],
        search.place_of[customer],
        search.place_of[neighbour],
    )
    if np.random.random() < 0.1:
        b = int(np.random.random() * len(rows))
        j = FIRST + int(np.random.random() * rows[b, 0])
    if a == b:
        return False
    kind, end_a, end_b = np.random.random(), FIRST + rows[a, 0], FIRST + rows[b, 0]
    j = min(end_b, j + (np.random.random() < 0.6))
    stop_a, stop_b = (
        min(end_a, i + 1 + int(np.random.random() ** 3 * 4)),
        min(end_b, j + int(0.7 + np.random.random() ** 2 * 3)),
    )
    if kind < 0.1:
        stop_a, stop_b = end_a, end_b
    elif kind < 0.2:
        stop_a, j, stop_b = end_a, FIRST, j
    one, other, turns = search.scratch[2], search.scratch[3], 0.1 <= kind < 0.4
    if max(rows[a, 0] + stop_b - j - stop_a + i, rows[b, 0] + stop_a - i - stop_b + j) + 3 > rows.shape[1]:
        return False
    _splice(one, rows[a], i, stop_a, rows[b], j, stop_b, turns)
    _splice(other, rows[b], j, stop_b, rows[a], i, stop_a, turns)
    old, older = search.routes[a], search.routes[b]
    allowed = old[DISTANCE] + older[DISTANCE] + search.charges[EXCESS] * (old[EXCESS] + older[EXCESS])
    allowed += _charge(problem, search, a, b, old, older, 0) - heat * np.log(np.random.random())
    excess = measure(problem, one, trials[0]) + measure(problem, other, trials[1])
    # Ordering the stops is the costly part. It seldom wins back more than half of what the trade adds.
    hoped = (
        trials[0, DISTANCE]
        + trials[1, DISTANCE]
        + min(trials[0, DISTANCE] + trials[1, DISTANCE], old[DISTANCE] + older[DISTANCE])
    ) / 2
    hoped += 0.5 * search.charges[EXCESS] * excess * (not problem.order_matters)
    if hoped + _charge(problem, search, a, b, trials[0], trials[1], WEIGHT) > allowed:
        return False
    shorten(problem, one, search.scratch, trials[0], 0)
    shorten(problem, other, search.scratch, trials[1], 0)
    cost = trials[0, DISTANCE] + trials[1, DISTANCE] + search.charges[EXCESS] * (trials[0, EXCESS] + trials[1, EXCESS])
    if cost + _charge(problem, search, a, b, trials[0], trials[1], 0) > allowed:
        return False
    for route, row, trial in ((a, one, 0), (b, other, 1)):
        copy_row(row, rows[route])
        for figure in range(EXCESS + 1):
            search.routes[route, figure] = trials[trial, figure]
        search.is_proven[route] = 0
        _index(search, route)
    return True


@kernel
def anneal(
    problem: Problem, goal: Goal, search: Search, archive: Archive, rounds: int, seed: int, heat: float, dearest: float
) -> None:
    np.random.seed(seed)
    for route in range(len(search.rows)):
        measure(problem, search.rows[route], search.routes[route])
        _index(search, route)
    _offer(problem, goal, search, archive)
    for turn in range(1, rounds + 1):
        if _exchange(problem, search, heat):
            _offer(problem, goal, search, archive)
        if turn % 100 == 0:
            is_legal = assess(problem, goal, search.routes, archive.trial)
            for rule in range(EXCESS + 1):
                is_kept = is_legal if rule == EXCESS else archive.trial[1 + rule] <= search.bands[rule] + 1e-7
                most = 300.0 if rule == EXCESS else dearest
                search.charges[rule] = min(most, max(0.01, search.charges[rule] * (0.97 if is_kept else 1.01)))
