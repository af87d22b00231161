"""The shared search over all that is not done or locked, from the plan as it stands."""

import math
from collections.abc import Collection, Sequence

from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.model import Load, Route
from solvers.dispatch.pieces import pieces_of
from solvers.dispatch.searching import WARM, Search

_ROUNDS = 150
"""For each job times each other, up to the time limit."""
_BRIEF_ROUNDS = 2000
_MOST_ROUNDS_FOR_ROOM = 10_000


def search_of(
    board: Board,
    loads: Sequence[Load],
    splits: bool = False,
    kept: Sequence[Route] = (),
    without: Collection[str] = (),
    patience: float = math.inf,
    drafts: Sequence[Route] = (),
) -> Search:
    """Over all that may move. Routes that are left out of the balance stay as they are."""
    world, kept = board.world, [*kept, *(route for route in board.routes() if not route.in_balance)]
    homes = () if world.has_listed_vehicles or world.mode.one_job_a_route else world.homes()
    return Search(
        board,
        loads,
        moves=True,
        homes=homes,
        drafts=drafts,
        kept=kept,
        without=without,
        patience=patience,
        splits=splits,
    )


def _reworked(
    board: Board, budget: Budget, most_rounds: float, heat: float, vehicles: Collection[str], patience: float
) -> None:
    """Where there are as many trucks as needed, a route that has not left is tied to no truck, and to no home."""
    world, rest, drafts = board.world, board.copy(), list[Route]()
    may_loosen = not (world.has_listed_vehicles or world.mode.one_job_a_route or world.mode.goes_out_once)
    for name in vehicles if may_loosen else ():
        duty = board.duties[name]
        free = [route for route in duty if route.is_free]
        if free and all(not board.is_held(route) and pieces_of(world, route) for route in free):
            rest.duties[name] = [route for route in duty if not route.is_free]
            drafts += free
    search = search_of(rest, board.waiting(), False, (), board.vehicles.keys() - set(vehicles), patience, drafts)
    rounds = int(min(_ROUNDS * search.size**2, most_rounds))
    if search.size:
        search.run(budget.less(2 * search.writing_seconds), rounds, heat).commit()
        board.adopt(rest)


def rework(board: Board, budget: Budget, patience: float = math.inf) -> None:
    _reworked(board, budget, math.inf, WARM, board.vehicles, patience)


def rework_briefly(board: Board, budget: Budget, vehicles: Collection[str], patience: float = math.inf) -> None:
    """For an event's own answer, on these vehicles alone."""
    _reworked(board, budget, _BRIEF_ROUNDS, WARM / 4, sorted(vehicles), patience)


def rework_for_room(board: Board, budget: Budget, most_rounds: int = _MOST_ROUNDS_FOR_ROOM) -> None:
    """Stops as soon as all is served: an event's answer does not wait for the fewest miles."""
    search = search_of(board, board.waiting(), splits=True)
    rounds = min(_ROUNDS * search.size**2, most_rounds)
    search.run(budget.less(search.writing_seconds), rounds, WARM / 10, until_served=True).commit()
