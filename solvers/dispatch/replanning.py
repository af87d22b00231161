"""From a state that events have changed to routes that serve it, keeping every promise."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from solvers.dispatch import offers, stock
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.choosing import keeps_promises, owed, rank_of, serve_by_patience, serve_by_priority, unserved
from solvers.dispatch.clock import NEVER
from solvers.dispatch.economizing import economize
from solvers.dispatch.handovers import may_change_hands, note_ready_times, release_missing
from solvers.dispatch.insertion import road_distance
from solvers.dispatch.leftovers import serve_the_rest
from solvers.dispatch.model import Load, Moves, Route
from solvers.dispatch.moving import keep_holds
from solvers.dispatch.planner import Planner
from solvers.dispatch.reassigning import keep_former_vehicles, leave_sooner
from solvers.dispatch.turning_back import turn_back_from_closed_sites
from solvers.dispatch.unassigned import is_beyond_the_fleet, lone_route
from solvers.dispatch.world import World

_USUAL_GAIN = 0.01
"""For each driver, as a share of the mean route's distance."""
_GRACE_SECONDS = (15 * 60, 60 * 60, 240 * 60, NEVER)


def open_board(world: World) -> Board:
    """With every load that is planned also in stock, and ready in time."""
    board = Board(world)
    if any(may_change_hands(world, order) for order in world.orders.values()):
        release_missing(board)
        note_ready_times(board)
        board.allow_present_breaches()
    return board


def plan_first(board: Board, planner: Planner, budget: Budget) -> None:
    world = board.world
    # These are settled after the method has had its say.
    has_choices = any(order.priority or world.grace(order) or order.outsource_cost for order in world.orders.values())
    planner.plan(board, board.waiting(), budget.share(0.8) if has_choices and world.has_listed_vehicles else budget)
    serve_the_rest(board, planner, budget)
    _settle_choices(board, planner, budget)
    _settle_offers(board, planner, budget)


def repair(board: Board, planner: Planner, budget: Budget, disturbed: set[str], refused: set[str]) -> None:
    """`disturbed` routes are those that events have changed; `refused` orders were unassigned already."""
    offers.answer_due(board, deadline_only=True)
    turn_back_from_closed_sites(board, disturbed)
    keep_holds(board)
    if promised := [load for load in board.waiting() if load.order.promised]:
        _repair(board, planner, promised, budget)
        _fetch_stranded_late(board, planner, budget)
        _fetch_stranded_by_way_of_home(board, planner, budget)
    _relieve_late_routes(board, planner, budget, disturbed)
    if board.world.mode.leaves_early:
        leave_sooner(board, disturbed)
    rearranged = board.copy()
    _serve_ahead_of_offers(board, planner, budget)
    # An order is late only if no other work can move to let it be on time.
    if _lateness(board) > _lateness(rearranged) and improve(rearranged, planner, budget, must_serve_more=True):
        board.adopt(min(board, rearranged, key=lambda each: _standing(each, planner)[:3]))
    hopeful = (load for load in owed(board) if load.order.id not in refused)
    if any(isinstance(lone_route(board.world, load), Route) for load in hopeful):
        improve(board, planner, budget, must_serve_more=True)
    _settle_choices(board, planner, budget)
    _settle_offers(board, planner, budget)


def _repair(board: Board, planner: Planner, loads: Sequence[Load], budget: Budget) -> None:
    loads = [load for load in loads if not is_beyond_the_fleet(board.world, load)]
    ranks = [rank_of(board.world, load.order) for load in loads]
    for rank in sorted(set(ranks) or {0}, reverse=True):
        own = [load for load, its in zip(loads, ranks, strict=True) if its == rank]
        planner.repair(board, own, budget)
        if own:
            serve_the_rest(board, planner, budget, {load.order.id for load in own})


def _settle_choices(board: Board, planner: Planner, budget: Budget) -> None:
    """What is served, where not all can be or is worth it."""
    for choose in serve_by_patience, serve_by_priority:
        choose(board, lambda trial, loads: _repair(trial, planner, loads, budget))
    economize(board, budget)


def improve(board: Board, planner: Planner, budget: Budget, must_serve_more: bool = False) -> bool:
    """Plans all free work anew, and keeps the result only if it drops nothing and gains something."""
    trial = board.copy()
    (planner.make_room if must_serve_more else planner.improve)(trial, budget)
    serve_the_rest(trial, planner, budget)
    _settle_choices(trial, planner, budget)
    offers.board_offers(trial, planner)
    if not keeps_promises(board, trial):
        return False
    if _left(trial) == _left(board):
        board.bound = trial.bound or board.bound
    terms = 1 if must_serve_more else None
    if _standing(trial, planner)[:terms] >= _standing(board, planner)[:terms]:
        return False
    if not trial.standing_week.slots:
        keep_former_vehicles(trial, board.routes())
    if _standing(trial, planner)[:3] == _standing(board, planner)[:3] and not _is_worth_the_changes(
        board, trial, planner
    ):
        return False
    board.adopt(trial)
    return True


def improve_unasked(board: Board, planner: Planner, budget: Budget) -> None:
    """No operator has asked for this, so it must be worth what it asks of drivers."""
    world, routes = board.world, board.routes()
    usual = _USUAL_GAIN * world.distance(routes) / max(1, len(routes))
    board.gain_per_driver = usual if world.fleet.rules.gain_per_driver is None else world.fleet.rules.gain_per_driver
    if any(route.is_open for route in routes):
        improve(board, planner, budget)


