"""Truckload: from a home and back to it, one full load at a time, between any sites."""

from collections.abc import Iterable

from schemas.faults import InputFault
from schemas.fleet import Fleet
from solvers.dispatch.board import Board
from solvers.dispatch.mode import Mode
from solvers.dispatch.model import Moves
from solvers.dispatch.summary import empty_distance
from solvers.dispatch.world import World
from solvers.truckload.fewest_empty import FewestEmptyMiles
from solvers.truckload.kernels.warm import warm
from solvers.truckload.smith import Smith


class Truckload(Mode):
    passes_through_sites = True
    calls_at_home = True
    plans_by_period = True

    def __init__(self) -> None:
        self.planners = {"best": FewestEmptyMiles(), "classic": Smith()}
        warm()

    def overload(self, world: World, aboard: Moves, empties: int) -> str | None:
        return f"carries {count} loads" if (count := sum(aboard.values())) > 1 else None

    def cost(self, board: Board) -> tuple[float, ...]:
        return (sum(empty_distance(board.world, route) for route in board.routes()),)

    def fleet_faults(self, fleet: Fleet) -> Iterable[InputFault]:
        if fleet.depot is None and len(fleet.rules.homes) != 1:
            for i, vehicle in enumerate(fleet.vehicles or []):
                if vehicle.home is None:
                    yield InputFault(f"vehicles[{i}].home", "is required, as the fleet has no depot")

    def home_fault(self, fleet: Fleet, home: str) -> str | None:
        return None
