"""Users' files, read for a command. Bad input ends it with status 2."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from schemas import limits
from schemas.events import Event
from schemas.faults import BadInput, InputFault, refuse
from schemas.fleet import Fleet, MethodName
from schemas.formats.event_file import parse_event_file
from schemas.formats.json_text import parse_json
from schemas.formats.plan_file import parse_plan_file
from schemas.parsing import parse_fleet
from schemas.plan import Plan
from service.cli.terminal import stop_with
from solvers import engine

BAD_INPUT = 2
_STANDARD_INPUT = Path("-")


def read_fleet(path: Path, method: MethodName | None = None) -> Fleet:
    with _blaming(path):
        fleet = parse_fleet(parse_json(_contents(path, limits.MAX_FLEET_BYTES)))
        refuse(engine.mode_faults(fleet, method))
    return fleet


def read_events(path: Path, fleet: Fleet) -> list[Event]:
    with _blaming(path):
        return parse_event_file(_contents(path, limits.MAX_EVENT_FILE_BYTES), fleet)


def read_plans(path: Path, fleet: Fleet, events: Sequence[Event]) -> list[Plan]:
    with _blaming(path):
        return parse_plan_file(_contents(path, limits.MAX_PLAN_FILE_BYTES), fleet, events)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        name = "standard input" if path == _STANDARD_INPUT else path
        stop_with((f"{name}: {fault}" for fault in error.faults), BAD_INPUT)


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
