"""Numbers as people write them: with either decimal mark, with groups of thousands, and with units."""

import math
import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from schemas.faults import shown
from schemas.formats.reading import Ambiguous, Reading
from schemas.formats.tables.grid import Cell, as_text

KM_IN_A_MILE = 1.609344
UNITS = {
    spelling: unit
    for unit, spellings in {
        "mi": "mi mile miles mileage",
        "km": "km kms kilometers kilometres",
        "min": "min mins minute minutes",
        "h": "h hr hrs hour hours",
        "s": "sec secs seconds",
        "lb": "lb lbs pounds",
        "kg": "kg kgs kilograms",
        "t": "ton tons tonne tonnes",
        "mph": "mph",
        "kph": "kph kmh km/h",
    }.items()
    for spelling in spellings.split()
}
_MINUTES_IN = {None: 1, "min": 1, "h": 60, "s": 1 / 60}
_EXCEL_DAY_ZERO = datetime.fromisoformat("1899-12-31")
_WRITTEN = re.compile(
    r"([-+]?) ?[$€£]? ?([0-9.,][0-9.,' ]{0,40}?(?:e[-+]?[0-9]{1,3})?) ?(?:[$€£°]|usd|eur|([a-z/]+)\.?)?"
)
_FORMS = {
    "point": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([,' ][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?(e.+)?"),
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}([.' ][0-9]{3})+)(,[0-9]*)?(e.+)?"),
}
_FRACTIONS = {None: "", "point": r"(\.[0-9]+)?", "comma": "(,[0-9]+)?"}
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})


class Numbers:
    """For one table, whose other numbers show what `1,234` means."""

    def __init__(self, reading: Reading, cells: Iterable[Cell], delimiter: str | None = None) -> None:
        self._reading = reading
        self._mark = reading.options.get("decimal") or _mark_shown_by(cells, delimiter)
        # A shortcut for nearly every cell of a large matrix.
        self._plainly_written = re.compile(f"[0-9]{{1,15}}{_FRACTIONS[self._mark]}")

    def plain(self, cell: Cell, _: str | None = None) -> float:
        return self._measured(cell, (), "a number")[0]

    def count(self, cell: Cell, _: str | None = None) -> int:
        number = self.plain(cell)
        if not number.is_integer() or number < 0:
            raise ValueError(f"should be a whole number, 0 or more, not {shown(as_text(cell))}")
        return int(number)

    def degrees(self, cell: Cell, _: str | None = None) -> float:
        """No coordinate has thousands, so either mark is a decimal one."""
        if not isinstance(cell, str):
            return self.plain(cell)
        found = re.fullmatch(r"(.*?)°? ?([NSEW]?)", cell.replace(",", "."))
        number = self.plain(cell) if not found else _value(found[1], "point")
        if number is None:
            raise ValueError(f"{shown(cell)} is not a number of degrees, such as -87.63")
        return -abs(number) if found and found[2] in ("S", "W") else number

    def weight(self, cell: Cell, unit: str | None = None) -> float:
        number, own = self._measured(cell, ("lb", "kg", "t"), "a weight")
        if unit := own or (unit if unit in ("lb", "kg", "t") else None):
            first = self._reading.weight_unit = self._reading.weight_unit or unit
            # Beside kilograms a ton is metric. Beside pounds it may be any of three.
            if {first, unit} == {"kg", "t"}:
                return round(number * 1000 if unit == "t" else number / 1000, 6)
            if first != unit:
                raise ValueError(f"is in {unit}, and other weights are in {first}; use one unit")
        return number

    def distance(self, cell: Cell, unit: str | None = None) -> float:
        number, own = self._measured(cell, ("mi", "km"), "a distance")
        return self._in_fleet_units(number, own or unit)

    def per_distance(self, cell: Cell, unit: str | None = None) -> float:
        """A price, such as `$1.85/mi`."""
        if isinstance(cell, str) and (found := re.fullmatch(r"(.+?) ?(?:/|per) ?(mi|mile|km)", cell.lower())):
            cell, unit = found[1], UNITS[found[2]]
        return round(self.plain(cell) * 1000 / self._in_fleet_units(1000, unit), 6)

    def speed(self, cell: Cell, unit: str | None = None) -> float:
        number, own = self._measured(cell, ("mph", "kph"), "a speed")
        return self._in_fleet_units(number, {"mph": "mi", "kph": "km"}.get(own or unit or ""))

    def minutes(self, cell: Cell, unit: str | None = None) -> float:
        if isinstance(cell, time):
            cell = datetime.combine(_EXCEL_DAY_ZERO, cell)
        if isinstance(cell, datetime) and cell.year <= 1900:
            cell = cell - _EXCEL_DAY_ZERO
        if isinstance(cell, timedelta):
            return round(cell.total_seconds()) / 60
        clock = r"([0-9]{1,4})(?::| ?h ?)([0-5]?[0-9])(?::([0-5][0-9])| ?m| ?min)?"
        if isinstance(cell, str) and (found := re.fullmatch(clock, cell.lower())):
            return 60 * int(found[1]) + int(found[2]) + int(found[3] or 0) / 60
        number, own = self._measured(cell, ("min", "h", "s"), "a duration such as 90, 1:30 or 1.5 h")
        return round(number * _MINUTES_IN.get(own or unit, 1), 6)

    def _in_fleet_units(self, number: float, unit: str | None) -> float:
        if unit not in ("mi", "km"):
            return number
        wanted = self._reading.distance_unit = self._reading.distance_unit or unit
        return number if unit == wanted else round(number * KM_IN_A_MILE ** (1 if unit == "mi" else -1), 3)

    def _measured(self, cell: Cell, units: tuple[str, ...], what: str) -> tuple[float, str | None]:
        if isinstance(cell, float) and math.isfinite(cell):
            return cell, None
        if isinstance(cell, str) and self._plainly_written.fullmatch(cell):
            return float(cell.replace(",", ".")), None
        found = _WRITTEN.fullmatch(cell.lower().translate(_SIGNS)) if isinstance(cell, str) else None
        if found and (not found[3] or UNITS.get(found[3]) in units):
            readings = {mark: _value(found[1] + found[2], mark) for mark in _FORMS}
            values = {value for value in readings.values() if value is not None}
            chosen = self._reading.options.get("decimal")
            if len(values) == 1 and not chosen:
                return values.pop(), UNITS.get(found[3])
            if self._mark and (value := readings[self._mark]) is not None:
                return value, UNITS.get(found[3])
            if len(values) == 2:
                raise Ambiguous(f"{shown(cell)} is {readings['point']:g} or {readings['comma']:g}", "decimal")
            what += f" with a decimal {chosen}" if values else ""
        raise ValueError(f"{shown(as_text(cell))} is not {what}")


def flag(cell: Cell, _: str | None = None) -> bool:
    word = as_text(cell).lower()
    if word not in ("yes", "y", "true", "1", "x", "no", "n", "false", "0"):
        raise ValueError(f"should be yes or no, not {shown(as_text(cell))}")
    return word in ("yes", "y", "true", "1", "x")


def _value(text: str, mark: str) -> float | None:
    text = text.translate(_SIGNS).lower().strip()
    if not _FORMS[mark].fullmatch(text.lstrip("+-")):
        return None
    digits = re.sub("[,' ]", "", text) if mark == "point" else re.sub("[.' ]", "", text).replace(",", ".")
    try:
        return number if math.isfinite(number := float(digits)) else None
    except ValueError:
        return None


def _mark_shown_by(cells: Iterable[Cell], delimiter: str | None) -> str | None:
    shown_marks = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)}:
        if found := _WRITTEN.fullmatch(cell.lower().translate(_SIGNS)):
            fitting = [mark for mark in _FORMS if _value(found[2], mark) is not None]
            shown_marks.update(fitting if len(fitting) == 1 else [])
    if len(shown_marks) == 1:
        return shown_marks.pop()
    # Where the comma is the decimal mark, spreadsheets put semicolons between cells.
    return "point" if delimiter == "," and not shown_marks else None
