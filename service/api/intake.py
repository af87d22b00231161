"""From a posted document to events in the log: all of them, or none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import structlog
from redis import RedisError

from schemas import events, limits
from schemas.consistency import event_faults
from schemas.events import Event, vehicle_named
from schemas.faults import BadInput, InputFault, refuse, shown
from schemas.fleet import Fleet
from schemas.parsing import parse_event
from service.api.problems import RETRY_SOON, Problem, at_fault
from workers.queues import FleetQueue
from workers.store.connection import Store
from workers.store.event_log import Appended, BacklogFull, Batch, EventConflict, Sender
from workers.store.keys import Key
from workers.store.known_ids import KnownIds, known_ids

log = structlog.get_logger()

Placed = list[tuple[str, Event]]

_OPERATORS_EVENTS = (events.ReplanRequested, events.PinChanged, events.DraftPublished, events.OrderMoved)
_DRIVERS_EVENTS = (events.StopReported, events.VehicleDelayed, events.VehicleBrokeDown)


@dataclass(frozen=True, slots=True)
class Submission:
    fleet_id: str
    document: object
    key: Key
    request_id: str


class Intake:
    def __init__(self, store: Store, repairs: FleetQueue, backlog_limit: int) -> None:
        self._store, self._repairs, self._backlog_limit = store, repairs, backlog_limit

    def checked(self, fleet_id: str, document: object, key: Key) -> Placed:
        return _checked(document, key, *self._context(fleet_id))

    def take_in(self, submission: Submission) -> int:
        """Gives the highest sequence number among these events: a plan through it reflects them all."""
        [result] = self.take_in_each([submission])
        if isinstance(result, Exception):
            raise result
        return result

    def take_in_each(self, submissions: Sequence[Submission]) -> list[int | Exception]:
        context, request_plan = cache(self._context), cache(self.request_plan)
        results: dict[int, int | Exception] = {}
        passed: dict[int, Placed] = {}
        for i, each in enumerate(submissions):
            try:
                passed[i] = _checked(each.document, each.key, *context(each.fleet_id))
            except RedisError:
                raise
            # Whatever is wrong with one request is answered to that request alone.
            except Exception as error:
                results[i] = error
        batches = [_batch(submissions[i], placed) for i, placed in passed.items()]
        for i, appended in zip(passed, self._store.events.append_each(batches, self._backlog_limit), strict=True):
            if isinstance(appended, Appended):
                results[i] = _accepted(submissions[i], passed[i], appended, request_plan)
            else:
                results[i] = _refusal(appended, passed[i])
        return [results[i] for i in range(len(submissions))]

    def request_plan(self, fleet_id: str) -> str | None:
        """What called for the plan is already stored, so a failure here is left to the sweeper."""
        try:
            return self._repairs.request(fleet_id)
        except RedisError as error:
            log.warning("job.not_queued", fleet=fleet_id, cause=str(error))
            return None

    def _context(self, fleet_id: str) -> tuple[Fleet, KnownIds]:
        fleet = self._store.fleets.get(fleet_id)
        return fleet, known_ids(self._store.redis, fleet)


def _checked(document: object, key: Key, fleet: Fleet, known: KnownIds) -> Placed:
    placed = _parsed(document, fleet)
    if forbidden := [fault.within(place) for place, event in placed for fault in _permission_faults(key, event)]:
        raise at_fault(403, BadInput(forbidden).faults)
    refuse(_faults(placed, fleet, known))
    return placed


def _batch(submission: Submission, placed: Placed) -> Batch:
    key = submission.key
    sender = Sender(key.id, key.name, submission.request_id, key.vehicle)
    return Batch(submission.fleet_id, [event for _, event in placed], sender)


def _accepted(
    submission: Submission, placed: Placed, appended: Appended, request_plan: Callable[[str], str | None]
) -> int:
    log.info(
        "events.accepted",
        request=submission.request_id,
        fleet=submission.fleet_id,
        event_id=placed[-1][1].id,
        sequence=appended.sequences[-1],
        stored=appended.fresh,
        duplicates=len(placed) - appended.fresh,
        job=request_plan(submission.fleet_id) if appended.fresh else None,
    )
    return max(appended.sequences)


def _refusal(error: Exception, placed: Placed) -> Exception:
    if isinstance(error, BacklogFull):
        detail = f"{error.waiting:,} events of this fleet wait to be planned; send the same request again later"
        return Problem(429, detail, headers=RETRY_SOON)
    if isinstance(error, EventConflict):
        place, event = placed[error.index]
        other = f"event {error.stored_as} of the log" if error.stored_as else "an earlier event of this request"
        cause = f"{shown(event.id)} is the id of {other}, which has the same source but other content"
        return at_fault(409, [InputFault("id", cause).within(place)])
    return error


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


def _faults(placed: Placed, fleet: Fleet, known: KnownIds) -> Iterator[InputFault]:
    for place, event in placed:
        vehicles = known.vehicles_for(name) if (name := vehicle_named(event)) else None
        yield from (fault.within(place) for fault in event_faults(event, fleet, known.sites, vehicles))
        known = known.after(event)


def _permission_faults(key: Key, event: Event) -> Iterator[InputFault]:
    """Whose stop a report is about is known only when it is folded, by `LoggedEvent.only_vehicle`."""
    if key.role != "operator" and isinstance(event, _OPERATORS_EVENTS):
        yield InputFault("type", f"{event.type} needs an operator key")
    elif key.role == "driver" and not isinstance(event, _DRIVERS_EVENTS):
        yield InputFault("type", f"a driver key sends reports, delays and breakdowns, not {event.type}")
    elif key.role == "driver" and isinstance(event.data, events.VehicleReference) and event.data.vehicle != key.vehicle:
        yield InputFault("data.vehicle", f"this key is not for the vehicle {shown(event.data.vehicle)}")
