"""Allison's arc exchanges, on one tour that passes through an artificial depot between each two routes."""

import math
from typing import NamedTuple

from solvers.compiled import inner, kernel
from solvers.local.kernels.archive import FIGURES, MISS, Archive, Goal, assess, is_better, is_news, keep
from solvers.local.kernels.route import EXCESS, FIRST, STOPS, WEIGHT, Floats, Ints, Problem, copy_row, measure, shorten
from solvers.rules.alarm import has_rung

_KICKS = 20


class Tour(NamedTuple):
    """`rows` and `routes` hold the present routes, then a trial's."""

    rows: Ints
    routes: Floats
    figures: Floats
    nodes: Ints
    route_at: Ints
    turned: Floats
    """How much longer the tour up to each node is when driven backwards."""
    is_extreme: Ints
    is_changed: Ints
    scratch: Ints


@inner
def _lay_out(problem: Problem, goal: Goal, tour: Tour) -> None:
    size, rows, routes = 0, tour.rows[0], tour.routes[0]
    for route in range(len(rows)):
        measure(problem, rows[route], routes[route])
        for node in rows[route, 1 : FIRST + rows[route, 0]]:
            tour.nodes[size], tour.route_at[size], size = node, route, size + 1
    for i in range(1, len(tour.nodes)):
        there, back = (
            problem.distance[tour.nodes[i - 1], tour.nodes[i]],
            problem.distance[tour.nodes[i], tour.nodes[i - 1]],
        )
        tour.turned[i] = tour.turned[i - 1] + back - there
    assess(problem, goal, routes, tour.figures)
    # Only an exchange that touches the largest or the smallest route can narrow a range.
    for route in range(len(rows)):
        tour.is_extreme[route] = 0
        for figure in range(FIGURES - 1):
            above = below = False
            for other in range(len(rows)):
                above = above or (routes[other, STOPS] > 0 and routes[other, figure] > routes[route, figure])
                below = below or (routes[other, STOPS] > 0 and routes[other, figure] < routes[route, figure])
            matters = goal.minimize == 1 + figure or tour.figures[1 + figure] > goal.limits[1 + figure]
            tour.is_extreme[route] |= matters and routes[route, STOPS] > 0 and not (above and below)


@inner
def _cluster(tour: Tour, i: int, j: int, k: int, kind: int) -> None:
    """The trial's routes, once the arcs after `i`, `j` and `k` are cut. The kind's bits reverse and swap the pieces."""
    rows, route, size = tour.rows[1], -1, 0
    for piece in range(4):
        is_first = (piece == 1) != bool(kind & 4)
        low, high = (
            (0, i)
            if piece == 0
            else (k + 1, len(tour.nodes) - 2)
            if piece == 3
            else (i + 1, j)
            if is_first
            else (j + 1, k)
        )
        is_reversed = 0 < piece < 3 and kind & (1 if is_first else 2) > 0
        if piece:
            tour.is_changed[route] = 1
        for at in range(low, high + 1):
            node = tour.nodes[low + high - at if is_reversed else at]
            if not node:
                route, size = route + 1, 0
                tour.is_changed[route] = 0
            size += node > 0
            rows[route, 0], rows[route, 1 + size], rows[route, FIRST + size] = size, node, 0


