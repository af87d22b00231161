"""A table of sites, which may also give each one's pickups and deliveries."""

import re
from collections.abc import Iterable

from schemas.faults import shown
from schemas.formats.reading import folded
from schemas.formats.shapes.parts import Document, Entry, Parts
from schemas.formats.shapes.windows import RowWindows
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.table import Row, Table

POINT_FIELDS = "lat", "lon", "x", "y", "zip", "service_minutes"
_DEPOT_WORDS = {"depot", "hub", "breakbulk", "dc", "warehouse"}
_YES = {"yes", "y", "true", "x", "1"}
_ZIP_AT_THE_END = re.compile(r"(?:^|[A-Za-z],? )([0-9]{5}(?:-[0-9]{4})?)\)?$")


def zip_code(cell: Cell, _: str | None = None) -> str:
    """With the leading zeros that a spreadsheet takes off."""
    text = as_text(cell)
    if text.isdigit() and len(text) in (7, 8, 9):
        return f"{text[:-4]:0>5}-{text[-4:]}"
    return text.zfill(5) if text.isdigit() and len(text) >= 3 else text


def zip_in_name(name: str) -> str | None:
    found = _ZIP_AT_THE_END.search(name)
    return found[1] if found else None


def point_of(row: Row) -> Document:
    numbers = row.table.numbers
    point = {
        "lat": row.get("lat", numbers.degrees),
        "lon": row.get("lon", numbers.degrees),
        "x": row.get("x", numbers.plain),
        "y": row.get("y", numbers.plain),
        "zip": row.get("zip", zip_code),
        "service_minutes": row.get("service_minutes", numbers.minutes),
    }
    return {name: value for name, value in point.items() if value is not None}


def marked_depots(tables: list[Table]) -> list[Row]:
    """The rows whose type says so, or else those that are named so."""
    rows = [row for table in tables for row in table.rows]

    def is_marked(row: Row) -> bool:
        word, column = folded(as_text(row.cell("type"))), row.table.columns.get("type")
        return word in _DEPOT_WORDS or bool(word in _YES and column and re.search("(?i)depot|hub", column.heading))

    return list(filter(is_marked, rows)) or [row for row in rows if folded(as_text(row.cell("id"))) in ("depot", "hub")]


def read_sites(rows: Iterable[Row], parts: Parts) -> None:
    for row in rows:
        site = {"id": row.name("id"), "name": row.name("name"), **point_of(row)}
        if site["id"]:
            parts.add_site(Entry(site, row.place, row.is_faulty))
        elif not row.has("id"):
            row.fault("id", "is empty, and a site needs an id")


def read_site_work(table: Table, parts: Parts) -> None:
    """Pickups and deliveries count trailers, except in a local fleet, where they are weights."""
    times, numbers = table.times(parts.start.date()), table.numbers
    for row in table.rows:
        if not row.has("id") or (site := parts.known_site(as_text(row.cell("id")))) is None:
            continue
        windows = RowWindows(row, times, parts)
        is_local = parts.mode == "local"
        arriving = windows.terms(False, is_ready_at_origin=not is_local, is_due_at_destination=True)
        leaving = windows.terms(True, is_ready_at_origin=True, is_due_at_destination=not is_local)
        terms = {**arriving, "pickup_window": leaving.get("pickup_window")}
        parts.site_terms[site] = {name: value for name, value in terms.items() if value}
        weight = row.get("weight", numbers.weight)
        has_counts = bool({"deliveries", "pickups"} & table.columns.keys())
        for field, end in ("deliveries", "to"), ("pickups", "from"):
            amount = row.get(field, numbers.weight if is_local else numbers.count)
            order: Document = {"weight": amount} if is_local else {"quantity": amount, "weight": weight}
            if not has_counts and end == "to":
                field, amount, order = "weight", weight, {"weight": weight}
            if amount and site == parts.depot:
                row.fault(field, f"{shown(site)} is the depot, where pickups end and deliveries start; leave it empty")
            elif amount:
                columns = {"quantity": field, "weight": field if is_local else "weight"} | windows.columns
                parts.add_order(Entry({end: site, **order}, row.locator(columns, "id"), row.is_faulty))
    if parts.mode == "local" and {"deliveries", "pickups"} & table.columns.keys():
        table.note_unused(["weight"], "pickups and deliveries are the weights")
