"""What sets one kind of fleet apart. Dispatch asks the mode, and never tests its name."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

from schemas.faults import InputFault
from schemas.fleet import Fleet, MethodName
from schemas.plan import Summary
from solvers.dispatch.clock import DAY

if TYPE_CHECKING:
    from solvers.dispatch.board import Board
    from solvers.dispatch.budget import Budget
    from solvers.dispatch.model import Load, Moves, Route
    from solvers.dispatch.world import World


class Planner(Protocol):
    """Each job changes the board that it is given. What it leaves waiting is listed as unassigned."""

    searches: bool
    """Whether more time can give a better plan."""

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """Makes the first plan."""

    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """Serves the loads by the smallest change."""

    def improve(self, board: Board, budget: Budget) -> None:
        """Plans anew all that is not done, locked or pinned."""


class Mode(ABC):
    planners: Mapping[MethodName, Planner]
    period_seconds = DAY
    passes_through_sites = False
    """Whether a route may drive through other sites where there is no direct road."""
    calls_at_home = False
    """Whether a route may call at its home on the way. Where not, that would be two routes with no turnaround."""
    balances_trailers = False

    @abstractmethod
    def overload(self, world: World, aboard: Moves, empties: int) -> str | None:
        """Why one vehicle cannot take this along a leg, weight apart."""

    @abstractmethod
    def cost(self, world: World, summary: Summary) -> tuple[float, ...]:
        """What the mode minimizes, after serving all that it can."""

    def arrange(self, world: World, route: Route) -> bool:
        """Completes an edited route in place. False if that has a price to be paid only when forced."""
        return True

    def fleet_faults(self, fleet: Fleet) -> Iterable[InputFault]:
        return ()

    def home_fault(self, fleet: Fleet, home: str) -> str | None:
        return None if home == fleet.depot else f"a {fleet.mode} vehicle is based at the depot, {fleet.depot!r}"
