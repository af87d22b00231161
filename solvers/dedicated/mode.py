"""Dedicated: one full load out of the depot, and back empty or with backhauls."""

import math
from collections.abc import Sequence

from solvers.dedicated.fewest import FewestTrucks
from solvers.dedicated.kernels.warm import warm
from solvers.dedicated.riego import Riego
from solvers.dispatch.board import Board
from solvers.dispatch.clock import WEEK
from solvers.dispatch.mode import Mode
from solvers.dispatch.model import Moves, Order
from solvers.dispatch.world import World


class Dedicated(Mode):
    period_seconds = WEEK
    leaves_early = False

    def __init__(self) -> None:
        self.planners = {"best": FewestTrucks(), "classic": Riego()}
        warm()

    def overload(self, world: World, aboard: Moves, empties: int) -> str | None:
        has_full_load = any(world.orders[name].origin == world.fleet.depot for name in aboard)
        return "shares the truck with a full load" if has_full_load and sum(aboard.values()) > 1 else None

    def cost(self, board: Board) -> tuple[float, ...]:
        """A truck whose routes have all begun is needed no longer, though the plan still shows it."""
        return len(board.standing_week.trucks()), sum(
            any(not route.locked for route in duty) for duty in board.duties.values()
        )

    def gain(self, before: Sequence[float], after: Sequence[float]) -> float:
        """A truck is worth any change."""
        return math.inf

    def is_offer(self, world: World, order: Order) -> bool:
        return order.revenue is not None and order.origin != world.fleet.depot
