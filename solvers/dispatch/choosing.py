"""Which orders are served where not all can be."""

from collections.abc import Callable, Sequence

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.costs import is_optional
from solvers.dispatch.model import Load, Moves, Order, Route
from solvers.dispatch.searching import search_duties
from solvers.dispatch.unassigned import lone_route
from solvers.dispatch.world import World

Serve = Callable[[Board, Sequence[Load]], None]
_PRIORITIES = range(9, -1, -1)


def rank_of(world: World, order: Order) -> int:
    """Its priority. One that another carrier can take comes after all that only the fleet can."""
    return -1 if is_optional(world, order) else order.priority


def owed(board: Board) -> list[Load]:
    return [load for load in board.waiting() if not is_optional(board.world, load.order)]


def unserved(board: Board) -> tuple[int, ...]:
    """Units by priority, the highest first."""
    loads = owed(board)
    return tuple(sum(load.quantity for load in loads if load.order.priority == each) for each in _PRIORITIES)


def keeps_promises(before: Board, after: Board) -> bool:
    """Whether all that was planned still is, or has made way for work of a higher priority."""
    world = before.world
    was_left, is_left = (stock.tally(stock.waiting(world, each.routes())) for each in (before, after))
    dropped = [world.orders[name] for name, _ in is_left - was_left if not is_optional(world, world.orders[name])]
    above = 9 - max((order.priority for order in dropped), default=0)
    return not dropped or unserved(after)[:above] < unserved(before)[:above]


def free_loads(board: Board, vehicle: str, is_wanted: Callable[[str], bool]) -> dict[int, Moves]:
    routes = ((i, route) for i, route in enumerate(board.duties[vehicle]) if route.is_open)
    loads = ((i, route.carried(route.locked)) for i, route in routes)
    chosen = (
        (i, {n: count for n, count in moves.items() if is_wanted(n) and not board.world.orders[n].vehicle})
        for i, moves in loads
    )
    return {i: moves for i, moves in chosen if moves}


def serve_by_priority(board: Board, serve: Serve) -> None:
    """Orders that are not yet on board make way for those that rank higher."""
    ranks = {name: rank_of(board.world, order) for name, order in board.world.orders.items()}
    for priority in sorted(set(ranks.values()), reverse=True)[:-1]:
        if loads := [load for load in owed(board) if load.order.priority == priority]:
            yielding = {name for name, rank in ranks.items() if rank < priority}
            if board.world.is_pressed(0.9):
                _make_way_at_once(board, yielding)
                return
            _make_way(board, serve, loads, yielding)


def serve_by_patience(board: Board, serve: Serve) -> None:
    """Orders that have not been promised a time make way for those with less grace, where more is then served."""
    world = board.world
    graces = {name: world.grace(order) for name, order in world.orders.items() if not order.promised}
    if any(graces.values()) and not world.is_pressed() and (loads := owed(board)):
        least = min(world.grace(load.order) for load in loads)
        patient = {name for name, grace in graces.items() if grace > least}
        _make_way(board, serve, [load for load in loads if load.order.id not in patient], patient)


def _make_way_at_once(board: Board, yielding: set[str]) -> None:
    """With no time left, one insertion, which goes by priority, must do. A search has weighed them already."""
    if not (board.is_as_searched or board.world.repeats):
        trial = board.copy()
        for name in board.duties:
            if moves := free_loads(board, name, yielding.__contains__):
                trial.release(name, moves)
        search_duties(trial, trial.waiting(), Budget(0), 0, splits=True)
        if keeps_promises(board, trial) and unserved(trial) < unserved(board):
            trial.bound = None
            board.adopt(trial)


def _make_way(board: Board, serve: Serve, loads: Sequence[Load], yielding: set[str]) -> None:
    """Those that yield come off only the vehicles that the loads need, and are then served if they can be."""
    trial, cleared = board.copy(), {}
    loads = [load for load in loads if yielding and isinstance(lone_route(board.world, load), Route)]
    for name in board.duties if loads else ():
        if moves := free_loads(board, name, yielding.__contains__):
            trial.release(name, moves)
            cleared[name] = trial.duties[name]
    if not cleared:
        return
    trial.released, before = [], unserved(trial)
    serve(trial, loads)
    if unserved(trial) < before:
        trial.duties |= {name: board.duties[name] for name, duty in cleared.items() if trial.duties[name] is duty}
        trial.allow_present_breaches()
        serve(trial, [load for load in trial.waiting() if load.order.id in yielding])
        if keeps_promises(board, trial) and unserved(trial) < unserved(board):
            trial.notes, trial.bound = list(board.notes), None
            board.adopt(trial)
