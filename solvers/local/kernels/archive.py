"""A plan's five figures, how it stands against a goal, and the plans that no other beats on every count."""

import math
from typing import NamedTuple

from solvers.compiled import inner
from solvers.local.kernels.route import DISTANCE, EXCESS, FIRST, STOPS, Floats, Ints, Problem

FIGURES = 5
"""The total distance, then the range of each of a route's four figures."""
MISS = FIGURES
"""Kept after them: by how much the limits are missed, as shares of each limit."""


class Goal(NamedTuple):
    minimize: int
    limits: Floats


class Archive(NamedTuple):
    """Row 0 is the best plan for the goal. A plan is its routes' customers, with a zero after each route."""

    plans: Ints
    figures: Floats
    trial: Floats


@inner
def assess(problem: Problem, goal: Goal, routes: Floats, figures: Floats) -> bool:
    """Sets the plan's figures, and says whether all its routes are legal."""
    figures[0], figures[MISS], is_legal = problem.other_distance, 0, True
    for route in range(len(routes)):
        figures[0] += routes[route, DISTANCE]
        is_legal = is_legal and routes[route, EXCESS] <= 1e-9
    for figure in range(FIGURES - 1):
        low, high = math.inf, -math.inf
        for route in range(len(routes)):
            if routes[route, STOPS]:
                low, high = min(low, routes[route, figure]), max(high, routes[route, figure])
        for route in range(len(problem.fixed)):
            low, high = min(low, problem.fixed[route, figure]), max(high, problem.fixed[route, figure])
        figures[1 + figure] = max(0.0, high - low)
    for figure in range(FIGURES):
        if figures[figure] > goal.limits[figure] + 1e-7:
            figures[MISS] += (figures[figure] - goal.limits[figure]) / max(1.0, goal.limits[figure])
    return is_legal


@inner
def is_better(goal: Goal, one: Floats, other: Floats) -> bool:
    for figure in (MISS, goal.minimize, 0):
        if abs(one[figure] - other[figure]) > 1e-7:
            return bool(one[figure] < other[figure])
    return False


@inner
def _covers(goal: Goal, one: Floats, other: Floats) -> bool:
    for figure in range(FIGURES):
        counts = figure in (0, goal.minimize) or goal.limits[figure] < math.inf
        if counts and one[figure] > other[figure] + 1e-7:
            return False
    return True


@inner
def is_news(goal: Goal, archive: Archive) -> bool:
    """Whether the trial figures are those of a plan worth keeping."""
    if is_better(goal, archive.trial, archive.figures[0]):
        return True
    if archive.trial[MISS] and archive.trial[goal.minimize] >= archive.figures[0, goal.minimize]:
        return False
    worst = 1
    for entry in range(1, len(archive.figures)):
        if _covers(goal, archive.figures[entry], archive.trial):
            return False
        worst = entry if is_better(goal, archive.figures[worst], archive.figures[entry]) else worst
    return is_better(goal, archive.trial, archive.figures[worst])


@inner
def keep(goal: Goal, archive: Archive, rows: Ints) -> None:
    """In the place of one that it beats, or of the one furthest from the goal."""
    place = 1
    for entry in range(1, len(archive.figures)):
        if _covers(goal, archive.trial, archive.figures[entry]):
            for figure in range(FIGURES + 1):
                archive.figures[entry, figure] = math.inf
        place = entry if is_better(goal, archive.figures[place], archive.figures[entry]) else place
    for entry in (place, 0):
        if entry or is_better(goal, archive.trial, archive.figures[0]):
            size = 0
            for row in rows:
                for customer in row[FIRST : FIRST + row[0] + 1]:
                    archive.plans[entry, size], size = customer, size + 1
            for figure in range(FIGURES + 1):
                archive.figures[entry, figure] = archive.trial[figure]
