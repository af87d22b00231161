"""Rows under a header, read field by field. A cell that cannot be read is a fault at its place, and counts as empty."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple, TypeVar

from schemas.faults import shown
from schemas.formats.reading import Ambiguous, Reading, folded, listed
from schemas.formats.tables.asides import footnotes, is_remark, is_row_of_totals
from schemas.formats.tables.details import DETAILS, TEXT_DETAILS, detail_named
from schemas.formats.tables.grid import Cell, Grid, Unreadable, as_text, column_name
from schemas.formats.tables.headings import NUMBER_FIELDS, SPELLINGS, STOP_MINUTES, TIME_FIELDS, keys_of, unit_in
from schemas.formats.tables.numbers import UNITS, Numbers
from schemas.formats.tables.times import Times

Value = TypeVar("Value")
Parser = Callable[[Cell, str | None], Value]

HEADER_WITHIN_ROWS = 30
_WIDEST_HEADER = 300
_TIME = re.compile(r"\d:\d\d|\d ?[ap]m\b|^\d{4}-\d\d-\d\d|^\d\d?/\d\d?/\d\d", re.IGNORECASE)
_CALLED_OFF = {"cancelled", "canceled", "void", "voided", "deleted", "inactive", "outofservice"}
_DONE = {"delivered", "completed", "done"}
_NO_VALUE = {"-", "--", "\u2013", "\u2014", "n/a", "na", "none", "null"}
_NAME_FIELDS = {"id", "name", "from", "to", "home", "driver", "hours_of_service", "order", "site"}


class Column(NamedTuple):
    position: int
    heading: str
    unit: str | None


@dataclass(frozen=True)
class Header:
    first_row: int
    last_row: int
    headings: list[str]
    columns: dict[str, Column]


def best_header(grid: Grid, kind: str, reading: Reading) -> Header | None:
    """The row, or pair of rows, that names the most of this kind's fields."""
    best = None
    for row in grid.filled[:HEADER_WITHIN_ROWS]:
        upper = _headings(grid.rows[row])
        options = [(row, upper)]
        if row + 1 < len(grid.rows) and sum(map(bool, upper)) > 1:
            lower = _headings(grid.rows[row + 1])
            options.append((row + 1, _stacked(upper, lower)))
            # `Trailers` above `Pickups` and `Deliveries` adds nothing to them.
            options.append((row + 1, [below or above for above, below in zip_longest(upper, lower, fillvalue="")]))
        for last_row, headings in options:
            columns = _columns(headings, kind, reading, _holding_times(grid, headings, last_row))
            if len(columns) > (len(best.columns) if best else 0):
                best = Header(row, last_row, headings, columns)
    return best


def _headings(row: Sequence[Cell]) -> list[str]:
    return [as_text(cell) for cell in row[:_WIDEST_HEADER]]


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """`Departure` above `Day` and `Time`."""
    headings, group = [], ""
    for i in range(max(len(upper), len(lower))):
        above, below = "".join(upper[i : i + 1]), "".join(lower[i : i + 1])
        group = above or group
        headings.append(f"{group} {below}".strip() if below and below != above else above)
    return headings


def _holding_times(grid: Grid, headings: list[str], last_row: int) -> set[int]:
    """Pickup and Delivery may head sites, amounts or times."""
    rows = range(last_row + 1, min(last_row + HEADER_WITHIN_ROWS, len(grid.rows)))
    return {
        i
        for i, heading in enumerate(headings)
        if folded(heading) in ("pickup", "delivery") and any(_TIME.search(as_text(grid.cell(r, i))[:80]) for r in rows)
    }


def _columns(headings: list[str], kind: str, reading: Reading, timed: set[int]) -> dict[str, Column]:
    chosen: dict[str, int] = {}
    by_key: dict[str, list[int]] = {}
    for i, heading in enumerate(headings):
        wanted = reading.override("column", heading) if heading else None
        if wanted in SPELLINGS[kind]:
            chosen.setdefault(wanted, i)
        elif STOP_MINUTES.fullmatch(folded(heading)) or (wanted and _is_only_a_detail(wanted, kind)):
            continue
        elif wanted != "ignore" and i in timed and f"{folded(heading)}_window" in SPELLINGS[kind]:
            by_key.setdefault(f"{folded(heading)}time", []).append(i)
        elif wanted != "ignore":
            for key in keys_of(heading):
                by_key.setdefault(key, []).append(i)
    for field, spellings in SPELLINGS[kind].items():
        free = (i for spelling in spellings for i in by_key.get(spelling, ()) if i not in chosen.values())
        if field not in chosen and (position := next(free, None)) is not None:
            chosen[field] = position
    return {field: Column(i, headings[i], unit_in(headings[i])) for field, i in chosen.items()}


def _is_only_a_detail(wanted: str, kind: str) -> bool:
    return wanted not in SPELLINGS[kind] and detail_named(wanted, kind, ()) is not None


