"""A from-to table: sites down the side and along the top."""

from dataclasses import dataclass

from schemas import limits
from schemas.faults import shown
from schemas.formats.reading import Reading, folded
from schemas.formats.tables.asides import is_remark, is_total
from schemas.formats.tables.grid import Cell, Grid, as_text
from schemas.formats.tables.headings import unit_in
from schemas.formats.tables.numbers import Numbers
from schemas.formats.tables.table import HEADER_WITHIN_ROWS, name_in, note_title, read_cell

_SHORTEST_DIAGONAL = 3
_ORIGINS = {"from", "origin", "origins"}


@dataclass(frozen=True)
class Corner:
    row: int
    column: int
    diagonal: int = 0
    """How many names run down from here, where they stand on the diagonal as in a road atlas."""

    def caption(self, grid: Grid) -> str:
        """The title and the corner's own cell, which may say what the figures are."""
        above = [cell for row in grid.filled if row < self.row for cell in grid.rows[row][:5]]
        return " ".join(as_text(cell) for cell in [*above, "" if self.diagonal else grid.cell(self.row, self.column)])


def corner_of(grid: Grid) -> Corner | None:
    """Of the first row that reaches as far to the right as those below it."""
    rows = grid.filled[:HEADER_WITHIN_ROWS]
    spans = [[i for i, cell in enumerate(grid.rows[row]) if cell != ""] for row in rows]
    if corner := _atop_a_diagonal(grid, rows) or _beside_a_caption(grid, rows):
        return corner
    for n, row in enumerate(rows[:-1]):
        side = min(span[0] for span in spans[n + 1 : n + 3])
        labels = [i for i in spans[n] if i > side]
        widest = max(span[-1] for span in spans[n + 1 :])
        if labels and labels[0] == side + 1 and (len(labels) > 1 or labels[-1] >= widest):
            return Corner(row, side)
    return None


def _atop_a_diagonal(grid: Grid, rows: list[int]) -> Corner | None:
    """Of the last rows, where each ends in a name, and has one more figure before it than the row above."""
    for top in rows:
        column = next(i for i, cell in enumerate(grid.rows[top]) if cell != "")
        size = 0
        for cells in grid.rows[top:]:
            texts = [as_text(cell) for cell in cells]
            *figures, name = texts[column : column + size + 1] or [""]
            is_alone = not any(texts[:column] + texts[column + size + 1 :])
            if not (is_alone and len(figures) == size and name[:1].isalpha() and all(map(_is_figure, figures))):
                break
            size += 1
        if size >= _SHORTEST_DIAGONAL and top + size - 1 == grid.filled[-1]:
            return Corner(top, column, size)
    return None


def _is_figure(text: str) -> bool:
    return not text[:1].isalpha()


def _beside_a_caption(grid: Grid, rows: list[int]) -> Corner | None:
    for n, row in enumerate(rows[:-1]):
        if _is_captioned(grid, rows[n + 1 :]) and is_square(grid, Corner(row, 1)):
            return Corner(row, 1)
    return None


def _is_captioned(grid: Grid, body: list[int]) -> bool:
    """Whether the first column only says, once or in a merged cell, that the sites in the second are the origins."""
    captions = {folded(as_text(grid.cell(row, 0))) for row in body if grid.cell(row, 1) != ""} - {""}
    return len(captions) == 1 and captions <= _ORIGINS


def is_square(grid: Grid, corner: Corner) -> bool:
    """Whether the names along the top also run down the side."""
    if corner.diagonal:
        return True
    top = {as_text(cell).lower() for cell in grid.rows[corner.row][corner.column + 1 :]} - {""}
    side = {as_text(grid.cell(row, corner.column)).lower() for row in grid.filled if row > corner.row}
    return 2 * len(top & side) >= len(top) > 1


class Matrix:
    def __init__(self, grid: Grid, kind: str, corner: Corner, reading: Reading) -> None:
        self.grid, self.kind, self._reading = grid, kind, reading
        self.unit = unit_in(corner.caption(grid)) or unit_in(grid.name)
        note_title(grid, corner.row, reading)
        self.corner = corner
        if corner.diagonal:
            self.rows = self._labels(
                {corner.row + i: (corner.row + i, corner.column + i) for i in range(corner.diagonal)}
            )
            self.columns = {row - corner.row + corner.column: name for row, name in self.rows.items()}
        else:
            self._label_sides()
        cells = (grid.cell(row, column) for row in self.rows for column in self.columns)
        self.numbers = Numbers(reading, cells, grid.delimiter)

    def place(self, row: int, column: int) -> str:
        return self.grid.place(row, column, self.columns.get(column, ""))

    def _label_sides(self) -> None:
        grid, corner, reading = self.grid, self.corner, self._reading
        body = [row for row in grid.filled if row > corner.row]
        has_caption = corner.column == 1 and _is_captioned(grid, body)
        for row in [row for row in body if is_remark(grid.rows[row]) or (has_caption and not any(grid.rows[row][1:]))]:
            reading.note(grid.place(row), "is a remark, and was not used")
            body.remove(row)
        filled = {i for row in body for i, cell in enumerate(grid.rows[row]) if cell != ""}
        filled |= {i for i, cell in enumerate(grid.rows[corner.row]) if cell != ""}
        if has_caption:
            filled.discard(0)
        self.columns = self._labels({i: (corner.row, i) for i in sorted(filled - {corner.column})})
        self.rows = self._labels({row: (row, corner.column) for row in body})
        self._pass_over_remarks()

    def _pass_over_remarks(self) -> None:
        """A column of words or the last lines, whose label is not on the other side."""
        grid, top, side = self.grid, set(self.columns.values()), set(self.rows.values())
        for column, name in list(self.columns.items()):
            texts = [] if name in side else [as_text(grid.cell(row, column)) for row in self.rows]
            if any(len(text) > 4 for text in texts) and not any(text[:1].isdigit() for text in texts):
                self._reading.note(grid.place(None, column, name), "holds no figures, and was not used")
                del self.columns[column]
        for row, name in reversed(list(self.rows.items())):
            if name in top or any(grid.cell(row, column) != "" for column in self.columns):
                break
            self._reading.note(grid.place(row), f"{shown(name)} has no figures, and was not used")
            del self.rows[row]

    def _labels(self, positions: dict[int, tuple[int, int]]) -> dict[int, str]:
        if len(positions) > limits.MAX_SITES:
            self._reading.fault(self.grid.place(), f"has more than {limits.MAX_SITES:,} sites along one side")
            self._reading.refuse_faults()
        labels: dict[str, int] = {}
        for index, position in positions.items():
            cell: Cell = self.grid.cell(*position)
            place = self.grid.place(*position)
            try:
                if cell == "":
                    raise ValueError("needs the name of a site, as figures stand in line with it")
                if is_total(cell):
                    self._reading.note(place, "heads totals, which were not used")
                elif labels.setdefault(name := read_cell(cell, name_in, None), index) != index:
                    raise ValueError(f"{shown(name)} is there twice")
            except ValueError as error:
                self._reading.fault(place, error)
        return {index: name for name, index in labels.items()}
