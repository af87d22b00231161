"""A fleet's own fields and rules, from a sheet of names and values and from the caller."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple, get_args

from schemas.faults import shown
from schemas.fleet import Figure, Rules
from schemas.formats.hours_text import NO_RULE
from schemas.formats.reading import CHOICES, Reading, folded, suggestion
from schemas.formats.shapes.clocks import rule_in
from schemas.formats.shapes.sizes import Measures, may_be_a_weight, pairs_in
from schemas.formats.tables.asides import is_remark
from schemas.formats.tables.details import capacity_named
from schemas.formats.tables.grid import Cell, Grid, as_text
from schemas.formats.tables.headings import HOURS_OF_SERVICE, keys_of, kind_named_by, unit_in
from schemas.formats.tables.numbers import UNITS, Numbers, flag
from schemas.formats.tables.table import Parser, name_in, read_cell

_OWN = "id", "mode", "method", "timezone", "start", "end", "units", "clock", "progress", "depot", "depots"
PATHS = (
    {name: name for name in _OWN}
    | {name: f"rules.{name}" for name in Rules.model_fields}
    | {"minimize": "goal.minimize", "circuity": "travel.circuity"}
    | {f"limit_{figure}": f"goal.limits.{figure}" for figure in get_args(Figure)}
)
_SYNONYMS = {
    "id": "fleet, fleet id, name, fleet name",
    "timezone": "zone, tz",
    "start": "start time, start date, starts",
    "end": "end time, end date, ends",
    "units": "unit, distance unit",
    "depot": "hub",
    "max_weight": "payload",
    "capacity": "vehicle capacity, truck capacity",
    "cost_per_distance": "cost per mile, cost per km",
    "grace_minutes": "grace period",
    "speed": "average speed, avg speed",
    "max_shift_driving_minutes": "max driving, max driving time, max drive time",
    "max_shift_minutes": "max on duty, max duty, max duty time, shift length",
    "minimize": "goal, minimise",
    "hours_of_service": HOURS_OF_SERVICE,
    "max_routes": "max trips",
    "max_wait_minutes": "max waiting, max waiting time",
    "departure": "departures, depart, leave, departure rule, departure policy, trucks leave",
    "notice_minutes": "notice period, driver notice, drivers notice, min notice, minimum notice, advance notice",
    "firm_minutes": "firm period, firm window, firm horizon, firm before departure",
}
_DEPARTURES = {
    folded(spelling): choice
    for choice, spellings in {
        "early": "early, earliest, leave early, asap, as soon as possible, as early as possible",
        "late": "late, latest, leave late, alap, as late as possible, just in time, jit, hold, hold back",
    }.items()
    for spelling in spellings.split(",")
}
_NAMES = (
    {folded(spelling): name for name, spellings in _SYNONYMS.items() for spelling in spellings.split(",")}
    | {folded(re.sub("_minutes$", end, name)): name for name in PATHS for end in ("", "time")}
    | {folded(name.removesuffix("_distance")) + end: name for name in PATHS for end in ("miles", "km") if "max" in name}
    | {folded(spelling): name for name, path in PATHS.items() for spelling in (name, path)}
)
_OPTIONS = {folded(name) for name in (*CHOICES, "encoding")}
_HEADINGS = {"setting", "settings", "name", "key", "field", "parameter", "rule", "option"}
_WIDEST_SHEET = 20
_WORDS = "method", "clock", "progress", "minimize", "savings", "selection"


class Setting(NamedTuple):
    cell: Cell
    place: str
    unit: str | None = None
    heading: str = ""


def _name_for(heading: str) -> str | None:
    """One of `PATHS`, or a capacity in one size, such as `capacity.pallets`."""
    if re.search("(?i)max|capacity|limit", heading) and (size := capacity_named(heading)):
        return f"capacity.{size}"
    return next((_NAMES[key] for key in keys_of(heading) if key in _NAMES), None)


def _departure_in(cell: Cell, _: str | None = None) -> str:
    if choice := _DEPARTURES.get(folded(text := as_text(cell))):
        return choice
    hint = "; the time at which the fleet begins is the setting start" if re.search(r"\d", text) else ""
    raise ValueError(f"should be early or late, not {shown(text)}{hint}")


def _pairs(grid: Grid) -> list[tuple[int, int, int]]:
    """For each row: its index, and the columns of its name and its value. A header may put them anywhere."""
    pairs: list[tuple[int, int, int]] = []
    headed = None
    for row in grid.filled:
        words = [folded(as_text(cell)) for cell in grid.rows[row][:_WIDEST_SHEET]]
        if "value" in words and (names := [i for i, word in enumerate(words) if word in _HEADINGS]):
            headed = names[0], words.index("value")
        elif headed and grid.cell(row, headed[0]) != "":
            pairs.append((row, *headed))
        else:
            first = next(i for i, cell in enumerate(grid.rows[row]) if cell != "")
            pairs.append((row, first, first + 1))
    return pairs


def holds_settings(grid: Grid, reading: Reading) -> bool:
    if kind := reading.override("sheet", grid.name) or kind_named_by(grid.name) == "settings":
        return kind in ("settings", True)
    pairs = _pairs(grid) if len(grid.filled) <= 2 * len(PATHS) else []
    known = {_name_for(as_text(grid.cell(row, column))) for row, column, _ in pairs}
    return len(known - {None, "id", "depot", "depots"}) >= 2


class Settings:
    def __init__(self, grids: Sequence[Grid], reading: Reading) -> None:
        self._reading = reading
        self.measures = Measures()
        self.given: dict[str, Setting] = {}
        for grid in grids:
            self._read(grid)
        delimiter = grids[0].delimiter if grids else None
        self._numbers = Numbers(reading, (each.cell for each in self.given.values()), delimiter)
        self._typed = Numbers(reading, (), ",")
        self._from_caller = set()
        for heading, value in reading.settings.items():
            if name := self._known(heading, value.strip(), f"--set {heading}"):
                self.given[name] = Setting(value.strip(), f"--set {heading}", unit_in(heading), heading)
                self._from_caller.add(name)

    def get(self, name: str, parse: Parser[Any]) -> Any:
        if (setting := self.given.get(name)) is None or setting.cell == "":
            return None
        try:
            return read_cell(setting.cell, parse, setting.unit)
        except ValueError as error:
            self._reading.fault(setting.place, error)
            return None

    def document(self) -> dict[str, Any]:
        """All but the times, which need the zone."""
        document: dict[str, Any] = {}
        for name, path in PATHS.items():
            if name not in ("start", "end", "capacity") and (value := self.get(name, self._parser(name))) is not None:
                *outer, field = path.split(".")
                part = document
                for step in outer:
                    part = part.setdefault(step, {})
                part[field] = None if (name, value) == ("hours_of_service", NO_RULE) else value
                if name == "units":
                    self._reading.distance_unit = value
        if capacity := self._capacity():
            document.setdefault("rules", {})["capacity"] = capacity
        return document

    def sizes_that_may_be_weights(self) -> dict[str, Setting]:
        named = {name.partition(".")[2]: each for name, each in self.given.items() if name.startswith("capacity.")}
        return {size: setting for size, setting in named.items() if may_be_a_weight(setting.heading)}

    def _capacity(self) -> dict[str, float]:
        capacity: dict[str, float] = {}
        for name in sorted(self.given, key=self._from_caller.__contains__):
            numbers, (field, _, size) = self._numbers_for(name), name.partition(".")
            if field == "capacity":
                one = partial(self.measures.one, numbers, size, self.given[name].heading)
                capacity |= self.get(name, one if size else partial(self.measures.several, numbers)) or {}
        return capacity

    def _numbers_for(self, name: str) -> Numbers:
        return self._typed if name in self._from_caller else self._numbers

    def _parser(self, name: str) -> Parser[Any]:
        numbers = self._numbers_for(name)
        special: dict[str, Parser[Any]] = {
            "mode": lambda cell, _: folded(as_text(cell)),
            "units": lambda cell, _: UNITS.get(as_text(cell).lower(), as_text(cell)),
            "homes": lambda cell, _: re.split(" ?[,;] ?", as_text(cell)),
            "depots": lambda cell, _: re.split(" ?; ?" if ";" in name_in(cell) else " ?, ?", as_text(cell).strip(";")),
            "cost_per_distance": numbers.per_distance,
            "relays": flag,
            "departure": _departure_in,
            "hours_of_service": rule_in,
            "max_routes": numbers.count,
            "speed": numbers.speed,
            "max_weight": numbers.weight,
        }
        if name in special:
            return special[name]
        if name in _WORDS:
            return lambda cell, _: re.sub("[ -]", "_", as_text(cell).lower())
        if name in _OWN:
            return name_in
        is_distance = name.startswith("max") and name.endswith("distance")
        return numbers.minutes if name.endswith("minutes") else numbers.distance if is_distance else numbers.plain

    def _read(self, grid: Grid) -> None:
        halves: dict[str, Cell] = {}
        for row, column, value_column in _pairs(grid):
            heading, value = as_text(grid.cell(row, column)), grid.cell(row, value_column)
            place = grid.place(row, value_column, heading)
            is_option = folded(heading) in _OPTIONS or heading.startswith(("sheet.", "column."))
            if value == "" or is_remark(grid.rows[row]):
                self._reading.note(grid.place(row), f"{shown(heading)} sets nothing, and was not used")
            elif is_option:
                self._reading.take_option(heading, as_text(value), place)
            elif name := self._known(heading, value, grid.place(row, column)):
                halves[folded(heading)] = value
                if folded(heading) in (pair := (f"{name}date", f"{name}time")) and halves.keys() >= set(pair):
                    day, clock = (halves.pop(half) for half in pair)
                    value = f"{day.date() if isinstance(day, datetime) else as_text(day)} {as_text(clock)}"
                elif name in self.given:
                    self._reading.fault(place, f"repeats {self.given[name].place}")
                self.given[name] = Setting(value, place, unit_in(heading), heading)
                if (beside := as_text(grid.cell(row, value_column + 1))).lower() in UNITS:
                    self.given[name] = Setting(value, place, UNITS[beside.lower()], heading)
                elif grid.delimiter == "," and beside.isdigit():
                    self._reading.fault(place, "is cut in two; put quotes around a value that holds ','")

    def _known(self, heading: str, value: Cell, place: str) -> str | None:
        if (name := _name_for(heading)) is None:
            hint = suggestion(heading.lower(), [*PATHS, *CHOICES, "encoding"])
            self._reading.fault(place, f"{shown(heading)} is not a setting{hint}")
        # A capacity that names no size is a weight.
        return "max_weight" if name == "capacity" and not pairs_in(value) else name
