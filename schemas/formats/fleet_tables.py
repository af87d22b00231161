"""A fleet from a workbook or from CSV files."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import get_args
from zoneinfo import ZoneInfo

from schemas import limits
from schemas.consistency import fleet_faults
from schemas.faults import BadInput, InputFault, shown, validated
from schemas.fleet import Fleet, ModeName
from schemas.formats.reading import File, FleetCheck, Reading, fleet_id_from, listed
from schemas.formats.shapes.orders import read_loads, read_orders
from schemas.formats.shapes.parts import Document, Entry, Parts, at, documents, placed
from schemas.formats.shapes.roads import RoadBook
from schemas.formats.shapes.schedule import read_schedule
from schemas.formats.shapes.settings import PATHS, Settings, holds_settings
from schemas.formats.shapes.site_hours import keep_as_hours, part_hours_from_windows, us_zone
from schemas.formats.shapes.sites import marked_depots, read_site_work, read_sites, zip_code, zip_in_name
from schemas.formats.shapes.vehicles import counts_weights_in, note_costs, read_vehicles, share_least_weight
from schemas.formats.shapes.via import read_via
from schemas.formats.tables.grid import as_text
from schemas.formats.tables.headings import TIME_FIELDS
from schemas.formats.tables.sheets import Sheets, grids_of, sorted_sheets
from schemas.formats.tables.times import Times, instant
from schemas.plausibility import Doubt, doubts
from schemas.values import zone_named
from schemas.zip_codes import zip_area

_ENTRY = re.compile(r"(sites|orders|vehicles)\[(\d+)\](?:\.([\w.]+))?")
_SUNDAY = 6


def fleet_from_tables(files: Sequence[File], name: str, reading: Reading, check: FleetCheck) -> Fleet:
    """`name` is that of the workbook or folder, and the fleet's id unless a setting gives one."""
    grids = grids_of(files, reading)
    of_settings = [grid for grid in grids if holds_settings(grid, reading)]
    settings = Settings(of_settings, reading)
    sheets = sorted_sheets([grid for grid in grids if not any(grid is each for each in of_settings)], reading)
    if not (sheets.tables or sheets.matrices):
        if not reading.has_faults:
            reading.fault(files[0].name, "holds no sites, orders or distances")
        reading.refuse_faults()
    return _Assembly(name, settings, sheets, reading).fleet(check)


