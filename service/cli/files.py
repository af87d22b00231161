"""Users' files, read for a command. Bad input ends it with status 2."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from schemas import limits
from schemas.drafts import Draft
from schemas.events import Event
from schemas.faults import MAX_FAULTS_LISTED, BadInput, InputFault, refuse, validated
from schemas.fleet import Fleet, MethodName
from schemas.formats.event_file import parse_event_file
from schemas.formats.json_text import parse_json, parse_json_values
from schemas.formats.plan_file import parse_plan_file
from schemas.parsing import parse_event, parse_fleet
from schemas.plan import Plan
from service.cli.terminal import stop_with

BAD_INPUT = 2
_STANDARD_INPUT = Path("-")


def read_fleet(path: Path, method: MethodName | None = None) -> Fleet:
    from solvers import engine  # Slow to import, and the commands for a running service do without it.

    with _blaming(path):
        fleet = parse_fleet(parse_json(_contents(path, limits.MAX_FLEET_BYTES)))
        refuse(engine.mode_faults(fleet, method))
    return fleet


def read_fleet_to_send(path: Path) -> tuple[Fleet, bytes]:
    with _blaming(path):
        raw = _contents(path, limits.MAX_FLEET_BYTES)
        return parse_fleet(parse_json(raw)), raw


def read_placed_events(path: Path, fleet: Fleet) -> list[tuple[str, Event]]:
    """Each event with its place in the file. Only the service knows what sites and vehicles there are by now."""
    with _blaming(path):
        placed, faults = [], []
        for place, document in parse_json_values(_contents(path, limits.MAX_EVENT_FILE_BYTES)):
            try:
                placed.append((place, parse_event(document, fleet.zone)))
            except BadInput as error:
                faults += [fault.within(place, ": ") for fault in error.faults]
            if len(faults) > MAX_FAULTS_LISTED:
                break
        refuse(faults)
        return placed


def read_events(path: Path, fleet: Fleet) -> list[Event]:
    with _blaming(path):
        return parse_event_file(_contents(path, limits.MAX_EVENT_FILE_BYTES), fleet)


def read_plans(path: Path, fleet: Fleet, events: Sequence[Event]) -> list[Plan]:
    with _blaming(path):
        return parse_plan_file(_contents(path, limits.MAX_PLAN_FILE_BYTES), fleet, events)


def read_drafts(path: Path) -> dict[int, Draft]:
    with _blaming(path):
        values = parse_json_values(_contents(path, limits.MAX_PLAN_FILE_BYTES)) if path.exists() else []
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
