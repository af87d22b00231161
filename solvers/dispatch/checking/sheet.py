"""A plan document laid out for checking."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from schemas.plan import Move, Plan, Route, Stop
from solvers.dispatch.world import World

SLACK_SECONDS = 1


class Haul(NamedTuple):
    here: Stop
    there: Stop
    aboard: dict[str, int]
    distance: float
    seconds: int | None
    """None where there is no road."""


def quantities(moves: list[Move]) -> dict[str, int]:
    total: dict[str, int] = {}
    for move in moves:
        total[move.order] = total.get(move.order, 0) + move.quantity
    return total


def after(aboard: dict[str, int], stop: Stop) -> dict[str, int]:
    """What is on board as the truck leaves."""
    left = dict(aboard)
    for move in stop.unload:
        if (held := left.pop(move.order, 0)) > move.quantity:
            left[move.order] = held - move.quantity
    for move in stop.load:
        left[move.order] = left.get(move.order, 0) + move.quantity
    return left


def begins(route: Route) -> float:
    return route.stops[0].start.timestamp()


def ends(route: Route) -> float:
    return route.stops[-1].depart.timestamp()


class Sheet:
    def __init__(self, world: World, plan: Plan) -> None:
        self.world, self.plan, self.rules = world, plan, world.fleet.rules
        self.hauls = {route.id: list(self._hauls(route)) for route in plan.routes}
        self._listed = {
            (listed.route, listed.rule, listed.order): listed.amount for listed in plan.violations if listed.cause
        }

    def _hauls(self, route: Route) -> Iterator[Haul]:
        aboard: dict[str, int] = {}
        for here, there in pairwise(route.stops):
            if here.load or here.unload:
                aboard = after(aboard, here)
            leg = self.world.roads.leg(here.site, there.site)
            yield Haul(here, there, aboard, leg.distance if leg else 0, leg.seconds if leg else None)

    def distance(self, route: Route) -> float:
        return sum(haul.distance for haul in self.hauls[route.id])

    def weight(self, moves: dict[str, int]) -> float:
        return sum(self.world.orders[order].weight * quantity for order, quantity in moves.items())

    def excess(self, route: Route, rule: str, figure: float, limit: float | None, order: str | None = None) -> float:
        """How far the figure is over its limit, unless the plan owns up to that much."""
        slack = 1e-6 if rule.endswith(("distance", "weight")) else SLACK_SECONDS / 60
        if limit is None or figure <= limit + slack:
            return 0
        owned = self._listed.get((route.id, rule, order))
        return 0 if owned is not None and figure - limit <= owned + 0.05 else round(figure - limit, 2) or 0.01
