"""Loads that one route leaves for another: they must be there, and in time."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.editing import without
from solvers.dispatch.model import Order, Route
from solvers.dispatch.world import World

MOST_ROUNDS = 50
"""Of passing a wait on from route to route."""


def may_change_hands(world: World, order: Order) -> bool:
    return order.stranded or order.cancelled or order.changed or world.fleet.rules.relays


def note_ready_times(board: Board) -> None:
    """A route that now waits may be late with a relay of its own, so with relays this goes on until all is settled."""
    for _ in range(MOST_ROUNDS if board.world.fleet.rules.relays else 1):
        if not _pass_waits_on(board):
            break


def _pass_waits_on(board: Board) -> bool:
    vehicles: dict[str, dict[str, None]] = defaultdict(dict)
    for route in board.routes():
        for name in route.carried():
            vehicles[name][route.vehicle] = None
    has_changed = False
    for order in board.world.orders.values():
        if may_change_hands(board.world, order):
            routes = [route for vehicle in vehicles[order.id] for route in board.duties[vehicle]]
            ready, from_stock = _handovers(order, [route for route in routes if order.id in route.carried()])
            if (ready, from_stock) != (order.ready, order.from_stock):
                order.ready, order.from_stock, has_changed = ready, from_stock, True
                cause = next((route.cause for route in routes if route.cause), "")
                for vehicle in vehicles[order.id]:
                    _retime(board, vehicle, cause)
    return has_changed


def _retime(board: Board, vehicle: str, cause: str) -> None:
    """A route that another's delay makes late has that delay as its cause."""
    before = board.duties[vehicle]
    board.force(vehicle, before)
    board.duties[vehicle] = [
        replace(new, cause=new.cause or cause) if new.stops != old.stops else new
        for old, new in zip(before, board.duties[vehicle], strict=True)
    ]


def _handovers(order: Order, carriers: Sequence[Route]) -> tuple[dict[str, int], dict[str, int]]:
    held, ahead = Counter(stock.opening_stock(order)), []
    for route in carriers:
        ahead += route.stops[route.done :]
        for stop in route.stops[: route.done]:
            held[order.place(stop.site)] += stop.unload.get(order.id, 0) - stop.load.get(order.id, 0)
    ready: dict[str, int] = {}
    for stop in ahead:
        if order.id in stop.unload and order.place(stop.site) != order.goal:
            for site in order.to_depots if stop.site in order.to_depots else [stop.site]:
                ready[site] = max(stop.depart, ready.get(site, 0))
    from_stock = {}
    for stop in sorted((stop for stop in ahead if order.id in stop.load), key=lambda stop: stop.start):
        held[order.place(stop.site)] -= stop.load[order.id]
        if stop.site in ready and stop.id and held[stop.site] >= 0:
            from_stock[stop.id] = stop.load[order.id]
    return ready, from_stock


def release_missing(board: Board, spared: str = "", wrong_site: str = "") -> str | None:
    """Takes off loads that are not where they would be collected, even if the clock took that as done.

    Returns an order that is missing although a report says that it was collected.
    """
    if wrong_site:
        _call_off_trailer_moves(board, wrong_site, spared)
    while True:
        held = stock.stock_after(board.world, board.routes())
        name, site = next(((name, site) for name in held for site, count in held[name].items() if count < 0), ("", ""))
        if not name:
            return None
        loads = [
            (stop.start, route.vehicle, position, i)
            for duty in board.duties.values()
            for position, route in enumerate(duty)
            for i, stop in enumerate(route.stops)
            if name in stop.load and board.world.orders[name].place(stop.site) == site and route.vehicle != spared
            if i >= route.done or not (stop.is_reported or route.broken_down)
        ]
        if not loads:
            return name
        _, vehicle, position, i = max(loads)
        route = board.duties[vehicle][position]
        if i >= route.done:
            board.release(vehicle, {position: {name: 1}}, forced=True)
        else:
            _rewrite(board, without(route, {name: 1}, i), position, i)


def _call_off_trailer_moves(board: Board, site: str, spared: str) -> None:
    """Planning adds again those that are still needed."""
    if any(route.stops[-1].site == site and route.broken_down for route in board.duties[spared]):
        return
    for duty in list(board.duties.values()):
        for position, route in enumerate(duty):
            for i, stop in enumerate(route.stops):
                if stop.site == site and stop.trailer_gain < 0 and not (stop.is_reported or route.broken_down):
                    edited = board.duties[route.vehicle][position].copy()
                    edited.stops[i].trailer_gain = 0
                    _rewrite(board, edited, position, i)


def _rewrite(board: Board, route: Route, position: int, first: int) -> None:
    board.world.arrange(replace(route, done=min(first, route.done)))
    board.touched.add(route.id)
    duty = list(board.duties[route.vehicle])
    duty[position] = route
    board.force(route.vehicle, duty)
