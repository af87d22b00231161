"""Whether each unit of an order makes its `via` stops in order, over all the routes that carry it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from schemas.plan import Route, Stop
from solvers.dispatch.checking.sheet import Sheet, is_stranded, may_predate_change, opening_stock
from solvers.dispatch.model import Order


class _Call(NamedTuple):
    number: int
    stop: Stop


@dataclass(slots=True)
class _Ride:
    """A truckload from its loading to its unloading."""

    route: Route
    loading: Stop
    calls: list[_Call] = field(default_factory=list)
    unloading: Stop | None = None


class _Unit(NamedTuple):
    """One that lies at a site, with the count of via stops behind it."""

    made: int
    since: float


def via_faults(sheet: Sheet) -> Iterator[str]:
    routes, orders = sheet.plan.routes, sheet.world.orders
    concerned = {name for name, order in orders.items() if order.via}
    concerned |= {stop.via.order for route in routes for stop in route.stops if stop.via}
    rides: dict[str, list[_Ride]] = defaultdict(list)
    for route in routes if concerned else ():
        yield from (f"route {route.id} {fault}" for fault in _gather_rides(route, concerned, rides))
    for name, own in rides.items():
        yield from _order_faults(sheet, orders[name], own)


def _gather_rides(route: Route, concerned: set[str], rides: dict[str, list[_Ride]]) -> Iterator[str]:
    """Adds the route's rides, and yields the faults of via stops that cannot be part of one."""
    aboard: dict[str, _Ride] = {}
    for stop in route.stops:
        if via := stop.via:
            if stop.load or stop.unload:
                yield f"loads or unloads at {stop.site}, in a via stop of {via.order}"
            if via.order in aboard:
                aboard[via.order].calls.append(_Call(via.number, stop))
            else:
                yield f"makes a via stop of {via.order} at {stop.site}, but does not carry it"
        for move in stop.unload:
            if ride := aboard.pop(move.order, None):
                ride.unloading = stop
        for move in stop.load:
            if move.order in concerned:
                aboard[move.order] = _Ride(route, stop)
                rides[move.order].append(aboard[move.order])


def _order_faults(sheet: Sheet, order: Order, rides: list[_Ride]) -> Iterator[str]:
    lying: dict[str, list[_Unit]] = defaultdict(list)
    # A live order's `via_made` also counts this plan's breakdowns, which are followed below.
    archived = sheet.plan.carried_over.via_made.get(order.id, {}) if sheet.plan.carried_over else {}
    for site, quantity in opening_stock(order).items():
        lying[site] = [_Unit(archived.get(site, 0), 0)] * min(quantity, len(rides))
    for ride in sorted(rides, key=lambda ride: ride.loading.start):
        units, loaded = lying[ride.loading.site], ride.loading.start.timestamp()
        # A driver cannot tell units apart, so he owes what the least advanced one does.
        if unit := min((unit for unit in units if unit.since <= loaded), default=None):
            units.remove(unit)
        # Loading what is not there is a fault of stock, and is named as that.
        made = unit.made if unit else len(order.via)
        yield from (f"route {ride.route.id} {fault}" for fault in _ride_faults(sheet, order, ride, made))
        if ride.unloading:
            made = max([made, *(call.number for call in ride.calls)])
            lying[ride.unloading.site].append(_Unit(made, ride.unloading.start.timestamp()))


def _ride_faults(sheet: Sheet, order: Order, ride: _Ride, made: int) -> Iterator[str]:
    calls, end = ride.calls, ride.unloading
    if may_predate_change(order, ride.loading) or (order.changed and order.stranded):
        # The list that it set out with is gone, so what is left to do may be any end of the new one.
        calls, made = [call for call in calls if call.stop.state != "done"], len(order.via)
    for number, stop in calls:
        if not (via := sheet.via(stop)):
            yield f"makes via stop {number} of {order.id}, which has {len(order.via)}"
        elif via.site != stop.site:
            yield f"makes via stop {number} of {order.id} at {stop.site}, but that is at {via.site}"
    numbers = [number for number, _ in calls if number <= len(order.via)]
    first = min([made + 1, *numbers[:1]])
    delivers = end and end.site == order.destination and not (order.cancelled or is_stranded(ride.route, end))
    if delivers and (missed := [number for number in range(first, len(order.via) + 1) if number not in numbers]):
        yield f"delivers {order.id} without its via stop {missed[0]}, at {order.via[missed[0] - 1].site}"
    elif numbers != list(range(first, first + len(numbers))):
        yield f"makes the via stops of {order.id} out of order: {', '.join(map(str, numbers))}"
