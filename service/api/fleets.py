"""Creating and reading fleets."""

from typing import Annotated

import structlog
from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from schemas import event_examples, limits
from schemas.faults import BadInput, InputFault, refuse, shown
from schemas.fleet import Fleet
from schemas.formats.json_text import parse_json
from schemas.parsing import parse_fleet
from service.api.access import Caller, FleetId, fleet_reader, operator, reaches
from service.api.backend import Backend, TheBackend
from service.api.bodies import documented_body, json_response, read_body, schema_of
from service.api.paging import LARGEST_NUMBER
from service.api.plans import Wait, status_once
from service.api.problems import Problem, documented
from service.api.roads import osrm_failure_as_problem
from service.measuring import with_road_distances, would_be_measured
from solvers.engine import mode_faults
from workers.store.fleets import FleetConflict, FleetStatus, UnknownFleet

log = structlog.get_logger()
router = APIRouter(tags=["fleets"])

KnownVersion = Annotated[int, Query(ge=0, le=LARGEST_NUMBER, description="The version that the caller has.")]


class FleetList(BaseModel):
    fleets: list[FleetStatus]


@router.get("/fleets")
def list_fleets(key: Caller, backend: TheBackend) -> FleetList:
    """The fleets that this key may read, each with how far its log and its plan have come."""
    if key.role == "driver":
        raise Problem(403, "a driver key reads only its own vehicle's feed")
    fleets = backend.store.fleets
    return FleetList(fleets=[fleets.status(fleet_id) for fleet_id in fleets.ids() if reaches(key, fleet_id)])


@router.put(
    "/fleets/{fleet}",
    status_code=201,
    dependencies=[Depends(operator)],
    responses={200: {"model": FleetStatus, "description": "This very fleet exists already; nothing changed."}}
    | documented({409: "Another fleet has this id.", 413: "The body is too large."}),
    openapi_extra=documented_body(schema_of(Fleet), event_examples.FLEET),
)
async def create_fleet(fleet_id: FleetId, request: Request, response: Response, backend: TheBackend) -> FleetStatus:
    """Stores a new fleet, whose first plan follows. From then on only events change it."""
    body = await read_body(request, limits.MAX_FLEET_BYTES)
    if await run_in_threadpool(_create, backend, fleet_id, body):
        response.headers["Location"] = f"/v1/fleets/{fleet_id}"
    else:
        response.status_code = 200
    return await run_in_threadpool(backend.store.fleets.status, fleet_id)


@router.get("/fleets/{fleet}", dependencies=[Depends(fleet_reader)], responses={200: {"model": Fleet}})
def get_fleet(fleet_id: FleetId, backend: TheBackend) -> Response:
    """The fleet as it was created, before any event."""
    return json_response(backend.store.fleets.document(fleet_id))


@router.get("/fleets/{fleet}/status", dependencies=[Depends(fleet_reader)])
async def get_fleet_status(
    fleet_id: FleetId, backend: TheBackend, after: KnownVersion = 0, wait: Wait = 0
) -> FleetStatus:
    """How far the fleet's log and its plan have come. While `version` is `after`, it waits up to `wait` seconds."""
    return await status_once(lambda status: status.version != after, backend, fleet_id, wait)


def _create(backend: Backend, fleet_id: str, body: bytes) -> bool:
    fleet = parse_fleet(parse_json(body))
    if fleet.id != fleet_id:
        raise BadInput([InputFault("id", f"{shown(fleet.id)} differs from {shown(fleet_id)} in the address")])
    refuse(mode_faults(fleet))
    return store_fleet(backend, fleet)


def store_fleet(backend: Backend, fleet: Fleet) -> bool:
    """False if this very fleet is stored already."""
    fleet_id, fleet = fleet.id, _with_distances(backend, fleet)
    try:
        created = backend.store.fleets.create(fleet)
    except FleetConflict as conflict:
        detail = f"the fleet {shown(fleet_id)} exists, and {conflict}; change it by events, or choose another id"
        faults = [InputFault(field, "differs from the stored fleet") for field in conflict.fields]
        raise Problem(409, detail, faults) from None
    if created:
        log.info("fleet.created", fleet=fleet_id, mode=fleet.mode, job=backend.intake.request_plan(fleet_id))
    return created


def _with_distances(backend: Backend, fleet: Fleet) -> Fleet:
    try:
        stored = backend.store.fleets.get(fleet.id)
    except UnknownFleet:
        with osrm_failure_as_problem():
            return with_road_distances(fleet)
    # The map may have changed since, and the same document again is still the same fleet.
    was_measured = stored.travel.source == "osrm" and would_be_measured(fleet)
    return fleet.model_copy(update={"travel": stored.travel}) if was_measured else fleet
