"""From a state that events have changed to routes that serve it, keeping every promise."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from solvers.dispatch import offers, stock
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.choosing import keeps_promises, outsource_where_cheaper, serve_by_priority, unserved
from solvers.dispatch.clock import NEVER
from solvers.dispatch.costs import is_optional
from solvers.dispatch.handovers import may_change_hands, note_ready_times, release_missing
from solvers.dispatch.insertion import road_distance
from solvers.dispatch.model import Load, Moves, Route
from solvers.dispatch.moving import keep_holds
from solvers.dispatch.planner import Planner
from solvers.dispatch.reassigning import keep_former_vehicles, leave_sooner
from solvers.dispatch.searching import search_duties
from solvers.dispatch.unassigned import lone_route
from solvers.dispatch.world import World

_USUAL_GAIN = 0.01
"""For each driver, as a share of the mean route's distance."""
_SHARES_OF_GRACE = 0.1, 0.3, 0.6, 1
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
    planner.plan(board, board.waiting(), budget)
    _serve_the_rest(board, planner, budget)
    _settle_choices(board, planner, budget)
    _settle_offers(board, planner, budget)


def repair(board: Board, planner: Planner, budget: Budget, disturbed: set[str], refused: set[str]) -> None:
    """`disturbed` routes are those that events have changed; `refused` orders were unassigned already."""
    offers.answer_due(board, deadline_only=True)
    keep_holds(board)
    if promised := [load for load in board.waiting() if load.order.promised]:
        _repair(board, planner, promised, budget)
        _fetch_stranded_late(board, planner, budget)
        _fetch_stranded_by_way_of_home(board, planner, budget)
    _relieve_late_routes(board, planner, budget, disturbed)
    if board.world.mode.leaves_early:
        leave_sooner(board, disturbed)
    _serve_ahead_of_offers(board, planner, budget)
    hopeful = (load for load in board.waiting() if load.order.id not in refused)
    hopeful = (load for load in hopeful if not is_optional(board.world, load.order))
    if any(isinstance(lone_route(board.world, load), Route) for load in hopeful):
        improve(board, planner, budget, must_serve_more=True)
    _settle_choices(board, planner, budget)
    _settle_offers(board, planner, budget)


def _repair(board: Board, planner: Planner, loads: Sequence[Load], budget: Budget) -> None:
    for priority in sorted({load.order.priority for load in loads} or {0}, reverse=True):
        own = [load for load in loads if load.order.priority == priority]
        planner.repair(board, own, budget)
        if own:
            _serve_the_rest(board, planner, budget, {load.order.id for load in own})


def _serve_the_rest(board: Board, planner: Planner, budget: Budget, only: Collection[str] | None = None) -> None:
    """What a method's own picture of a truck leaves out goes by legal insertion; then with a long wait; then late."""
    world = board.world

    def left() -> list[Load]:
        loads = (load for load in board.waiting() if only is None or load.order.id in only)
        return [load for load in loads if not is_optional(world, load.order)]

    def serve(loads: Sequence[Load]) -> None:
        planner.repair(board, loads, budget)
        names = {load.order.id for load in loads}
        insert_legally([load for load in left() if load.order.id in names])

    def insert_legally(loads: Sequence[Load]) -> None:
        if loads and is_rich and not world.repeats:
            search_duties(board, loads, budget, 0, splits=True)

    is_rich = world.has_hours or world.trucks_differ or world.has_site_hours or world.has_via or world.mode.mixes_loads
    insert_legally(left() if is_rich else [])
    may_idle = world.max_wait < NEVER and (
        world.has_site_hours
        or any(
            order.closed or order.via or order.opens > world.earliest + world.max_wait
            for order in world.orders.values()
        )
    )
    if may_idle and not board.may_wait and (loads := left()):
        board.may_wait = True
        serve(loads)
        board.may_wait = False
    has_grace = not board.grace and any(map(world.grace, world.orders.values()))
    for share in _SHARES_OF_GRACE if has_grace else ():
        if loads := [load for load in left() if world.grace(load.order)]:
            board.grace = {load.order.id: round(share * world.grace(load.order)) for load in loads}
            serve(loads)
            board.grace = {}
            board.allow_present_breaches()


def _settle_choices(board: Board, planner: Planner, budget: Budget) -> None:
    """What is served, where not all can be or is worth it."""
    serve_by_priority(board, lambda trial, loads: _repair(trial, planner, loads, budget))
    outsource_where_cheaper(board)


def improve(board: Board, planner: Planner, budget: Budget, must_serve_more: bool = False) -> bool:
    """Plans all free work anew, and keeps the result only if it drops nothing and gains something."""
    trial = board.copy()
    (planner.make_room if must_serve_more else planner.improve)(trial, budget)
    _serve_the_rest(trial, planner, budget)
    _settle_choices(trial, planner, budget)
    offers.board_offers(trial, planner)
    if not keeps_promises(board, trial):
        return False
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


def _units(loads: Sequence[Load]) -> int:
    return sum(load.quantity for load in loads)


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
    if loads and riding and (board.waiting() or _in_use(board) > _in_use(trial)):
        offers.withdraw(trial, riding)
        _repair(trial, planner, loads, budget)
        if (_units(trial.waiting()), _in_use(trial)) < (_units(board.waiting()), _in_use(board)):
            board.adopt(trial)


def _in_use(board: Board) -> int:
    return sum(map(bool, board.duties.values()))


def _settle_offers(board: Board, planner: Planner, budget: Budget) -> None:
    offers.board_offers(board, planner)
    if planner.chooses_offers:
        offers.prefer_better_offers(board, planner, budget)
    offers.answer_due(board, deadline_only=False)
