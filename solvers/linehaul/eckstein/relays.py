"""Routes that leave a trailer for another, and what keeps the two in step."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from solvers.dispatch.board import Board
from solvers.dispatch.duties import time_duty
from solvers.dispatch.handovers import MOST_ROUNDS
from solvers.dispatch.model import Route, Vehicle
from solvers.dispatch.world import World


def relayed_orders(world: World, routes: Iterable[Route]) -> set[str]:
    """Those that a route has yet to leave part of the way."""
    ahead = (stop for route in routes for stop in route.stops[route.done :])
    return {name for stop in ahead for name in stop.unload if stop.site != world.orders[name].goal}


def agree_on_times(world: World, routes: Sequence[Route]) -> bool:
    """Sets when each relayed trailer is ready. False if the routes keep pushing each other back."""
    relayed = relayed_orders(world, routes)
    for _ in range(MOST_ROUNDS):
        is_settled = True
        for route in routes:
            for stop in time_duty(world, Vehicle("", route.home), [route])[0].stops:
                for order in (world.orders[name] for name in stop.unload if name in relayed):
                    if stop.site != order.goal and stop.depart > order.ready.get(stop.site, 0):
                        order.ready, is_settled = order.ready | {stop.site: stop.depart}, False
        if is_settled:
            return True
    return False


@contextmanager
def relays_kept(board: Board) -> Iterator[None]:
    """Pins the routes of a relay for a while: one planned anew would leave the other without its trailer."""
    relayed = relayed_orders(board.world, board.routes())
    names = {route.id for route in board.routes() if not route.pinned and relayed & route.carried().keys()}

    def pin(pinned: bool) -> None:
        for vehicle, duty in board.duties.items():
            board.duties[vehicle] = [replace(route, pinned=pinned) if route.id in names else route for route in duty]

    pin(True)
    yield
    pin(False)
