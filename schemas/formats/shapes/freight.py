"""What a row says of its order beyond sites and times: its size, its priority, and text for the driver."""

import re

from schemas import limits
from schemas.faults import shown
from schemas.formats.shapes.parts import Document, Parts
from schemas.formats.tables.details import DETAILS
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.table import Row, Table, name_in

_PRIORITIES = {"low": 0, "normal": 0, "standard": 0, "no": 0, "medium": 3, "high": 6, "yes": 6}
_PRIORITIES |= dict.fromkeys(("urgent", "rush", "hot", "critical"), 9)
_ROUNDED = re.compile(r"\d[.,]\d+e\+\d+|\de\+\d+", re.IGNORECASE)


def freight_of(row: Row, parts: Parts) -> Document:
    """Without `customer` and `notes`, which in a table of sites are not an order's."""
    numbers = row.table.detail_numbers
    freight = {
        "size": parts.measures.of(row, "size"),
        **{field: row.get(field, numbers.minutes) for field in ("pickup_minutes", "delivery_minutes", "grace_minutes")},
        "priority": row.get("priority", _priority),
        "outsource_cost": row.get("outsource_cost", numbers.plain),
        "references": _references(row),
    }
    return {name: value for name, value in freight.items() if value is not None}


def details_of(row: Row, parts: Parts) -> Document:
    texts = {"customer": row.get("customer", code_in), "notes": row.get("notes", text_in)}
    return freight_of(row, parts) | {name: text for name, text in texts.items() if text}


def contact_of(row: Row) -> Document:
    texts = {"address": row.get("address", text_in), "phone": row.get("phone", code_in)}
    return {name: text for name, text in texts.items() if text}


def freight_columns(table: Table) -> list[str]:
    plain = {*DETAILS["sites"].values()} & {*DETAILS["orders"].values()} - {"address", "phone", "notes"}
    return [field for field in table.columns if field.partition(".")[0] in plain]


def note_priorities(table: Table) -> None:
    """Many count the other way."""
    if any(as_text(cell).strip("0").isdigit() for cell in table.cells(["priority"])):
        table.note("priority", "counts from 0 to 9, and 9 is served first")


def text_in(cell: Cell, _: str | None = None) -> str:
    if len(text := as_text(cell)) > limits.MAX_TEXT_LENGTH:
        raise ValueError(f"has {len(text):,} characters; the limit is {limits.MAX_TEXT_LENGTH:,}")
    return text


def code_in(cell: Cell, _: str | None = None) -> str:
    """A reference or a phone number, every digit of which counts."""
    if _ROUNDED.fullmatch(text := name_in(cell)) or (isinstance(cell, float) and abs(cell) >= 1e15):
        raise ValueError(f"the spreadsheet has rounded this to {text}; format the column as text and type it again")
    if len(text) > limits.MAX_NAME_LENGTH:
        raise ValueError(f"has {len(text):,} characters; the limit is {limits.MAX_NAME_LENGTH}")
    return text


def _priority(cell: Cell, _: str | None) -> int:
    word = as_text(cell).lower()
    if word not in _PRIORITIES and not re.fullmatch(r"0?[0-9]([.,]0+)?", word):
        raise ValueError(f"should be 0 to 9, or normal, medium, high or urgent, not {shown(as_text(cell))}")
    return _PRIORITIES[word] if word in _PRIORITIES else int(float(word.replace(",", ".")))


def _references(row: Row) -> dict[str, str] | None:
    references = row.get("references", _named_references) or {}
    for column, name in row.table.names_of("references").items():
        if (code := row.get(column, code_in)) and references.setdefault(name, code) != code:
            row.fault(column, f"gives {shown(name)} a second time")
    return references or None


def _named_references(cell: Cell, _: str | None) -> dict[str, str]:
    """`PO=0042; BOL=77`. Text of any other form is one reference."""
    pairs = [re.fullmatch(r"([^=:]+?) ?[=:] ?(.+)", part.strip()) for part in re.split("[;|]", text_in(cell)) if part]
    named = {pair[1]: pair[2] for pair in pairs if pair}
    return named if len(named) == len(pairs) else {"Ref": code_in(cell)}
