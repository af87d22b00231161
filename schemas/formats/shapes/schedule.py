"""A weekly schedule: a row for each job, with its departure, delivery and return, its miles and its window."""

import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from schemas.faults import shown
from schemas.formats.reading import folded
from schemas.formats.shapes.freight import details_of, note_priorities
from schemas.formats.shapes.orders import site_of_row
from schemas.formats.shapes.parts import Document, Entry, Parts
from schemas.formats.shapes.roads import Road, RoadBook
from schemas.formats.shapes.sites import point_of
from schemas.formats.shapes.windows import RowWindows, faces
from schemas.formats.tables.grid import as_text
from schemas.formats.tables.table import Row, Table
from schemas.formats.tables.times import DAY, WEEK, Times, When

_FIXED = {"", "fixed", "no", "exact"}
_FREE = {"any", "anytime", "flexible", "open"}
_SLACK = re.compile(r"(?:±|\+/?-) ?(.+)")
_MINUTE = timedelta(minutes=1)
# A mistyped day makes a trip of most of a week.
_LONGEST_WAIT, _SLOWEST_SPEED = 3 * DAY, 25


@dataclass(frozen=True)
class _Trip:
    distance: float | None
    minutes_out: float | None
    minutes_back: float | None


def read_schedule(table: Table, parts: Parts, roads: RoadBook) -> None:
    times = table.times(parts.start.date())
    trips: dict[str, dict[_Trip, str]] = {}
    note_priorities(table)
    for row in table.rows:
        name = row.name("to")
        site = site_of_row(row, "to", name, point_of(row), parts) if name else None
        if not row.has("to"):
            row.fault("to", "is empty, and a job needs a destination")
        leaves = _moment(row, times, "departure", parts.start)
        delivers = _moment(row, times, "delivery", leaves or parts.start)
        returns = _moment(row, times, "return", delivers or leaves or parts.start)
        windows = RowWindows(row, times, parts)
        order = {
            "id": row.name("id"),
            "repeat": "weekly",
            "quantity": row.get("quantity", table.numbers.count),
            "weight": row.get("weight", table.numbers.weight),
            "needs": row.get("needs", parts.features),
            **_window(row, times, windows, leaves, delivers),
            "no_delivery": windows.closed_spans(parts.start) or None,
            **details_of(row, parts),
        }
        service = parts.sites[site].document.get("service_minutes", 0) if site else 0
        # The schedule's times include the order's own minutes at its stops.
        loading, service = order.get("pickup_minutes", 0), service + order.get("delivery_minutes", 0)
        if leaves and delivers and loading > (delivers - leaves) / _MINUTE:
            row.fault("pickup_minutes", "leaves no time to drive before the delivery")
        trip = _trip(
            row, service, leaves and leaves + min(max(loading, 0), WEEK / _MINUTE) * _MINUTE, delivers, returns
        )
        if site and parts.depot and not row.is_faulty:
            order["to"] = _site_for(row, site, trip, trips.setdefault(site, {}), parts, roads)
            order["id"] = order["id"] or f"J{len(parts.orders) + 1}"
            locate = row.locator({"pickup_window": "departure", "delivery_window": "window"})
            parts.add_order(Entry({name: value for name, value in order.items() if value is not None}, locate))
        else:
            # The row would have given them their road.
            for end in filter(None, (site, parts.depot and parts.site(parts.depot, row.place()))):
                parts.sites[end].is_faulty = True


def _moment(row: Row, times: Times, field: str, earliest: datetime) -> datetime | None:
    day, clock = row.get(f"{field}_day", times.when), row.get(field, times.when)
    when = clock.on(day) if clock else day
    if when and when.clock is None and not row.is_faulty:
        row.fault(field, f"needs the time of the {field}, as well as its day")
    elif when and field == "departure" and not when.has_day and not row.is_faulty:
        row.fault("departure_day" if "departure_day" in row.table.columns else field, "needs a day, such as Tue")
    elif when and not row.is_faulty:
        # The job recurs, so a date stands for its day of the week.
        return (replace(when, day=None, weekday=when.day.weekday()) if when.day else when).at_or_after(earliest)
    return None


