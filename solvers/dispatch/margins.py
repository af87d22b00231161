"""What provisional offers leave after the driving that is done only for them."""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby

from solvers.dispatch.board import Board
from solvers.dispatch.model import Order, Route

CENT = 0.005
"""Less than this is rounding."""


def driving_cost(board: Board, vehicles: Iterable[str] | None = None) -> float:
    world = board.world
    routes = board.routes() if vehicles is None else (route for name in vehicles for route in board.duties[name])
    return world.dearest_distance * sum(world.dearness(route) * world.drive(route).distance for route in routes)


def withdraw(board: Board, orders: Iterable[Order]) -> None:
    moves = {order.id: order.quantity for order in orders}
    for vehicle, duty in board.duties.items():
        carrying = {i: moves for i, route in enumerate(duty) if route.is_open and _loads_any(route, moves)}
        if carrying:
            board.release(vehicle, carrying)


def _loads_any(route: Route, names: Collection[str]) -> bool:
    return any(name in names for stop in route.stops for name in stop.load)


def detour_cost(board: Board, orders: Iterable[Order]) -> float:
    """What the driving would cost less without these."""
    withdraw(trial := board.copy(), orders)
    changed = [name for name, duty in trial.duties.items() if duty is not board.duties[name]]
    return driving_cost(board, changed) - driving_cost(trial, changed)


def past_calling_off(board: Board) -> set[str]:
    routes = board.routes()
    names = {name for route in routes for stop in route.stops[: route.locked] for name in stop.load}
    return names | {name for route in routes if route.pinned for name in route.carried()}


def yielding(board: Board) -> dict[str, Order]:
    """The provisional offers that can still be taken off, or were never put on."""
    orders = board.world.orders.values()
    free = {
        order.id: order for order in orders if order.offer == "provisional" and not (order.vehicle or order.stranded)
    }
    fixed = past_calling_off(board) if free else set()
    return {name: order for name, order in free.items() if name not in fixed}


def in_question(board: Board, names: Collection[str]) -> list[str]:
    """The vehicles that carry any of these, and whose work has changed in this step or includes one that is due."""
    world = board.world
    due = {name for name in names if (world.orders[name].answer_by or 0) <= world.now}
    return [
        vehicle
        for vehicle, duty in board.duties.items()
        if any(_loads_any(route, names) for route in duty)
        if any(_loads_any(route, due) for route in duty)
        or [route.work() for route in duty] != [route.work() for route in world.sound.get(vehicle, [])]
    ]


def drop_losses(board: Board) -> set[str]:
    """Takes off offers that do not pay for their detour as the routes now are, the worst first, and returns them."""
    free, dropped = yielding(board) if board.world.dearest_distance else {}, set[str]()
    vehicles = in_question(board, free) if free else []
    while groups := {group for vehicle in vehicles for group in _sharing_detours(board.duties[vehicle], free)}:
        margin, worst = min((_margin(board, [free[name] for name in group]), group) for group in groups)
        if margin > -CENT:
            break
        withdraw(board, [free.pop(name) for name in worst])
        dropped.update(worst)
    return dropped


def _margin(board: Board, orders: list[Order]) -> float:
    return sum(order.revenue or 0 for order in orders) - detour_cost(board, orders)


def _sharing_detours(duty: Iterable[Route], free: Collection[str]) -> Iterator[tuple[str, ...]]:
    """Each alone; and, as two that share a detour each seem to ride free, those of a stop, a stretch and the duty."""
    calls = [{*stop.load, *stop.unload} for route in duty for stop in route.stops[route.locked :] if stop.works]
    stretches = [
        set().union(*run) for is_own, run in groupby(calls, lambda names: all(n in free for n in names)) if is_own
    ]
    every = set[str]().union(*calls)
    for names in [*({name} for name in every), *calls, *stretches, every]:
        if group := tuple(sorted(name for name in names if name in free)):
            yield group
