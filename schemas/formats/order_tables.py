"""A sheet of new orders for a running fleet, as events whose ids come from their content."""

import hashlib
import json
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from schemas.consistency import event_faults
from schemas.events import Event, NewSite
from schemas.faults import BadInput, InputFault, shown
from schemas.fleet import Fleet, Vehicle
from schemas.formats.reading import File, Reading
from schemas.formats.shapes.orders import read_loads, read_orders
from schemas.formats.shapes.parts import Document, Entry, Locate, Parts, at, placed
from schemas.formats.shapes.settings import holds_settings
from schemas.formats.shapes.site_hours import keep_as_hours, part_hours_from_windows, stated_hours
from schemas.formats.shapes.sites import read_site_work, read_sites
from schemas.formats.shapes.vehicles import read_vehicles
from schemas.formats.shapes.via import read_via
from schemas.formats.tables.grid import Grid, as_text
from schemas.formats.tables.sheets import grids_of, sorted_sheets
from schemas.formats.tables.table import Table
from schemas.orders import Order
from schemas.parsing import parse_event
from schemas.places import Site
from schemas.plausibility import doubts

SOURCE = "hostler-import"
_NO_LANES = "this fleet's distances are given; add it with its lanes by a site.added event"
_BARE_FIELDS = {
    *("from", "to", "quantity", "weight", "pickup_window", "delivery_window", "no_delivery"),
    *("id", "needs", "repeat", "revenue", "answer_by"),
}


@dataclass(frozen=True, slots=True)
class RowEvent:
    document: Document
    locate: Locate
    bare_id: str | None = None
    """The id that the row has without its columns of details. A fleet may hold it so, and must not get it twice."""


@dataclass(frozen=True, slots=True)
class RunningFleet:
    fleet: Fleet
    now: datetime
    added_sites: Sequence[NewSite] = ()
    vehicles: Collection[str] = ()
    orders: Collection[str] = ()
    """The ids of those that are open."""
    sequence: int = 0
    """Of the last event that its plan reflects."""


def events_from_tables(files: Sequence[File], running: RunningFleet, reading: Reading) -> list[RowEvent]:
    """For `checked_events`, once new sites have their lanes."""
    for name in reading.settings:
        reading.fault(f"--set {name}", "is not an option for reading files, and a running fleet keeps its settings")
    grids, fleet = grids_of(files, reading), running.fleet
    parts = _read(grids, running, running.now, reading)
    # `18:30` means another day when the sheet is sent again tomorrow. The id must not, so it is made as of the start.
    timeless = _read(grids, running, fleet.start, reading.without_settings()) if running.now != fleet.start else parts
    same_rows = {(entry.locate("id"), entry.document["id"]): entry.document for entry in timeless.orders}
    known = {site.id for site in [*fleet.sites, *running.added_sites]}
    events = [_event("site.added", site, site.document) for name, site in parts.sites.items() if name not in known]
    vehicles = [entry for entry in parts.vehicles if entry.document["id"] not in running.vehicles]
    for entry in parts.vehicles:
        if entry.document["id"] in running.vehicles and "clocks" in entry.document:
            cause = "was not used: the vehicle is in the fleet already, and a clocks.reported event sets its clocks"
            reading.note(entry.locate("clocks"), cause)
    events += [_event("vehicle.added", entry, entry.document) for entry in vehicles]
    alike: Counter[str] = Counter()
    bare_alike: Counter[str] = Counter()
    changes = reading.options.get("known_orders") == "change"
    for entry in parts.orders:
        if entry.is_faulty:
            continue
        content = same_rows.get((entry.locate("id"), entry.document["id"]), entry.document)
        bare = {name: value for name, value in content.items() if name in _BARE_FIELDS}
        if changes and entry.has_own_id and content["id"] in running.orders:
            events.append(_change(entry, running.sequence))
            continue
        if not entry.has_own_id:
            content, bare = _named_by_content(content, alike), _named_by_content(bare, bare_alike)
            entry.document["id"] = content["id"]
        kind = _type_of(entry.document, fleet)
        events.append(replace(_event(kind, entry, content), bare_id=_identity(kind, bare) if bare != content else None))
    return events


def _named_by_content(content: Document, alike: Counter[str]) -> Document:
    """Its number among the sheet's orders would change with a new row above it."""
    name = content["id"].partition("#")[0]
    alike[digest := _digest(content | {"id": name})] += 1
    return content | {"id": f"{name}-{digest[:6]}" + (f"#{alike[digest]}" if alike[digest] > 1 else "")}


def _change(entry: Entry, sequence: int) -> RowEvent:
    """With the sequence in its id, a row that is changed and later changed back is not taken for a repeat."""
    fields = {name: value for name, value in entry.document.items() if name not in ("id", "repeat")}
    event = _event("order.changed", entry, entry.document | {"after": sequence})
    return replace(event, document=event.document | {"data": {"order": entry.document["id"], **fields}})


