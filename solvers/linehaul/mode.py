"""Line-haul: tractors pull trailers between a hub and its terminals, and leave every terminal balanced."""

from schemas.fleet import Fleet
from solvers.dispatch.model import Route, Terms
from solvers.dispatch.planner import PlannedMode
from solvers.linehaul.eckstein.planner import EcksteinSheffi
from solvers.linehaul.kim import Kim
from solvers.linehaul.optimum import Optimum
from solvers.linehaul.trailers import hitch_empties
from solvers.search.warm import warm


class Linehaul(PlannedMode):
    keeps_direct_roads = True
    balances_trailers = True
    works_from_home = True
    max_wait_minutes = 840

    def __init__(self) -> None:
        self.planners = {"best": Optimum(), "classic": Kim(), "lagrangian": EcksteinSheffi()}
        warm()

    def room(self, fleet: Fleet, terms: Terms) -> float:
        return terms.trailers_per_tractor or fleet.rules.trailers_per_tractor

    def arrange(self, route: Route, room: float) -> bool:
        return hitch_empties(route, int(room))