def _is_a_field(wanted: str) -> bool:
    return any(wanted in fields or detail_named(wanted, kind, ()) for kind, fields in SPELLINGS.items())


def note_title(grid: Grid, header_row: int, reading: Reading) -> None:
    for row in grid.filled:
        if row >= header_row:
            break
        text = ", ".join(as_text(cell) for cell in grid.rows[row][:10] if cell != "")
        reading.note(grid.place(row), f"{shown(text)} is above the header, and was not used")


def read_cell(cell: Cell, parse: Parser[Value], unit: str | None) -> Value:
    if isinstance(cell, Unreadable):
        raise ValueError(f"holds {cell}")
    return parse(cell, unit)


def name_in(cell: Cell, _: str | None = None) -> str:
    if not isinstance(cell, str | float):
        raise ValueError(f"the spreadsheet has made {cell} of this name; format the column as text and type it again")
    return as_text(cell)


class Table:
    def __init__(self, grid: Grid, kind: str, header: Header, reading: Reading) -> None:
        self.grid, self.kind, self.columns, self.reading = grid, kind, header.columns, reading
        self._header = header
        note_title(grid, header.first_row, reading)
        body = [i for i in grid.filled if i > header.last_row]
        self._units_row = body.pop(0) if body and self._takes_units(body[0]) else None
        self._footnotes = footnotes(grid, body, grid.rows[header.first_row])
        self.rows = [Row(self, i) for i in body if self._holds_data(i)]
        kept = {row.index for row in self.rows}
        self.rows_passed_over = [Row(self, i) for i in body if i not in kept]
        self._details: set[str] = set()
        self._take_details()
        self.unused: list[Column] = []
        """The columns that are passed over without the user's having asked for that."""
        self._name_unused_columns()

    @cached_property
    def numbers(self) -> Numbers:
        return Numbers(self.reading, self.cells(NUMBER_FIELDS), self.grid.delimiter)

    @cached_property
    def detail_numbers(self) -> Numbers:
        """Apart, so that a column of details cannot change how the others are read."""
        fields = {field for field in self._details if field.partition(".")[0] not in TEXT_DETAILS}
        return Numbers(self.reading, self.cells(NUMBER_FIELDS | fields), self.grid.delimiter)

    def names_of(self, field: str) -> dict[str, str]:
        """For a field with a column for each name, such as `size.pallets`: the names by column."""
        return {column: column.partition(".")[2] for column in self.columns if column.startswith(f"{field}.")}

    def times(self, near: date) -> Times:
        return Times(self.reading, self.cells(TIME_FIELDS), near)

    def cells(self, fields: Iterable[str]) -> Iterator[Cell]:
        return (row.cell(field) for field in fields if field in self.columns for row in self.rows)

    def note_unused(self, fields: Iterable[str], reason: str) -> None:
        for field in fields:
            self.note(field, f"was not used: {reason}")

    def note(self, field: str, text: str) -> None:
        """On a column, if it holds anything."""
        if (column := self.columns.get(field)) and any(cell != "" for cell in self.cells([field])):
            self.reading.note(self.grid.place(None, column.position, column.heading), text)

    def hint_for(self, field: str) -> str:
        """A column of details may have been meant as something else, which nothing needs."""
        if field not in self._details or self.columns[field] == self.columns.get("window"):
            return ""
        return f" (--set 'column.{self.columns[field].heading[:40]}=ignore' passes the column over)"

    def _take_details(self) -> None:
        # A capacity may be a weight or a size, which its whole heading decides.
        self.columns.pop("capacity", None)
        used = {column.position: field for field, column in self.columns.items()}
        has_places = self.kind == "sites" or bool(self.columns.keys() & {"lat", "x", "zip"})
        for i, heading in enumerate(self._header.headings):
            wanted = self.reading.override("column", heading) if heading else "ignore"
            if wanted == "ignore" or (self.kind == "lanes" and "quantity" not in self.columns):
                continue
            cells = [] if wanted else [as_text(self.grid.cell(row.index, i)) for row in self.rows]
            field = detail_named(wanted or heading, self.kind, list(filter(None, cells)))
            field = "max_weight" if field == "capacity" and (wanted or unit_in(heading)) else field
            is_free = i not in used or (used[i], field) == ("window", "hours")
            if not field or not is_free or (field in ("address", "phone") and not has_places):
                continue
            unit = None if self._units_row is None else unit_in(as_text(self.grid.cell(self._units_row, i)))
            if field not in self.columns or (wanted and i not in used):
                self.columns[field] = Column(i, heading, unit or unit_in(heading))
                self._details.add(field)

    def _takes_units(self, i: int) -> bool:
        """From a row of them under the header."""
        texts = [as_text(cell).lower() for cell in self.grid.rows[i] if cell != ""]
        if not all(text in UNITS or text == "-" or re.fullmatch(r"[(\[].*[)\]]", text) for text in texts):
            return False
        for field, column in self.columns.items():
            self.columns[field] = column._replace(
                unit=unit_in(as_text(self.grid.cell(i, column.position))) or column.unit
            )
        self.reading.note(self.grid.place(i), "was read as the columns' units")
        return True

    def _holds_data(self, i: int) -> bool:
        cells, place, headings = self.grid.rows[i], self.grid.place(i), self._header.headings
        filled = [cell for cell in cells if cell != ""]
        own = [self.grid.cell(i, column.position) for column in self.columns.values()]
        status = as_text(self.grid.cell(i, self.columns["status"].position)) if "status" in self.columns else ""
        if is_row_of_totals(filled):
            self.reading.note(place, "is a total, and was not used")
        elif is_remark(cells):
            self.reading.note(place, "is a remark, and was not used")
        elif i in self._footnotes:
            self.reading.note(place, f"{shown(as_text(filled[0]))} is a remark, and was not used")
        elif folded(status) in _CALLED_OFF or (self.kind == "orders" and folded(status) in _DONE):
            self.reading.note(place, f"has the status {shown(status)}, and was not used")
        elif own == [column.heading for column in self.columns.values()]:
            self.reading.note(place, "repeats the header, and was not used")
        elif own.count("") == len(own):
            self.reading.note(
                place, f"was not used: it holds {shown(as_text(filled[0]))}, and nothing in a used column"
            )
        elif self.grid.delimiter and len(headings) < _WIDEST_HEADER and any(cells[len(headings) :]):
            cause = f"has more cells than the header; put quotes around a value that holds {self.grid.delimiter!r}"
            self.reading.fault(place, cause)
        else:
            return True
        return False

    def _name_unused_columns(self) -> None:
        headings, used = self._header.headings, {column.position: column for column in self.columns.values()}
        filled = {i for row in self.rows for i, cell in enumerate(self.grid.rows[row.index]) if cell != ""}
        unused = []
        for i in sorted((filled | {i for i, heading in enumerate(headings) if heading}) - used.keys()):
            heading = "".join(headings[i : i + 1])
            wanted = self.reading.override("column", heading) if heading else None
            place = self.grid.place(self._header.first_row, i, heading)
            rivals = (each for field, each in self.columns.items() if field.partition(".")[0] not in TEXT_DETAILS)
            twin = next((each for each in rivals if folded(each.heading) == folded(heading)), None)
            if twin and i in filled:
                self.reading.fault(place, f"repeats the heading of column {column_name(twin.position)}; rename one")
            elif wanted and wanted != "ignore" and not _is_a_field(wanted):
                fields = dict.fromkeys([*SPELLINGS[self.kind], *DETAILS.get(self.kind, {}).values()])
                self.reading.fault(place, f"{shown(wanted)} is not one of {listed(fields, 80)}")
            else:
                unused.append(column_name(i, heading))
                self.unused += [] if wanted else [Column(i, heading, None)]
        if unused:
            self.reading.note(self.grid.place(), f"columns not used: {listed(unused, 50)}")


