"""Orders that arrive, change or are cancelled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from schemas import limits
from schemas import orders as documents
from schemas.events import OrderChange, OrderMove
from schemas.faults import shown
from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.clock import ALWAYS
from solvers.dispatch.events.happening import Happening, Ignored, Rejected
from solvers.dispatch.events.rerouting import redirect, release_order
from solvers.dispatch.model import Order, Route
from solvers.dispatch.moving import move_order
from solvers.dispatch.orders import add_order, first_week, moved_to, occurrence, terms, with_definite_ends
from solvers.dispatch.progress import is_only_held, with_progress
from solvers.dispatch.world import World

_TEXTS = {"customer", "references", "notes"}


class _Carriers:
    """The duties that carry an order, and how far its units have got."""

    def __init__(self, world: World, order: Order) -> None:
        routes = [route for route in world.state.routes if any(order.id in stop.load for stop in route.stops)]
        self.board = Board(world, dict.fromkeys(route.vehicle for route in routes if route.vehicle))
        self.board.released = [route for route in self.board.released if order.id not in route.carried()]
        for name, duty in self.board.duties.items() if world.holds_back else ():
            self.board.duties[name] = [_with_wait_ended(world, route, order) for route in duty]
        held = stock.opening_stock(order)
        self.planned = 0
        for route in self.board.routes():
            for stop in route.stops[: route.done]:
                site = order.place(stop.site)
                held[site] = held.get(site, 0) + stop.unload.get(order.id, 0) - stop.load.get(order.id, 0)
            self.planned += sum(
                stop.load.get(order.id, 0)
                for stop in route.stops[route.done :]
                if order.place(stop.site) == order.origin
            )
        self.delivered = held.get(order.destination, 0)
        self.uncollected = held.get(order.origin, 0)
        self.has_history = order.stranded or self.uncollected < order.quantity


def _with_wait_ended(world: World, route: Route, order: Order) -> Route:
    """A truck that only waits at a stop has delivered the order there. What it has loaded, it can put back."""
    stop = route.stops[min(route.done, len(route.stops) - 1)]
    if order.id not in stop.unload or not is_only_held(world, route, stop, world.now - 1):
        return route
    route = route.copy()
    route.stops[route.done].depart = world.now - 1
    return with_progress(world, route)


@contextmanager
def _noting_refusal(happening: Happening, order: Order) -> Iterator[None]:
    try:
        if happening.sequence in happening.unapplied.get(order.id, ()):
            raise Rejected("the plan says that it did not apply")
        yield
    except Rejected:
        order.unapplied += (happening.sequence,)
        raise


def request(happening: Happening, document: documents.Order, offered: bool) -> None:
    world = happening.world
    if known := world.orders.get(document.id) or world.state.standing.get(document.id):
        with _noting_refusal(happening, known):
            if not (known.cancelled or known.offer == "declined") or _Carriers(world, known).has_history:
                raise Rejected(f"the order {shown(document.id)} already exists; order.changed changes it")
    if document.id.rpartition("@")[0] in world.state.standing:
        raise Rejected(f"{shown(document.id)} has the form of a weekly order's occurrence")
    if len(world.orders) >= 3 * limits.MAX_ORDERS:
        raise Rejected(f"the fleet holds {len(world.orders)} orders in this period, which is the limit")
    for name in [document.id, *(order.id for order in _occurrences(world, document.id) if order.cancelled)]:
        if name in world.orders and not _Carriers(world, world.orders[name]).has_history:
            del world.orders[name]
    add_order(world, document, offered)


def cancel(happening: Happening, name: str) -> None:
    state = happening.world.state
    if state.standing.pop(name, None):
        state.standing_week = state.standing_week.without(name)
        _for_uncollected(happening, name, lambda order, carriers: _cancel(happening, order, carriers))
        return
    order = _named(happening.world, name)
    with _noting_refusal(happening, order):
        _cancel(happening, order, _Carriers(happening.world, order))


def change(happening: Happening, document: OrderChange) -> None:
    world, fields = happening.world, terms(happening.world, document)
    if standing := world.state.standing.get(document.order):
        _change_standing(happening, standing, fields)
        return
    order = _named(world, document.order)
    with _noting_refusal(happening, order):
        _change(happening, order, _Carriers(world, order), fields)


def move(happening: Happening, document: OrderMove) -> None:
    world, order = happening.world, _named(happening.world, document.order)
    if order.vehicle == (document.vehicle or ""):
        raise Ignored(
            f"{order.id} is {'already held to ' + order.vehicle if order.vehicle else 'not held to a vehicle'}"
        )
    if not document.vehicle:
        order.vehicle = ""
        return
    if order.offer == "declined":
        raise Rejected(f"{order.id} has been declined")
    vehicle, board = happening.vehicle(document.vehicle), Board(world)
    board.released = [route for route in board.released if order.id not in route.carried()]
    former, order.vehicle = order.vehicle, ""
    if refusal := move_order(board, order, vehicle):
        order.vehicle = former
        raise Rejected(refusal)
    order.vehicle = vehicle.id
    board.save(happening.cause)


def _named(world: World, name: str) -> Order:
    if name not in world.orders:
        raise Rejected(f"{shown(name)} is not an open order of this fleet")
    return world.orders[name]


def _occurrences(world: World, standing: str) -> list[Order]:
    return [order for order in world.orders.values() if order.standing == standing]


def _for_uncollected(happening: Happening, standing: str, apply: Callable[[Order, _Carriers], None]) -> None:
    for order in _occurrences(happening.world, standing):
        with suppress(Rejected, Ignored), _noting_refusal(happening, order):
            carriers = _Carriers(happening.world, order)
            if carriers.has_history:
                raise Rejected("it is under way")
            apply(order, carriers)


def _cancel(happening: Happening, order: Order, carriers: _Carriers) -> None:
    if order.cancelled:
        raise Ignored(f"{order.id} is already cancelled")
    if carriers.delivered == order.quantity:
        raise Rejected(f"{order.id} has been delivered")
    order.cancelled, order.kept, order.cause = True, carriers.delivered, happening.cause
    order.vehicle = ""
    order.offer, order.refusal = order.offer and "withdrawn", None
    release_order(carriers.board, order, forced=True)
    redirect(carriers.board, order)
    # Its stock does not say at which depot it will be left, so the truck that leaves it there takes it back.
    ahead = ((route.vehicle, stop) for route in carriers.board.routes() for stop in route.stops[route.done :])
    order.vehicle = next((name for name, stop in ahead if order.id in stop.unload and stop.site in order.to_depots), "")
    carriers.board.save(happening.cause)


def _change_standing(happening: Happening, standing: Order, fields: dict[str, Any]) -> None:
    world = happening.world
    _require_two_ends(replace(standing, **fields))
    # New windows may be written in the dates of any week: the other fields are moved there to meet them.
    windows = {name: fields[name] for name in ("pickup", "delivery") if name in fields}
    has_times = any(window != ALWAYS for window in windows.values())
    week = first_week(world, Order("", "", "", **windows)) if has_times else standing.week
    changed = world.state.standing[standing.id] = replace(moved_to(world, standing, week), **fields)
    world.state.standing_week = world.state.standing_week.without(standing.id)

    def apply(order: Order, carriers: _Carriers) -> None:
        dated = occurrence(world, changed, order.week)
        names = {*fields, *(["pickup"] if windows else [])}
        _change(happening, order, carriers, {name: getattr(dated, name) for name in names})

    _for_uncollected(happening, standing.id, apply)


def _require_two_ends(order: Order) -> None:
    if not (order.origin and order.destination):
        raise Rejected("`from` and `to` are required, as the fleet has no depot")
    if order.origin == order.destination:
        raise Rejected(f"it would go from {shown(order.origin)} to the same site")


def _change(happening: Happening, order: Order, carriers: _Carriers, fields: dict[str, Any]) -> None:
    new, board = with_definite_ends(replace(order, **fields)), carriers.board
    collected = order.quantity - carriers.uncollected
    if order.cancelled or order.offer == "declined":
        raise Rejected(f"{order.id} has been {'cancelled' if order.cancelled else 'declined'}")
    if new == order:
        raise Ignored(f"{order.id} is already so")
    _require_two_ends(new)
    if carriers.delivered == order.quantity and new.quantity <= order.quantity:
        raise Rejected(f"{order.id} has been delivered")
    if (new.origin, new.from_depots) != (order.origin, order.from_depots) and carriers.has_history:
        raise Rejected(f"{order.id} has been collected at {order.origin}")
    if (new.destination, new.to_depots) != (order.destination, order.to_depots) and carriers.delivered:
        raise Rejected(f"{carriers.delivered} of {order.id} has been delivered to {order.destination}")
    if new.quantity < collected:
        raise Rejected(f"{collected} of {order.id} has been collected; cancel the order to send it back")
    is_redirected = (new.destination, new.to_depots, new.via) != (order.destination, order.to_depots, order.via)
    # One that is being taken home may be wanted today after all.
    is_redirected |= order.turned_back and (new.delivery, new.closed) != (order.delivery, order.closed)
    moved = is_redirected or (new.origin, new.from_depots) != (order.origin, order.from_depots)
    excess = carriers.planned + collected - new.quantity
    if new.opening_stock is not None:
        new.opening_stock = held = dict(new.opening_stock)
        held[new.origin] = held.pop(order.origin, 0) + new.quantity - order.quantity
    new.changed, new.cause = True, happening.cause
    happening.world.orders[order.id] = new
    happening.world.forget()
    if moved:
        release_order(board, new, forced=True)
        if is_redirected:
            redirect(board, new)
    elif excess > 0:
        release_order(board, new, forced=True, most=excess)
    if any(getattr(new, name) != getattr(order, name) for name in fields.keys() - _TEXTS):
        _release_if_illegal(board, new)
    board.save(happening.cause)


def _release_if_illegal(board: Board, order: Order) -> None:
    for vehicle, duty in board.duties.items():
        if board.timed(board.vehicles[vehicle], duty) is None:
            board.release(vehicle, {i: {order.id: order.quantity} for i in range(len(duty))}, forced=True)
        else:
            board.force(vehicle, duty)
