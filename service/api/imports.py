"""Fleets and orders from users' files."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, TypeVar, get_args

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import BaseModel, Field, TypeAdapter

from schemas import limits
from schemas.events import Event
from schemas.faults import InputFault
from schemas.fleet import Fleet, ModeName
from schemas.formats.fleet_file import fleet_from_files, format_of
from schemas.formats.hours_text import RULE_CHOICES
from schemas.formats.order_tables import RowEvent, RunningFleet, checked_events, events_from_tables
from schemas.formats.reading import BadFiles, Reading
from service.api.access import FleetId, Operator, operator
from service.api.backend import Backend, TheBackend
from service.api.fleets import store_fleet
from service.api.problems import MEDIA_TYPE, at_fault, documented
from service.api.roads import added_sites, osrm_failure_as_problem
from service.api.uploads import Upload, documented_form, read_upload
from service.measuring import Distances, distances_of, with_road_lanes, would_be_measured
from service.osrm import configured_url
from solvers.engine import mode_faults
from workers.store.keys import Key
from workers.store.known_ids import known_ids

router = APIRouter(tags=["imports"])

Answer = TypeVar("Answer")
Check = Annotated[bool, Query(description="Read and check the files, and store nothing.")]
Notes = Annotated[list[InputFault], Field(description="What was not used or was assumed, each with its place.")]

# A large workbook takes hundreds of megabytes while it is read.
_READERS = CapacityLimiter(2)
_FAULT = TypeAdapter(InputFault).json_schema()
_WITH_NOTES = {
    "allOf": [
        {"$ref": "#/components/schemas/ProblemDocument"},
        {"type": "object", "properties": {"notes": {"type": "array", "items": _FAULT}}},
    ]
}
_REFUSALS = documented(
    {400: "The form is malformed.", 413: "The body is too large.", 415: "The body is not multipart/form-data."}
) | {
    422: {
        "description": "Bad files; `errors` places each fault by file, sheet, row and column. Nothing changed.",
        "content": {MEDIA_TYPE: {"schema": _WITH_NOTES}},
    }
}
_FLEET_SETTINGS: dict[str, dict[str, Any]] = {
    "id": {"description": "The fleet's id; by default, the first file's name."},
    "folder": {"description": "Stands for the first file's name as that default."},
    "mode": {"enum": list(get_args(ModeName))},
    "timezone": {"examples": ["America/Chicago"]},
    "start": {"examples": ["2027-01-11 20:00"]},
    "depot": {},
    "hours_of_service": {"description": f"The drivers' rule: {RULE_CHOICES}.", "examples": ["us-70-8"]},
    "departure": {"description": "`late` holds trucks back, so that later orders can join.", "examples": ["late"]},
    "notice_minutes": {"description": "The least time between a new route and its leaving home.", "examples": ["30"]},
    "firm_minutes": {"description": "Improvements leave alone a route that leaves sooner.", "examples": ["60"]},
}


class ImportedFleet(BaseModel):
    status: Literal["created", "unchanged", "checked"]
    fleet: str
    mode: ModeName
    sites: int
    orders: int
    vehicles: int | None = Field(description="Null for as many as are needed.")
    distances: Distances
    notice_minutes: float | None = Field(description="Null where neither the files nor the settings give one.")
    notes: Notes
    document: dict[str, Any] | None = Field(None, description="With `check`: the fleet as it was read.")


class ImportedEvent(BaseModel):
    place: str
    id: str
    source: str | None
    type: str
    data: dict[str, Any]
    duplicate: bool = Field(description="It was sent before, and has no further effect.")


class ImportedOrders(BaseModel):
    sequence: int | None = Field(description="A plan `through` it reflects all these events. Null if none is stored.")
    new: int
    duplicates: int
    events: list[ImportedEvent]
    notes: Notes


@router.post(
    "/imports",
    status_code=201,
    dependencies=[Depends(operator)],
    response_model=ImportedFleet,
    responses={200: {"model": ImportedFleet, "description": "Only checked, or this very fleet exists already."}}
    | documented({409: "Another fleet has this id."})
    | _REFUSALS,
    openapi_extra=documented_form("Any other field sets a field or rule of the fleet.", _FLEET_SETTINGS),
)
async def import_fleet(request: Request, response: Response, backend: TheBackend, check: Check = False) -> object:
    """A new fleet from a workbook, CSV files, YAML, JSON, or a VRPLIB or Solomon file."""
    upload = await read_upload(request)
    answer = await _read(lambda: _import_fleet(backend, upload, check))
    if isinstance(answer, ImportedFleet) and answer.status == "created":
        response.headers["Location"] = f"/v1/fleets/{answer.fleet}"
    else:
        response.status_code = 200
    return answer


@router.post(
    "/fleets/{fleet}/imports",
    status_code=202,
    response_model=ImportedOrders,
    responses={200: {"model": ImportedOrders, "description": "Only checked, or nothing is new."}}
    | documented({409: "Another request stored the same rows meanwhile; send it again."})
    | _REFUSALS,
    openapi_extra=documented_form("A sheet of orders, and perhaps others of new sites and vehicles.", {}),
)
async def import_orders(
    fleet_id: FleetId, key: Operator, request: Request, response: Response, backend: TheBackend, check: Check = False
) -> object:
    """New orders from a workbook or CSV files, as events. A row that was sent before adds nothing."""
    upload, request_id = await read_upload(request), request.state.request_id
    answer = await _read(lambda: _import_orders(backend, fleet_id, upload, None if check else (key, request_id)))
    if isinstance(answer, ImportedOrders) and (check or not answer.new):
        response.status_code = 200
    return answer


async def _read(work: Callable[[], Answer]) -> Answer | Response:
    try:
        return await to_thread.run_sync(work, limiter=_READERS)
    except BadFiles as error:
        problem = at_fault(422, _for_a_form(error.faults)).document.model_dump()
        notes = [{"place": note.place, "cause": note.cause} for note in _for_a_form(error.notes)]
        return Response(json.dumps(problem | {"notes": notes}), 422, media_type=MEDIA_TYPE)


def _for_a_form(faults: Iterable[InputFault]) -> list[InputFault]:
    """What the command line takes by `--set`, a form takes as a field."""
    return [
        InputFault(*(text.replace("--set ", "the setting ") for text in (each.place, each.cause))) for each in faults
    ]


def _import_fleet(backend: Backend, upload: Upload, is_check: bool) -> ImportedFleet:
    folder = upload.settings.pop("folder", None)
    reading = Reading(upload.settings)
    fleet = fleet_from_files(upload.files, reading, mode_faults, folder)
    notice = fleet.rules.notice_minutes if "notice_minutes" in fleet.rules.model_fields_set else None
    status: Literal["created", "unchanged", "checked"] = "checked"
    if not is_check:
        status = "created" if store_fleet(backend, fleet) else "unchanged"
        fleet = backend.store.fleets.get(fleet.id)
    return ImportedFleet(
        status=status,
        fleet=fleet.id,
        mode=fleet.mode,
        sites=len(fleet.sites),
        orders=len(fleet.orders),
        vehicles=None if fleet.vehicles is None else len(fleet.vehicles),
        notice_minutes=notice,
        distances="osrm" if is_check and configured_url() and would_be_measured(fleet) else distances_of(fleet),
        notes=_for_a_form(reading.notes),
        document=fleet.model_dump(mode="json", exclude_unset=True) if is_check else None,
    )


def _import_orders(backend: Backend, fleet_id: str, upload: Upload, sender: tuple[Key, str] | None) -> ImportedOrders:
    reading = Reading(upload.settings)
    running = _running(backend, backend.store.fleets.get(fleet_id), reading)
    for file in upload.files:
        if format_of(file) != "tables":
            reading.fault(file.name, "is not a workbook or a CSV file")
    rows = events_from_tables(upload.files, running, reading)
    with osrm_failure_as_problem():
        documents = with_road_lanes([row.document for row in rows], running.fleet, running.added_sites)
    rows = [replace(row, document=document) for row, document in zip(rows, documents, strict=True)]
    events = checked_events(rows, running, reading)
    events = _as_sent_before(backend, fleet_id, rows, events, reading)
    # Left out here, and not by the log, to which `18:30` read on another day would be a conflict.
    stored_as = backend.store.events.sequences_of(fleet_id, events)
    new = [event.document() for event, sequence in zip(events, stored_as, strict=True) if not sequence]
    last, most = max(stored_as, default=0), limits.MAX_EVENTS_PER_REQUEST
    if sender:
        for first in range(0, len(new), most):
            last = backend.intake.take_in_from_thread(fleet_id, new[first : first + most], *sender)
    listed = [
        ImportedEvent(
            place=row.locate(""),
            id=event.id,
            source=event.source,
            type=event.type,
            data=event.document()["data"],
            duplicate=bool(sequence),
        )
        for row, event, sequence in zip(rows, events, stored_as, strict=True)
    ]
    return ImportedOrders(
        sequence=last if sender and last else None,
        new=len(new),
        duplicates=len(events) - len(new),
        events=listed,
        notes=_for_a_form(reading.notes),
    )


def _as_sent_before(
    backend: Backend, fleet_id: str, rows: Sequence[RowEvent], events: Sequence[Event], reading: Reading
) -> list[Event]:
    """A row that the fleet has had without its details is that event again, and no second order."""
    events = list(events)
    bare = {i: events[i].model_copy(update={"id": row.bare_id}) for i, row in enumerate(rows) if row.bare_id}
    for i, is_stored in zip(bare, backend.store.events.sequences_of(fleet_id, list(bare.values())), strict=True):
        if is_stored:
            events[i] = bare[i]
            cause = "was sent before without its details; --set known_orders=change adds them to an order with an id"
            reading.note(rows[i].locate(""), cause)
    return events


def _running(backend: Backend, fleet: Fleet, reading: Reading) -> RunningFleet:
    now, changes = datetime.now(UTC), reading.options.get("known_orders") == "change"
    plan = backend.store.plans.newest(fleet.id) if changes or fleet.clock == "events" else None
    if fleet.clock == "events":
        now = (plan.as_of if plan else None) or fleet.start
    vehicles = known_ids(backend.store.redis, fleet).vehicles
    running = RunningFleet(fleet, max(now, fleet.start), added_sites(backend, fleet.id), vehicles)
    if not changes:
        return running
    if plan is None:
        return replace(running, orders={order.id for order in fleet.orders})
    orders = {move.order for route in plan.routes for stop in route.stops for move in (*stop.load, *stop.unload)}
    orders |= {entry.order for entry in plan.unassigned}
    # A weekly order is planned as its occurrences, such as J1@2027-01-17.
    orders |= {name.rpartition("@")[0] for name in orders}
    return replace(running, orders=orders, sequence=plan.through)