def _is_worth_the_changes(board: Board, trial: Board, planner: Planner) -> bool:
    if not board.gain_per_driver:
        return True

    def feed(duty: Sequence[Route]) -> list[object]:
        return [(route.begins, route.work()) for route in duty]

    drivers = sum(feed(duty) != feed(board.duties.get(name, [])) for name, duty in trial.duties.items())
    return planner.gained(board, trial) >= board.gain_per_driver * drivers


def all_or_nothing(board: Board, change: Callable[[Board], str | None]) -> str | None:
    """Returns the change's reason if it refuses, with the board as it was."""
    trial = board.copy()
    refusal = change(trial)
    if not refusal:
        board.adopt(trial)
    return refusal


def _left(board: Board) -> Counter[tuple[str, str]]:
    loads = stock.waiting(board.world, board.routes())
    return stock.tally(loads)


def _lateness(board: Board) -> float:
    return sum(breach.amount for breach in board.breaches()) if board.allowances else 0


def _standing(board: Board, planner: Planner) -> tuple[Any, ...]:
    unbalanced = stock.trailers_out_of_balance(board.world, board.routes())
    cost = (round(figure, 4) for figure in planner.rank(board))
    return unserved(board), unbalanced, _lateness(board), *cost, _left(board).total()


def _fetch_stranded_late(board: Board, planner: Planner, budget: Budget) -> None:
    """A load at the roadside is better delivered late than left there."""
    for grace in _GRACE_SECONDS:
        stranded = [load for load in board.waiting() if load.order.stranded and load.order.delivery[1] < NEVER]
        if not stranded:
            break
        board.grace = {load.order.id: grace for load in stranded}
        _repair(board, planner, stranded, budget)
        board.grace = {}
        board.allow_present_breaches()


def _fetch_stranded_by_way_of_home(board: Board, planner: Planner, budget: Budget) -> None:
    """Where no one route can fetch a load and deliver it, one brings it home and another takes it on."""
    homes = board.world.homes()
    stuck = [load for load in board.waiting() if load.order.stranded and homes and load.site not in homes]
    if not (stuck := [load for load in stuck if load.order.goal not in homes]):
        return
    for load in stuck:
        load.order.by_way_of = min(homes, key=lambda home: road_distance(board.world, home, load.site))
    planner.repair(board, stuck, budget)
    for load in stuck:
        load.order.by_way_of = None
    note_ready_times(board)
    planner.repair(board, [load for load in board.waiting() if load.order.stranded], budget)
    _fetch_stranded_late(board, planner, budget)


def _relieve_late_routes(board: Board, planner: Planner, budget: Budget, disturbed: set[str]) -> None:
    """Hands a late route's free loads to other routes, if all of them are then served and less is late."""
    late = [breach for breach in board.breaches() if breach.route.id in disturbed] if board.allowances else []
    for name in reversed(dict.fromkeys(breach.route.id for breach in late)):
        tried: list[Moves] = []
        while attempt := next((each for each in _ways_to_lighten(board, name) if each[1] not in tried), None):
            tried.append(attempt[1])
            _try_without(board, planner, budget, *attempt)


def _ways_to_lighten(board: Board, name: str) -> Iterator[tuple[Route, Moves, bool]]:
    """Its late loads, then all. Under hours of service also each late one, and even one that it is heading for."""
    breaches = [breach for breach in board.breaches() if breach.route.id == name]
    if not breaches or (route := breaches[0].route).pinned:
        return
    late, free = {breach.order for breach in breaches}, dict(route.carried(route.locked))
    ways = [({order: count for order, count in free.items() if order in late}, False), (free, False)]
    if board.world.hours_rule(board.vehicles[route.vehicle]):
        unreached = route.carried(route.done + route.stops[min(route.done, len(route.stops) - 1)].is_reported)
        ways += [({order: count}, order not in free) for order, count in reversed(unreached.items()) if order in late]
    yield from ((route, moves, forced) for moves, forced in ways if moves)


def _try_without(
    board: Board, planner: Planner, budget: Budget, route: Route, moves: dict[str, int], forced: bool = False
) -> None:
    trial = board.copy()
    position = next(i for i, other in enumerate(trial.duties[route.vehicle]) if other is route)
    trial.release(route.vehicle, {position: moves}, forced)
    if route.is_free and moves == route.carried():
        trial.released.append(route)
    release_missing(trial)
    trial.allow_present_breaches()
    _repair(trial, planner, [load for load in trial.waiting() if load.order.id in moves], budget)
    dropped = {order for order, _ in _left(trial) - _left(board)}
    if not any(board.world.orders[order].is_owed for order in dropped) and _lateness(trial) < _lateness(board):
        board.adopt(trial)


def _serve_ahead_of_offers(board: Board, planner: Planner, budget: Budget) -> None:
    loads, riding = board.waiting(), offers.riding(board)
    trial = board.copy()
    _repair(board, planner, loads, budget)
    is_worse = _in_use(board) > _in_use(trial) or _lateness(board) > _lateness(trial)
    if loads and riding and (board.waiting() or is_worse):
        offers.withdraw(trial, riding)
        _repair(trial, planner, loads, budget)
        board.adopt(min(board, trial, key=lambda each: (unserved(each), _lateness(each), _in_use(each))))


def _in_use(board: Board) -> int:
    return sum(map(bool, board.duties.values()))


def _settle_offers(board: Board, planner: Planner, budget: Budget) -> None:
    offers.board_offers(board, planner)
    if planner.chooses_offers:
        offers.prefer_better_offers(board, planner, budget)
    offers.answer_due(board, deadline_only=False)
