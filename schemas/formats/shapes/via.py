"""A truckload's stops on the way: a list in one cell of its row, or a table with their windows and minutes."""

import re
from dataclasses import replace
from datetime import datetime

from schemas.faults import shown
from schemas.formats.reading import suggestion
from schemas.formats.shapes.parts import Document, Entry, Parts
from schemas.formats.shapes.windows import RowWindows
from schemas.formats.tables.table import Row, Table
from schemas.orders import Via

ONLY_TRUCKLOAD = "only a truckload has stops on its way; give an order for each stop"


def via_of(row: Row, parts: Parts) -> list[Document] | None:
    if parts.mode != "truckload" or not (text := row.name("via")):
        return None
    sites = [parts.site(name, row.place("via")) for name in site_names(text, parts)]
    return [{"site": site} for site in sites if site]


def site_names(text: str, parts: Parts) -> list[str]:
    """A comma may belong to a name, as in `Springfield, IL`, so it parts only sites that are known."""
    names = []
    for name in [text] if parts.known_site(text) else filter(None, map(str.strip, re.split("[;|\u2192]|-?>", text))):
        pieces = [piece.strip() for piece in name.split(",")]
        names += pieces if not parts.known_site(name) and all(map(parts.known_site, pieces)) else [name]
    return names


def read_via(table: Table, parts: Parts) -> None:
    if parts.mode != "truckload":
        parts.reading.fault(table.grid.place(), ONLY_TRUCKLOAD)
        return
    orders = {entry.document["id"]: entry for entry in parts.orders}
    stops: dict[str, dict[float, Row]] = {}
    for row in table.rows:
        name, number = row.name("order"), row.get("sequence", table.numbers.plain)
        if empty := [field for field in ("order", "site", "sequence") if field in table.columns and not row.has(field)]:
            row.fault(empty[0], "is empty")
        elif name in parts.orders_passed_over and name not in orders:
            parts.reading.note(row.place(), f"was not used, like its order {shown(name)}")
        elif name and name not in orders:
            row.fault("order", f"{shown(name)} is not an order of these tables{suggestion(name, list(orders)[:2000])}")
        elif name and not row.is_faulty:
            earlier = stops.setdefault(name, {}).setdefault(row.index if number is None else number, row)
            if earlier is not row:
                row.fault("sequence", f"repeats {earlier.place('sequence')}")
    for name, rows in stops.items():
        _add_stops(orders[name], [rows[number] for number in sorted(rows)], parts)


def _add_stops(entry: Entry, rows: list[Row], parts: Parts) -> None:
    order, table = entry.document, rows[0].table
    if "via" in order:
        rows[0].fault("order", f"has its stops in {entry.locate('via')} already; keep one list")
        return
    order["via"], start, window = [], parts.start, order.get("pickup_window")
    for row in rows:
        # A time without a day follows the stop before it.
        if window and window[0]:
            start = max(start, datetime.fromisoformat(window[0]).replace(tzinfo=None))
        windows = RowWindows(row, parts.times_of(table), replace(parts, start=start))
        window = windows.terms(False, is_ready_at_origin=False, is_due_at_destination=True).get("delivery_window")
        site = parts.site(name, row.place("site")) if (name := row.name("site")) else None
        for end, outermost in ("from", rows[0]), ("to", rows[-1]):
            if site and row is outermost and site == order.get(end, parts.depot):
                row.fault("site", f"{shown(site)} is the order's own `{end}`; list only the stops between its ends")
        stop = {"site": site, "window": window, "minutes": row.get("minutes", table.numbers.minutes)}
        via = Entry(stop, row.locator({"window": windows.columns.get("delivery_window", "")}), row.is_faulty)
        if site and parts.check(Via, via):
            order["via"].append(via.document)
