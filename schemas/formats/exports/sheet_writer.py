"""Printable tables in a workbook. Every cell is written by its type, so text never becomes a formula or a link."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from xlsxwriter import Workbook

from schemas.formats.display.colours import FAINT, INK

Cell = str | float | datetime | None

_LINE_POINTS, _TALLEST_ROW_POINTS = 15, 409
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


class Column(NamedTuple):
    heading: str
    width: int
    number_format: str = ""
    """Empty for a column of text."""


class Book:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[tuple[str, object], ...], object] = {}

    def style(self, **properties: object) -> object:
        key = tuple(properties.items())
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format({"valign": "top"} | properties)
        return self._styles[key]


class Sheet:
    def __init__(self, book: Book, name: str, title: str, subtitle: str) -> None:
        self._book, self._sheet = book, book.workbook.add_worksheet(name)
        self._sheet.set_landscape()
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_footer("&L&A&RPage &P of &N")
        self._sheet.set_row(0, 22)
        self._write(0, 0, title, book.style(bold=True, font_size=15))
        self._write(1, 0, subtitle, book.style(font_color=FAINT))

    def table(self, columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> None:
        style, top = self._book.style, 3
        for place, column in enumerate(columns):
            self._sheet.set_column(place, place, column.width)
            side = "right" if column.number_format else "left"
            look = style(bold=True, font_color="white", bg_color=INK, align=side, indent=1)
            self._write(top, place, column.heading, look)
        self._sheet.freeze_panes(top + 1, 0)
        self._sheet.repeat_rows(top)
        for row, cells in enumerate(rows, top + 1):
            for place, (column, cell) in enumerate(zip(columns, cells, strict=True)):
                # The text format keeps a name from becoming a formula when someone edits its cell.
                shown_as = "@" if isinstance(cell, str) else column.number_format
                side = "right" if column.number_format else "left"
                self._write(
                    row, place, cell, style(num_format=shown_as, align=side, indent=1, text_wrap=True, bottom=4)
                )
            # Viewers differ in whether they fit a row to its text.
            lines = max(_lines(cell, column.width) for column, cell in zip(columns, cells, strict=True))
            self._sheet.set_row(row, min(_LINE_POINTS * lines + 2, _TALLEST_ROW_POINTS))

    def _write(self, row: int, column: int, cell: Cell, style: object) -> None:
        if cell is None or cell == "":
            self._sheet.write_blank(row, column, None, style)
        elif isinstance(cell, datetime):
            self._sheet.write_datetime(row, column, cell.replace(tzinfo=None), style)
        elif isinstance(cell, str):
            self._sheet.write_string(row, column, _NOT_XML.sub("\ufffd", cell), style)
        else:
            self._sheet.write_number(row, column, cell, style)


def _lines(cell: Cell, width: int) -> int:
    if not isinstance(cell, str):
        return 1
    return sum(math.ceil(len(line) / (width - 2)) or 1 for line in cell.split("\n"))
