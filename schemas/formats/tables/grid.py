"""A sheet's cells, and the names of places in it."""

import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property


class Unreadable(str):
    """A cell that shows an error such as #REF!, or a formula that was never calculated."""


Cell = str | float | bool | date | datetime | time | timedelta

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


@dataclass
class Grid:
    file: str
    name: str
    rows: list[list[Cell]]
    is_sheet: bool = False
    delimiter: str | None = None

    @cached_property
    def filled(self) -> list[int]:
        """The indexes of the rows that hold anything."""
        return [i for i, row in enumerate(self.rows) if row.count("") < len(row)]

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def place(self, row: int | None = None, column: int | None = None, heading: str = "") -> str:
        parts = [self.file, f"sheet {self.name!r}"] if self.is_sheet else [self.file]
        if row is not None:
            parts.append(f"row {row + 1}")
        if column is not None:
            parts.append(f"column {column_name(column, heading)}")
        return ", ".join(parts)


def column_name(index: int, heading: str = "") -> str:
    letters = ""
    while index >= 0:
        index, letter = divmod(index, 26)
        letters, index = chr(ord("A") + letter) + letters, index - 1
    return f"{letters} ({heading[:40]})" if heading else letters


def cleaned(text: str) -> str:
    """Without what cannot be seen: outer and doubled spaces, line breaks, and the two ways to write an accent."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return " ".join(text.split())


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    return str(cell)
