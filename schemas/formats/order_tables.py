"""A sheet of new orders for a running fleet, as events whose ids come from their content."""

import hashlib
import json
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime

from schemas.consistency import event_faults
from schemas.events import Event, NewSite
from schemas.faults import BadInput, InputFault, shown
from schemas.fleet import Fleet
from schemas.formats.reading import File, Reading
from schemas.formats.shapes.orders import read_loads, read_orders, read_vehicles
from schemas.formats.shapes.parts import Document, Entry, Locate, Parts, at, placed
from schemas.formats.shapes.settings import holds_settings
from schemas.formats.shapes.sites import read_site_work, read_sites
from schemas.formats.tables.grid import Grid, as_text
from schemas.formats.tables.sheets import grids_of, sorted_sheets
from schemas.parsing import parse_event
from schemas.places import Site

SOURCE = "hostler-import"
_NO_LANES = "this fleet's distances are given; add it with its lanes by a site.added event"


@dataclass(frozen=True, slots=True)
class RowEvent:
    document: Document
    locate: Locate


@dataclass(frozen=True, slots=True)
class RunningFleet:
    fleet: Fleet
    now: datetime
    added_sites: Sequence[NewSite] = ()
    vehicles: Collection[str] = ()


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
    for entry in parts.orders:
        if entry.is_faulty:
            continue
        content = dict(same_rows.get((entry.locate("id"), entry.document["id"]), entry.document))
        if not entry.has_own_id:
            # Its number among the sheet's orders would change with a new row above it.
            name = content["id"] = content["id"].partition("#")[0]
            alike[digest := _digest(content)] += 1
            content["id"] = f"{name}-{digest[:6]}" + (f"#{alike[digest]}" if alike[digest] > 1 else "")
            entry.document["id"] = content["id"]
        events.append(_event(_type_of(entry.document, fleet), entry, content))
    return events


def checked_events(rows: Sequence[RowEvent], running: RunningFleet, reading: Reading) -> list[Event]:
    """Finishes the reading."""
    fleet, events = running.fleet, []
    sites = {site.id for site in [*fleet.sites, *running.added_sites]}
    first_rows: dict[tuple[bool, str], RowEvent] = {}
    for row in rows:
        name, kind = row.document["data"]["id"], row.document["type"]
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
    return events


def _read(grids: Sequence[Grid], running: RunningFleet, now: datetime, reading: Reading) -> Parts:
    fleet = running.fleet
    reading.distance_unit = fleet.units
    start = now.astimezone(fleet.zone).replace(tzinfo=None, microsecond=0)
    parts = Parts(reading, fleet.mode, fleet.zone, start, fleet.depot, takes_new_sites=False)
    parts.has_hours_rule = bool(fleet.rules.hours_of_service)
    parts.know_features(name for vehicle in fleet.vehicles or [] for name in vehicle.features)
    for site in [*fleet.sites, *running.added_sites]:
        parts.add_site(Entry(site.model_dump(include=set(Site.model_fields), exclude_none=True), at("the fleet")))
    unused = [grid for grid in grids if holds_settings(grid, reading)]
    sheets = sorted_sheets([grid for grid in grids if not any(grid is each for each in unused)], reading)
    unused += [table.grid for table in sheets.of("lanes") if table not in sheets.of("orders")]
    unused += [matrix.grid for matrix in sheets.matrices if matrix.kind != "loads"]
    for grid in unused:
        reading.note(grid.place(), "was not used: a running fleet keeps its settings and its distances")
    for table in sheets.of("schedule"):
        reading.fault(table.grid.place(), "a schedule makes a new fleet; list new jobs as orders, with repeat weekly")
    for table in sheets.of("sites"):
        read_sites([row for row in table.rows if not parts.known_site(as_text(row.cell("id")))], parts)
        read_site_work(table, parts)
    for table in sheets.of("orders"):
        read_orders(table, parts)
    for matrix in sheets.matrices:
        if matrix.kind == "loads":
            read_loads(matrix, parts)
    for table in sheets.of("vehicles"):
        read_vehicles(table, parts)
        table.note_unused(["capacity"], "a running fleet keeps its settings")
    return parts


def _type_of(order: Document, fleet: Fleet) -> str:
    """As in a fleet's own list, where a dedicated fleet's priced load from elsewhere is an offer."""
    is_backhaul = fleet.mode == "dedicated" and order.get("from", fleet.depot) != fleet.depot
    if "revenue" in order and "repeat" not in order and ("answer_by" in order or is_backhaul):
        return "backhaul.offered"
    return "pickup.requested" if order.get("to", fleet.depot) == fleet.depot else "job.requested"


def _event(kind: str, entry: Entry, content: Document) -> RowEvent:
    identity = f"{entry.document['id'][:150]}:{_digest([kind, content])[:12]}"
    event = {"id": identity, "source": SOURCE, "type": kind, "data": entry.document}
    return RowEvent(event | {"time": entry.time} if entry.time else event, entry.locate)


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
