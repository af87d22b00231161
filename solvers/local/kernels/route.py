"""One route as a row: its number of stops, then the depot (0), its customers, and the depot again."""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiled import inner
from solvers.rules.alarm import has_rung
from solvers.rules.cargo import overshoot, survey
from solvers.rules.tables import Book
from solvers.rules.tables import Floats as Floats
from solvers.rules.tables import Ints as Ints
from solvers.rules.walking import evaluate

DISTANCE, MINUTES, WEIGHT, STOPS, EXCESS = range(5)
FIRST = 2
"""Where a row's first customer is."""
_LONG_ROUTE = 40
"""The full look at a route's order takes the cube of its length, and more."""


class Problem(NamedTuple):
    distance: Floats
    book: Book
    """Its jobs are the customers, and its one truck stands for all."""
    fixed: Floats
    """The figures of routes that count in the balance but cannot change."""
    other_distance: float
    scales: Floats
    """What a unit of each figure weighs against a unit of distance."""
    order_matters: bool
    """Whether a shorter order of the same stops can be illegal."""
    alarm: Ints
    """Once it has rung, routes are left in the order that they have."""


@inner
def copy_row(source: Ints, target: Ints) -> None:
    for i in range(source[0] + 3):
        target[i] = source[i]


@inner
def measure(problem: Problem, row: Ints, figures: Floats) -> float:
    """Sets the figures. Returns the excess, which is zero for a legal route."""
    book, jobs, late = problem.book, row[FIRST:], 0.0
    truck, walk = book.trucks[0], book.walk[0]
    if truck.is_timed and row[0]:
        duty = book.duties[evaluate(book, 0, jobs, row[0] + 1)]
        seconds, late = duty.last_end - duty.first_began, duty.excess
    else:
        survey(book, truck, jobs, 0)
        seconds = walk.driving + walk.service
    figures[DISTANCE], figures[MINUTES] = walk.distance, seconds / 60
    figures[WEIGHT], figures[STOPS] = walk.weight_carried, row[0]
    figures[EXCESS] = overshoot(truck, walk, problem.scales[WEIGHT], problem.scales[STOPS])
    figures[EXCESS] += late / 60 * problem.scales[MINUTES]
    return float(figures[EXCESS])


@inner
def _take_if_legal(problem: Problem, row: Ints, trial: Ints, figures: Floats) -> bool:
    if problem.order_matters and measure(problem, trial, figures) > measure(problem, row, figures):
        return False
    copy_row(trial, row)
    return True


@inner
def _improve(problem: Problem, row: Ints, trial: Ints, figures: Floats, longest: int, start: int) -> int:
    """Makes the first reversal or move of a stretch that shortens the route: 2-opt, and 3-opt up to a length.

    Returns where that stretch began, or -1. It looks from `start` on, and then from the beginning.
    """
    distance, end = problem.distance, FIRST + row[0]
    for turn in range(row[0]):
        i = FIRST + (start + turn) % row[0]
        if row[0] > _LONG_ROUTE and has_rung(problem.alarm):
            break
        before, first, turned = row[i - 1], row[i], 0.0
        for j in range(i, end):
            last, after = row[j], row[j + 1]
            if j > i:
                turned += distance[last, row[j - 1]] - distance[row[j - 1], last]
            ends = distance[before, first] + distance[last, after]
            if distance[before, last] + distance[first, after] + turned < ends - 1e-7:
                copy_row(row, trial)
                for k in range(i, j + 1):
                    trial[k] = row[i + j - k]
                if _take_if_legal(problem, row, trial, figures):
                    return int(i - FIRST)
            freed = ends - distance[before, after] - 1e-7
            for gap in range(FIRST - 1, end if j - i < longest else 0):
                left, right = row[gap], row[gap + 1]
                forward, backward = (
                    distance[left, first] + distance[last, right],
                    distance[left, last] + distance[first, right] + turned,
                )
                if min(forward, backward) - distance[left, right] < freed and not i - 1 <= gap <= j:
                    trial[0], size = row[0], 1
                    for k in range(1, end + 1):
                        if not i <= k <= j:
                            trial[size], size = row[k], size + 1
                        for m in range(i, j + 1 if k == gap else 0):
                            trial[size], size = row[m if forward <= backward else i + j - m], size + 1
                    if _take_if_legal(problem, row, trial, figures):
                        return int(i - FIRST)
    return -1


@inner
def shorten(problem: Problem, row: Ints, scratch: Ints, figures: Floats, kicks: int) -> None:
    """Puts the stops in their shortest order, and sets the figures. Each kick starts the search from another order."""
    trial, other, least, excess = scratch[0], scratch[1], math.inf, math.inf
    copy_row(row, other)
    is_long = row[0] > _LONG_ROUTE
    for kick in range(1 + (kicks if row[0] > 3 and not is_long else 0)):
        for _ in range(3 if kick else 0):
            i, j = FIRST + int(np.random.random() * row[0]), FIRST + int(np.random.random() * row[0])
            other[i], other[j] = other[j], other[i]
        place = 0
        while place >= 0 and not has_rung(problem.alarm):
            place = _improve(problem, other, trial, figures, row[0] if kicks and not is_long else 2, place * is_long)
        if measure(problem, other, figures) <= excess and figures[DISTANCE] < least - 1e-7:
            least, excess = figures[DISTANCE], figures[EXCESS]
            copy_row(other, row)
        copy_row(row, other)
    if kicks:
        measure(problem, row, figures)
