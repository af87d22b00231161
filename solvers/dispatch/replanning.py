"""From a state that events have changed to routes that serve it, keeping every promise."""

from collections.abc import Callable, Collection
from functools import partial

from solvers.dispatch import offers
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.choosing import owed, unserved
from solvers.dispatch.going_on import go_on_or_rescue
from solvers.dispatch.handovers import may_change_hands, note_ready_times, release_missing
from solvers.dispatch.improving import improve as improve
from solvers.dispatch.improving import improve_unasked as improve_unasked
from solvers.dispatch.improving import unasked
from solvers.dispatch.leftovers import serve_the_rest
from solvers.dispatch.model import Load, Route
from solvers.dispatch.moving import keep_holds
from solvers.dispatch.parts import adopt_gains
from solvers.dispatch.planner import Planner
from solvers.dispatch.ranking import lateness, shortfall
from solvers.dispatch.reassigning import leave_sooner
from solvers.dispatch.relieving import hasten_rescues, relieve_late_routes
from solvers.dispatch.reworking import rework_briefly
from solvers.dispatch.searching import network_for
from solvers.dispatch.serving import serve, serve_promised, settle_choices
from solvers.dispatch.shortlist import nearest_vehicles
from solvers.dispatch.turning_back import drop_idle_stops, turn_back_for_other_work, turn_back_from_closed_sites
from solvers.dispatch.unassigned import lone_route
from solvers.dispatch.world import World

_NOTICEABLE, _UNUSUAL = 0.02, 2
"""New work is clearly longer if it adds this share of the fleet's figure, and so many times what is usual."""
_IN_ALL = 0.005
"""Of all distance. A large fleet's empty distance is small beside that, and its improvers can see to it."""
_FRESH_SECONDS = 600


def open_board(world: World) -> Board:
    """With every load that is planned also in stock, and ready in time."""
    board = Board(world)
    board.release_holds()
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
    settle_choices(board, planner, budget)
    _settle_offers(board, planner, budget)


def repair(
    board: Board,
    planner: Planner,
    budget: Budget,
    disturbed: set[str],
    refused: set[str],
    mending: Collection[str] = (),
) -> None:
    """`disturbed` routes are those that events have changed; `refused` orders were unassigned already.

    Of the vehicles that are `mending`, it has just become known when they are back.
    """
    offers.answer_due(board, deadline_only=True)
    drop_idle_stops(board, disturbed)
    keep_holds(board)

    def keep_promises(trial: Board) -> None:
        serve_promised(trial, planner, budget)
        relieve_late_routes(trial, planner, budget, disturbed)

    def mend(trial: Board) -> None:
        planner.repair(trial, [], budget)
        keep_promises(trial)
        if planner.searches:
            hasten_rescues(trial, planner, budget.share(0.3))

    for name in mending:
        go_on_or_rescue(board, planner, name, mend)
    turn_back_from_closed_sites(board, disturbed, partial(serve_promised, planner=planner, budget=budget))
    freed = {load.order.id for load in board.waiting() if load.order.promised} - refused
    keep_promises(board)
    if board.world.mode.leaves_early:
        leave_sooner(board, disturbed)
    before = board.copy()
    _serve_ahead_of_offers(board, planner, budget)
    # An order is late only if no other work can move to let it be on time.
    if lateness(board) > lateness(before) and improve(rearranged := before.copy(), planner, budget, True):
        board.adopt(min(board, rearranged, key=shortfall))
    hopeful = (load for load in owed(board) if load.order.id not in refused)
    if any(isinstance(lone_route(board.world, load), Route) for load in hopeful):
        improve(board, planner, budget, must_serve_more=True)
        turn_back_for_other_work(board, partial(_serve_all, planner=planner, budget=budget))
    if planner.searches:
        if freed or disturbed:
            hasten_rescues(board, planner, budget.share(0.3))
        _search_where_poor(board, before, planner, budget, disturbed, freed)
    settle_choices(board, planner, budget)
    _settle_offers(board, planner, budget)


