"""Loads that a method has left: they go by legal insertion, then with a long wait, then late within their grace."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.choosing import owed, unserved
from solvers.dispatch.clock import NEVER
from solvers.dispatch.insertion import insert
from solvers.dispatch.model import Load
from solvers.dispatch.planner import Planner
from solvers.dispatch.searching import search_duties
from solvers.dispatch.unassigned import Reason, is_beyond_the_fleet, lone_route
from solvers.dispatch.world import World

_TRIES_TO_BE_LESS_LATE = 4


def serve_the_rest(board: Board, planner: Planner, budget: Budget, only: Collection[str] | None = None) -> None:
    world = board.world
    loads = [load for load in owed(board) if only is None or load.order.id in only]
    if not (names := {load.order.id for load in loads if not is_beyond_the_fleet(world, load)}):
        return
    if not (world.is_pressed() and board.is_as_searched):
        _insert_legally(board, budget, names)
    if _may_idle(world) and not board.may_wait and _left(board, names):
        board.may_wait, was_searched = True, board.is_as_searched
        _serve(board, planner, budget, names)
        board.may_wait, board.searched = False, dict(board.duties) if was_searched else None
    orders = (load.order for load in _left(board, names) if load.order.has_deadline)
    if not board.grace and (grace := {each.id: world.grace(each) for each in orders if world.grace(each)}):
        _serve_late(board, planner, budget, grace)


def _left(board: Board, names: Collection[str]) -> Sequence[Load]:
    return [load for load in board.waiting() if load.order.id in names]


def _may_idle(world: World) -> bool:
    late = world.earliest + world.max_wait
    return world.max_wait < NEVER and (
        world.has_site_hours or any(order.closed or order.via or order.opens > late for order in world.orders.values())
    )


def _insert_legally(board: Board, budget: Budget, names: Collection[str]) -> None:
    """For what a method's own picture of a truck leaves out, or it had no time for."""
    world = board.world
    is_rich = world.has_hours or world.trucks_differ or world.has_site_hours or world.has_via or world.mode.mixes_loads
    loads = _left(board, names)
    if not (is_rich or world.is_pressed(0.7)):
        # Where a method keeps to direct roads, a way through other sites may serve what they cannot.
        has_other_ways = world.mode.keeps_direct_roads and not world.fleet.travel.is_estimated
        loads = [load for load in loads if has_other_ways and isinstance(lone_route(world, load), Reason)]
    if loads:
        search_duties(board, loads, budget, 0, splits=True)
    # There the search gives each load a route of its own, though one that runs anyway may have the room.
    for load in _left(board, names) if world.mode.one_job_a_route else ():
        for _ in range(load.quantity):
            if budget.is_overdue or insert(board, load._replace(quantity=1)) is None:
                break


def _serve(board: Board, planner: Planner, budget: Budget, names: Collection[str]) -> None:
    if loads := _left(board, names):
        if not board.world.is_pressed(0.7):
            planner.repair(board, loads, budget)
        _insert_legally(board, budget, names)


def _serve_late(board: Board, planner: Planner, budget: Budget, grace: Mapping[str, int]) -> None:
    """With all their grace, which shows at once whether any helps; then with less for as long as that does."""

    def with_grace(*attempts: Mapping[str, int]) -> tuple[tuple[tuple[int, ...], int], Counter[str], Board]:
        trial = board.copy()
        for attempt in attempts:
            trial.grace = dict(attempt)
            _serve(trial, planner, budget, attempt)
            trial.grace = {}
            trial.allow_present_breaches()
        late = Counter({name: seconds for name, seconds in trial.late_orders().items() if name in grace})
        return (unserved(trial), late.total()), late, trial

    standing, late, best = with_grace(grace)
    if standing[0] >= unserved(board):
        return
    for _ in range(_TRIES_TO_BE_LESS_LATE):
        if not late or budget.is_overdue:
            break
        third, less = {name: late[name] // 3 for name in grace}, {name: max(0, late[name] - 1) for name in grace}
        if (other := with_grace(third, less, grace))[0] >= standing:
            break
        standing, late, best = other
    board.adopt(best)
