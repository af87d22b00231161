"""Distances and driving times from matrices, full or triangular, and from lists of lanes."""

from collections.abc import Callable
from typing import NamedTuple

from schemas import limits
from schemas.faults import shown
from schemas.formats.reading import listed
from schemas.formats.shapes.orders import BLANKS
from schemas.formats.shapes.parts import Document, Parts
from schemas.formats.shapes.sites import end_name
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.matrix import Matrix
from schemas.formats.tables.numbers import flag
from schemas.formats.tables.table import Table, read_cell

Pair = tuple[str, str]
Figures = dict[str, dict[str, float | None]]

_NO_ROAD = {"none", "null", "inf", "no road", "\u221e"} | BLANKS


class Road(NamedTuple):
    distance: float | None
    minutes: float | None
    place: str


class RoadBook:
    """A schedule's trips stand over lanes, and lanes over a matrix."""

    def __init__(self, parts: Parts) -> None:
        self._parts, self._reading = parts, parts.reading
        self._matrices: dict[str, Figures] = {}
        self._lanes: dict[Pair, Road] = {}
        self.trips: dict[Pair, Road] = {}
        self.twins: dict[str, str] = {}
        self.place = ""
        self._labels: dict[str, tuple[Matrix, dict[int, str], dict[int, str]]] = {}

    def place_of(self, leg: Pair, figure: str) -> str:
        """The row or cell that gave a leg's `distance` or `minutes`."""
        if (road := (self._lanes | self.trips).get(leg)) and getattr(road, figure) is not None:
            return road.place
        if labels := self._labels.get("distances" if figure == "distance" else figure):
            matrix, rows, columns = labels
            row_of, column_of = ({name: i for i, name in side.items()} for side in (rows, columns))
            cells = [(row_of[a], column_of[b]) for a, b in (leg, leg[::-1]) if a in row_of and b in column_of]
            return next((matrix.place(*cell) for cell in cells if matrix.grid.cell(*cell) != ""), matrix.grid.place())
        return self.place

    def read_matrix(self, matrix: Matrix) -> None:
        grid, corner, parts = matrix.grid, matrix.corner, self._parts
        if matrix.kind in self._matrices:
            self._reading.fault(grid.place(), f"is a second table of {matrix.kind}; keep one")
            return
        self.place = grid.place() if matrix.kind == "distances" else self.place or grid.place()
        before = set(parts.sites)
        rows = {i: parts.site(name, grid.place(i, corner.column), True) or name for i, name in matrix.rows.items()}
        columns = {i: parts.site(name, grid.place(corner.row, i), True) or name for i, name in matrix.columns.items()}
        if not parts.takes_new_sites and (added := [name for name in parts.sites if name not in before]):
            self._reading.note(grid.place(), f"adds sites that no other table lists: {listed(added)}")
        parse = _bounded(matrix.kind, matrix.numbers.distance if matrix.kind == "distances" else matrix.numbers.minutes)
        figures: Figures = {name: {} for name in [*columns.values(), *rows.values()]}
        for row, origin in rows.items():
            for column, destination in columns.items():
                if origin != destination and (cell := grid.cell(row, column)) != "":
                    try:
                        figures[origin][destination] = read_cell(cell, parse, matrix.unit)
                    except ValueError as error:
                        self._reading.fault(matrix.place(row, column), error)
                        figures[origin][destination] = None
        self._matrices[matrix.kind], self._labels[matrix.kind] = figures, (matrix, rows, columns)
        if _mirror_triangle(figures, [*dict.fromkeys(rows.values())], [*dict.fromkeys(columns.values())]):
            self._reading.note(grid.place(), "is a triangle, so each figure holds both ways")
        else:
            self._report_misspelling(matrix, rows, columns)
        if empty := sum(len(figures) - 1 - len(row) for row in figures.values()):
            meaning = "have no road" if matrix.kind == "distances" else "are driven at the fleet's speed"
            self._reading.note(grid.place(), f"the pairs of sites without a figure ({empty:,}) {meaning}")

    def _report_misspelling(self, matrix: Matrix, rows: dict[int, str], columns: dict[int, str]) -> None:
        """In a square table, a name that is on one side only would make two half sites."""
        top, side = set(columns.values()), set(rows.values())
        if len(top) == len(side) and top & side:
            for row, name in rows.items():
                if name not in top:
                    cause = f"{shown(name)} is not along the top, which has {listed(map(shown, sorted(top - side)))}"
                    self._reading.fault(matrix.grid.place(row, matrix.corner.column), cause)

    def read_lanes(self, table: Table) -> None:
        self.place = self.place or table.grid.place()
        distance, minutes = _bounded("distances", table.numbers.distance), _bounded("minutes", table.numbers.minutes)
        returns: dict[Pair, Road] = {}
        has_direction = table.columns.keys() & {"both_ways", "one_way"} or "lanes" in self._reading.options
        for row in table.rows:
            names = {end: end_name(row, end, self._parts) for end in ("from", "to")}
            ends = [self._parts.site(name, row.place(end)) for end, name in names.items() if name]
            road = Road(row.get("distance", distance), row.get("minutes", minutes), row.place())
            for field in "from", "to", "distance":
                if field in table.columns and table.grid.cell(row.index, table.columns[field].position) == "":
                    row.fault(field, "is empty")
            is_two_way = self._reading.options.get("lanes") != "one_way" and not row.get("one_way", flag)
            if "both_ways" in table.columns:
                is_two_way = bool(row.get("both_ways", flag))
            if len(ends) < 2 or ends[0] is None or ends[1] is None:
                continue
            if (earlier := self._lanes.setdefault((ends[0], ends[1]), road))[:2] != road[:2]:
                row.fault("distance", f"gives other figures for the same lane than {earlier.place}")
            elif earlier is not road:
                self._reading.note(row.place(), f"repeats {earlier.place}")
            if is_two_way:
                returns[ends[1], ends[0]] = road
        if (returns.keys() - self._lanes.keys()) and not has_direction:
            self._reading.note(table.grid.place(), "a lane listed one way runs both ways, unless --set lanes=one_way")
        self._lanes = returns | self._lanes

    def travel(self) -> Document:
        lanes = self._lanes | self.trips
        distances, minutes = self._matrices.get("distances"), self._matrices.get("minutes", {})
        if distances is None:
            if (minutes or lanes) and all(road.distance is None for road in lanes.values()):
                self._reading.fault(self.place, "gives driving times, which need distances beside them")
            if lanes:
                self._report_roadless({end for pair in lanes for end in pair})
            return self._as_lanes(lanes, minutes) if lanes else {}
        self._report_roadless({*distances, *(end for pair in lanes for end in pair)})
        sites = list(self._parts.sites)
        if len(sites) ** 2 > 2 * limits.MAX_CELLS:
            self._reading.fault(self.place, f"{len(sites):,} sites are too many for a matrix; give a list of lanes")
            self._reading.refuse_faults()
        travel: Document = {"sites": sites, "distance": self._square(distances, sites)}
        if minutes or any(road.minutes is not None for road in lanes.values()):
            travel["minutes"] = self._square(minutes, sites)
        position = {name: i for i, name in enumerate(sites)}
        for (origin, destination), road in lanes.items():
            for name, figure in ("distance", road.distance), ("minutes", road.minutes):
                if figure is not None:
                    travel[name][position[origin]][position[destination]] = figure
        return travel

    def _report_roadless(self, reached: set[str]) -> None:
        in_use = {order.document.get(end, self._parts.depot) for order in self._parts.orders for end in ("from", "to")}
        in_use |= {via["site"] for order in self._parts.orders for via in order.document.get("via", ())}
        for name, site in self._parts.sites.items():
            if name not in reached and not site.is_faulty:
                cause = (
                    f"{shown(name)} is missing from {self.place}" if self.place else f"{shown(name)} has no distance"
                )
                (self._reading.fault if name in in_use else self._reading.note)(site.locate("id"), cause)

    def _square(self, figures: Figures, sites: list[str]) -> list[list[float | None]]:
        originals = [self.twins.get(name, name) for name in sites]
        rows = ((origin, figures.get(origin, {})) for origin in originals)
        return [[0 if origin == other else row.get(other) for other in originals] for origin, row in rows]

    def _as_lanes(self, lanes: dict[Pair, Road], minutes: Figures) -> Document:
        for twin, site in self.twins.items():
            for (origin, destination), road in self._lanes.items():
                if site in (origin, destination):
                    lanes.setdefault((twin, destination) if origin == site else (origin, twin), road)
        documents = []
        for (origin, destination), road in lanes.items():
            time = minutes.get(origin, {}).get(destination) if road.minutes is None else road.minutes
            lane = {"from": origin, "to": destination, "distance": road.distance}
            documents.append(lane if time is None else lane | {"minutes": time})
        return {"lanes": documents}


