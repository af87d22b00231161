"""What each sheet or file holds, by its name and its headings."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from schemas.faults import BadInput, shown
from schemas.formats.reading import File, Reading, folded, listed
from schemas.formats.tables.asides import second_header
from schemas.formats.tables.csv_text import csv_grid
from schemas.formats.tables.details import TEXT_DETAILS, detail_named
from schemas.formats.tables.grid import Grid, as_text
from schemas.formats.tables.headings import KINDS, kind_named_by, words_of
from schemas.formats.tables.matrix import Matrix, corner_of, is_square
from schemas.formats.tables.table import Header, Table, best_header
from schemas.formats.tables.workbook import is_workbook, workbook_grids

_MATRIX_KINDS = "distances", "minutes", "loads"
_LIST_OF = {"distances": "lanes", "minutes": "lanes", "loads": "orders"}
_NEEDS = {
    "sites": [{"id"}],
    "lanes": [{"from"}, {"to"}, {"distance", "minutes"}],
    "schedule": [{"to"}, {"departure", "departure_day"}],
    "orders": [{"from", "to", "from_zip", "to_zip", "zip", "lat", "x"}],
    "vehicles": [{"id"}],
}
_USUAL_COLUMNS = {
    "sites": "id",
    "lanes": "from, to and distance",
    "schedule": "destination and departure",
    "orders": "from or to",
    "vehicles": "id",
}
_SECOND_TABLE = "starts another table; give each table a sheet or a file of its own"
# A sheet's name outweighs one heading, and not two.
_NAME_WEIGHT = 1.5


@dataclass
class Sheets:
    tables: list[Table] = field(default_factory=list)
    matrices: list[Matrix] = field(default_factory=list)

    def of(self, *kinds: str) -> list[Table]:
        """Lanes with a count of loads are orders too."""
        return [
            table
            for table in self.tables
            if table.kind in kinds or ("orders" in kinds and table.kind == "lanes" and "quantity" in table.columns)
        ]

    @property
    def has_orders(self) -> bool:
        return bool(self.of("orders", "schedule")) or any(matrix.kind == "loads" for matrix in self.matrices)


def grids_of(files: Sequence[File], reading: Reading) -> list[Grid]:
    grids = []
    for file in files:
        try:
            own = workbook_grids(file, reading) if is_workbook(file) else [csv_grid(file, reading)]
        except BadInput as error:
            for fault in error.faults:
                reading.fault(fault.place, fault.cause)
            continue
        grids += [grid for grid in own if grid.filled]
        if not any(grid.filled for grid in own):
            reading.fault(file.name, "is empty")
    # What an unread file holds would be reported as missing in the others.
    if reading.has_faults:
        reading.refuse_faults()
    return grids


def sorted_sheets(grids: Sequence[Grid], reading: Reading) -> Sheets:
    sheets = Sheets()
    # A sheet named Stops may list sites, orders, or the stops of other sheets' orders, so it is judged last.
    found = {i: _recognized(grid, reading) for i, grid in enumerate(grids) if not _may_be_via(grid, reading)}
    tables = [each for each in found.values() if isinstance(each, Table)]
    orders = {as_text(cell) for table in Sheets(tables).of("orders") for cell in table.cells(["id"])} - {""}
    for i, grid in enumerate(grids):
        match found[i] if i in found else _via_or_other(grid, orders, reading):
            case Table() as table:
                sheets.tables.append(table)
            case Matrix() as matrix:
                sheets.matrices.append(matrix)
    return sheets


def _may_be_via(grid: Grid, reading: Reading) -> bool:
    told = reading.override("sheet", grid.name)
    return told == "via" if told else not {"via", "stops"}.isdisjoint(words_of(grid.name))


def _via_or_other(grid: Grid, orders: Collection[str], reading: Reading) -> Table | Matrix | None:
    header, is_told = best_header(grid, "via", reading), bool(reading.override("sheet", grid.name))
    if header and {"order", "site"} <= header.columns.keys():
        named = (as_text(grid.cell(row, header.columns["order"].position)) for row in grid.filled)
        if is_told or folded(grid.name) in ("via", "viastops") or any(name in orders for name in named):
            return Table(grid, "via", header, reading)
    elif is_told:
        reading.fault(grid.place(), "has no header with the columns of stops on the way (order and site)")
        return None
    return _recognized(grid, reading)


def _recognized(grid: Grid, reading: Reading) -> Table | Matrix | None:
    told = reading.override("sheet", grid.name)
    named = told or kind_named_by(grid.name)
    option = f"--set {f'sheet.{grid.name}=KIND'!r}"
    if told and told not in KINDS:
        reading.fault(option, f"KIND is one of {listed(KINDS)}, not {shown(told)}")
        return None
    if named == "ignore":
        reading.note(grid.place(), "was not used")
        return None
    corner = corner_of(grid)
    is_matrix = corner is not None and is_square(grid, corner)
    hinted = _LIST_OF.get(named or "", named)
    if not is_matrix and (row := second_header(grid)) is not None:
        reading.fault(grid.place(row), _SECOND_TABLE)
        return None
    if not is_matrix and (found := _best_list(grid, [hinted] if told else _NEEDS, hinted, reading)):
        listing, header = found
        if (column := _table_beside(grid, header)) is not None:
            reading.fault(grid.place(header.last_row, column, header.headings[column]), _SECOND_TABLE)
            return None
        if listing == "lanes" and not told:
            header = _with_loads(header, best_header(grid, "orders", reading))
        return Table(grid, listing, header, reading)
    kind = named if named in _MATRIX_KINDS else kind_named_by(corner.caption(grid)) if corner else None
    if corner and kind in _MATRIX_KINDS:
        return Matrix(grid, kind, corner, reading)
    if is_matrix:
        reading.fault(grid.place(), f"is a from-to table: give {option}, where KIND is distances, minutes or loads")
    elif hinted in _NEEDS:
        wanted = _USUAL_COLUMNS[hinted]
        cause = f"has no header with the columns of {hinted} ({wanted}); --set column.HEADING=FIELD names a column"
        reading.fault(grid.place(), cause)
    elif grid.is_sheet and all(len(grid.rows[row]) - grid.rows[row].count("") < 2 for row in grid.filled):
        reading.note(grid.place(), "holds no table, and was not used")
    else:
        reading.fault(grid.place(), f"has no known header: give {option}, where KIND is one of {listed(KINDS)}")
    return None


def _table_beside(grid: Grid, header: Header) -> int | None:
    """The column that lists the sites of both ends, past an empty one. Its rows have nothing to do with theirs."""
    if not {"from", "to"} <= header.columns.keys() or all(header.headings):
        return None
    body = [row for row in grid.filled if row > header.last_row]
    values = [{grid.cell(row, i) for row in body} - {""} for i in range(len(header.headings))]
    origin, destination = header.columns["from"].position, header.columns["to"].position
    gaps = [i for i, heading in enumerate(header.headings) if not heading and not values[i]]
    for i, names in enumerate(values):
        is_apart = any(min(i, end) < gap < max(i, end) for gap in gaps for end in (origin, destination))
        if is_apart and i not in (origin, destination) and names and values[origin] | values[destination] <= names:
            return i
    return None


def _with_loads(lanes: Header, orders: Header | None) -> Header:
    if orders is None or "quantity" not in orders.columns or orders.last_row != lanes.last_row:
        return lanes
    taken = {column.position for column in lanes.columns.values()}
    others = {name: column for name, column in orders.columns.items() if column.position not in taken}
    return replace(lanes, columns=others | lanes.columns)


def _has_details_beside(header: Header, kind: str, is_named_so: bool) -> bool:
    """As in To, Pallets, PO. With text alone it may as well be a list of contacts."""
    own = {column.position for column in header.columns.values()}
    details = [detail_named(heading, kind, ()) for i, heading in enumerate(header.headings) if heading and i not in own]
    has_figures = any(field and field.partition(".")[0] not in TEXT_DETAILS for field in details)
    return kind in ("orders", "vehicles") and (is_named_so or all(details)) and has_figures


def _best_list(
    grid: Grid, kinds: Collection[str | None], hinted: str | None, reading: Reading
) -> tuple[str, Header] | None:
    best, best_score = None, 1.0
    for kind, needs in _NEEDS.items():
        header = best_header(grid, kind, reading) if kind in kinds else None
        if header and all(fields & header.columns.keys() for fields in needs):
            # One heading among many that are unknown is more likely a site's name in a from-to table.
            is_chance = len(header.columns) == 1 and kind == "orders" and sum(map(bool, header.headings)) > 2
            score = len(header.columns) + _NAME_WEIGHT * (kind == hinted) + (sum(map(bool, header.headings)) == 1) / 2
            if len(header.columns) == 1 and _has_details_beside(header, kind, kind == hinted):
                score, is_chance = score + 1 / 2, False
            if score > best_score and not is_chance:
                best, best_score = (kind, header), score
    return best