@inner
def _is_gain(
    problem: Problem, goal: Goal, tour: Tour, archive: Archive, same_route: bool, notes_tradeoffs: bool
) -> bool:
    rows, routes, trial = tour.rows[1], tour.routes[1], archive.trial
    for route in range(len(rows)):
        measure(problem, rows[route], routes[route])
        if routes[route, WEIGHT] > problem.book.trucks[0].max_load[0] * (1 + problem.order_matters):
            return False
    assess(problem, goal, routes, trial)
    # Loads and stops are known before any route is ordered, and ordering is what takes the time.
    for figure in (1 + WEIGHT, 1 + STOPS):
        is_over = trial[figure] > max(goal.limits[figure], tour.figures[figure]) + 1e-7 and not notes_tradeoffs
        if not same_route and (
            is_over or (figure == goal.minimize and trial[figure] >= tour.figures[figure] and not tour.figures[MISS])
        ):
            return False
    for kicks in (0, _KICKS):
        for route in range(len(rows) if kicks or goal.minimize or tour.figures[MISS] else 0):
            if tour.is_changed[route]:
                shorten(problem, rows[route], tour.scratch, routes[route], kicks)
        if not assess(problem, goal, routes, trial):
            return False
        is_tradeoff = notes_tradeoffs and trial[goal.minimize] < tour.figures[goal.minimize] and is_news(goal, archive)
        if not (same_route or is_tradeoff or is_better(goal, trial, tour.figures)):
            return False
    if is_news(goal, archive):
        keep(goal, archive, rows)
    return same_route or is_better(goal, trial, tour.figures)


@kernel
def exchange_from(
    problem: Problem, goal: Goal, tour: Tour, archive: Archive, i: int, arcs: int, slack: float, notes_tradeoffs: bool
) -> bool:
    """Makes the first exchange of the arc after `i`, and of later arcs, that brings the plan nearer its goal.

    With `slack`, the objective is first relaxed by that factor, which gives a further run its starting point.
    """
    _lay_out(problem, goal, tour)
    nodes, distance, last = tour.nodes, problem.distance, len(tour.nodes) - 1
    tour.figures[goal.minimize] *= 1 + slack
    saves_distance = goal.minimize == 0 or tour.figures[0] > goal.limits[0]
    for j in range(i + 1, last):
        for k in range(j + (arcs == 3), last if arcs == 3 else j + 1):
            a, b, c = tour.route_at[i], tour.route_at[j], tour.route_at[k]
            may_balance = a != c and (tour.is_extreme[a] or tour.is_extreme[b] or tour.is_extreme[c])
            for kind in range(3 if arcs == 3 else 1, 7 if arcs == 3 else 2):
                p, q = (nodes[j], nodes[i + 1]) if kind & 1 else (nodes[i + 1], nodes[j])
                r, s = (nodes[k], nodes[j + 1]) if kind & 2 else (nodes[j + 1], nodes[k])
                if kind & 4:
                    p, q, r, s = r, s, p, q
                added = distance[nodes[i], p] - distance[nodes[i], nodes[i + 1]] - distance[nodes[k], nodes[k + 1]]
                added += (
                    distance[q, r] + distance[s, nodes[k + 1]] - distance[nodes[j], nodes[j + 1]]
                    if arcs == 3
                    else distance[q, nodes[k + 1]]
                )
                added += (tour.turned[j] - tour.turned[i + 1]) * (kind & 1) + (tour.turned[k] - tour.turned[j + 1]) * (
                    kind & 2 > 0
                )
                is_shorter = added < (slack * tour.figures[0] if a != c and not goal.minimize else 0) - 1e-7
                if may_balance or (is_shorter and (saves_distance or a == c)):
                    if has_rung(problem.alarm):
                        return False
                    _cluster(tour, i, j, k, kind)
                    if _is_gain(problem, goal, tour, archive, a == c, notes_tradeoffs):
                        for route in range(len(tour.is_changed)):
                            copy_row(tour.rows[1, route], tour.rows[0, route])
                        return True
    return False


@kernel
def start_from(problem: Problem, goal: Goal, tour: Tour, archive: Archive) -> bool:
    """Orders each route and offers the plan to the archive. Says whether its routes are legal."""
    for route in range(len(tour.is_changed)):
        shorten(problem, tour.rows[0, route], tour.scratch, tour.routes[0, route], _KICKS)
    is_legal = assess(problem, goal, tour.routes[0], archive.trial)
    if is_legal and is_news(goal, archive):
        keep(goal, archive, tour.rows[0])
    return is_legal


@kernel
def excess_of(problem: Problem, row: Ints, figures: Floats) -> float:
    measure(problem, row, figures)
    return float(figures[EXCESS]) if figures[0] < math.inf else math.inf