class Row:
    def __init__(self, table: Table, index: int) -> None:
        self.table, self.index = table, index
        self.is_faulty = False
        self.passed_over: set[str] = set()
        """Where two fields share a column, the one that this row's cell is not."""

    def cell(self, field: str) -> Cell:
        column = self.table.columns.get(field)
        if column is None or field in self.passed_over:
            return ""
        cell = self.table.grid.cell(self.index, column.position)
        is_void = isinstance(cell, str) and cell.lower() in _NO_VALUE and field not in _NAME_FIELDS
        return "" if is_void else cell

    def has(self, *fields: str) -> bool:
        return any(self.cell(field) != "" for field in fields if field in self.table.columns)

    def get(self, field: str, parse: Parser[Value]) -> Value | None:
        if (cell := self.cell(field)) == "":
            return None
        try:
            return read_cell(cell, parse, self.table.columns[field].unit)
        except ValueError as error:
            self.fault(field, error if isinstance(error, Ambiguous) else f"{error}{self.table.hint_for(field)}")
            return None

    def name(self, field: str) -> str | None:
        return self.get(field, name_in)

    def fault(self, field: str, cause: str | ValueError) -> None:
        self.is_faulty = True
        self.table.reading.fault(self.place(field), cause)

    def place(self, field: str = "") -> str:
        if column := self.table.columns.get(field):
            return self.table.grid.place(self.index, column.position, column.heading)
        return self.table.grid.place(self.index)

    def locator(self, columns: Mapping[str, str], default: str = "") -> Callable[[str], str]:
        """Places the fields of a document whose columns go by other names."""

        def locate(field: str) -> str:
            whole = field.partition(".")[0]
            options = columns.get(field), field, whole, *self.table.names_of(whole), default
            return self.place(next((name for name in options if name and name in self.table.columns), ""))

        return locate
