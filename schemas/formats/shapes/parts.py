"""The sites, orders and vehicles read so far, each with the cells that it came from."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from schemas import limits
from schemas.faults import BadInput, shown, validated
from schemas.formats.reading import Reading, folded, suggestion
from schemas.formats.shapes.sizes import Measures
from schemas.formats.tables.grid import Cell
from schemas.formats.tables.table import Table, name_in
from schemas.formats.tables.times import Times
from schemas.orders import Order
from schemas.places import Site

Document = dict[str, Any]
Locate = Callable[[str], str]

_MOST_SUGGESTIONS = 20


@dataclass
class Entry:
    document: Document
    locate: Locate
    """From a field of the document to its cell."""
    is_faulty: bool = False
    has_own_id: bool = True
    time: str | None = None
    is_stored: bool = False
    """It is part of a running fleet, and no table changes it."""


@dataclass
class Parts:
    reading: Reading
    mode: str
    zone: ZoneInfo
    start: datetime
    """On the clock's face. Times without a date are the first after it."""
    depot: str | None = None
    takes_new_sites: bool = True
    """Without a table of sites, to name one is to have it."""
    sites: dict[str, Entry] = field(default_factory=dict)
    orders: list[Entry] = field(default_factory=list)
    vehicles: list[Entry] = field(default_factory=list)
    site_terms: dict[str, Document] = field(default_factory=dict)
    """Each site's windows, for the orders that have none of their own."""
    has_hours_rule: bool = False
    measures: Measures = field(default_factory=Measures)
    orders_passed_over: set[str] = field(default_factory=set)
    _times: dict[Table, Times] = field(default_factory=dict)
    _features: dict[str, str] = field(default_factory=dict)
    _spellings: dict[str, set[str]] = field(default_factory=dict)
    _made_ids: Counter[str] = field(default_factory=Counter)
    _suggested: int = 0

    def times_of(self, table: Table) -> Times:
        if table not in self._times:
            self._times[table] = table.times(self.start.date())
        return self._times[table]

    def add_site(self, entry: Entry) -> None:
        name = entry.document["id"]
        if earlier := self.sites.get(name):
            self.reading.fault(entry.locate("id"), f"{shown(name)} repeats {earlier.locate('id')}")
            return
        if not self.check(Site, entry):
            entry.document = {"id": name}
        self.sites[name] = entry
        self._spellings.setdefault(_loosely(name), set()).add(name)
        if "name" in entry.document:
            self._spellings.setdefault(f"name:{_loosely(entry.document['name'])}", set()).add(name)

    def known_site(self, name: str) -> str | None:
        """By its id, or else by the one id or name that differs only in case, spacing or leading zeros."""
        if name in self.sites:
            return name
        alike = self._spellings.get(_loosely(name)) or self._spellings.get(f"name:{_loosely(name)}") or set()
        return next(iter(alike)) if len(alike) == 1 else None

    def site(self, name: str, place: str, may_be_new: bool = False) -> str | None:
        if known := self.known_site(name):
            return known
        if may_be_new or self.takes_new_sites or name == self.depot:
            self.add_site(Entry({"id": name}, lambda _: place))
            return name
        self._suggested += 1
        hint = suggestion(name, self.sites) if self._suggested <= _MOST_SUGGESTIONS else ""
        self.reading.fault(place, f"{shown(name)} is not a site of this fleet{hint}")
        return None

    def features(self, cell: Cell, _: str | None = None) -> list[str] | None:
        """`Lift gate` on an order must meet `liftgate` on a truck, so each name keeps one spelling."""
        names = filter(None, map(str.strip, re.split("[,;|]", name_in(cell))))
        spelt = (self._features.setdefault(_loosely(name), name.lower()) for name in names)
        return list(dict.fromkeys(spelt)) or None

    def know_features(self, names: Iterable[str]) -> None:
        for name in names:
            self._features.setdefault(_loosely(name), name)

    def add_order(self, entry: Entry) -> None:
        order = entry.document
        if len(self.orders) >= limits.MAX_ORDERS:
            self.reading.fault(entry.locate(""), f"is past the limit of {limits.MAX_ORDERS:,} orders")
            self.reading.refuse_faults()
        for end, name in ("from", "pickup_window"), ("to", "delivery_window"), ("to", "no_delivery"):
            if name not in order and name in (terms := self.site_terms.get(order.get(end, self.depot) or "", {})):
                order[name] = terms[name]
        if "id" not in order:
            ends = [f"{end}-{order[end]}" for end in ("from", "to") if order.get(end, self.depot) != self.depot]
            name = "-".join(ends)[:180] or "order"
            self._made_ids[name] += 1
            order["id"] = name if self._made_ids[name] == 1 else f"{name}#{self._made_ids[name]}"
            entry.has_own_id = False
        if self.check(Order, entry):
            self.orders.append(entry)

    def check(self, model: type[BaseModel], entry: Entry) -> bool:
        """Reports and removes the fields at fault, so that the rest can be checked against the whole fleet."""
        entry.document = {name: value for name, value in entry.document.items() if value is not None}
        try:
            validated(model, entry.document, {"zone": self.zone})
        except BadInput as error:
            names = [re.split(r"[.\[]", fault.place)[0] for fault in error.faults]
            for name, fault in zip(names, error.faults, strict=True):
                # A cell that could not be read has been reported, and is not missing as well.
                if name in entry.document or not entry.is_faulty:
                    self.reading.fault(*placed(entry.locate, name or _field_in(fault.cause), fault.cause))
            entry.is_faulty = True
            if "id" in names or not all(name in entry.document for name in names):
                return False
            entry.document = {name: value for name, value in entry.document.items() if name not in names}
            return self.check(model, entry)
        return True


def placed(locate: Locate, name: str, cause: str) -> tuple[str, str]:
    """Where the table has no column for the field, the cause names it."""
    place = locate(name)
    is_named = not name or (", column " in place and name != "clocks") or name in cause or cause[:1] in "'\""
    return place, cause if is_named else f"{name} {cause}"


def documents(entries: Iterable[Entry]) -> list[Document]:
    return [entry.document for entry in entries]


def at(place: str) -> Locate:
    return lambda _: place


def _field_in(cause: str) -> str:
    return "zip" if "ZIP" in cause else cause[:3] if cause.startswith(("lat ", "lon ")) else ""


def _loosely(name: str) -> str:
    # Only letters' case and spaces are let go in names with digits: 1-10 is not 11-0.
    if any(map(str.isdigit, name)):
        return name.casefold().replace(" ", "").lstrip("0")
    return folded(name) or name
