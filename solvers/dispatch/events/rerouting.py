"""What a cancelled or changed order forces on the routes that carry it."""

import math

from solvers.dispatch.board import Board
from solvers.dispatch.editing import connected, is_overloaded, lightened, without_idle_stops
from solvers.dispatch.insertion import slots, with_call
from solvers.dispatch.model import Order, Route, Stop, added


def release_order(board: Board, order: Order, forced: bool, most: float = math.inf) -> None:
    """Takes off units that are not yet loaded, the latest first. With `most`, only units at the origin."""
    loads = [
        (stop.start, vehicle, position, stop.load[order.id])
        for vehicle, duty in board.duties.items()
        for position, route in enumerate(duty)
        for stop in route.stops[route.done if forced else route.locked :]
        if order.id in stop.load and (most == math.inf or order.place(stop.site) == order.origin)
    ]
    taken: dict[str, dict[int, dict[str, int]]] = {}
    for _, vehicle, position, quantity in sorted(loads, reverse=True):
        if (quantity := int(min(quantity, most))) > 0:
            most -= quantity
            moves = taken.setdefault(vehicle, {}).setdefault(position, {})
            moves[order.id] = moves.get(order.id, 0) + quantity
    for vehicle, by_position in taken.items():
        board.release(vehicle, by_position, forced)


def redirect(board: Board, order: Order) -> None:
    """Takes what is on board to the order's new goal. Where that is not legal, it rides home to wait for a route."""
    for vehicle in board.duties:
        for position in range(len(board.duties[vehicle])):
            route = board.duties[vehicle][position]
            if quantity := route.aboard(route.done).get(order.id, 0):
                duty = list(board.duties[vehicle])
                duty[position] = _redirected(board, route, order, quantity)
                board.force(vehicle, duty)
                board.touched.add(route.id)


def _redirected(board: Board, route: Route, order: Order, quantity: int) -> Route:
    world, moves = board.world, {order.id: quantity}
    bare = route.copy()
    for stop in bare.stops[route.done :]:
        stop.unload = added(stop.unload, {order.id: stop.unload.get(order.id, 0)}, -1)
    bare = without_idle_stops(world, bare)
    last, goal = 2 * len(bare.stops) - 2, order.site_for(order.goal, route.home)
    for slot, detour in sorted(slots(world, bare, goal), key=lambda option: option[1]):
        option = detour < math.inf and connected(world, with_call(bare, slot, Stop(goal, unload=moves)))
        fits = option and not is_overloaded(world, option) and world.arrange(option)
        if option and fits and board.replacing(route, option):
            return option
    homeward = lightened(world, with_call(bare, last, Stop(route.home, unload=moves)))
    world.arrange(homeward)
    return homeward
