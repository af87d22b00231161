"""An operator's word on which vehicle carries an order."""

import math
from collections.abc import Iterator

from solvers.dispatch.board import Board
from solvers.dispatch.breaches import describe
from solvers.dispatch.clock import NEVER
from solvers.dispatch.editing import connected, direct_route, is_overloaded
from solvers.dispatch.insertion import inserted, insertions
from solvers.dispatch.model import Load, Order, Route, Vehicle
from solvers.dispatch.unassigned import too_large


def move_order(board: Board, order: Order, vehicle: Vehicle) -> str | None:
    """Puts all of the order that is still free on that vehicle, or returns the rule that forbids it."""
    if vehicle.down and vehicle.down[1] == NEVER:
        return f"{vehicle.id} is broken down"
    for name, duty in board.duties.items():
        carrying = {
            i: {order.id: order.quantity} for i, route in enumerate(duty) if order.id in route.carried(route.locked)
        }
        if pinned := next((duty[i].id for i in carrying if duty[i].pinned and name != vehicle.id), None):
            return f"it is on {pinned}, which is pinned"
        if carrying and name != vehicle.id:
            board.release(name, carrying)
    loads = [load for load in board.waiting(with_offers=True) if load.order is order]
    if not loads and not any(order.id in route.carried() for route in board.duties[vehicle.id]):
        return f"{order.id} is on board, about to be loaded, or waiting for a later period"
    for load in loads:
        for _ in range(load.quantity):
            if refusal := _put_on(board, load._replace(quantity=1), vehicle):
                return f"{vehicle.id} cannot take {order.id}: {refusal}"
    return None


def _duties_with(board: Board, unit: Load, vehicle: Vehicle) -> Iterator[tuple[float, list[Route]]]:
    world, duty = board.world, board.duties[vehicle.id]
    for option in insertions(world, duty, unit):
        if route := inserted(world, option, unit):
            yield option.detour, [route if other is option.route else other for other in duty]
    route = connected(world, direct_route(unit, vehicle.home))
    if route and board.has_room(vehicle.id) and not is_overloaded(world, route) and world.arrange(route):
        # At the end first, where it moves no other departure.
        for position in range(len(duty), sum(bool(other.locked) for other in duty) - 1, -1):
            yield world.drive(route).distance, [*duty[:position], route, *duty[position:]]


def _put_on(board: Board, unit: Load, vehicle: Vehicle) -> str | None:
    world, nearest = board.world, (math.inf, "it has no route with the room and the roads for it, and can run no other")
    if excess := too_large(world, unit.order, world.limits(vehicle)):
        return excess.detail
    for _, routes in sorted(_duties_with(board, unit, vehicle), key=lambda option: option[0]):
        if duty := board.timed(vehicle, routes):
            board.commit(vehicle, duty)
            return None
        breaches = board.refusals(vehicle, routes)
        if not breaches:
            nearest = min(nearest, (NEVER, "that would move a pinned route, or take the time of a standing job"))
        elif (worst := max(breaches, key=lambda each: each.amount)).amount < nearest[0]:
            nearest = (
                worst.amount,
                f"{worst.rule}{f' of {worst.order}' if worst.order else ''}: {describe(world, worst)}",
            )
    return nearest[1]


def keep_holds(board: Board) -> None:
    """An order that an event has taken off its vehicle, or freed on another, goes on it. Else the hold ends."""
    orders = board.world.orders
    astray = [load.order.id for load in board.waiting(with_offers=True) if load.order.vehicle]
    for route in filter(board.is_held, board.routes()):
        astray += [name for name in route.carried(route.locked) if orders[name].vehicle not in ("", route.vehicle)]
    for order in map(orders.__getitem__, dict.fromkeys(astray)):
        trial = board.copy()
        if refusal := move_order(trial, order, board.vehicles[order.vehicle]):
            board.notes.append(f"{order.id} is no longer held to {order.vehicle}: {refusal}")
            order.vehicle = ""
        else:
            board.adopt(trial)
