"""Backhaul offers: they ride on routes that run anyway, if they fit and pay for their detour."""

import math
from collections.abc import Iterable

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.breaches import describe, duty_breaches
from solvers.dispatch.duties import time_duty
from solvers.dispatch.editing import connected, is_overloaded
from solvers.dispatch.insertion import insert, insertions, with_load
from solvers.dispatch.model import Load, Order
from solvers.dispatch.unassigned import REASONS_BY_RULE, Reason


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
    distance = sum(board.world.drive(route).distance for route in board.routes())
    return sum(order.revenue or 0 for order in riding(board)) - distance * board.world.fleet.rules.cost_per_distance


def withdraw(board: Board, orders: Iterable[Order]) -> None:
    moves = {order.id: order.quantity for order in orders}
    for vehicle, duty in board.duties.items():
        carrying = {i: moves for i, route in enumerate(duty) if route.is_open and moves.keys() & route.carried().keys()}
        if carrying:
            board.release(vehicle, carrying)


def board_offers(board: Board) -> None:
    """First fit, the most revenue first. An offer rides whole or not at all."""
    for load in sorted(unplaced(board), key=lambda load: -(load.order.revenue or 0)):
        cost = board.world.fleet.rules.cost_per_distance
        affordable = (load.order.revenue or 0) / cost + 1e-6 if cost else math.inf
        trial = board.copy()
        for _ in range(load.quantity):
            detour = insert(trial, load._replace(quantity=1), under=affordable)
            if detour is None:
                break
            affordable -= detour
        else:
            board.adopt(trial)


def prefer_better_offers(board: Board) -> None:
    """Lets a provisional offer yield its place to one that leaves more after its detour."""
    for rival in riding(board) if unplaced(board) else []:
        trial = board.copy()
        withdraw(trial, [rival])
        rival.offer = "declined"
        board_offers(trial)
        rival.offer = "provisional"
        board_offers(trial)
        if net_revenue(trial) > net_revenue(board) + 1e-6:
            board.adopt(trial)


def answer_due(board: Board, deadline_only: bool) -> None:
    """An offer is decided at its `answer_by`, at once without one, or when its pickup can no longer be called off."""
    now, left = board.world.now, {load.order.id: load for load in unplaced(board)}
    undecided = _undecided(board)
    routes = board.routes() if undecided else []
    fixed = {name for route in routes for stop in route.stops[: route.locked] for name in stop.load}
    fixed |= {name for route in routes if route.pinned for name in route.carried()}
    for order in undecided:
        is_due = (order.answer_by or 0) <= now
        if deadline_only and order.id in left and not order.promised and order.refusal is None:
            continue
        if order.id in fixed or order.stranded or (is_due and order.id not in left):
            order.offer, order.refusal = "accepted", None
        elif order.id in left:
            order.refusal = _refusal(board, left[order.id])
            if is_due:
                order.offer = "declined"
                withdraw(board, [order])
        else:
            order.refusal = None


def _refusal(board: Board, load: Load) -> Reason:
    """Why the shortest ways to carry it fail."""
    world, order, unit = board.world, load.order, load._replace(quantity=1)
    if order.weight > world.max_weight:
        return Reason("weight", f"it weighs {order.weight:,.10g}; max_weight is {world.max_weight:,.10g}")
    if (detour := insert(board.copy(), unit)) is not None:
        cost = detour * world.fleet.rules.cost_per_distance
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
            duty = time_duty(world, vehicle, [route if r is option.route else r for r in board.duties[vehicle.id]])
            breaches = [b for b in duty_breaches(world, vehicle, duty) if not board.allows(b)]
            if breaches and (not nearest or breaches[0].amount < nearest[0]):
                detail = f"on {route.id or route.vehicle}, the nearest fit: {describe(world, breaches[0])}"
                nearest = breaches[0].amount, Reason(REASONS_BY_RULE.get(breaches[0].rule, "limit"), detail)
    open_routes = sum(route.is_open for route in board.routes())
    if not options and open_routes:
        return Reason("no_road", f"no open route has roads to {load.site} and on from {order.goal}")
    return nearest[1] if nearest else Reason("no_room", f"none of the {open_routes} open routes has room for it")
