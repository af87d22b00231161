"""Where trucks differ in cost: a schedule's jobs moved to the trucks that run them for less."""

import numpy as np

from solvers.dedicated import packing
from solvers.dedicated.kernels.week import DISTANCE, LENGTH, Problem
from solvers.dedicated.packing import Schedule
from solvers.dedicated.scheduling import Week
from solvers.dispatch.budget import Budget

_TRUCKS_TRIED = 20


class Prices:
    def __init__(self, week: Week, problem: Problem) -> None:
        limits = list(map(week.world.limits, week.vehicles))
        self.problem, self.fixed = problem, np.array([each.fixed_cost for each in limits])
        rates = np.array([(each.per_distance, each.per_hour / 3600) for each in limits])
        self.running = problem.jobs[:, [DISTANCE, LENGTH]] @ rates.T
        """By job and truck."""

    def of(self, schedule: Schedule) -> float:
        return sum(self.fixed[truck] + self.running[row, truck].sum() for truck, row in enumerate(schedule) if row)

    def is_legal(self, row: list[int], truck: int) -> bool:
        return packing.starts_of(self.problem, row, truck) is not None


def _exchanged(prices: Prices, schedule: Schedule, one: int) -> Schedule:
    """The truck's whole week for another's."""
    own = (prices.fixed + prices.running[schedule[one]].sum(axis=0)) * bool(schedule[one])
    gains = np.array([own[one] - own[other] for other in range(len(schedule))])
    for other, row in enumerate(schedule):
        if row:
            gains[other] += (
                prices.fixed[other] - prices.fixed[one] + np.subtract(*prices.running[row][:, [other, one]].sum(axis=0))
            )
    for other in np.argsort(-gains)[: min(_TRUCKS_TRIED, int((gains > 1e-6).sum()))].tolist():
        if prices.is_legal(schedule[one], other) and prices.is_legal(schedule[other], one):
            swapped = {one: schedule[other], other: schedule[one]}
            return [swapped.get(truck, row) for truck, row in enumerate(schedule)]
    return schedule


def _moved(prices: Prices, schedule: Schedule, job: int, giver: int, taker: int) -> bool:
    rest = [other for other in schedule[giver] if other != job]
    row = packing.gap_in(prices.problem, schedule[taker], taker, job)
    if row and prices.is_legal(rest, giver):
        schedule[giver], schedule[taker] = rest, row
        return True
    return False


def _filled(prices: Prices, schedule: Schedule, taker: int) -> Schedule:
    """The truck takes every job that it runs for less, the greatest saving first."""
    schedule, running = list(schedule), prices.running
    moves = [
        (running[job, taker] - running[job, giver], job, giver) for giver, row in enumerate(schedule) for job in row
    ]
    for change, job, giver in sorted(moves):
        if change < -1e-6:
            _moved(prices, schedule, job, giver, taker)
    return schedule


def _emptied(prices: Prices, schedule: Schedule, giver: int) -> Schedule:
    """Its jobs go to the cheapest of the other trucks in use."""
    trial = list(schedule)
    for job in schedule[giver]:
        takers = (truck for truck in np.argsort(prices.running[job]).tolist() if trial[truck] and truck != giver)
        if not any(_moved(prices, trial, job, giver, taker) for taker in takers):
            return schedule
    return trial


def on_cheapest_trucks(week: Week, problem: Problem, schedule: Schedule, budget: Budget) -> Schedule:
    prices, least = Prices(week, problem), np.inf
    while (cost := prices.of(schedule)) < least - 1e-6:
        least = cost
        for change in _exchanged, _filled, _emptied:
            for truck in range(len(schedule)):
                if budget.is_overdue and week.world.is_pressed(0.8):
                    return schedule
                schedule = min(schedule, change(prices, schedule, truck), key=prices.of)
    return schedule
