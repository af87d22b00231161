"""Drafts of a local fleet's day. Drivers see nothing until one is published."""

import threading
from datetime import UTC, datetime

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from schemas import limits
from schemas.drafts import Draft, DraftRequest
from schemas.faults import validated
from schemas.fleet import Figure
from schemas.formats.drawings.front_plot import front_plot
from schemas.formats.json_text import parse_json
from schemas.plan import Number
from service.api.access import FleetId, Operator, operator
from service.api.backend import Backend, TheBackend
from service.api.bodies import documented_body, read_body, schema_of
from service.api.events import Accepted
from service.api.plans import not_planned_yet
from service.api.problems import RETRY_SOON, Problem, documented
from solvers.options import Options

router = APIRouter(tags=["drafts"], dependencies=[Depends(operator)])

# A search keeps a core busy, and events must still be taken in.
_SEARCHES = threading.BoundedSemaphore(2)
_OVERTAKEN = documented({409: "Events have overtaken the draft."})
_EXAMPLE = {"goal": {"minimize": "distance_range", "limits": {"distance": 186}}}


class DraftHeading(BaseModel):
    number: int
    parent: int | None
    plan: int
    step: str
    figures: dict[Figure, Number]
    misses: dict[Figure, Number]


class DraftList(BaseModel):
    drafts: list[DraftHeading]


@router.post(
    "/fleets/{fleet}/drafts",
    status_code=201,
    responses=_OVERTAKEN,
    openapi_extra=documented_body(schema_of(DraftRequest), _EXAMPLE, required=False),
)
async def create_draft(fleet_id: FleetId, request: Request, backend: TheBackend) -> Draft:
    """Takes one step from the newest plan, or from the draft `from`. The answer comes within `time_limit` seconds."""
    body = await read_body(request, limits.MAX_EVENTS_BYTES)
    asked = validated(DraftRequest, parse_json(body) if body.strip() else {})
    return await run_in_threadpool(_create, backend, fleet_id, asked)


@router.get("/fleets/{fleet}/drafts")
def list_drafts(fleet_id: FleetId, backend: TheBackend) -> DraftList:
    """The steps so far, oldest first."""
    backend.store.fleets.status(fleet_id)
    return DraftList(
        drafts=[
            DraftHeading.model_validate(draft, from_attributes=True) for draft in backend.store.drafts.all(fleet_id)
        ]
    )


@router.get("/fleets/{fleet}/drafts/{draft}")
def get_draft(fleet_id: FleetId, draft: int, backend: TheBackend) -> Draft:
    backend.store.fleets.status(fleet_id)
    if found := backend.store.drafts.get(fleet_id, draft):
        return found
    raise Problem(404, f"there is no draft {draft}")


@router.get(
    "/fleets/{fleet}/drafts/{draft}/plot", response_class=Response, responses={200: {"content": {"image/svg+xml": {}}}}
)
def plot_draft(fleet_id: FleetId, draft: int, backend: TheBackend) -> Response:
    """The draft's trade-offs against the total distance."""
    return Response(
        front_plot(get_draft(fleet_id, draft, backend), backend.store.fleets.get(fleet_id).units),
        media_type="image/svg+xml",
    )


@router.post("/fleets/{fleet}/drafts/{draft}/publish", status_code=202, responses=_OVERTAKEN)
def publish_draft(fleet_id: FleetId, draft: int, key: Operator, request: Request, backend: TheBackend) -> Accepted:
    """Stores a `draft.published` event. One that a waiting event overtakes is rejected in the log."""
    from solvers import drafting

    found, snapshot = get_draft(fleet_id, draft, backend), _snapshot(backend, fleet_id)
    try:
        drafting.require_current(backend.store.fleets.get(fleet_id), snapshot[1], datetime.now(UTC), found)
    except drafting.Overtaken as refusal:
        raise Problem(409, str(refusal)) from None
    # Going back to a draft publishes it again, so the id tells one publication from the next.
    event = {
        "id": f"draft-{draft}-on-plan-{snapshot[0]}",
        "type": "draft.published",
        "data": found.proposal.model_dump(),
    }
    return Accepted(sequence=backend.intake.take_in_from_thread(fleet_id, event, key, request.state.request_id))


def _snapshot(backend: Backend, fleet_id: str) -> tuple[int, str]:
    status, checkpoint = backend.store.fleets.status(fleet_id), backend.store.plans.checkpoint(fleet_id)
    if checkpoint is None:
        raise not_planned_yet(status)
    return checkpoint.version, checkpoint.snapshot


def _create(backend: Backend, fleet_id: str, asked: DraftRequest) -> Draft:
    from solvers import drafting

    fleet, (_, snapshot) = backend.store.fleets.get(fleet_id), _snapshot(backend, fleet_id)
    parent = get_draft(fleet_id, asked.parent, backend) if asked.parent else None
    if not _SEARCHES.acquire(blocking=False):
        raise Problem(503, "two drafts are being worked out already", headers=RETRY_SOON)
    try:
        draft = drafting.make_draft(fleet, snapshot, datetime.now(UTC), asked, parent, 0, Options())
    except drafting.Overtaken as refusal:
        raise Problem(409, str(refusal)) from None
    finally:
        _SEARCHES.release()
    return backend.store.drafts.add(fleet_id, draft)