def _bounded(kind: str, parse: Callable[[Cell, str | None], float]) -> Callable[[Cell, str | None], float | None]:
    most = limits.MAX_DISTANCE if kind == "distances" else limits.MAX_MINUTES

    def figure(cell: Cell, unit: str | None) -> float | None:
        if isinstance(cell, str) and cell.lower() in _NO_ROAD:
            return None
        if not 0 <= (number := parse(cell, unit)) <= most:
            raise ValueError(f"should be from 0 to {most:,}, not {shown(as_text(cell))}")
        return number

    return figure


def _mirror_triangle(figures: Figures, rows: list[str], columns: list[str]) -> bool:
    """One half is empty, or filled with dashes or zeros. A triangle may lack its empty first row or column."""
    longer, shorter = (rows, columns) if len(rows) >= len(columns) else (columns, rows)
    orders = [list(dict.fromkeys(names)) for names in (longer + shorter, shorter + longer)]
    for names in [*orders, *(order[::-1] for order in orders)]:
        half = [(names[i], names[j]) for i in range(len(names)) for j in range(i)] if _is_lower(figures, names) else []
        if any(figures[origin].get(destination) for origin, destination in half):
            for origin, destination in half:
                figures[destination].pop(origin, None)
                if destination in figures[origin]:
                    figures[destination][origin] = figures[origin][destination]
            return True
    return False


def _is_lower(figures: Figures, names: list[str]) -> bool:
    return not any(figures[name].get(later) for i, name in enumerate(names) for later in names[i + 1 :])