def _serve_all(board: Board, planner: Planner, budget: Budget) -> None:
    serve_promised(board, planner, budget)
    serve(board, planner, board.waiting(), budget)


def _search_where_poor(
    board: Board, before: Board, planner: Planner, budget: Budget, disturbed: Collection[str], freed: Collection[str]
) -> None:
    """The shared search repairs what the method's quick way has left late, or clearly longer than `before`."""
    world = board.world
    if world.is_pressed(0.7):
        return
    changed = {name for name, duty in board.duties.items() if duty is not before.duties.get(name)}
    late = [
        breach
        for breach in (board.breaches() if board.allowances else ())
        if breach.route.is_open
        and (breach.route.id in disturbed or breach.order in freed or breach.route.vehicle in changed)
    ]
    if late:
        orders, own = {breach.order for breach in late}, {breach.route.vehicle for breach in late}
        _rework(board, planner, budget, orders, own)
    # A job that needs another truck is no surprise, and an improvement can still save it.
    if not (changed and planner.adds_up(board)) or board.world.mode.one_job_a_route:
        return
    old, new = before.only(changed), board.only(changed)
    units = sum(route.carried().total() for route in new.routes()) - sum(r.carried().total() for r in old.routes())
    added, size = -planner.gained(old, new), planner.size(board)
    usual = units * size / max(1, sum(order.quantity for order in world.orders.values()))
    # No improvement may touch a route that is soon to leave, so new ones are put together while they are fresh.
    soon = [route for route in board.routes() if route.is_free and route.begins < world.now + world.firm]
    fresh = {route.vehicle for route in soon if not route.id or world.now - route.named_at < _FRESH_SECONDS}
    is_last_chance = len(fresh) > 1 and fresh & changed
    is_longer = added > max(_NOTICEABLE * size, _UNUSUAL * usual) and added > _IN_ALL * world.distance(board.routes())
    if units > 0 and (is_last_chance or is_longer):
        with unasked(board, planner, spared=changed | fresh):
            _rework(board, planner, budget, {load.order.id for load in before.waiting()}, changed | fresh)


def _rework(board: Board, planner: Planner, budget: Budget, orders: Collection[str], vehicles: set[str]) -> None:
    """On these vehicles, and those that come nearest to these orders."""
    world, trial = board.world, board.copy()
    loads = [Load(order, order.origin, 1) for order in map(world.orders.get, sorted(orders)) if order]
    near = nearest_vehicles(board, loads, network_for(board, loads), world.has_listed_vehicles)
    rework_briefly(trial, budget.share(0.5), vehicles | {each.id for each in near}, planner.patience(board))
    adopt_gains(board, trial, planner)


def all_or_nothing(board: Board, change: Callable[[Board], str | None]) -> str | None:
    """Returns the change's reason if it refuses, with the board as it was."""
    trial = board.copy()
    refusal = change(trial)
    if not refusal:
        board.adopt(trial)
    return refusal


def _serve_ahead_of_offers(board: Board, planner: Planner, budget: Budget) -> None:
    loads, riding = board.waiting(), offers.riding(board)
    trial = board.copy()
    serve(board, planner, loads, budget)
    is_worse = _in_use(board) > _in_use(trial) or lateness(board) > lateness(trial)
    if loads and riding and (board.waiting() or is_worse):
        offers.withdraw(trial, riding)
        serve(trial, planner, loads, budget)
        board.adopt(min(board, trial, key=lambda each: (unserved(each), lateness(each), _in_use(each))))


def _in_use(board: Board) -> int:
    return sum(map(bool, board.duties.values()))


def _settle_offers(board: Board, planner: Planner, budget: Budget) -> None:
    offers.board_offers(board, planner)
    if planner.chooses_offers:
        offers.prefer_better_offers(board, planner, budget)
    offers.answer_due(board, deadline_only=False)
