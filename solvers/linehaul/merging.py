"""The weight of a link in Kim's networks: the shortest legal route that does the work of two."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

from solvers.dispatch.board import Board
from solvers.dispatch.clock import NIGHT
from solvers.dispatch.editing import connected, is_overloaded
from solvers.dispatch.model import Route, Stop
from solvers.dispatch.progress import first_open_stop
from solvers.dispatch.world import World
from solvers.linehaul.trailers import assign_empties, net_load

MOST_CALLS = 6
"""Three trailers each way need no more, and the orders of more calls are too many to try."""


class Node:
    """A route in the network. Of one under way, only the calls after its locked stops can change."""

    def __init__(self, world: World, route: Route, is_legal: bool = True) -> None:
        self.route, self.is_legal = route, is_legal
        self.has_left = first_open_stop(world, route) > 0
        self.head = route.stops[: max(1, route.locked)]
        self.calls = [stop for stop in route.stops[len(self.head) : -1] if not stop.is_idle]
        self.steps = [(call.site, net_load(call), call.trailer_gain) for call in self.calls]
        self.outbound = sum(map(net_load, self.head))
        self.inbound = sum(route.stops[-1].unload.values())
        self.opens = max([world.earliest, *(world.orders[order].opens for order in route.carried())])
        self.sites = [self.head[-1].site, *(call.site for call in self.calls)]
        self.distance = sum(map(world.roads.reach, self.sites, [*self.sites[1:], route.home]))


def _orders(world: World, first: Node, second: Node | None, under: float) -> list[tuple[float, int, tuple[int, ...]]]:
    """Each order of the calls that the trailers allow: its distance, the trailers pulled out, and its indices."""
    steps = first.steps + (second.steps if second else [])
    reach, home, most = world.roads.reach, first.route.home, world.most_trailers
    loaded = first.outbound + (second.outbound if second else 0)
    # The tractor pulls its starting count less what the terminals have gained, within its loads and its limit.
    fewest, limit = (loaded + first.head[-1].empties,) * 2 if first.has_left else (loaded, most)
    found = []

    def extend(order: tuple[int, ...], site: str, driven: float, aboard: int, gained: int, low: int, high: int) -> None:
        if len(order) == len(steps):
            if (distance := driven + reach(site, home)) < under:
                found.append((round(distance, 6), low, order))
            return
        for i, (onward, net, gain) in enumerate(steps):
            if i not in order and aboard + net >= 0:
                needs, allows = max(low, aboard + net + gained + gain), min(high, most + gained + gain)
                if needs <= allows and (further := driven + reach(site, onward)) < under:
                    extend((*order, i), onward, further, aboard + net, gained + gain, needs, allows)

    extend((), first.head[-1].site, 0.0, loaded, 0, fewest, limit)
    return sorted(found, key=lambda option: (*option[:2], len(list(groupby(steps[i][0] for i in option[2])))))


def can_merge(first: Node, second: Node, most: int) -> bool:
    """`second` has not started. A quick test, which most pairs fail."""
    if first.inbound + second.inbound > most or len(first.calls) + len(second.calls) > MOST_CALLS:
        return False
    # Tonight's trailers do not wait for another night's to save miles.
    if abs(first.opens - second.opens) > NIGHT:
        return False
    return not second.outbound if first.has_left else first.outbound + second.outbound <= most


def shortest_possible(world: World, first: Node, second: Node, under: float) -> float:
    """With no regard to the time."""
    found = _orders(world, first, second, under)
    return found[0][0] if found else math.inf


def merged(board: Board, first: Node, second: Node | None, under: float = math.inf) -> Node | None:
    """The shortest legal route for both. It takes the place of `first`, if that is on a vehicle."""
    world = board.world
    calls = first.calls + (second.calls if second else [])
    for *_, order in _orders(world, first, second, under):
        for route in _routes(world, first, second, [calls[i] for i in order]):
            if is_planned(board, first.route) and board.replacing(first.route, route):
                return Node(world, route)
            if not is_planned(board, first.route) and board.alone(route):
                return Node(world, route)
    return None


def is_planned(board: Board, route: Route) -> bool:
    return any(route is other for other in board.duties.get(route.vehicle, []))


def _routes(world: World, first: Node, second: Node | None, calls: Sequence[Stop]) -> Iterator[Route]:
    """Calls in a row at one terminal are one stop, unless their windows keep them apart."""
    head, last = list(first.head), first.route.stops[-1]
    if second:
        head[0] = head[0].joined(second.head[0]) if second.outbound else head[0]
        last = last.joined(second.route.stops[-1])
    together, first_open = list(head), max(1, first_open_stop(world, first.route))
    for call in calls:
        if len(together) > first_open and together[-1].site == call.site:
            together[-1] = together[-1].joined(call)
        else:
            together.append(call)
    for stops in [together] if len(together) == len(head) + len(calls) else [together, [*head, *calls]]:
        route = connected(world, first.route.copy([*stops, last]))
        if (
            route
            and _loads_before_unloading(route)
            and not is_overloaded(world, route)
            and assign_empties(world, route)
        ):
            route.held_until = 0 if second and not first.route.vehicle else route.held_until
            yield route


def _loads_before_unloading(route: Route) -> bool:
    for order in {order for stop in route.stops[1:-1] for order in stop.unload}:
        moves = (move for stop in route.stops for move in (-stop.unload.get(order, 0), stop.load.get(order, 0)))
        if min(accumulate(moves)) < 0:
            return False
    return True
