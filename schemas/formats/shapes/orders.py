"""Orders as a list or as a from-to matrix of loads."""

from schemas.faults import shown
from schemas.formats.shapes.freight import contact_of, details_of, note_priorities
from schemas.formats.shapes.parts import Document, Entry, Parts, at
from schemas.formats.shapes.sites import POINT_FIELDS, end_by_type, end_name, point_of, zip_code
from schemas.formats.shapes.via import ONLY_TRUCKLOAD, via_of
from schemas.formats.shapes.windows import RowWindows
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.matrix import Matrix
from schemas.formats.tables.numbers import flag
from schemas.formats.tables.table import Row, Table, read_cell

BLANKS = {"", "-", "--", "\u2013", "\u2014", "x", "n/a", "na"}


def read_orders(table: Table, parts: Parts) -> None:
    times, numbers = table.times(parts.start.date()), table.numbers
    if not any(map(end_by_type, table.rows)):
        table.note_unused(["type"], "it says neither Pickup nor Delivery")
    if parts.mode != "truckload":
        table.note_unused(["via"], ONLY_TRUCKLOAD)
    note_priorities(table)
    parts.orders_passed_over |= {as_text(row.cell("id")) for row in table.rows_passed_over}
    for row in table.rows:
        has_none = as_text(row.cell("quantity")) == "0"
        if table.kind == "lanes" and (has_none or not row.has("quantity")):
            continue
        if has_none and not row.has("weight"):
            parts.reading.note(row.place("quantity"), "is 0, so the row makes no order")
            parts.orders_passed_over.add(as_text(row.cell("id")))
            continue
        ends = _ends(row, parts)
        is_pickup = ends is not None and ends.get("to", parts.depot) == parts.depot
        is_local, windows = parts.mode == "local", RowWindows(row, times, parts)
        order = {
            "id": row.name("id"),
            **(ends or {}),
            "quantity": row.get("quantity", numbers.count),
            "weight": row.get("weight", numbers.weight),
            **windows.terms(is_pickup, is_pickup or not is_local, not (is_pickup and is_local)),
            "needs": row.get("needs", parts.features),
            "repeat": row.get("repeat", _repeat),
            "revenue": row.get("revenue", numbers.plain),
            "answer_by": windows.moment("answer_by"),
            "via": via_of(row, parts),
            **details_of(row, parts),
        }
        order = {name: value for name, value in order.items() if value is not None}
        entry = Entry(order, row.locator(windows.columns), time=windows.moment("time"))
        entry.is_faulty = row.is_faulty or ends is None
        parts.add_order(entry)


def read_loads(matrix: Matrix, parts: Parts) -> None:
    grid, corner = matrix.grid, matrix.corner
    origins = {row: parts.site(name, grid.place(row, corner.column)) for row, name in matrix.rows.items()}
    destinations = {i: parts.site(name, grid.place(corner.row, i)) for i, name in matrix.columns.items()}
    is_local = parts.mode == "local"
    parse = matrix.numbers.weight if is_local else matrix.numbers.count
    for row, origin in origins.items():
        for column, destination in destinations.items():
            if as_text(cell := grid.cell(row, column)).lower() in BLANKS:
                continue
            try:
                amount = read_cell(cell, parse, matrix.unit)
            except ValueError as error:
                parts.reading.fault(matrix.place(row, column), error)
                continue
            if amount and origin and destination:
                order = {"from": origin, "to": destination, "weight" if is_local else "quantity": amount}
                parts.add_order(Entry(order, at(matrix.place(row, column))))


def site_of_row(row: Row, field: str, name: str, point: Document, parts: Parts, is_own: bool = True) -> str | None:
    """A row may say where its site is, so that one sheet is enough."""
    known, contact = parts.known_site(name), contact_of(row) if point and is_own else {}
    if point and not known:
        locate = row.locator({"id": field, "zip": f"{field}_zip"})
        parts.add_site(Entry({"id": name, **point, **contact}, locate, row.is_faulty))
        return name
    if point and known:
        site = parts.sites[known]
        for part, value in point.items():
            if site.document.get(part, value) != value:
                earlier = f"{shown(site.document[part])} in {site.locate(part)}"
                row.fault(part if row.has(part) else f"{field}_zip", f"{shown(name)} has the {part} {earlier}")
        site.document = point | ({} if site.is_stored else contact) | site.document
        for part in contact:
            if site.document.get(part) != contact[part]:
                parts.reading.note(row.place(part), f"was not used: {shown(name)} is given in {site.locate(part)}")
    return parts.site(name, row.place(field))


def _ends(row: Row, parts: Parts) -> Document | None:
    """None where a site is at fault."""
    names = {end: end_name(row, end, parts) for end in ("from", "to")}
    points: dict[str, Document] = {
        end: {"zip": code} if (code := row.get(f"{end}_zip", zip_code)) else {} for end in names
    }
    own = "to"
    if end_by_type(row) == "from" and "from" not in row.table.columns:
        own, names = "from", {"from": names["to"], "to": None}
    placed_end = None
    if row.has(*POINT_FIELDS):
        is_pickup = names["from"] and parts.known_site(names["to"] or parts.depot or "") == parts.depot
        placed_end = "from" if is_pickup else own
        points[placed_end] |= point_of(row)
    ends = {}
    for end, point in points.items():
        is_placed = "lat" in point or "x" in point
        if name := names[end] or (row.name("id") if is_placed else point.get("zip")):
            ends[end] = site_of_row(row, "to" if own == "from" else end, name, point, parts, end == placed_end)
        elif parts.mode == "truckload" and parts.depot and end in row.table.columns and any(names.values()):
            # It may as well have been left empty for "as above".
            parts.reading.note(row.place(end), f"is empty, and is taken as the depot, {shown(parts.depot)}")
    if not ends and not row.is_faulty:
        row.fault("to" if "to" in row.table.columns else "from", "is empty, and an order needs a site")
    return ends if ends and all(ends.values()) else None


def _repeat(cell: Cell, _: str | None) -> str | None:
    word = as_text(cell).lower()
    if word in ("weekly", "week", "every week", "once", "one time", "one-time"):
        return "weekly" if "week" in word else None
    try:
        return "weekly" if flag(cell) else None
    except ValueError:
        raise ValueError(f"should be weekly or once, not {shown(as_text(cell))}") from None
