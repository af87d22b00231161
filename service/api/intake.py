"""From a posted document to events in the log: all of them, or none."""

import asyncio
from collections.abc import Iterator
from itertools import islice

import structlog
from anyio import from_thread
from fastapi.concurrency import run_in_threadpool
from redis import RedisError

from schemas import events, limits
from schemas.consistency import event_faults
from schemas.events import Event, vehicle_named
from schemas.faults import MAX_FAULTS_LISTED, BadInput, InputFault, refuse, shown
from schemas.fleet import Fleet
from schemas.parsing import parse_event
from service.api.gathering import Gathering
from service.api.problems import RETRY_SOON, Problem, at_fault
from workers.queues import FleetQueue
from workers.store.doorway import Doorway, Inquiry, Standing
from workers.store.event_log import Appended, BacklogFull, Batch, EventConflict, Sender
from workers.store.fleets import UnknownFleet
from workers.store.keys import Key
from workers.store.known_ids import KnownIds

log = structlog.get_logger()

Placed = list[tuple[str, Event]]
Doubt = tuple[Event, list[InputFault]]

_OPERATORS_EVENTS = (events.ReplanRequested, events.PinChanged, events.DraftPublished, events.OrderMoved)
_DRIVERS_EVENTS = (events.StopReported, events.VehicleDelayed, events.VehicleBrokeDown, events.ClocksReported)
_FEW_EVENTS = 10
"""Checked sooner than a thread would take them over."""


class Intake:
    def __init__(self, doorway: Doorway, repairs: FleetQueue, backlog_limit: int) -> None:
        self._doorway, self._repairs, self._backlog_limit = doorway, repairs, backlog_limit
        self.lookups = Gathering(doorway.look_up_each)
        self._batches = Gathering(self._append_each)

    async def checked(self, fleet_id: str, document: object, key: Key, standing: Standing | None = None) -> Placed:
        standing = standing or (await self.lookups.ask(Inquiry(fleet_id=fleet_id))).standing
        if standing is None:
            raise UnknownFleet(fleet_id)
        if isinstance(document, list) and len(document) > _FEW_EVENTS:
            placed, doubts = await run_in_threadpool(_checked, document, key, *standing)
        else:
            placed, doubts = _checked(document, key, *standing)
        if doubts:
            # A name may have been known when an event was stored, and its sender's retry must not be told otherwise.
            stored = await self._doorway.sequences_of(fleet_id, [event for event, _ in doubts])
            refuse(fault for (_, faults), number in zip(doubts, stored, strict=True) if not number for fault in faults)
        return placed

    async def take_in(
        self, fleet_id: str, document: object, key: Key, request_id: str, standing: Standing | None = None
    ) -> int:
        """Gives the highest sequence number among these events: a plan through it reflects them all."""
        placed = await self.checked(fleet_id, document, key, standing)
        batch = Batch(fleet_id, [event for _, event in placed], Sender(key.id, key.name, request_id, key.vehicle))
        try:
            appended, job = await self._batches.ask(batch)
        except (BacklogFull, EventConflict) as error:
            raise _refusal(error, placed) from None
        log.info(
            "events.accepted",
            fleet=fleet_id,
            event_id=batch.events[-1].id,
            sequence=appended.sequences[-1],
            stored=appended.fresh,
            duplicates=len(placed) - appended.fresh,
            job=job,
        )
        return max(appended.sequences)

    def take_in_from_thread(self, fleet_id: str, document: object, key: Key, request_id: str) -> int:
        return from_thread.run(self.take_in, fleet_id, document, key, request_id)

    def request_plan(self, fleet_id: str) -> str | None:
        """What called for the plan is already stored, so a failure here is left to the sweeper."""
        try:
            return self._repairs.request(fleet_id)
        except RedisError as error:
            log.warning("job.not_queued", fleet=fleet_id, cause=str(error))
            return None

    async def _append_each(self, batches: list[Batch]) -> list[tuple[Appended, str | None] | Exception]:
        results, unqueued = await self._doorway.append_each(batches, self._backlog_limit)
        stored = list(zip((batch.fleet_id for batch in batches), results, strict=True))
        behind = unqueued & {fleet_id for fleet_id, each in stored if isinstance(each, Appended) and each.fresh}
        jobs = await asyncio.to_thread(lambda: {name: self.request_plan(name) for name in behind}) if behind else {}
        return [each if isinstance(each, Exception) else (each, jobs.get(fleet_id)) for fleet_id, each in stored]


def _checked(document: object, key: Key, fleet: Fleet, known: KnownIds) -> tuple[Placed, list[Doubt]]:
    placed = _parsed(document, fleet)
    if forbidden := [fault.within(place) for place, event in placed for fault in _permission_faults(key, event)]:
        raise at_fault(403, BadInput(forbidden).faults)
    return placed, list(_doubts(placed, fleet, known))


def _refusal(error: BacklogFull | EventConflict, placed: Placed) -> Problem:
    if isinstance(error, BacklogFull):
        detail = f"{error.waiting:,} events of this fleet wait to be planned; send the same request again later"
        return Problem(429, detail, headers=RETRY_SOON)
    place, event = placed[error.index]
    other = f"event {error.stored_as} of the log" if error.stored_as else "an earlier event of this request"
    cause = f"{shown(event.id)} is the id of {other}, which has the same source but other content"
    return at_fault(409, [InputFault("id", cause).within(place)])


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


def _doubts(placed: Placed, fleet: Fleet, known: KnownIds) -> Iterator[Doubt]:
    for place, event in placed:
        vehicles = known.vehicles_for(name) if (name := vehicle_named(event)) else None
        if faults := list(islice(event_faults(event, fleet, known.sites, vehicles), MAX_FAULTS_LISTED + 1)):
            yield event, [fault.within(place) for fault in faults]
        known = known.after(event)


def _permission_faults(key: Key, event: Event) -> Iterator[InputFault]:
    """Whose stop a report is about is known only when it is folded, by `LoggedEvent.only_vehicle`."""
    if key.role != "operator" and isinstance(event, _OPERATORS_EVENTS):
        yield InputFault("type", f"{event.type} needs an operator key")
    elif key.role == "driver" and not isinstance(event, _DRIVERS_EVENTS):
        yield InputFault("type", f"a driver key sends reports, delays, breakdowns and clocks, not {event.type}")
    elif key.role == "driver" and isinstance(event.data, events.VehicleReference) and event.data.vehicle != key.vehicle:
        yield InputFault("data.vehicle", f"this key is not for the vehicle {shown(event.data.vehicle)}")
