"""The published versions of a fleet, one a line."""

from collections.abc import Sequence

from schemas.events import Event
from schemas.faults import BadInput, InputFault, validated
from schemas.fleet import Fleet
from schemas.formats.json_text import parse_json_values
from schemas.history import Version


def parse_versions(raw: bytes, fleet: Fleet, events: Sequence[Event]) -> list[Version]:
    versions: list[Version] = []
    for place, value in parse_json_values(raw):
        try:
            version = validated(Version, value)
        except BadInput as error:
            raise BadInput([fault.within(place, ": ") for fault in error.faults]) from None
        if cause := _mismatch(version, versions[-1] if versions else None, fleet, events):
            raise BadInput([InputFault(place, cause)])
        versions.append(version)
    if not versions:
        raise BadInput([InputFault("", "holds no plan")])
    return versions


def _mismatch(version: Version, before: Version | None, fleet: Fleet, events: Sequence[Event]) -> str | None:
    plan = version.plan
    if plan.fleet != fleet.id:
        return f"is a plan of the fleet {plan.fleet!r}, not of {fleet.id!r}"
    if before and plan.version != before.plan.version + 1:
        return f"plan {plan.version} does not follow plan {before.plan.version}"
    if plan.through > len(events):
        return f"reflects event {plan.through}, and there are only {len(events)}"
    if list(version.outcomes) != list(range(before.plan.through + 1 if before else 1, plan.through + 1)):
        return "lacks the outcomes of the events that it folded"
    for cause in version.changes.events:
        if not 1 <= cause.sequence <= len(events) or events[cause.sequence - 1].id != cause.id:
            return f"was caused by {cause.id!r} as event {cause.sequence}, which these events do not have there"
    return None
