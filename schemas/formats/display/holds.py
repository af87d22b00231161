"""The stops at which a truck is held back after its work, so that later orders can join."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta

from schemas.fleet import Fleet
from schemas.formats.display.particulars import Orders, work_at
from schemas.places import Site
from schemas.plan import Route, Stop

_SHORTEST_HOLD = timedelta(minutes=5)


def holds(
    route: Route, fleet: Fleet, sites: Mapping[str, Site], orders: Orders, now: datetime | None = None
) -> dict[str, datetime]:
    """By stop, the end of its work. The truck waits from then until the stop's `depart`."""
    found = {}
    # In any other fleet, a stop that lasts longer than its work is a delay.
    for stop in route.stops[:-1] if fleet.rules.departure == "late" else []:
        # What is reported took as long as it took, unless the plan still keeps the truck there.
        is_past = {"completed", "implied"} & {*stop.reported} and not (now and now < stop.depart)
        if not is_past and (minutes := _work_minutes(stop, fleet, sites.get(stop.site), orders)) is not None:
            ends = stop.start.astimezone(UTC) + timedelta(minutes=minutes)
            if stop.depart - ends >= _SHORTEST_HOLD:
                found[stop.id] = ends.astimezone(stop.start.tzinfo)
    return found


def _work_minutes(stop: Stop, fleet: Fleet, site: Site | None, orders: Orders) -> float | None:
    """None where an order is no longer known."""
    work = list(work_at(stop, orders, fleet))
    if any(each.order not in orders for each in work):
        return None
    minutes = site.service_minutes if site and work else 0
    for each in work:
        order = each.particulars
        if each.action == "via" and stop.via:
            minutes += sum(via.minutes for via in order.via[stop.via.number - 1 : stop.via.number])
        else:
            minutes += order.pickup_minutes if each.action == "load" else order.delivery_minutes
    return minutes
