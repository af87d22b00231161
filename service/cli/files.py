"""Users' files, read for a command. Bad input ends it with status 2."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from schemas import limits
from schemas.drafts import Draft
from schemas.events import Event
from schemas.faults import MAX_FAULTS_LISTED, BadInput, InputFault, refuse, validated
from schemas.fleet import Fleet, MethodName
from schemas.formats.encodings import text_of
from schemas.formats.event_file import parse_placed_events
from schemas.formats.fleet_file import TABLE_SUFFIXES, fleet_from_files, is_table
from schemas.formats.history_file import parse_versions
from schemas.formats.json_text import parse_json_values
from schemas.formats.plan_file import parse_plan_file
from schemas.formats.reading import File, FleetCheck, Reading, listed
from schemas.history import Version
from schemas.parsing import parse_event
from schemas.plan import Plan
from service.cli.terminal import printable, stop_with

BAD_INPUT, _UNAVAILABLE = 2, 4
_OSRM_VARIABLE = "HOSTLER_OSRM_URL"
_STANDARD_INPUT = Path("-")


def read_fleet(path: Path, method: MethodName | None = None, settings: Sequence[str] | None = None) -> Fleet:
    return read_fleet_from([path], method, settings)


def read_fleet_from(paths: Sequence[Path], method: MethodName | None, settings: Sequence[str] | None) -> Fleet:
    from solvers import engine  # Slow to import, and the commands for a running service do without it.

    fleet = _fleet(paths, settings, lambda fleet: engine.mode_faults(fleet, method))
    if not os.environ.get(_OSRM_VARIABLE):
        return fleet
    from service.measuring import with_road_distances

    with _blaming(paths[0]), _needing_osrm():
        return with_road_distances(fleet)


def read_fleet_to_send(path: Path) -> tuple[Fleet, bytes]:
    fleet = _fleet([path], None, lambda _: ())
    return fleet, fleet.model_dump_json(exclude_unset=True).encode()


def gather(paths: Sequence[Path]) -> list[File]:
    """A folder stands for the tables in it."""
    files: list[File] = []
    for path in paths:
        for member in _members(path):
            with _blaming(member):
                files.append(File(name_of(member), _contents(member, limits.MAX_FLEET_BYTES)))
            if (
                len(files) > limits.MAX_IMPORT_FILES
                or sum(len(each.content) for each in files) > limits.MAX_FLEET_BYTES
            ):
                most = f"{limits.MAX_IMPORT_FILES} files and {limits.MAX_FLEET_BYTES // 2**20} MiB"
                stop_with([f"{path}: is over the limit of {most} in all"], BAD_INPUT)
    return files


def fleet_name(paths: Sequence[Path]) -> str:
    """That of the one file or folder, or of the folder that several files are in."""
    first = paths[0].resolve()
    return first.name if first.is_dir() else first.parent.name if len(paths) > 1 else paths[0].stem


def pairs_of(settings: Sequence[str] | None) -> dict[str, str]:
    return {name.strip(): value.strip() for name, _, value in (each.partition("=") for each in settings or ())}


def show_notes(notes: Iterable[InputFault]) -> None:
    for note in notes:
        print(printable(f"Note: {note}"), file=sys.stderr)


def read_placed_events(path: Path, fleet: Fleet) -> list[tuple[str, Event]]:
    """Each event with its place in the file. Only the service knows what sites and vehicles there are by now."""
    with _blaming(path):
        placed, faults = [], []
        for place, document in parse_json_values(_as_utf8(path, _contents(path, limits.MAX_EVENT_FILE_BYTES))):
            try:
                placed.append((place, parse_event(document, fleet.zone)))
            except BadInput as error:
                faults += [fault.within(place, ": ") for fault in error.faults]
            if len(faults) > MAX_FAULTS_LISTED:
                break
        refuse(faults)
        return placed


def read_events(path: Path, fleet: Fleet, settings: Sequence[str] | None = None) -> list[Event]:
    """From JSON, or from a sheet of new orders."""
    (file, *others), options = gather([path]), Reading(pairs_of(settings)).without_settings()
    if others or is_table(file):
        from schemas.formats.order_tables import RunningFleet, checked_events, events_from_tables

        running = RunningFleet(fleet, fleet.start, vehicles={vehicle.id for vehicle in fleet.vehicles or []})
        running = replace(running, orders={order.id for order in fleet.orders})
        with _reporting(options):
            rows = events_from_tables([file, *others], running, options)
            documents = _with_lanes([row.document for row in rows], fleet)
            rows = [replace(row, document=document) for row, document in zip(rows, documents, strict=True)]
            return checked_events(rows, running, options)
    with _blaming(path):
        placed = parse_json_values(_as_utf8(path, file.content, options))
        documents = _with_lanes([document for _, document in placed], fleet)
        return parse_placed_events(zip((place for place, _ in placed), documents, strict=True), fleet)


def read_plans(path: Path, fleet: Fleet, events: Sequence[Event]) -> list[Plan]:
    with _blaming(path):
        return parse_plan_file(_as_utf8(path, _contents(path, limits.MAX_PLAN_FILE_BYTES)), fleet, events)


def read_versions(path: Path, fleet: Fleet, events: Sequence[Event]) -> list[Version]:
    with _blaming(path):
        return parse_versions(_as_utf8(path, _contents(path, limits.MAX_PLAN_FILE_BYTES)), fleet, events)


def read_drafts(path: Path) -> dict[int, Draft]:
    with _blaming(path):
        values = parse_json_values(_as_utf8(path, _contents(path, limits.MAX_PLAN_FILE_BYTES))) if path.exists() else []
        drafts = {}
        for place, value in values:
            try:
                draft = validated(Draft, value)
            except BadInput as error:
                raise BadInput([fault.within(str(place), ": ") for fault in error.faults]) from None
            drafts[draft.number] = draft
        return drafts


def append_draft(path: Path, draft: Draft) -> None:
    """The whole file is written anew, since an editor may have saved it as an array or in another encoding."""
    drafts, partial = [*read_drafts(path).values(), draft], path.with_name(f"{path.name}.part")
    partial.write_text("".join(f"{each.model_dump_json()}\n" for each in drafts), encoding="utf-8")
    partial.replace(path)


def name_of(path: Path) -> str:
    return "standard input" if path == _STANDARD_INPUT else str(path)


def _members(path: Path) -> list[Path]:
    # Editors and file managers leave their own files about.
    inside = sorted(each for each in path.glob("*") if not each.name.startswith((".", "~$")))
    tables = [each for each in inside if each.is_file() and each.suffix.lower() in TABLE_SUFFIXES]
    if tables and len(tables) < len(inside):
        show_notes([InputFault(str(path), f"not used: {listed(each.name for each in inside if each not in tables)}")])
    if path.is_dir() and not tables:
        stop_with([f"{path}: is a folder with no workbook or CSV file in it"], BAD_INPUT)
    return tables or [path]


def _fleet(paths: Sequence[Path], settings: Sequence[str] | None, check: FleetCheck) -> Fleet:
    files, reading = gather(paths), Reading(pairs_of(settings))
    with _reporting(reading):
        return fleet_from_files(files, reading, check, fleet_name(paths))


def _with_lanes(events: list[Any], fleet: Fleet) -> list[Any]:
    if fleet.travel.source is None:
        return events
    from service.measuring import with_road_lanes

    with _needing_osrm():
        return with_road_lanes(events, fleet)


def _as_utf8(path: Path, content: bytes, reading: Reading | None = None) -> bytes:
    reading = reading or Reading()
    with _reporting(reading):
        return text_of(File(name_of(path), content), reading).encode()


@contextmanager
def _needing_osrm() -> Iterator[None]:
    from service.osrm import OsrmFailed

    try:
        yield
    except OsrmFailed as failure:
        stop_with([f"No road distances: {failure}.", f"Without {_OSRM_VARIABLE}, they are estimated."], _UNAVAILABLE)


@contextmanager
def _reporting(reading: Reading) -> Iterator[None]:
    """For faults that name their own files."""
    try:
        yield
    except BadInput as error:
        show_notes(reading.notes)
        stop_with(map(str, error.faults), BAD_INPUT)
    show_notes(reading.notes)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        stop_with((f"{name_of(path)}: {fault}" for fault in error.faults), BAD_INPUT)


def _contents(path: Path, most_bytes: int) -> bytes:
    try:
        # Bounded by reading and not by the size on disk, as a pipe has none.
        with nullcontext(sys.stdin.buffer) if path == _STANDARD_INPUT else path.open("rb") as file:
            raw = file.read(most_bytes + 1)
    except OSError as error:
        raise BadInput([InputFault("", f"cannot be read: {error.strerror}")]) from None
    if len(raw) > most_bytes:
        raise BadInput([InputFault("", f"is larger than the limit of {most_bytes // 2**20} MiB")])
    return raw
