"""Line-haul: tractors pull trailers between a hub and its terminals, and leave every terminal balanced."""

from solvers.dispatch.board import Board
from solvers.dispatch.mode import Mode
from solvers.dispatch.model import Moves, Route
from solvers.dispatch.summary import summarize
from solvers.dispatch.world import World
from solvers.linehaul.eckstein.planner import EcksteinSheffi
from solvers.linehaul.kernels.warm import warm
from solvers.linehaul.kim import Kim
from solvers.linehaul.optimum import Optimum
from solvers.linehaul.trailers import assign_empties


class Linehaul(Mode):
    passes_through_sites = True
    balances_trailers = True

    def __init__(self) -> None:
        self.planners = {"best": Optimum(), "classic": Kim(), "lagrangian": EcksteinSheffi()}
        warm()

    def overload(self, world: World, aboard: Moves, empties: int) -> str | None:
        pulled = sum(aboard.values()) + empties
        return f"pulls {pulled} trailers" if pulled > world.fleet.rules.trailers_per_tractor else None

    def cost(self, board: Board) -> tuple[float, ...]:
        summary = summarize(board.world, board.routes())
        return summary.distance, summary.empties_needed

    def arrange(self, world: World, route: Route) -> bool:
        return assign_empties(world, route)
