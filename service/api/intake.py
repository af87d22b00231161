"""From a posted document to events in the log: all of them, or none."""

from collections.abc import Iterable

import structlog

from schemas import limits
from schemas.consistency import event_faults
from schemas.events import Event, vehicle_named
from schemas.faults import BadInput, InputFault, refuse, shown
from schemas.fleet import Fleet
from schemas.parsing import parse_event
from service.api.access import permission_faults
from service.api.backend import Backend
from service.api.problems import at_fault
from workers.store.event_log import EventConflict, Sender
from workers.store.keys import Key
from workers.store.known_ids import KnownIds, known_ids

log = structlog.get_logger()

Placed = list[tuple[str, Event]]


def checked_events(backend: Backend, fleet_id: str, document: object, key: Key) -> Placed:
    fleet = backend.store.fleets.get(fleet_id)
    placed = _parsed(document, fleet)
    if forbidden := [fault.within(place) for place, event in placed for fault in permission_faults(key, event)]:
        raise at_fault(403, BadInput(forbidden).faults)
    refuse(_faults(placed, fleet, known_ids(backend.store.redis, fleet)))
    return placed


def take_in(backend: Backend, fleet_id: str, document: object, key: Key, request_id: str) -> int:
    """Gives the highest sequence number among these events: a plan through it reflects them all."""
    placed = checked_events(backend, fleet_id, document, key)
    events = [event for _, event in placed]
    try:
        appended = backend.store.events.append(fleet_id, events, Sender(key.id, key.name, request_id, key.vehicle))
    except EventConflict as conflict:
        place, event = placed[conflict.index]
        other = f"event {conflict.stored_as} of the log" if conflict.stored_as else "an earlier event of this request"
        cause = f"{shown(event.id)} is the id of {other}, which has the same source but other content"
        raise at_fault(409, [InputFault("id", cause).within(place)]) from None
    log.info(
        "events.accepted",
        fleet=fleet_id,
        event_id=events[-1].id,
        sequence=appended.sequences[-1],
        stored=appended.fresh,
        duplicates=len(events) - appended.fresh,
        job=backend.request_plan(fleet_id) if appended.fresh else None,
    )
    return max(appended.sequences)


def _parsed(document: object, fleet: Fleet) -> Placed:
    if not isinstance(document, list):
        return [("", parse_event(document, fleet.zone))]
    if not 1 <= len(document) <= limits.MAX_EVENTS_PER_REQUEST:
        cause = f"the list has {len(document)} events; send from 1 to {limits.MAX_EVENTS_PER_REQUEST}"
        raise BadInput([InputFault("", cause)])
    placed, faults = [], []
    for i, entry in enumerate(document):
        try:
            placed.append((f"[{i}]", parse_event(entry, fleet.zone)))
        except BadInput as error:
            faults += [fault.within(f"[{i}]") for fault in error.faults]
    refuse(faults)
    return placed


def _faults(placed: Placed, fleet: Fleet, known: KnownIds) -> Iterable[InputFault]:
    for place, event in placed:
        vehicles = known.vehicles_for(name) if (name := vehicle_named(event)) else None
        yield from (fault.within(place) for fault in event_faults(event, fleet, known.sites, vehicles))
        known.learn(event)
