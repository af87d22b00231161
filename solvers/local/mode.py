"""Local: from a depot and back, with deliveries and pickups that share the truck."""

from solvers.dispatch.planner import PlannedMode
from solvers.local.kernels.warm import warm
from solvers.local.planners import Allison, ShortAndFair
from solvers.search.warm import warm as warm_search


class Local(PlannedMode):
    works_from_home = True
    mixes_loads = True
    goes_out_once = True
    max_wait_minutes = 480

    def __init__(self) -> None:
        self.planners = {"best": ShortAndFair(), "classic": Allison()}
        warm_search()
        warm()
