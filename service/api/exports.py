"""A plan as CSV, as a workbook and as GeoJSON."""

from collections.abc import Iterator
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Response

from schemas.events import Event
from schemas.fleet import Fleet
from schemas.formats.exports.catalogue import FORMATS, export_of
from schemas.plan import Plan
from service.api.access import FleetId, fleet_reader
from service.api.backend import TheBackend
from service.api.paging import LARGEST_NUMBER
from service.api.plans import as_of_now, not_planned_yet
from service.api.problems import Problem, documented
from service.api.snapshots import newest_known
from service.particulars import all_particulars
from solvers.dispatch.roads import Roads
from workers.store.connection import Store

router = APIRouter(tags=["plans"], dependencies=[Depends(fleet_reader)], default_response_class=Response)


Version = Annotated[int, Query(ge=0, le=LARGEST_NUMBER, description="A plan as it was published; 0 for the newest.")]


def _file(format_name: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"description": "The file.", "content": {FORMATS[format_name].media_type: {}}}}


@router.get("/fleets/{fleet}/plan.csv", responses=_file("csv"))
def export_plan_as_csv(fleet_id: FleetId, backend: TheBackend, version: Version = 0) -> Response:
    """A row for each order that is loaded, unloaded or left unassigned."""
    return _exported(backend.store, fleet_id, version, "csv")


@router.get("/fleets/{fleet}/plan.xlsx", responses=_file("xlsx"))
def export_plan_as_workbook(fleet_id: FleetId, backend: TheBackend, version: Version = 0) -> Response:
    """The figures, the routes, what needs attention, and a sheet for each driver."""
    return _exported(backend.store, fleet_id, version, "xlsx")


@router.get("/fleets/{fleet}/plan.geojson", responses=_file("geojson") | documented({409: "No site has lat and lon."}))
def export_plan_as_geojson(fleet_id: FleetId, backend: TheBackend, version: Version = 0) -> Response:
    """A point for each site and a line for each leg."""
    return _exported(backend.store, fleet_id, version, "geojson")


def _exported(store: Store, fleet_id: str, version: int, format_name: str) -> Response:
    fleet, wanted = store.fleets.get(fleet_id), FORMATS[format_name]
    if obstacle := wanted.obstacle(fleet):
        raise Problem(409, obstacle)
    plan = _published(store, fleet, version) if version else _newest(store, fleet)
    headers = {
        "Content-Disposition": f'attachment; filename="{fleet.id}-plan-{plan.version}.{format_name}"',
        "Cache-Control": "no-store",
        "X-Content-Type-Options": "nosniff",
    }
    orders = all_particulars(fleet, newest_known(store, fleet_id).orders)
    content = wanted.write(export_of(fleet, plan, _additions(store, fleet, plan), Roads, orders))
    return Response(content, headers=headers, media_type=wanted.media_type)


def _newest(store: Store, fleet: Fleet) -> Plan:
    plan = store.plans.newest(fleet.id)
    if plan is None:
        raise not_planned_yet(store.fleets.status(fleet.id))
    return as_of_now(plan, fleet)


def _published(store: Store, fleet: Fleet, version: int) -> Plan:
    document = store.plans.plan_json(fleet.id, version)
    if document is None:
        raise Problem(404, f"there is no plan {version}; the newest is {_newest(store, fleet).version}")
    return Plan.model_validate_json(document)


def _additions(store: Store, fleet: Fleet, plan: Plan) -> Iterator[Event]:
    """From the log, which alone holds the driver of an added vehicle."""
    return (entry.logged().event for entry in store.events.additions(fleet.id) if entry.sequence <= plan.through)
