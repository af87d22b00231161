"""The shared search over all that is not done or locked, from the plan as it stands."""

import math
from collections.abc import Collection, Sequence

from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.model import Load, Route
from solvers.dispatch.searching import WARM, Search

_ROUNDS = 150
"""For each job times each other, up to the time limit."""
_BRIEF_ROUNDS, _MOST_BRIEF_ROUNDS = 20, 3000
_MOST_ROUNDS_FOR_ROOM = 10_000


def search_of(
    board: Board,
    loads: Sequence[Load],
    splits: bool = False,
    kept: Sequence[Route] = (),
    without: Collection[str] = (),
    patience: float = math.inf,
) -> Search:
    """Over all that may move. Routes that are left out of the balance stay as they are."""
    world, kept = board.world, [*kept, *(route for route in board.routes() if not route.in_balance)]
    homes = () if world.has_listed_vehicles or world.mode.one_job_a_route else world.homes()
    return Search(board, loads, moves=True, homes=homes, kept=kept, without=without, patience=patience, splits=splits)


def rework(board: Board, budget: Budget, patience: float = math.inf) -> None:
    search = search_of(board, board.waiting(), patience=patience)
    search.run(budget.less(2 * search.writing_seconds), _ROUNDS * search.size**2, WARM / 2).commit()


def rework_briefly(board: Board, budget: Budget, vehicles: Collection[str], patience: float = math.inf) -> None:
    """For an event's own answer, on these vehicles alone."""
    search = search_of(board, board.waiting(), without=board.vehicles.keys() - set(vehicles), patience=patience)
    rounds = min(_BRIEF_ROUNDS * search.size**2, _MOST_BRIEF_ROUNDS)
    search.run(budget.less(search.writing_seconds), rounds, WARM / 4).commit()


def rework_for_room(board: Board, budget: Budget, most_rounds: int = _MOST_ROUNDS_FOR_ROOM) -> None:
    """Stops as soon as all is served: an event's answer does not wait for the fewest miles."""
    search = search_of(board, board.waiting(), splits=True)
    rounds = min(_ROUNDS * search.size**2, most_rounds)
    search.run(budget.less(search.writing_seconds), rounds, WARM / 10, until_served=True).commit()
