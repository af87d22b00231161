"""A plan as one table: a row for each order that is loaded, unloaded or left unassigned, and for each rest."""

import csv
import io
import re
from collections.abc import Iterator

from schemas.formats.display.particulars import UNKNOWN, OrderTexts, Work
from schemas.formats.display.rests import PlacedRest
from schemas.formats.exports.plan_export import PlanExport, Visit
from schemas.plan import Route

_COLUMNS = (
    *("vehicle", "driver", "route", "stop_number", "stop", "site", "site_name", "lat", "lon"),
    *("arrive", "start", "depart", "state", "action", "order", "quantity", "empties", "distance", "units", "note"),
    *("late_minutes", "window_opens", "window_closes", "weight", "size", "customer", "references", "order_notes"),
    *("timezone", "address", "phone", "site_hours", "site_notes"),
)
# Also after a semicolon, a tab or a line break, where a spreadsheet that splits at other signs than commas starts a
# new cell. The last four are full-width signs.
_BEFORE_A_FORMULA = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])""")

_Row = dict[str, str | float | None]


def plan_csv(export: PlanExport) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS)
    writer.writeheader()
    writer.writerows({column: _cell(value) for column, value in row.items()} for row in _rows(export))
    # Without the mark, Excel reads the file in the system's code page.
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _rows(export: PlanExport) -> Iterator[_Row]:
    for route in export.routes():
        for entry in export.itinerary(route):
            yield from _rows_of_stop(export, entry) if isinstance(entry, Visit) else [_rest_row(export, route, entry)]
    for left in export.plan.unassigned:
        note = ": ".join(filter(None, (left.reason, left.detail)))
        texts = _texts(export.orders.get(left.order, UNKNOWN))
        yield {"action": "unassigned", "order": left.order, "quantity": left.quantity, "note": note, **texts}


def _rows_of_stop(export: PlanExport, visit: Visit) -> Iterator[_Row]:
    route, stop, site = visit.route, visit.stop, visit.site
    shared: _Row = {
        "vehicle": route.vehicle,
        "driver": export.drivers.get(route.vehicle),
        "route": route.id,
        "stop_number": visit.number,
        "stop": stop.id,
        "site": site.id,
        "site_name": site.name,
        "lat": site.lat,
        "lon": site.lon,
        "arrive": export.local(stop.arrive).isoformat(),
        "start": export.local(stop.start).isoformat(),
        "depart": export.local(stop.depart).isoformat(),
        "state": stop.state,
        "empties": stop.empties,
        "units": export.fleet.units,
        "note": "broke down" if visit.is_breakdown else "driven through" if visit.is_driven_through else None,
        "late_minutes": stop.late_minutes or None,
        "timezone": site.zone_name(export.fleet.timezone),
        "address": site.address,
        "phone": site.phone,
        "site_hours": site.hours,
        "site_notes": site.notes,
    }
    work = [_work_cells(export, each) for each in visit.work]
    for position, task in enumerate(work or [{}]):
        # Once for each stop, so that the column adds up to the plan's distance.
        yield shared | task | {"distance": 0 if position else visit.distance}


def _work_cells(export: PlanExport, work: Work) -> _Row:
    opens, closes = (export.local(moment).isoformat() if moment else None for moment in work.window)
    return _texts(work.particulars) | {
        "action": work.action,
        "order": work.order,
        "quantity": work.quantity or None,
        "window_opens": opens,
        "window_closes": closes,
        "weight": work.weight or None,
        "size": work.size_text,
    }


def _texts(order: OrderTexts) -> _Row:
    return {"customer": order.customer, "references": order.references_text, "order_notes": order.notes}


def _rest_row(export: PlanExport, route: Route, placed: PlacedRest) -> _Row:
    rest = placed.rest
    return {
        "vehicle": route.vehicle,
        "driver": export.drivers.get(route.vehicle),
        "route": route.id,
        "site": placed.site,
        "site_name": export.sites[placed.site].name if placed.site else None,
        "lat": rest.lat,
        "lon": rest.lon,
        "arrive": export.local(rest.start).isoformat(),
        "start": export.local(rest.start).isoformat(),
        "depart": export.local(rest.end).isoformat(),
        "action": "rest",
        "distance": 0,
        "units": export.fleet.units,
        "note": rest.kind,
    }


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return _BEFORE_A_FORMULA.sub("'", value)
    return "" if value is None else f"{value:.7f}".rstrip("0").rstrip(".")
