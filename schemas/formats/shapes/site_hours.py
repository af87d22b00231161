"""A site's opening hours and time zone. Its column of hours may also hold a window for the orders beside it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from zoneinfo import ZoneInfo

from schemas.faults import shown
from schemas.formats.opening_text import is_one_span, opening_hours, weekdays_in
from schemas.formats.reading import Ambiguous, folded
from schemas.formats.shapes.parts import Document, Parts
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.table import Row, Table
from schemas.formats.tables.times import DAY, Times
from schemas.opening_hours import open_spans
from schemas.places import Site
from schemas.values import zone_named

_US_ZONES = {
    spelling: zone
    for zone, spellings in {
        "America/New_York": "eastern et edt",
        "America/Chicago": "central ct cst cdt",
        "America/Denver": "mountain mt mdt",
        "America/Los_Angeles": "pacific pt pst pdt",
    }.items()
    for spelling in spellings.split()
}
# As IANA zones these never change their clocks, which is not what a list of US sites means by them.
_WINTER_NAMES = {"est": "America/New_York", "mst": "America/Denver"}
_HEADINGS_OF_HOURS = {"open", "opens", "opentime", "openingtime", "close", "closes", "closetime", "closingtime"}
_FORTNIGHT = 14 * 86_400


def us_zone(name: str) -> str | None:
    return _US_ZONES.get(re.sub("(standard|daylight)?(time)?$", "", folded(name), count=1))


def zone_in(cell: Cell, _: str | None = None) -> str:
    return zone_named(us_zone(name := as_text(cell)) or _WINTER_NAMES.get(name.lower(), name)).key


def part_hours_from_windows(table: Table, parts: Parts) -> None:
    """Under Hours, what a window can say is one, and the rest is the site's `hours`."""
    if "hours" not in table.columns or table.columns["hours"] != table.columns.get("window"):
        return
    times = table.times(parts.start.date())
    for row in table.rows:
        is_window = is_one_span(as_text(row.cell("window"))) is not False and as_text(row.cell("window")) != "24/7"
        try:
            times.span(row.cell("window"))
        except ValueError as error:
            is_window = is_window and isinstance(error, Ambiguous)
        if is_window and is_one_span(as_text(row.cell("window"))) and _states_another_zone(row, parts):
            is_window = False
            table.note("hours", "is read as daily hours in the site's own time zone, where that is not the fleet's")
        row.passed_over.add("hours" if is_window else "window")


def _states_another_zone(row: Row, parts: Parts) -> bool:
    with suppress(ValueError):
        return row.has("timezone") and not row.has("date") and _differs(ZoneInfo(zone_in(row.cell("timezone"))), parts)
    return False


def _differs(zone: ZoneInfo, parts: Parts) -> bool:
    return any(zone.utcoffset(day) != parts.zone.utcoffset(day) for day in (parts.start, parts.start + 182 * DAY))


def stated_hours(row: Row) -> str | None:
    return row.get("hours", lambda cell, _: on_days(as_text(cell), row))


def on_days(text: str, row: Row) -> str:
    """With the row's column of days, if it has one."""
    if not (days := as_text(row.cell("days"))):
        return opening_hours(text)
    if not (named := weekdays_in(days)):
        raise ValueError(f"goes with {shown(days)}, which is not days such as Mon-Fri")
    if not text[:1].isdigit() or text == "24/7":
        raise ValueError(f"{shown(text)} names its own days, and so does another column; keep one")
    return opening_hours(f"{named} {text}")


def daily_span(row: Row, times: Times) -> str | None:
    """Of the columns `opens` and `closes`, if both are times of day."""
    opens, closes = (times.when(row.cell(field)) for field in ("opens", "closes"))
    clocks = [end.clock for end in (opens, closes) if end and not (end.has_day or end.offset)]
    minutes = [int(clock.total_seconds()) // 60 for clock in clocks if clock is not None and clock <= DAY]
    if len(minutes) < 2:
        return None
    if minutes[1] and minutes[1] <= minutes[0] < 13 * 60:
        raise ValueError("closes before it opens; add PM if the afternoon is meant")
    return "-".join(f"{each // 60:02}:{each % 60:02}" for each in minutes)


def keep_as_hours(table: Table, parts: Parts) -> None:
    """A window that is headed as a site's hours becomes its `hours` too, unless that would change what was given."""
    times, found = table.times(parts.start.date()), dict[str, dict[str | None, Row]]()
    for row in table.rows:
        if site := parts.known_site(as_text(row.cell("id"))):
            found.setdefault(site, {}).setdefault(_hours_of_window(row, times), row)
    field, windows, is_kept = "window" if "hours" in table.columns else "opens", _windows_by_site(parts), False
    for name, rows in found.items():
        (hours, row), entry = next(iter(rows.items())), parts.sites[name]
        if len(rows) > 1 or not hours or entry.is_faulty or entry.is_stored or "hours" in entry.document:
            continue
        if cause := next(_objections(hours, entry.document, windows.get(name, []), parts), None):
            remedy = "under Hours, 'Daily 8-17' or 'Mon-Fri 8-17' sets them"
            parts.reading.note(row.place(field), f"is a window, and not the site's hours, as {cause}; {remedy}")
        else:
            entry.document["hours"], is_kept = hours, True
    hourless = (rows for name, rows in found.items() if "hours" not in parts.sites[name].document)
    if any(row.has("days") for rows in hourless for row in rows.values()):
        table.note("days", "was not used for every site: it takes days such as Mon-Fri, beside Hours or Open and Close")
    if is_kept:
        window = "orders here without a window keep to the first such span, unless days are named, as in Daily 8-17"
        table.note(field, f"gives the sites' hours, for later orders too; {window}")


def _hours_of_window(row: Row, times: Times) -> str | None:
    columns = row.table.columns
    with suppress(ValueError):
        if row.has("date", "opens_date", "closes_date") or row.is_faulty:
            return None
        if row.has("window") and columns.get("hours") == columns["window"]:
            return on_days(text, row) if is_one_span(text := as_text(row.cell("window"))) else None
        headings = {folded(columns[field].heading) for field in ("opens", "closes") if field in columns}
        if headings and headings <= _HEADINGS_OF_HOURS:
            return (span := daily_span(row, times)) and on_days(span, row)
    return None


def _windows_by_site(parts: Parts) -> dict[str, list[tuple[str, list[str | None]]]]:
    windows: dict[str, list[tuple[str, list[str | None]]]] = {}
    for order in (entry.document for entry in parts.orders):
        stops = [(order.get("from"), order.get("pickup_window")), (order.get("to"), order.get("delivery_window"))]
        for site, window in [*stops, *((via["site"], via.get("window")) for via in order.get("via", ()))]:
            if window:
                windows.setdefault(site or parts.depot or "", []).append((order["id"], window))
    return windows


def _objections(hours: str, site: Document, windows: list[tuple[str, list[str | None]]], parts: Parts) -> Iterator[str]:
    zone = ZoneInfo(Site.model_validate(site).zone_name(parts.zone.key))
    if _differs(zone, parts):
        yield f"it is read in the fleet's zone, and the site lies in {zone.key}"
    start = int(parts.start.replace(tzinfo=parts.zone).timestamp())
    for order, window in windows:
        opens, closes = (int(datetime.fromisoformat(end).timestamp()) if end else None for end in window)
        opens = opens or min(start, closes or start)
        if not open_spans(hours, zone.key, opens, min(closes or opens + _FORTNIGHT, opens + _FORTNIGHT)):
            yield f"order {shown(order)} has a window outside it"
