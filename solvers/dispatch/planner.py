"""What dispatch asks of a method."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from schemas.drafts import Proposal
from schemas.fleet import MethodName
from schemas.plan import Bound, Notice
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.costs import board_cost
from solvers.dispatch.insertion import insert
from solvers.dispatch.mode import Mode
from solvers.dispatch.model import Load
from solvers.dispatch.reworking import rework
from solvers.dispatch.unassigned import Reason
from solvers.dispatch.world import World


class Planner(ABC):
    """Each job changes the board that it is given. What it leaves waiting is listed as unassigned."""

    searches = False
    """Whether it is worth improving a published plan in the background."""
    most_refining = 1.0
    """The share of a short improvement that `refine` may take."""
    chooses_offers = True
    """Whether provisional offers compete by net revenue, or keep their places in the order that they came."""

    @abstractmethod
    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """Makes the first plan."""

    @abstractmethod
    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """Serves the loads by the smallest change."""

    @abstractmethod
    def improve(self, board: Board, budget: Budget) -> None:
        """Plans anew all that is not done, locked or pinned."""

    def refines(self, board: Board) -> bool:
        """Whether the shared search, going on from the plan as it stands, is to have a turn before `improve`."""
        return self.searches and self.adds_up(board)

    def refine(self, board: Board, budget: Budget) -> None:
        rework(board, budget, self.patience(board))

    def patience(self, board: Board) -> float:
        """How long a search may put work off to save distance."""
        return math.inf

    def adds_up(self, board: Board) -> bool:
        """Whether a change to some vehicles' duties can be judged without the others."""
        return True

    def size(self, board: Board) -> float:
        """The plan's own figure, in the unit of `rules.gain_per_driver`."""
        return board.world.distance(board.routes())

    def cost(self, board: Board) -> tuple[float, ...]:
        """What it minimizes, after serving all that it can."""
        return (board.world.distance(board.routes()),)

    def gain(self, before: Sequence[float], after: Sequence[float]) -> float:
        """How much better one cost is than another, in the unit of `rules.gain_per_driver`."""
        return before[0] - after[0]

    def misses(self, board: Board) -> float:
        """How far it is from limits that come before the cost."""
        return 0

    def rank(self, board: Board) -> tuple[float, ...]:
        """`cost`, after the avoidable second trips and, where the fleet minimizes it, the cost in money."""
        money = (self.misses(board), board_cost(board)) if board.world.minimizes_cost else ()
        return board.second_trips(), *money, *self.cost(board)

    def gained(self, before: Board, after: Board) -> float:
        """By `rank`, in the unit of `rules.gain_per_driver`."""
        world = before.world
        if after.second_trips() < before.second_trips():
            return math.inf
        if after.second_trips() > before.second_trips():
            return -math.inf
        if world.minimizes_cost and self.misses(before) == self.misses(after):
            distance, cost = world.distance(before.routes()), board_cost(before)
            return (cost - board_cost(after)) / cost * distance if cost else 0
        return self.gain(self.cost(before), self.cost(after))

    def warnings(self, world: World) -> Iterable[Notice]:
        return ()

    def make_room(self, board: Board, budget: Budget) -> None:
        """Plans anew in the hope of serving what is waiting."""
        self.improve(board, budget)

    def quick_bound(self, board: Board) -> Bound | None:
        """For a plan that has none from a search."""
        return None

    def carry_offer(self, board: Board, unit: Load, under: float) -> float | None:
        """Puts one unit on a route that runs anyway, if the detour is under the limit, and returns the detour."""
        return insert(board, unit, under=under)

    def reason_for(self, world: World, load: Load) -> Reason | None:
        """Why the method itself leaves out a load that could be served."""
        return None

    def adopt(self, board: Board, proposal: Proposal) -> str | None:
        """Puts a draft's routes in place of those that have not started, or says why it cannot."""
        return "only a local fleet has drafts"

    def dissolve(self, board: Board, vehicle: str, budget: Budget) -> str | None:
        """Hands all of a vehicle's free work to others that are in use, or says why it cannot."""
        return "only a dedicated fleet has weeks to dissolve"


class ConstructivePlanner(Planner):
    """One construction does all three jobs: a plan from nothing is a repair with nothing planned."""

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        self.repair(board, loads, budget)

    def improve(self, board: Board, budget: Budget) -> None:
        board.release_all()
        self.repair(board, board.waiting(), budget)


class PlannedMode(Mode):
    """Making one compiles or loads its kernels, so that no time limit has to cover that."""

    planners: Mapping[MethodName, Planner]
