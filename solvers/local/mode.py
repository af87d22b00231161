"""Local: from the depot and back with deliveries and pickups by weight, one route a vehicle."""

import math
from collections.abc import Iterator, Sequence

from schemas.fleet import Goal
from schemas.plan import Notice
from solvers.dispatch.board import Board
from solvers.dispatch.mode import Mode
from solvers.dispatch.model import Moves
from solvers.dispatch.world import World
from solvers.local.figures import misses, plan_figures, standing
from solvers.local.kernels.warm import warm
from solvers.local.planners import Allison, ShortAndFair


class Local(Mode):
    one_route_a_vehicle = True

    def __init__(self) -> None:
        self.planners = {"best": ShortAndFair(), "classic": Allison()}
        warm()

    def overload(self, world: World, aboard: Moves, empties: int) -> str | None:
        return None

    def cost(self, board: Board) -> tuple[float, ...]:
        return standing(board.goal or Goal(), plan_figures(board.world, board.routes()))

    def gain(self, before: Sequence[float], after: Sequence[float]) -> float:
        """Getting within the goal's limits is worth any change."""
        return math.inf if before[0] and not after[0] else before[1] - after[1]

    def warnings(self, world: World) -> Iterator[Notice]:
        goal, figures = world.state.goal or world.fleet.goal or Goal(), plan_figures(world, world.state.routes)
        for name, amount in misses(goal, figures).items():
            value, over, most = (f"{round(each, 2):,.10g}" for each in (figures[name], amount, goal.limits[name]))
            yield Notice(code="goal_missed", detail=f"{name} is {value}, which is {over} over its limit of {most}")