class _Assembly:
    def __init__(self, name: str, settings: Settings, sheets: Sheets, reading: Reading) -> None:
        self._settings, self._sheets, self._reading = settings, sheets, reading
        self._document: Document = {"id": fleet_id_from(name)} | settings.document()
        mode, zone = self._mode(), self._zone()
        self._parts = Parts(reading, mode, zone, self._start(mode, zone), takes_new_sites=not sheets.of("sites"))
        self._parts.has_hours_rule = bool(self._document.get("rules", {}).get("hours_of_service"))
        self._parts.measures = settings.measures
        self._roads = RoadBook(self._parts)

    def fleet(self, check: FleetCheck) -> Fleet:
        self._read_tables()
        fleet = self._validated()
        if fleet:
            for fault in [*fleet_faults(fleet), *check(fleet)]:
                self._report(fault)
        self._reading.finish()
        assert fleet, "a fleet that is not valid has faults"
        for doubt in doubts(fleet):
            self._note_doubt(doubt)
        return fleet

    def _read_tables(self) -> None:
        parts, sheets, roads, document = self._parts, self._sheets, self._roads, self._document
        for table in sheets.of("sites"):
            part_hours_from_windows(table, parts)
            read_sites(table.rows, parts)
        self._choose_depot()
        for matrix in sheets.matrices:
            if matrix.kind != "loads":
                roads.read_matrix(matrix)
        for table in sheets.of("lanes"):
            roads.read_lanes(table)
        if parts.depot:
            parts.depot = document["depot"] = parts.known_site(parts.depot) or parts.depot
        for table in sheets.of("schedule"):
            read_schedule(table, parts, roads)
        for table in sheets.of("sites"):
            read_site_work(table, parts, sheets.has_orders)
        for table in sheets.of("orders"):
            read_orders(table, parts)
            table.note_unused(["time"], "the orders of a new fleet are known from its start")
        for matrix in sheets.matrices:
            if matrix.kind == "loads":
                read_loads(matrix, parts)
        for table in sheets.of("via"):
            read_via(table, parts)
        for table in sheets.of("sites"):
            keep_as_hours(table, parts)
        self._read_vehicles()
        if not parts.orders and not self._reading.has_faults:
            self._reading.note("orders", "no table gives any, so the fleet starts without work")
        if parts.depot and (parts.takes_new_sites or sheets.of("schedule")):
            parts.site(parts.depot, self._place_of("depot"))
        if homes := document.get("rules", {}).get("homes"):
            document["rules"]["homes"] = [parts.known_site(home) or home for home in homes]
        if depots := document.get("depots"):
            document["depots"] = [parts.known_site(depot) or depot for depot in depots]
        if travel := roads.travel():
            document["travel"] = document.get("travel", {}) | travel
        else:
            self._place_by_name()
        if roads.trips and not roads.place:
            self._reading.note(
                "", "only the roads to and from the depot are known; backhauls need a table of distances"
            )
        document |= {"sites": documents(parts.sites.values()), "orders": documents(parts.orders)}
        if sheets.of("vehicles"):
            document["vehicles"] = documents(parts.vehicles)
        if self._reading.distance_unit == "km":
            document["units"] = "km"

    def _read_vehicles(self) -> None:
        parts, document = self._parts, self._document
        rules = document.get("rules", {})
        for size, setting in self._settings.sizes_that_may_be_weights().items():
            if "max_weight" not in rules and size in rules.get("capacity", ()) and counts_weights_in(size, parts):
                self._reading.note(setting.place, f"is taken as max_weight, as no order has a size in {size}")
                rules["max_weight"] = rules["capacity"].pop(size)
        has_setting = "max_weight" in rules
        for table in self._sheets.of("vehicles"):
            read_vehicles(table, parts, has_setting)
        if not has_setting:
            share_least_weight(parts, rules)
        if rules:
            document["rules"] = rules
        if "minimize" not in document.get("goal", {}) and note_costs(parts) and "goal" in document:
            document["goal"]["minimize"] = "cost"

    def _note_doubt(self, doubt: Doubt) -> None:
        if doubt.part == "travel":
            # A table's cell stands for the place in the document, and a dash for its null.
            detail = re.sub(r" \(travel\.[^)]*\)", "", doubt.detail).replace("write null", "write a dash")
            self._reading.note(self._roads.place_of((doubt.names[0], doubt.names[1]), doubt.field), detail)
            return
        entries = {"sites": list(self._parts.sites.values()), "orders": self._parts.orders}
        for entry in entries.get(doubt.part, self._parts.vehicles):
            if entry.document["id"] == doubt.names[0]:
                self._reading.note(entry.locate(doubt.field), doubt.detail)

    def _mode(self) -> str:
        sheets, modes = self._sheets, get_args(ModeName)
        if (mode := self._document.get("mode")) is None:
            fields = {field for table in sheets.of("sites") for field in table.columns}
            has_weights = "weight" in fields or "max_weight" in self._settings.given
            if sheets.of("schedule"):
                mode = self._assume("mode", "dedicated", "as there is a weekly schedule")
            elif any(matrix.kind == "loads" for matrix in sheets.matrices):
                mode = self._assume("mode", "truckload", "as there is a matrix of loads")
            elif {"pickups", "deliveries"} <= fields and not has_weights:
                mode = self._assume("mode", "linehaul", "as terminals have pickups and deliveries")
            else:
                self._reading.fault("mode", f"is not given: give --set mode=MODE, one of {listed(modes)}")
        elif mode not in modes:
            self._reading.fault(self._place_of("mode"), f"should be one of {listed(modes)}, not {shown(mode)}")
        # The mode that asks least stands in, so that the other faults are found too.
        self._has_mode = mode in modes
        self._document["mode"] = mode if self._has_mode else "truckload"
        return str(mode) if self._has_mode else "local"

    def _zone(self) -> ZoneInfo:
        name = self._document.get("timezone")
        if name is None:
            depot, tables = self._document.get("depot"), self._sheets.of("sites")
            rows = [row for table in tables for row in table.rows if as_text(row.cell("id")) == depot]
            for row in (rows or marked_depots(tables))[:1]:
                with suppress(ValueError):
                    zone = zone_named(zip_area(zip_code(row.cell("zip"))).timezone)
                    name = self._assume("timezone", zone.key, "that of the depot's ZIP code")
        elif usual := us_zone(name):
            name = self._assume("timezone", usual, f"for {shown(name)}")
        try:
            if name is None:
                raise ValueError("is not given: give --set timezone=ZONE, such as America/Chicago")
            zone = zone_named(name)
        except ValueError as error:
            self._reading.fault(self._place_of("timezone"), error)
            zone = ZoneInfo("UTC")
        self._document["timezone"] = zone.key
        return zone

    def _start(self, mode: str, zone: ZoneInfo) -> datetime:
        """Also sets the end."""
        today, settings = datetime.now(UTC).astimezone(zone).date(), self._settings
        cells = [settings.given[name].cell for name in ("start", "end") if name in settings.given]
        others = [cell for table in self._sheets.tables for cell in table.cells(TIME_FIELDS)]
        times = Times(self._reading, cells + others, today)
        day = self._first_date(today) or today + timedelta((_SUNDAY - today.weekday()) % 7 * (mode == "dedicated"))
        face = start = datetime.combine(day, time())
        for name in "start", "end":
            if when := settings.get(name, times.when):
                face = when.at_or_after(face, closing=name == "end")
                start = face if name == "start" else start
                try:
                    self._document[name] = instant(face, when, zone, self._reading)
                except ValueError as error:
                    self._reading.fault(self._place_of(name), error)
                if not when.day:
                    self._reading.note(self._place_of(name), f"has no date, and is taken as {face:%Y-%m-%d %H:%M}")
        if "start" not in settings.given:
            self._assume("start", f"{start:%Y-%m-%d %H:%M}", "as none is given")
        # By way of UTC, as in some zones the clocks skip midnight.
        self._document.setdefault("start", start.replace(tzinfo=zone).astimezone(UTC).astimezone(zone).isoformat())
        return start

    def _first_date(self, today: date) -> date | None:
        days = []
        for table in self._sheets.of("sites", "orders"):
            times = table.times(today)
            for cell in set(table.cells(TIME_FIELDS)):
                with suppress(ValueError):
                    days += [when.day for when in times.span(cell) or () if when and when.day]
        return min(days, default=None)

    def _choose_depot(self) -> None:
        parts, marked = self._parts, marked_depots(self._sheets.of("sites"))
        depot = self._document.get("depot")
        names, depots = list(dict.fromkeys(as_text(row.cell("id")) for row in marked)), self._document.get("depots")
        if parts.mode == "local" and len(names) > 1 and not depots:
            if depot is None:
                depots = self._document["depots"] = names
            else:
                cause = (
                    f"{listed(names)} are marked as depots, and only {depot} is one; --set depots=... lists them all"
                )
                self._reading.note(self._place_of("depot"), cause)
        if depot is None and depots:
            depot = self._assume("depot", depots[0], "the first of the depots")
        elif depot is None and len(marked) == 1:
            depot = as_text(marked[0].cell("id"))
        elif depot is None and marked and parts.mode == "truckload":
            self._document.setdefault("rules", {}).setdefault("homes", [as_text(row.cell("id")) for row in marked])
        elif depot is None and not marked and self._sheets.of("schedule"):
            depot = self._assume("depot", "DEPOT", "as the schedule does not name it")
        parts.depot = depot and (parts.known_site(depot) or depot)

    def _place_by_name(self) -> None:
        """For sites such as `Arlington, TX 76011`."""
        for name, site in self._parts.sites.items():
            code = zip_in_name(name) if self._parts.takes_new_sites or not name.isdigit() else None
            if code and not site.document.keys() & {"lat", "x", "zip"}:
                with suppress(ValueError):
                    zip_area(code)
                    site.document["zip"] = code
                    self._reading.note(site.locate("id"), f"{shown(name)} is placed by the ZIP code in its name")

    def _validated(self) -> Fleet | None:
        """Settings at fault are reported and left out, so that the rest is checked too."""
        document = self._document
        lists = ("sites", limits.MAX_SITES), ("vehicles", limits.MAX_VEHICLES)
        for name, most in lists:
            if (count := len(document.get(name, ()))) > most:
                self._reading.fault(name, f"there are {count:,}; the limit is {most:,}")
                return None
        if not document["sites"]:
            self._reading.fault(self._place_of("sites"), "there are no sites, in a table of their own or in any other")
            return None
        for attempt in range(2):
            try:
                return validated(Fleet, document, {"zone": self._parts.zone})
            except BadInput as error:
                for fault in error.faults if attempt == 0 else ():
                    self._report(fault)
                    if not _ENTRY.match(fault.place):
                        _remove(document, fault.place)
                document.setdefault("id", "fleet")
        return None

    def _report(self, fault: InputFault) -> None:
        """A fault of the fleet as a whole, at the cell that it came from."""
        cause = _ENTRY.sub(lambda other: self._entry(other).locate(other[3] or ""), fault.cause)
        if not (found := _ENTRY.match(fault.place)):
            if fault.place == "depot" and "depot" not in self._document:
                cause += ": give --set depot=SITE"
            self._reading.fault(self._place_of(fault.place), cause)
            return
        entry, field = self._entry(found), found[3] or ""
        # Each follows from a fault that is listed already.
        lacks_depot = "has no depot" in cause and not (self._has_mode and self._parts.mode == "truckload")
        lacks_rule = field == "clocks" and self._reading.is_at_fault(self._place_of(PATHS["hours_of_service"]))
        if not (lacks_depot or lacks_rule) and (field == "id" or not entry.is_faulty):
            cause = cause.replace("needs lat and lon", f"{shown(entry.document['id'])} needs lat and lon or a ZIP code")
            self._reading.fault(*placed(entry.locate, field, cause))

    def _entry(self, found: re.Match[str]) -> Entry:
        if found[1] == "sites":
            return self._parts.sites.get(self._document["sites"][int(found[2])]["id"]) or Entry({}, at(found[0]))
        return (self._parts.orders if found[1] == "orders" else self._parts.vehicles)[int(found[2])]

    def _place_of(self, path: str) -> str:
        for name, setting in self._settings.given.items():
            if PATHS.get(name, f"rules.{name}") == path.partition("[")[0]:
                return setting.place
        tables = self._sheets.of(path)
        return self._roads.place if path.startswith("travel") else tables[0].grid.place() if tables else path

    def _assume(self, name: str, value: str, reason: str) -> str:
        self._reading.note(name, f"is taken to be {value}, {reason}; --set {name}=... gives another")
        return value


def _remove(document: Document, path: str) -> None:
    *outer, field = path.partition("[")[0].split(".")
    for step in outer:
        document = document.get(step, {})
    document.pop(field, None)
