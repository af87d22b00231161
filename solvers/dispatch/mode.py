"""What sets one kind of fleet apart. Dispatch asks the mode, and never tests its name."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from schemas.faults import InputFault
from schemas.fleet import Fleet, MethodName
from schemas.plan import Notice
from solvers.dispatch.clock import DAY

if TYPE_CHECKING:
    from solvers.dispatch.board import Board
    from solvers.dispatch.model import Moves, Order, Route
    from solvers.dispatch.planner import Planner
    from solvers.dispatch.world import World


class Mode(ABC):
    """Making one compiles or loads its kernels, so that no time limit has to cover that."""

    planners: Mapping[MethodName, Planner]
    period_seconds = DAY
    passes_through_sites = False
    """Whether a route may drive through other sites where there is no direct road."""
    leaves_early = True
    """Whether a route leaves as soon as it can, or at a time that its planner chooses."""
    calls_at_home = False
    """Whether a route may call at its home on the way. Where not, that would be two routes with no turnaround."""
    balances_trailers = False
    one_route_a_vehicle = False
    """In each period."""
    plans_by_period = False
    """Whether, given `rules.period_minutes`, new orders wait to be planned together as the next period opens."""

    @abstractmethod
    def overload(self, world: World, aboard: Moves, empties: int) -> str | None:
        """Why one vehicle cannot take this along a leg, weight apart."""

    @abstractmethod
    def cost(self, board: Board) -> tuple[float, ...]:
        """What the mode minimizes, after serving all that it can."""

    def gain(self, before: Sequence[float], after: Sequence[float]) -> float:
        """How much better one cost is than another, in the unit of `rules.gain_per_driver`."""
        return before[0] - after[0]

    def arrange(self, world: World, route: Route) -> bool:
        """Completes an edited route in place. False if that has a price to be paid only when forced."""
        return True

    def is_offer(self, world: World, order: Order) -> bool:
        """Of an order in the fleet's own list."""
        return order.answer_by is not None

    def warnings(self, world: World) -> Iterable[Notice]:
        return ()

    def fleet_faults(self, fleet: Fleet) -> Iterable[InputFault]:
        return ()

    def home_fault(self, fleet: Fleet, home: str) -> str | None:
        return None if home == fleet.depot else f"a {fleet.mode} vehicle is based at the depot, {fleet.depot!r}"
