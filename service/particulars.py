"""The orders that the planner holds, as people are told of them."""

from collections.abc import Mapping
from datetime import datetime

from schemas.fleet import Fleet
from schemas.formats.display.particulars import OpenWindow, Orders, Particulars, ViaStop
from solvers.dispatch import model, state
from solvers.dispatch.clock import NEVER, Calendar, Span
from solvers.dispatch.mode import Mode
from solvers.dispatch.periods import first_world


def moment_of(calendar: Calendar, time: int) -> datetime | None:
    return calendar.moment(time) if 0 < time < NEVER else None


def window_of(calendar: Calendar, span: Span) -> OpenWindow:
    return moment_of(calendar, span[0]), moment_of(calendar, span[1])


def particulars_of(calendar: Calendar, order: model.Order) -> Particulars:
    return Particulars(
        origin=order.origin,
        destination=order.destination,
        weight=order.weight,
        size=order.size,
        pickup_window=window_of(calendar, order.pickup),
        delivery_window=window_of(calendar, order.delivery),
        pickup_minutes=order.pickup_seconds / 60,
        delivery_minutes=order.delivery_seconds / 60,
        via=[
            ViaStop(site=via.site, window=window_of(calendar, via.window), minutes=via.seconds / 60)
            for via in order.via
        ],
        customer=order.customer,
        references=order.references,
        notes=order.notes,
    )


def all_particulars(fleet: Fleet, orders: Mapping[str, model.Order]) -> Orders:
    calendar = Calendar(fleet.start, fleet.zone)
    return {name: particulars_of(calendar, order) for name, order in orders.items()}


def snapshot_particulars(fleet: Fleet, snapshot: str) -> Orders:
    return all_particulars(fleet, state.load(snapshot).orders)


def solved_particulars(fleet: Fleet) -> Orders:
    """As they stand in a plan of `solve`, which moves weekly orders into the first week."""
    return all_particulars(fleet, first_world(fleet, Mode(), 0, repeats=True).orders)