def checked_events(rows: Sequence[RowEvent], running: RunningFleet, reading: Reading) -> list[Event]:
    """Finishes the reading."""
    fleet, events = running.fleet, []
    sites = {site.id for site in [*fleet.sites, *running.added_sites]}
    first_rows: dict[tuple[bool, str], RowEvent] = {}
    for row in rows:
        name, kind = _name_of(row), row.document["type"]
        try:
            events.append(parse_event(row.document, fleet.zone))
            faults = list(event_faults(events[-1], fleet, sites, None))
        except BadInput as error:
            faults = error.faults
        if kind == "site.added":
            sites.add(name)
        elif (first := first_rows.setdefault((kind == "vehicle.added", name), row)) is not row:
            faults.append(InputFault("id", f"{shown(name)} repeats {first.locate('id')}"))
        for fault in faults:
            field = fault.place.removeprefix("data").lstrip(".")
            cause = f"{shown(name)} is a new site, and {_NO_LANES}" if field == "lanes" else fault.cause
            reading.fault(*placed(row.locate, "id" if field == "lanes" else field, cause))
    reading.finish()
    _note_doubts(rows, events, running, reading)
    return events


def _name_of(row: RowEvent) -> str:
    return str(row.document["data"].get("id") or row.document["data"]["order"])


def _note_doubts(rows: Sequence[RowEvent], events: Sequence[Event], running: RunningFleet, reading: Reading) -> None:
    """Only on what these rows add."""
    added, fleet = [event.data for event in events], running.fleet
    sites = [*running.added_sites, *(each for each in added if isinstance(each, NewSite))]
    orders = {each.id: each for each in [*added, *fleet.orders] if isinstance(each, Order)}
    vehicles = {each.id: each for each in [*added, *(fleet.vehicles or [])] if isinstance(each, Vehicle)}
    parts = {"site.added": "sites", "vehicle.added": "vehicles"}
    own = {(parts.get(row.document["type"], "orders"), _name_of(row)): row for row in rows}
    for doubt in doubts(fleet, sites, orders, vehicles):
        if row := own.get((doubt.part, doubt.names[0])):
            reading.note(row.locate(doubt.field), doubt.detail)


def _read(grids: Sequence[Grid], running: RunningFleet, now: datetime, reading: Reading) -> Parts:
    fleet = running.fleet
    reading.distance_unit = fleet.units
    start = now.astimezone(fleet.zone).replace(tzinfo=None, microsecond=0)
    parts = Parts(reading, fleet.mode, fleet.zone, start, fleet.depot, takes_new_sites=False)
    parts.has_hours_rule = bool(fleet.rules.hours_of_service)
    parts.know_features(name for vehicle in fleet.vehicles or [] for name in vehicle.features)
    for site in [*fleet.sites, *running.added_sites]:
        document = site.model_dump(include=set(Site.model_fields), exclude_none=True)
        parts.add_site(Entry(document, at("the fleet"), is_stored=True))
    capacities = [fleet.rules.capacity, *(vehicle.capacity or {} for vehicle in fleet.vehicles or [])]
    parts.measures.know(name for sizes in [*capacities, *(order.size for order in fleet.orders)] for name in sizes)
    unused = [grid for grid in grids if holds_settings(grid, reading)]
    sheets = sorted_sheets([grid for grid in grids if not any(grid is each for each in unused)], reading)
    unused += [table.grid for table in sheets.of("lanes") if table not in sheets.of("orders")]
    unused += [matrix.grid for matrix in sheets.matrices if matrix.kind != "loads"]
    for grid in unused:
        reading.note(grid.place(), "was not used: a running fleet keeps its settings and its distances")
    for table in sheets.of("schedule"):
        reading.fault(table.grid.place(), "a schedule makes a new fleet; list new jobs as orders, with repeat weekly")
    for table in sheets.of("sites"):
        part_hours_from_windows(table, parts)
        _note_stored_sites(table, parts)
        read_sites([row for row in table.rows if not parts.known_site(as_text(row.cell("id")))], parts)
        read_site_work(table, parts, sheets.has_orders)
    for table in sheets.of("orders"):
        read_orders(table, parts)
    for matrix in sheets.matrices:
        if matrix.kind == "loads":
            read_loads(matrix, parts)
    for table in sheets.of("via"):
        read_via(table, parts)
    for table in sheets.of("sites"):
        keep_as_hours(table, parts)
    for table in sheets.of("vehicles"):
        read_vehicles(table, parts)
    return parts


def _note_stored_sites(table: Table, parts: Parts) -> None:
    for row in table.rows:
        site = parts.sites.get(parts.known_site(as_text(row.cell("id"))) or "")
        if site and site.is_stored and (hours := stated_hours(row)) and hours != site.document.get("hours"):
            parts.reading.note(row.place("hours"), "was not used: the site is in the fleet already")


def _type_of(order: Document, fleet: Fleet) -> str:
    """As in a fleet's own list, where a dedicated fleet's priced load from elsewhere is an offer."""
    is_backhaul = fleet.mode == "dedicated" and order.get("from", fleet.depot) != fleet.depot
    if "revenue" in order and "repeat" not in order and ("answer_by" in order or is_backhaul):
        return "backhaul.offered"
    return "pickup.requested" if order.get("to", fleet.depot) == fleet.depot else "job.requested"


def _event(kind: str, entry: Entry, content: Document) -> RowEvent:
    event = {"id": _identity(kind, content), "source": SOURCE, "type": kind, "data": entry.document}
    return RowEvent(event | {"time": entry.time} if entry.time else event, entry.locate)


def _identity(kind: str, content: Document) -> str:
    return f"{content['id'][:150]}:{_digest([kind, content])[:12]}"


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
