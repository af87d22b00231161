"""Whether a stop starts within its orders' windows, and says truly how late it is."""

from collections.abc import Iterator
from typing import NamedTuple

from schemas.plan import Route, Stop
from solvers.dispatch.checking.sheet import SLACK_SECONDS, Sheet, is_stranded, may_predate_change, quantities
from solvers.dispatch.clock import Span
from solvers.dispatch.model import Order

_LATENESS_TOLERANCE_SECONDS = 2


class _Window(NamedTuple):
    rule: str
    order: Order
    span: Span
    lifted: bool
    """An event has freed the stop of it, perhaps only after the stop was made."""


def window_faults(sheet: Sheet, route: Route, stop: Stop) -> Iterator[str]:
    start, windows = stop.start.timestamp(), list(_windows(sheet, stop))
    latest, is_violation = 0.0, False
    for rule, order, (opens, closes), lifted in windows:
        if lifted:
            continue
        if start > closes:
            latest = max(latest, start - closes)
            grace = 60 * sheet.rules.grace_minutes if order.grace_seconds is None else order.grace_seconds
            is_past_grace = start > closes + grace + SLACK_SECONDS
            is_violation |= is_past_grace or order.id in sheet.listed(route.id, rule)
            if is_past_grace and (late := sheet.excess(route, rule, start / 60, closes / 60, order.id)):
                yield f"misses the {rule} of {order.id} by {late:g} minutes"
        # What had happened when a window changed, or happened against it, cannot be put right.
        if is_stranded(route, stop) or stop.reported or may_predate_change(order, stop):
            continue
        if start < opens - SLACK_SECONDS:
            yield f"is at {stop.site} before the {rule} of {order.id} opens"
        for shuts, reopens in order.closed if rule == "delivery_window" else ():
            if start < reopens and sheet.excess(route, rule, start / 60, shuts / 60, order.id):
                yield f"delivers {order.id} in a no_delivery span"
    # Plans of earlier releases give lateness only in their violations.
    if stop.late_minutes or (latest and not is_violation):
        true = [latest, *(max(latest, start - window.span[1]) for window in windows if window.lifted)]
        if all(abs(60 * stop.late_minutes - seconds) > _LATENESS_TOLERANCE_SECONDS for seconds in true):
            yield f"gives late_minutes at {stop.site} as {stop.late_minutes:g}, but it is {round(latest / 60, 2):g}"


def _windows(sheet: Sheet, stop: Stop) -> Iterator[_Window]:
    orders = sheet.world.orders
    for name in quantities(stop.load):
        if (order := orders[name]).place(stop.site) == order.origin:
            yield _Window("pickup_window", order, order.pickup, order.cancelled or order.pickup_waived)
    for name in quantities(stop.unload):
        if (order := orders[name]).place(stop.site) == order.destination:
            yield _Window("delivery_window", order, order.delivery, order.cancelled)
    if stop.via and (via := sheet.via(stop)):
        order = orders[stop.via.order]
        yield _Window("via_window", order, via.window, order.cancelled or may_predate_change(order, stop))
