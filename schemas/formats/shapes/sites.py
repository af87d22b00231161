"""A table of sites, which may also give each one's pickups and deliveries."""

import re
from collections.abc import Iterable

from schemas.faults import shown
from schemas.formats.reading import folded
from schemas.formats.shapes.freight import contact_of, freight_columns, freight_of, note_priorities, text_in
from schemas.formats.shapes.parts import Document, Entry, Parts
from schemas.formats.shapes.site_hours import stated_hours, zone_in
from schemas.formats.shapes.windows import RowWindows
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.table import Row, Table

POINT_FIELDS = "lat", "lon", "x", "y", "zip", "service_minutes"
_DEPOT_WORDS = {"depot", "hub", "breakbulk", "dc", "warehouse"}
_PICKUP_WORDS = {"pickup", "pu", "p", "collection", "collect"}
_DELIVERY_WORDS = {"delivery", "deliver", "del", "d", "drop", "dropoff"}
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


def end_by_type(row: Row) -> str | None:
    """Which end of its order the row's site is, if a column says Pickup or Delivery."""
    word = folded(as_text(row.cell("type")))
    return "from" if word in _PICKUP_WORDS else "to" if word in _DELIVERY_WORDS else None


def end_name(row: Row, end: str, parts: Parts) -> str | None:
    """A city goes with its state, unless the fleet knows it without."""
    name, state = row.name(end), row.name(f"{end}_state")
    if not (name and state) or name.lower().endswith(f" {state.lower()}"):
        return name
    whole = f"{name}, {state}"
    return name if (parts.known_site(name) or name == parts.depot) and not parts.known_site(whole) else whole


def marked_depots(tables: list[Table]) -> list[Row]:
    """The rows whose type says so, or else those that are named so."""
    rows = [row for table in tables for row in table.rows]

    def is_marked(row: Row) -> bool:
        word, column = folded(as_text(row.cell("type"))), row.table.columns.get("type")
        return word in _DEPOT_WORDS or bool(word in _YES and column and re.search("(?i)depot|hub", column.heading))

    return list(filter(is_marked, rows)) or [row for row in rows if folded(as_text(row.cell("id"))) in ("depot", "hub")]


def read_sites(rows: Iterable[Row], parts: Parts) -> None:
    listed_here = set()
    for row in rows:
        site = {
            "id": row.name("id"),
            "name": row.name("name"),
            **point_of(row),
            "needs": row.get("needs", parts.features),
        }
        details = {"hours": stated_hours(row), "timezone": row.get("timezone", zone_in), **contact_of(row)}
        details["notes"] = row.get("notes", text_in)
        earlier, has_work = parts.sites.get(site["id"] or ""), row.has("weight", "size", *row.table.names_of("size"))
        if earlier and has_work and all(earlier.document.get(k) == v for k, v in site.items() if v):
            for field, value in details.items():
                if value and earlier.document.setdefault(field, value) != value:
                    parts.reading.note(row.place(field), f"was not used: {earlier.locate(field)} gives the site's")
            if site["id"] in listed_here:
                parts.reading.note(row.place(), f"is one more order for the site of {earlier.locate('')}")
        elif site["id"]:
            listed_here.add(site["id"])
            parts.add_site(Entry(site | details, row.place, row.is_faulty))
        elif not row.has("id"):
            row.fault("id", "is empty, and a site needs an id")


def read_site_work(table: Table, parts: Parts, has_other_orders: bool = False) -> None:
    """Pickups and deliveries count trailers, except in a local fleet, where they are weights."""
    times, numbers = table.times(parts.start.date()), table.numbers
    has_counts = bool({"deliveries", "pickups"} & table.columns.keys())
    # Beside a table of orders, a site's Pallets may as well be its storage.
    makes_orders = has_counts or "weight" in table.columns or not has_other_orders
    orders_before = len(parts.orders)
    for row in table.rows:
        if not row.has("id") or (site := parts.known_site(as_text(row.cell("id")))) is None:
            continue
        windows = RowWindows(row, times, parts)
        is_local = parts.mode == "local"
        arriving = windows.terms(False, is_ready_at_origin=not is_local, is_due_at_destination=True)
        leaving = windows.terms(True, is_ready_at_origin=True, is_due_at_destination=not is_local)
        terms = {**arriving, "pickup_window": leaving.get("pickup_window")}
        terms = {name: value for name, value in terms.items() if value}
        parts.site_terms.setdefault(site, terms)
        weight = row.get("weight", numbers.weight)
        freight = freight_of(row, parts) if makes_orders else {}
        for field, end in ("deliveries", "to"), ("pickups", "from"):
            amount = row.get(field, numbers.weight if is_local else numbers.count)
            order: Document = {"weight": amount} if is_local else {"quantity": amount, "weight": weight}
            if not has_counts and end == "to":
                field, amount, order, end = "weight", weight, {"weight": weight}, end_by_type(row) or end
                amount = weight or (site != parts.depot and any(freight.get("size", {}).values()))
            if amount and site == parts.depot:
                row.fault(field, f"{shown(site)} is the depot, where pickups end and deliveries start; leave it empty")
            elif amount:
                columns = {"quantity": field, "weight": field if is_local else "weight"} | windows.columns
                order |= {name: value for name, value in terms.items() if (name == "pickup_window") == (end == "from")}
                parts.add_order(Entry({end: site, **order, **freight}, row.locator(columns, "id"), row.is_faulty))
    if len(parts.orders) > orders_before:
        note_priorities(table)
    else:
        table.note_unused(freight_columns(table), "it belongs to an order, and this table's rows make none")
    for field, word, way in ("pickups", "outbound", "leaves"), ("deliveries", "inbound", "goes to"):
        if (column := table.columns.get(field)) and word in column.heading.lower():
            place = table.grid.place(None, column.position, column.heading)
            parts.reading.note(place, f"is taken as {field}: freight that {way} the row's site")
    if parts.mode == "local" and {"deliveries", "pickups"} & table.columns.keys():
        table.note_unused(["weight"], "pickups and deliveries are the weights")
