"""Dedicated: one full load out of the depot, and back empty or with backhauls."""

from schemas.fleet import Fleet
from solvers.dedicated.fewest import FewestTrucks
from solvers.dedicated.kernels.warm import warm
from solvers.dedicated.riego import Riego
from solvers.dispatch.clock import WEEK
from solvers.dispatch.model import Order, Terms
from solvers.dispatch.planner import PlannedMode
from solvers.search.warm import warm as warm_search

_WHOLE_TRUCK = 10**9
"""A full load takes all the room. Backhauls share it, and only their weight limits them."""


class Dedicated(PlannedMode):
    period_seconds = WEEK
    leaves_early = False
    works_from_home = True
    one_job_a_route = True

    def __init__(self) -> None:
        self.planners = {"best": FewestTrucks(), "classic": Riego()}
        warm_search()
        warm()

    def room(self, fleet: Fleet, terms: Terms) -> float:
        return _WHOLE_TRUCK

    def room_for(self, fleet: Fleet, order: Order) -> float:
        return _WHOLE_TRUCK if order.origin == fleet.depot else 1

    def is_offer(self, fleet: Fleet, order: Order) -> bool:
        return order.revenue is not None and order.origin != fleet.depot
