"""Sizes and capacities. A size that no capacity names is unlimited, so each measure keeps one name and one unit."""

import re
from collections.abc import Iterable
from functools import partial

from schemas.faults import shown
from schemas.formats.reading import folded
from schemas.formats.tables.details import size_key, volume_unit_in
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.numbers import UNITS, Numbers
from schemas.formats.tables.table import Row

_NAME, _AMOUNT = r"[^\W\d][^=:;|,]*?", r"[\d.,]*\d"
_PAIR = re.compile(rf"(?:({_NAME}) ?[=:] ?({_AMOUNT})|({_AMOUNT}) ?({_NAME}))(?: ?[;|,] ?|$)")
_LONGEST = 500


def pairs_in(cell: Cell) -> list[tuple[str, str]]:
    """Of `pallets=4; cube=210` or `4 pallets`; none for anything else, such as a weight."""
    rest, pairs = cell if isinstance(cell, str) and len(cell) <= _LONGEST else "", []
    while rest:
        found = _PAIR.match(rest)
        if not found or (name := found[1] or found[4]).lower().rstrip(".") in UNITS or re.fullmatch(r"[eE].?\d+", name):
            return []
        pairs.append((name, found[2] or found[3]))
        rest = rest[found.end() :]
    return pairs


class Measures:
    def __init__(self) -> None:
        self._names: list[str] = []
        self._volume_unit: str | None = None

    def know(self, names: Iterable[str]) -> None:
        self._names = list(dict.fromkeys([*self._names, *names]))

    def known(self, name: str) -> str | None:
        alike = (each for each in self._names if size_key(each) == size_key(name))
        return name if name in self._names else next(alike, None)

    def name(self, name: str, heading: str) -> str:
        if unit := volume_unit_in(heading):
            self._volume_unit = self._volume_unit or unit
            if unit != self._volume_unit:
                raise ValueError(f"is in {unit}, and other volumes are in {self._volume_unit}; use one unit")
        if (known := self.known(name)) is None:
            self._names.append(name)
        return known or name

    def one(self, numbers: Numbers, name: str, heading: str, cell: Cell, _: str | None = None) -> dict[str, float]:
        """A cell may repeat its column's measure, as in `4 pallets`."""
        pairs = pairs_in(cell)
        if len(pairs) == 1 and size_key(pairs[0][0]) == size_key(name):
            heading, cell = f"{heading} {pairs[0][0]}", pairs[0][1]
        if (amount := numbers.plain(cell)) < 0:
            raise ValueError(f"{shown(as_text(cell))} is negative")
        return {self.name(name, heading): amount}

    def several(self, numbers: Numbers, cell: Cell, _: str | None = None) -> dict[str, float]:
        if not (pairs := pairs_in(cell)):
            raise ValueError(f"{shown(as_text(cell))} is not sizes such as 'pallets=4; cube=210'")
        sizes = {self.name(name, name): numbers.plain(amount) for name, amount in pairs}
        if len(sizes) < len(pairs):
            raise ValueError(f"{shown(as_text(cell))} gives one measure twice")
        return sizes

    def of(self, row: Row, field: str) -> dict[str, float] | None:
        """`field` is `size` or `capacity`, whose own column may hold a weight instead."""
        numbers, sizes = row.table.detail_numbers, {}
        if field == "size" or pairs_in(row.cell(field)):
            sizes = row.get(field, partial(self.several, numbers)) or {}
        for column, name in row.table.names_of(field).items():
            own = row.get(column, partial(self.one, numbers, name, row.table.columns[column].heading)) or {}
            if twice := own.keys() & sizes.keys():
                row.fault(column, f"gives {shown(twice.pop())} a second time")
            sizes |= own
        return sizes or None


def may_be_a_weight(heading: str) -> bool:
    """Capacity (pallets) limits the weights of a fleet that counts them in pallets."""
    return folded(re.sub(r"[(\[].*", "", heading)).endswith("capacity") and bool(re.search(r"[(\[]", heading))
