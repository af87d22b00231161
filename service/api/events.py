"""Posting events, and reading the log."""

from datetime import datetime
from typing import Any, Literal, get_args
from uuid import uuid4

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from schemas import event_examples, limits
from schemas.events import Event, Replan
from schemas.faults import validated
from schemas.formats.json_text import parse_json
from schemas.values import Name
from service.api.access import FleetId, Operator, fleet_reader, sender
from service.api.backend import TheBackend, backend_of
from service.api.bodies import documented_body, read_body, schema_of
from service.api.cloud_events import is_batch, posted_events
from service.api.paging import After, Limit
from service.api.problems import documented
from service.api.roads import measured_events
from workers.store.connection import Store
from workers.store.event_log import Entry

router = APIRouter(tags=["events"])

_MOST_REPLAN_BYTES = 4096
_ONE_EVENT = {"oneOf": [schema_of(model) for model in get_args(Event)]}
_EVENTS = {"type": "array", "items": _ONE_EVENT, "minItems": 1, "maxItems": limits.MAX_EVENTS_PER_REQUEST}
_EXAMPLES = {kind: {"value": event} for kind, event in event_examples.EVENTS.items()}
EVENTS_BODY = {
    "requestBody": {
        "required": True,
        "description": "Or a CloudEvent in binary mode: its attributes as `ce-` headers, and its `data` as the body.",
        "content": {"application/json": {"schema": {"oneOf": [_ONE_EVENT, _EVENTS]}, "examples": _EXAMPLES}},
    }
}
_REFUSALS = documented({409: "An event has another's source and id, with other content.", 413: "Too large a body."})


class Accepted(BaseModel):
    sequence: int = Field(description="The last event's number. A plan `through` it reflects all of this request.")


class ReplanRequest(Replan):
    id: Name | None = Field(None, description="The event's id. Give one to make a retry safe.")


class EventOutcome(BaseModel):
    status: Literal["pending", "applied", "ignored", "rejected"] = "pending"
    reason: str | None = None
    version: int | None = Field(None, description="The first plan that reflects the event.")


class Author(BaseModel):
    key: str | None
    name: str | None


class StoredEvent(BaseModel):
    sequence: int
    id: str
    type: str
    source: str | None = None
    time: str | None = None
    data: dict[str, Any] = {}
    received: datetime
    author: Author
    outcome: EventOutcome


class EventPage(BaseModel):
    events: list[StoredEvent]


@router.post(
    "/fleets/{fleet}/events",
    status_code=202,
    responses=_REFUSALS,
    response_model=Accepted,
    openapi_extra=EVENTS_BODY | {"security": [{"key": []}]},
)
async def post_events(fleet_id: FleetId, request: Request) -> Response:
    """Stores one event or a list, all or none. The same `source` and `id` again has no further effect."""
    # Called by hand: FastAPI's dependencies would take a seventh of this route's time.
    key, standing = await sender(request, fleet_id)
    document, backend = await posted_events(request), backend_of(request)
    if document == [] and is_batch(request):
        await run_in_threadpool(backend.store.fleets.status, fleet_id)
        return _accepted(0)
    if key.role != "driver":
        document = await measured_events(backend, fleet_id, document)
    return _accepted(await backend.intake.take_in(fleet_id, document, key, request.state.request_id, standing))


def _accepted(sequence: int) -> Response:
    return Response(Accepted(sequence=sequence).model_dump_json(), 202, media_type="application/json")


@router.post(
    "/fleets/{fleet}/replans",
    status_code=202,
    responses=_REFUSALS,
    openapi_extra=documented_body(schema_of(ReplanRequest), {"scope": "full"}, required=False),
)
async def request_replan(fleet_id: FleetId, key: Operator, request: Request, backend: TheBackend) -> Accepted:
    """Stores a `replan.requested` event."""
    body = await read_body(request, _MOST_REPLAN_BYTES)
    asked = validated(ReplanRequest, parse_json(body) if body.strip() else {})
    data = asked.model_dump(exclude={"id"}, exclude_none=True)
    event = {"id": asked.id or f"replan-{uuid4().hex}", "type": "replan.requested", "data": data}
    return Accepted(sequence=await backend.intake.take_in(fleet_id, event, key, request.state.request_id))


@router.get("/fleets/{fleet}/events", dependencies=[Depends(fleet_reader)], response_model_exclude_none=True)
def list_events(fleet_id: FleetId, backend: TheBackend, after: After = 0, limit: Limit = 100) -> EventPage:
    """The events that follow sequence number `after`, in order, each with what came of it."""
    return _page(backend.store, fleet_id, backend.store.events.read(fleet_id, after, limit))


@router.get("/fleets/{fleet}/additions", dependencies=[Depends(fleet_reader)], response_model_exclude_none=True)
def list_additions(fleet_id: FleetId, backend: TheBackend) -> EventPage:
    """The events that have added a site or a vehicle. With the fleet, they name all that a plan can."""
    return _page(backend.store, fleet_id, backend.store.events.additions(fleet_id))


def _page(store: Store, fleet_id: str, entries: list[Entry]) -> EventPage:
    store.fleets.status(fleet_id)
    outcomes = store.events.outcomes(fleet_id, [entry.sequence for entry in entries])
    return EventPage(
        events=[
            StoredEvent(
                **entry.document,
                sequence=entry.sequence,
                received=entry.received,
                author=Author(key=entry.sender.key, name=entry.sender.name),
                outcome=EventOutcome(**outcome or {}),
            )
            for entry, outcome in zip(entries, outcomes, strict=True)
        ]
    )
