"""Work that is late, or stranded and kept waiting, goes to whoever can do it sooner."""

from collections import Counter
from collections.abc import Collection, Iterator

from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.choosing import free_loads
from solvers.dispatch.handovers import release_missing
from solvers.dispatch.model import Moves, Route
from solvers.dispatch.parts import adopt_gains
from solvers.dispatch.planner import Planner
from solvers.dispatch.ranking import LONG_WAIT_SECONDS, lateness, left, shortfall
from solvers.dispatch.searching import search_duties
from solvers.dispatch.serving import serve
from solvers.dispatch.world import FEW_LOADS

_TRIES_TO_BE_LESS_LATE = 4
_RESCUE_ROUNDS = 10


def relieve_late_routes(board: Board, planner: Planner, budget: Budget, disturbed: Collection[str]) -> None:
    """Hands a late route's free loads to other routes, if all of them are then served and less is late."""
    late = [breach for breach in board.breaches() if breach.route.id in disturbed] if board.allowances else []
    for name in reversed(dict.fromkeys(breach.route.id for breach in late)):
        tried: list[Moves] = []
        while attempt := next((each for each in _ways_to_lighten(board, name) if each[1] not in tried), None):
            tried.append(attempt[1])
            _try_without(board, planner, budget, *attempt)
    _make_less_late(board, planner, budget, {breach.order for breach in late})


def _ways_to_lighten(board: Board, name: str) -> Iterator[tuple[Route, Moves, bool]]:
    """Its late loads, then all, also from a truck that is held up at its first stop.

    Under hours of service also each late one, and even one that it is heading for.
    """
    breaches = [breach for breach in board.breaches() if breach.route.id == name]
    if not breaches or (route := breaches[0].route).pinned:
        return
    late, free = {breach.order for breach in breaches}, dict(route.carried(route.locked))
    ways = [({order: count for order, count in free.items() if order in late}, False), (free, False)]
    if route.locked and not route.done:
        ways.append((dict(route.carried()), True))
    if board.world.hours_rule(board.vehicles[route.vehicle]):
        unreached = route.carried(route.done + route.stops[min(route.done, len(route.stops) - 1)].is_reported)
        ways += [({order: count}, order not in free) for order, count in reversed(unreached.items()) if order in late]
    yield from ((route, moves, forced) for moves, forced in ways if moves)


def _make_less_late(board: Board, planner: Planner, budget: Budget, orders: Collection[str]) -> None:
    """Where no truck can be on time, one may still be far less late than the one that has the load."""
    tried: list[tuple[Moves, Counter[str]]] = []
    for _ in range(_TRIES_TO_BE_LESS_LATE * bool(orders)):
        for route in [route for route in board.routes() if route.is_open]:
            late, free = board.late_orders(), route.carried(route.locked)
            if moves := {name: count for name, count in free.items() if name in orders and name in late}:
                own = Counter({name: late[name] for name in moves})
                if (moves, own) in tried or not any(route is each for each in board.duties[route.vehicle]):
                    continue
                tried.append((moves, own))
                is_overdue = budget.is_overdue and len(board.world.orders) > FEW_LOADS
                for grace in {name: own[name] // 3 for name in own}, {name: max(0, own[name] - 60) for name in own}:
                    if is_overdue or _try_without(board, planner, budget, route, moves, grace=grace):
                        break


def _try_without(
    board: Board,
    planner: Planner,
    budget: Budget,
    route: Route,
    moves: Moves,
    forced: bool = False,
    grace: dict[str, int] | None = None,
) -> bool:
    trial = board.copy()
    position = next(i for i, other in enumerate(trial.duties[route.vehicle]) if other is route)
    trial.release(route.vehicle, {position: moves}, forced)
    if route.is_free and moves == route.carried() and not grace:
        trial.released.append(route)
    release_missing(trial)
    trial.allow_present_breaches()
    trial.grace = grace or {}
    serve(trial, planner, [load for load in trial.waiting() if load.order.id in moves], budget)
    trial.grace = {}
    if grace:
        trial.allow_present_breaches()
    dropped = {order for order, _ in left(trial) - left(board)}
    if any(board.world.orders[order].is_owed for order in dropped) or lateness(trial) >= lateness(board):
        return False
    board.adopt(trial)
    return True


def hasten_rescues(board: Board, planner: Planner, budget: Budget) -> None:
    """A method may have a stranded load wait for hours to save a truck. The shared search weighs that wait."""
    world = board.world
    kept_waiting = {
        name
        for route in (board.routes() if any(order.stranded for order in world.orders.values()) else ())
        for stop in route.stops[route.locked :] * route.is_open
        for name in stop.load
        if (order := world.orders[name]).stranded and not order.ready and stop.start > world.now + LONG_WAIT_SECONDS
    }
    if kept_waiting:
        trial = board.copy()
        for name in board.duties:
            if moves := free_loads(board, name, kept_waiting.__contains__):
                trial.release(name, moves)
        trial.grace = dict(board.late_orders())
        search_duties(
            trial, [load for load in trial.waiting() if load.order.id in kept_waiting], budget, _RESCUE_ROUNDS
        )
        trial.grace = {}
        trial.allow_present_breaches()
        if shortfall(trial)[1]:
            planner.repair(trial, [], budget)
        adopt_gains(board, trial, planner)
