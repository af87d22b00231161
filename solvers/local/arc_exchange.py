"""Allison's algorithms: a Clarke and Wright start, then 2-arc and 3-arc exchanges for one figure within limits."""

from random import Random

import numpy as np

from schemas.fleet import Goal
from solvers.dispatch.budget import Budget
from solvers.local.day import Day, Routes
from solvers.local.found import Found
from solvers.local.kernels import archive, exchanges

RUNS = 10
_SLACK = 0.02, 0.5
"""How far a further run relaxes the distance, or a range."""
_NEIGHBOURS = 60


def clarke_wright(day: Day) -> Routes:
    distance = day.problem.distance
    savings = distance[1:, :1] + distance[:1, 1:] - distance[1:, 1:]
    np.fill_diagonal(savings, -np.inf)
    partners = np.argsort(-savings, axis=1, kind="stable")[:, :_NEIGHBOURS]
    links = sorted(
        (-savings[i, j], i + 1, j + 1) for i, row in enumerate(partners.tolist()) for j in row if savings[i, j] > 0
    )
    route_of = {customer: [customer] for customer in range(1, len(distance))}
    for _, i, j in links:
        one, other = route_of[i], route_of[j]
        if one is not other and i in (one[0], one[-1]) and j in (other[0], other[-1]):
            joined = [*(one if one[-1] == i else one[::-1]), *(other if other[0] == j else other[::-1])]
            if day.is_legal(joined):
                route_of |= dict.fromkeys(joined, joined)
    return [route for customer, route in route_of.items() if route[0] == customer]


def exchange_arcs(day: Day, goal: Goal, start: Routes, budget: Budget, notes_tradeoffs: bool = False) -> Found:
    """The best of several runs, each of which ends when no exchange of two or three arcs is a gain."""
    found, random = Found(day, goal, start), Random(budget.seed)
    for run in range(min(RUNS, budget.iterations or RUNS)):
        routes = found.best()
        tour = _tour(day, random.sample(routes, len(routes)), found.rows)
        if not exchanges.start_from(day.problem, found.goal, tour, found.archive):
            break
        arcs = len(tour.nodes) - 1
        for _ in range(0 if budget.is_overdue else run and 3):
            slack = _SLACK[goal.minimize != "distance"]
            exchanges.exchange_from(
                day.problem, found.goal, tour, found.archive, random.randrange(arcs), 3, slack, False
            )
        for count in 2, 3:
            _descend(day, found, tour, count, budget, False)
        if notes_tradeoffs and not run:
            _descend(day, found, tour, 3, budget, True)
        if budget.is_overdue:
            break
    if notes_tradeoffs:
        _descend(day, found, _tour(day, found.best(), found.rows), 2, Budget(1), True)
    return found


def _tour(day: Day, routes: Routes, count: int) -> exchanges.Tour:
    rows, nodes = day.rows(routes, count), sum(map(len, routes)) + count + 1
    return exchanges.Tour(
        rows=np.array([rows, rows]),
        routes=np.zeros((2, count, 5)),
        figures=np.zeros(archive.MISS + 1),
        nodes=np.zeros(nodes, dtype=np.int64),
        route_at=np.zeros(nodes, dtype=np.int64),
        turned=np.zeros(nodes),
        is_extreme=np.zeros(count, dtype=np.int64),
        is_changed=np.zeros(count, dtype=np.int64),
        scratch=day.rows([], 2),
    )


def _descend(day: Day, found: Found, tour: exchanges.Tour, count: int, budget: Budget, notes_tradeoffs: bool) -> None:
    """The search goes on from where it last gained, so that it does not repeat itself: Allison's rotation."""
    arcs, first, in_vain = len(tour.nodes) - 1, 0, 0
    for _ in range(50 * arcs):
        gained = exchanges.exchange_from(
            day.problem, found.goal, tour, found.archive, first, count, 0.0, notes_tradeoffs
        )
        first, in_vain = (first, 0) if gained else ((first + 1) % arcs, in_vain + 1)
        if in_vain == arcs or budget.is_overdue:
            break
