"""When a vehicle works: its hours, and its days off."""

import re
from dataclasses import replace
from datetime import timedelta
from functools import partial

from schemas.faults import shown
from schemas.formats.opening_text import weekdays_in
from schemas.formats.reading import Ambiguous
from schemas.formats.shapes.parts import Document, Parts
from schemas.formats.shapes.site_hours import daily_span, on_days, stated_hours
from schemas.formats.shapes.windows import RowWindows
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.table import Row, Table
from schemas.formats.tables.times import DAY, Span, Times

_FORMS = "days off such as 2027-01-12, 2027-01-12 to 2027-01-15, 2027-01-12 08:00 - 12:00 or Sat, Sun"
# A comma before a year, or before a time, belongs to its date.
_BETWEEN = re.compile(r" ?(?:[;|&]|\band\b|,(?! ?(?:\d{4}(?![-/.\d])|\d\d?(?::\d\d| ?[ap]m)))) ?")
_WEEKDAY_OF_A_DATE = re.compile(r"\b((?:mo|tu|we|th|fr|sa|su)[a-z]*), (?=\d|jan|feb|ma|apr|ju|aug|sep|oct|nov|dec)")
_NAMED_DAYS = re.compile(r"([a-z]+\.? \d\d?) ?(?:to|[-\u2013]) ?([a-z]+\.? \d\d?)")
_DAYS_OF_A_MONTH = (
    (re.compile(rf"{_NAMED_DAYS.pattern}(,? \d{{4}})"), r"\1\3 to \2\3"),
    (re.compile(r"([a-z]{3,9}\.?) (\d\d?) ?[-\u2013] ?(\d\d?)(,? \d{4}|)"), r"\1 \2\4 to \1 \3\4"),
    (re.compile(r"(\d\d?) ?[-\u2013] ?(\d\d?) ([a-z]{3,9}\.?(?: \d{4})?)"), r"\1 \3 to \2 \3"),
)


class WorkingTimes:
    def __init__(self, table: Table, parts: Parts) -> None:
        self._parts = parts
        self._times = Times(parts.reading, table.cells(["off"]), parts.start.date())
        self._has_shifts = {"opens", "closes"} <= table.columns.keys()
        if self._has_shifts:
            table.note("opens", "and the shift's end give the vehicle's hours, within which each route lies")
        else:
            table.note_unused(["opens", "closes"], "a vehicle's hours need both Shift start and Shift end")

    def of(self, row: Row) -> Document:
        hours = self._hours(row)
        weekdays, spans = row.get("off", self._days_off) or (None, [])
        if weekdays:
            hours = f"{hours or '24/7'}; {weekdays} off"
        windows = RowWindows(row, self._times, self._parts)
        off = [windows.resolved(span, self._parts.start, ("off", "off")) for span in spans]
        return {"hours": hours, "off": off or None}

    def _hours(self, row: Row) -> str | None:
        if not (self._has_shifts and row.has("opens", "closes")):
            return stated_hours(row) if row.has("hours") else row.get("days", lambda *_: on_days("00:00-24:00", row))
        field = "closes" if row.has("closes") else "opens"
        if row.has("hours"):
            row.fault(field, f"gives the same hours as column {row.table.columns['hours'].heading}")
        return row.get(field, partial(self._shift, row))

    def _shift(self, row: Row, *_: object) -> str:
        if not (span := daily_span(row, self._times)):
            raise ValueError("a shift needs a start and an end that are times of day, such as 06:00 and 14:30")
        return on_days(span, row)

    def _days_off(self, cell: Cell, _: str | None) -> tuple[str | None, list[Span]]:
        """The days of every week, and the dated spans."""
        if not isinstance(cell, str):
            return None, [self._dated(cell)]
        text = _WEEKDAY_OF_A_DATE.sub(r"\1 ", cell.lower())
        pieces = [piece for piece in _BETWEEN.split(text) if piece and piece != "no"]
        weekly = [piece for piece in pieces if weekdays_in(piece)]
        return weekdays_in(",".join(weekly)), [self._dated(piece) for piece in pieces if piece not in weekly]

    def _dated(self, cell: Cell) -> Span:
        written = as_text(cell)
        for form, in_full in _DAYS_OF_A_MONTH:
            cell = found.expand(in_full) if isinstance(cell, str) and (found := form.fullmatch(cell)) else cell
        if isinstance(cell, str):
            cell = re.sub(r"(?<=\d:\d\d)-(?=\d\d?:\d\d)", " - ", cell)
        try:
            # A span would take the days of `Jan 12 to Jan 14` for hours.
            ends = _NAMED_DAYS.fullmatch(cell) if isinstance(cell, str) else None
            opens, closes = map(self._times.when, ends.groups()) if ends else self._times.span(cell) or (None, None)
        except Ambiguous:
            raise
        except ValueError:
            opens = closes = None
        if opens and opens == closes and opens.clock == timedelta():
            opens = closes = replace(opens, clock=None)
        first = opens or closes
        is_instant = opens and opens == closes and opens.clock is not None
        lacks_day = opens and closes and not closes.day and (opens.clock is None or closes.clock is None)
        if not (first and first.day) or is_instant or lacks_day:
            raise ValueError(f"{shown(written)} is not {_FORMS}")
        # A whole day runs to midnight, so that no minute is left between two of them.
        return opens, replace(closes, clock=DAY) if closes and closes.clock is None else closes
