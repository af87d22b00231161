"""A table's columns on hours of service. A misread clock makes a plan illegal, so any doubt is a fault."""

import re
from contextlib import suppress
from difflib import get_close_matches
from functools import partial

from schemas.faults import shown
from schemas.formats.hours_text import rule_named
from schemas.formats.reading import folded
from schemas.formats.shapes.parts import Document
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.headings import CLOCKS, SPELLINGS, keys_of, unit_in, words_of
from schemas.formats.tables.table import Column, Row, Table, name_in

# A number up to this may be hours. The cycle is a team's.
_MOST_HOURS = {"drive": 11, "shift": 14, "break": 8, "cycle": 140}
_LEFT = {"left", "remaining", "available", "clock", "clocks", "until", "till", "to"}
_SPENT = {"used", "spent", "elapsed", "worked", "driven"}
_OTHER_MATTERS = {"driver", "drivers", "length", "max", "limit", "start", "end"}
_CLOCK_SPELLED = {spelling: clock for clock in CLOCKS for spelling in SPELLINGS["vehicles"][clock]}
_IGNORE = "--set 'column.{}=ignore' passes it over"


def rule_in(cell: Cell, _: str | None = None) -> str | None:
    """A dash says nothing, whereas `none` says that no rule applies."""
    return rule_named(text) if (text := name_in(cell)).strip("-\u2013\u2014") else None


class ClockColumns:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns = {clock: table.columns[clock] for clock in CLOCKS if clock in table.columns}
        if [folded(column.heading) for column in self._columns.values()] == ["shift"]:
            table.note_unused(["shift"], "if it is the time left on the shift clock, head it Shift left")
            self._columns = {}
        for clock, column in self._columns.items():
            words = set(words_of(column.heading))
            if words & _SPENT:
                self._refuse(column, f"gives time used, and the {clock} clock is the time left")
            elif not words & _LEFT:
                table.reading.note(self._place(column), f"is taken as the time left on the {clock} clock")
        for column in table.unused:
            self._refuse_near_miss(column)
        self._in_minutes = {
            clock
            for clock in self._columns
            if any((self._bare(cell) or 0) > _MOST_HOURS[clock] for cell in table.cells([clock]))
        }

    def of(self, row: Row) -> Document | None:
        clocks = {clock: row.get(clock, partial(self._minutes, clock)) for clock in self._columns}
        return {clock: left for clock, left in clocks.items() if left is not None} or None

    def _minutes(self, clock: str, cell: Cell, unit: str | None) -> float:
        heading, text = self._columns[clock].heading, as_text(cell)
        # The hours in `Cycle (70 hr)` name the clock, and say nothing of its unit.
        if unit == unit_in(heading):
            unit = unit_in(re.sub(r"\d+\W?[^\W\d]+", "", heading))
        left = self._table.numbers.minutes(cell, unit)
        if left < 0:
            raise ValueError(f"{shown(text)} is negative; give 0 for a clock that has run out")
        may_be_hours = self._bare(cell) and left <= _MOST_HOURS[clock] and unit not in ("h", "min", "s")
        if may_be_hours and not (clock in self._in_minutes and left.is_integer()):
            raise ValueError(f"{shown(text)} may be hours or minutes; end the heading in (hours) or (minutes)")
        return left

    def _bare(self, cell: Cell) -> float | None:
        with suppress(ValueError):
            return self._table.numbers.plain(cell)
        return None

    def _refuse_near_miss(self, column: Column) -> None:
        """Passing over a clock would leave it full."""
        words, grid = words_of(column.heading), self._table.grid
        cells = [as_text(grid.cell(row.index, column.position)) for row in self._table.rows]
        if _OTHER_MATTERS.intersection(words) or not any(cell[:1].isdigit() for cell in cells):
            return
        keys = keys_of(" ".join(word for word in words if word not in _SPENT))
        for spelling in (close for key in keys for close in get_close_matches(key, _CLOCK_SPELLED, 1, 0.8)):
            if (clock := _CLOCK_SPELLED[spelling]) not in self._columns:
                doubt = "gives time used, and a clock is the time left" if _SPENT.intersection(words) else "is no clock"
                self._refuse(column, f"{doubt}; did you mean '{clock.title()} left'?")
            return

    def _refuse(self, column: Column, cause: str) -> None:
        self._table.reading.fault(self._place(column), f"{cause} ({_IGNORE.format(column.heading[:40])})")

    def _place(self, column: Column) -> str:
        return self._table.grid.place(None, column.position, column.heading)