def _window(
    row: Row, times: Times, windows: RowWindows, leaves: datetime | None, delivers: datetime | None
) -> Document:
    text, slack = as_text(row.cell("window")), timedelta()
    if folded(text) in _FREE:
        return {}
    if found := _SLACK.fullmatch(text):
        minutes = row.get("window", lambda *_: row.table.numbers.minutes(found[1], "h")) or 0
        if not 0 <= minutes <= WEEK / _MINUTE:
            row.fault("window", "should allow from no time to a week on either side")
            return {}
        slack = minutes * _MINUTE
    elif folded(text) not in _FIXED:
        span, planned = row.get("window", times.span), delivers or leaves
        if span is None or planned is None:
            return _needs_departure(row)
        # The span that holds the planned delivery, or else the next one.
        start = planned - 6 * DAY if span[0] and span[0].has_day else planned
        opens, closes = faces(span, start)
        if start != planned and (closes or opens or planned) < (leaves or planned):
            start = planned
        return {"delivery_window": windows.resolved(span, start, ("window", "window"))}
    if (fixed := leaves or delivers) is None:
        return _needs_departure(row)
    field = "departure" if leaves else "delivery"
    window = windows.resolved((_dated(fixed - slack), _dated(fixed + slack)), fixed, (field, field))
    return {"pickup_window" if leaves else "delivery_window": window}


def _needs_departure(row: Row) -> Document:
    if not row.is_faulty:
        row.fault("departure", "is empty; give the departure, or the window Anytime")
    return {}


def _dated(face: datetime) -> When:
    return When(face.date(), clock=face - face.replace(hour=0, minute=0, second=0))


def _trip(
    row: Row, service_minutes: float, leaves: datetime | None, delivers: datetime | None, returns: datetime | None
) -> _Trip:
    numbers = row.table.numbers
    round_trip = row.get("distance", numbers.distance)
    distance = row.get("one_way_distance", numbers.distance) if round_trip is None else round_trip / 2
    out = (delivers - leaves) / _MINUTE if leaves and delivers else None
    back = (returns - delivers) / _MINUTE - service_minutes if returns and delivers else None
    if leaves and returns and not delivers:
        out = back = ((returns - leaves) / _MINUTE - service_minutes) / 2
    if back is not None and back < 0:
        row.fault("return", f"leaves no time for the {service_minutes:g} minutes of service")
    if distance is not None and distance < 0:
        row.fault("distance", "is negative")
    for field, minutes in ("delivery" if delivers else "return", out), ("return", back):
        if distance and minutes and minutes > _LONGEST_WAIT / _MINUTE + 60 * distance / _SLOWEST_SPEED:
            cause = f"allows {minutes / 60:.0f} hours for a distance of {distance:g}; check its day"
            row.table.reading.note(row.place(field), cause)
    return _Trip(distance, out, back)


def _site_for(row: Row, site: str, trip: _Trip, known: dict[_Trip, str], parts: Parts, roads: RoadBook) -> str:
    """A road has one length and one time, so each other trip to a destination goes to a twin of its site."""
    if trip.distance is None:
        if trip.minutes_out or trip.minutes_back:
            parts.reading.note(row.place(), f"gives no distance, so the roads decide how long {shown(site)} takes")
        return site
    if trip not in known:
        twin = known[trip] = f"{site} ({len(known) + 1})" if known else site
        if twin != site:
            parts.add_site(Entry(parts.sites[site].document | {"id": twin}, row.locator({"id": "to"})))
            roads.twins[twin] = site
            parts.reading.note(
                row.place(), f"has other miles or hours than an earlier row, so it goes to {shown(twin)}"
            )
        depot = parts.depot or ""
        roads.trips[depot, twin] = Road(trip.distance, trip.minutes_out, row.place("distance"))
        roads.trips[twin, depot] = Road(trip.distance, trip.minutes_back, row.place("distance"))
    return known[trip]
