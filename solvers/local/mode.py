"""Local: from the depot and back with deliveries and pickups by weight, one route a vehicle each day."""

from solvers.dispatch.planner import PlannedMode
from solvers.local.kernels.warm import warm
from solvers.local.planners import Allison, ShortAndFair
from solvers.search.warm import warm as warm_search


class Local(PlannedMode):
    works_from_home = True
    max_routes = 1
    max_wait_minutes = 480

    def __init__(self) -> None:
        self.planners = {"best": ShortAndFair(), "classic": Allison()}
        warm_search()
        warm()
