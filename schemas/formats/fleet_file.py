"""A fleet from whichever files a user has. Their content says what they are, and their names settle any doubt."""

import re
from collections.abc import Sequence
from typing import Any

from schemas import limits
from schemas.faults import BadInput, InputFault, refuse
from schemas.fleet import Fleet
from schemas.formats.encodings import text_of
from schemas.formats.hours_text import with_hours_respelt
from schemas.formats.json_text import parse_json_text
from schemas.formats.reading import BadFiles, File, FleetCheck, Reading
from schemas.formats.vrplib_text import instance_document, is_instance
from schemas.parsing import parse_fleet

TABLE_SUFFIXES = ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"
_SUFFIXES = {".json": "json", ".jsonl": "json", ".yaml": "yaml", ".yml": "yaml", ".vrp": "vrplib"}
_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def format_of(file: File) -> str:
    """`tables`, `json`, `yaml` or `vrplib`."""
    if file.content.startswith(_WORKBOOK_MARKS) or file.suffix in (".csv", ".tsv"):
        return "tables"
    # Good enough in every encoding for the ASCII that tells the formats apart.
    head = re.sub(rb"[\x00\x80-\xff]", b"", file.content[:40_000]).decode().replace("\r", "\n")
    if file.suffix in _SUFFIXES:
        return _SUFFIXES[file.suffix]
    if head.lstrip()[:1] in "{[":
        return "json"
    if is_instance(head):
        return "vrplib"
    return "yaml" if re.search(r"(?m)^(sites|orders):", head) else "tables"


def is_table(file: File) -> bool:
    """For a file that may also hold events, where anything doubtful is taken to be JSON."""
    is_workbook = file.content.startswith(_WORKBOOK_MARKS)
    return is_workbook or (file.suffix in TABLE_SUFFIXES and format_of(file) == "tables")


def fleet_from_files(
    files: Sequence[File], reading: Reading, check: FleetCheck = lambda _: (), name: str | None = None
) -> Fleet:
    """Raises `BadFiles`. `check` finds further faults, which are placed in the files like the rest."""
    if not 1 <= len(files) <= limits.MAX_IMPORT_FILES:
        reading.fault(name or "", f"there are {len(files)} files; a fleet takes 1 to {limits.MAX_IMPORT_FILES}")
    for file in files if len(files) > 1 else ():
        if format_of(file) != "tables":
            reading.fault(file.name, "is a whole fleet, and cannot be joined with other files")
    reading.refuse_faults()
    if (kind := format_of(files[0])) == "tables":
        from schemas.formats.fleet_tables import fleet_from_tables

        return fleet_from_tables(files, name or files[0].stem, reading, check)
    return _from_document(files[0], kind, reading, check)


def _from_document(file: File, kind: str, reading: Reading, check: FleetCheck) -> Fleet:
    try:
        text = text_of(file, reading)
    except BadInput as error:
        raise BadFiles(error.faults, reading.notes) from None
    lines: dict[str, int] = {}
    try:
        if kind == "yaml":
            from schemas.formats.yaml_text import parse_yaml

            document, lines = parse_yaml(text)
        else:
            document = instance_document(file, text, reading) if kind == "vrplib" else parse_json_text(text)
        document = _with_settings(document, reading)
        fleet = parse_fleet(with_hours_respelt(document) if kind == "yaml" else document)
        refuse(check(fleet))
        _note_doubts(fleet, file, lines, reading)
    except BadInput as error:
        for fault in error.faults:
            reading.fault(_placed(fault, lines).within(file.name, ": ").place, fault.cause)
    reading.finish()
    return fleet


def _note_doubts(fleet: Fleet, file: File, lines: dict[str, int], reading: Reading) -> None:
    from schemas.plausibility import doubts  # It needs numpy, which is slow to import.

    for doubt in doubts(fleet):
        ids = [] if doubt.part == "travel" else [entry.id for entry in getattr(fleet, doubt.part)]
        line = lines.get(f"{doubt.part}[{ids.index(doubt.names[0])}]" if ids else doubt.part)
        reading.note(f"{file.name}: line {line}" if line else file.name, doubt.detail)


def _with_settings(document: Any, reading: Reading) -> Any:
    if not reading.settings or not isinstance(document, dict):
        return document
    from schemas.formats.shapes.settings import Settings

    settings = Settings([], reading)
    times = {name: settings.given[name].cell for name in ("start", "end") if name in settings.given}
    return _merged(document, settings.document() | times)


def _merged(document: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    return document | {
        name: _merged(document[name], value)
        if isinstance(value, dict) and isinstance(document.get(name), dict)
        else value
        for name, value in changes.items()
    }


def _placed(fault: InputFault, lines: dict[str, int]) -> InputFault:
    """With the line of the field, or of the nearest part around it."""
    place = fault.place
    while place and place not in lines:
        place = place[: max(place.rfind("."), place.rfind("["), 0)]
    return fault.within(f"line {lines[place]}", ": ") if place else fault
