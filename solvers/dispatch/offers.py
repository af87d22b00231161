"""Backhaul offers: they ride on routes that run anyway, if they fit and pay for their detour."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.breaches import describe
from solvers.dispatch.budget import Budget
from solvers.dispatch.editing import connected, is_overloaded
from solvers.dispatch.insertion import insert, insertions, with_load
from solvers.dispatch.model import Load, Order
from solvers.dispatch.orders import has_lapsed
from solvers.dispatch.planner import Planner
from solvers.dispatch.unassigned import REASONS_BY_RULE, Reason, too_large


def _undecided(board: Board) -> list[Order]:
    return [order for order in board.world.orders.values() if order.offer == "provisional"]


def unplaced(board: Board) -> list[Load]:
    if not _undecided(board):
        return []
    return [load for load in stock.waiting(board.world, board.routes()) if load.order.offer == "provisional"]


def riding(board: Board) -> list[Order]:
    left = {load.order.id for load in unplaced(board)}
    return [order for order in _undecided(board) if order.id not in left]


def net_revenue(board: Board) -> float:
    """Of the provisional offers, less the cost of all driving: only differences between boards mean anything."""
    world = board.world
    distance = sum(world.dearness(route) * world.drive(route).distance for route in board.routes())
    return sum(order.revenue or 0 for order in riding(board)) - distance * world.dearest_distance


def withdraw(board: Board, orders: Iterable[Order]) -> None:
    moves = {order.id: order.quantity for order in orders}
    for vehicle, duty in board.duties.items():
        carrying = {i: moves for i, route in enumerate(duty) if route.is_open and moves.keys() & route.carried().keys()}
        if carrying:
            board.release(vehicle, carrying)


def _board_whole(board: Board, planner: Planner, load: Load) -> float | None:
    """An offer rides whole or not at all. Returns what it leaves after its detour."""
    cost, net = board.world.dearest_distance, load.order.revenue or 0
    trial = board.copy()
    for _ in range(load.quantity):
        detour = planner.carry_offer(trial, load._replace(quantity=1), net / cost + 1e-6 if cost else math.inf)
        if detour is None:
            return None
        net -= detour * cost
    board.adopt(trial)
    return net


def board_offers(board: Board, planner: Planner, loads: Sequence[Load] | None = None) -> None:
    """Those that leave the most first, or in the order that they came if the planner does not choose."""
    loads = unplaced(board) if loads is None else loads
    if planner.chooses_offers and len(loads) > 1:
        worth = [(_board_whole(board.copy(), planner, load), load) for load in loads]
        loads = [load for net, load in sorted(worth, key=lambda pair: -(pair[0] or 0)) if net is not None]
    for load in loads:
        if load.order.answer_by or _pays_by_itself(board, planner, load):
            _board_whole(board, planner, load)


def _without_provisional(board: Board) -> Board:
    bare = board.copy()
    withdraw(bare, [order for order in riding(board) if order.answer_by])
    return bare


def _pays_by_itself(board: Board, planner: Planner, load: Load) -> bool:
    """An offer that is answered at once cannot count on a detour made for one that may yet be dropped."""
    has_company = board.world.dearest_distance and any(order.answer_by for order in riding(board))
    return not has_company or _board_whole(_without_provisional(board), planner, load) is not None


def prefer_better_offers(board: Board, planner: Planner, budget: Budget) -> None:
    """Lets one provisional offer, or all on one vehicle, yield to others that leave more after their detours."""
    for attempt in count():
        left = unplaced(board)
        better = (
            trial
            for trial in _exchanges(board, planner, left, budget)
            if net_revenue(trial) > net_revenue(board) + 1e-6
        )
        if not left or (attempt and budget.is_spent(attempt)) or (trial := next(better, None)) is None:
            return
        board.adopt(trial)


def _exchanges(board: Board, planner: Planner, left: Sequence[Load], budget: Budget) -> Iterator[Board]:
    rivals = riding(board)
    groups = [[rival] for rival in rivals]
    for duty in board.duties.values():
        aboard = {name for route in duty for name in route.carried(route.locked)}
        groups += [group] if len(group := [rival for rival in rivals if rival.id in aboard]) > 1 else []
    for group in groups:
        trial = board.copy()
        withdraw(trial, group)
        board_offers(trial, planner, left)
        if len(unplaced(trial)) < len(left) + len(group):
            board_offers(trial, planner)
            yield trial
        if budget.iterations is None and budget.is_spent():
            return


def answer_due(board: Board, deadline_only: bool) -> None:
    """An offer is decided at its `answer_by`, at once without one, or when its pickup can no longer be called off."""
    now, left = board.world.now, {load.order.id: load for load in unplaced(board)}
    undecided = _undecided(board)
    routes = board.routes() if undecided else []
    fixed = {name for route in routes for stop in route.stops[: route.locked] for name in stop.load}
    fixed |= {name for route in routes if route.pinned for name in route.carried()}
    for order in undecided:
        is_due = (order.answer_by or 0) <= now or has_lapsed(board.world, order)
        if deadline_only and order.id in left and not order.promised and order.refusal is None:
            continue
        if order.id in fixed or order.stranded or (is_due and order.id not in left):
            order.offer, order.refusal = "accepted", None
        elif order.id in left:
            order.refusal = _refusal(board, left[order.id])
            if order.answer_by and has_lapsed(board.world, order):
                order.refusal = Reason("expired", "its window closed before a route had room for it")
            if is_due:
                order.offer = "declined"
                withdraw(board, [order])
        else:
            order.refusal = None


def _refusal(board: Board, load: Load) -> Reason:
    """Why the shortest ways to carry it fail."""
    world, order, unit = board.world, load.order, load._replace(quantity=1)
    if excess := too_large(world, order, world.widest):
        return excess
    if (detour := insert(trial := (bare := _without_provisional(board)).copy(), unit)) is not None:
        cost, detour = detour * world.dearest_distance, world.distance(trial.routes()) - world.distance(bare.routes())
        if cost <= (order.revenue or 0) and insert(board.copy(), unit) is None:
            return Reason("outbid", "other provisional offers hold the room that it needs")
        if cost <= (order.revenue or 0) and order.quantity == 1:
            return Reason("no_room", "no return takes it without moving another departure")
        if order.quantity > 1 and cost * order.quantity <= (order.revenue or 0):
            return Reason("no_room", f"the routes have no paying room for all {order.quantity} units")
        detail = f"the detour of {world.distance_text(detour)} costs {cost:,.2f}; it pays {order.revenue or 0:,.2f}"
        return Reason("unprofitable", detail)
    options = list(insertions(world, board.routes(), unit))
    nearest: tuple[float, Reason] | None = None
    for option in options:
        route = connected(world, with_load(option, unit))
        if route and not is_overloaded(world, route):
            vehicle = board.vehicles[route.vehicle]
            breaches = board.refusals(vehicle, [route if r is option.route else r for r in board.duties[vehicle.id]])
            if breaches and (not nearest or breaches[0].amount < nearest[0]):
                late = f", {breaches[0].order} would be late" if breaches[0].order else ""
                detail = f"on {route.id or route.vehicle}, the nearest fit{late}: {describe(world, breaches[0])}"
                nearest = breaches[0].amount, Reason(REASONS_BY_RULE.get(breaches[0].rule, "limit"), detail)
    open_routes = sum(route.is_open for route in board.routes())
    if not options and open_routes:
        return Reason("no_road", f"no open route has roads to {load.site} and on from {order.goal}")
    return nearest[1] if nearest else Reason("no_room", f"none of the {open_routes} open routes has room for it")
