"""The newest plan, earlier ones, their changes, and the routes of closed periods."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from schemas.fleet import Fleet
from schemas.plan import Changes, Plan, Route
from service.api import hub
from service.api.access import FleetId, fleet_reader
from service.api.backend import Backend, TheBackend
from service.api.bodies import json_response
from service.api.paging import LARGEST_NUMBER, After, Limit
from service.api.problems import RETRY_SOON, Problem
from solvers.engine import plan_as_of
from workers.store.connection import Store
from workers.store.fleets import FleetStatus

router = APIRouter(tags=["plans"], dependencies=[Depends(fleet_reader)])

_LONGEST_WAIT_SECONDS = 600

Through = Annotated[int, Query(ge=0, le=LARGEST_NUMBER, description="The event to be reflected; 0 for any plan.")]
Wait = Annotated[float, Query(ge=0, le=_LONGEST_WAIT_SECONDS, description="Seconds to wait for such a plan.")]


class ArchivePage(BaseModel):
    routes: list[Route]
    next: int = Field(description="The `after` that gives the next page.")


class ChangesPage(BaseModel):
    changes: list[Changes]


def as_of_now(plan: Plan, fleet: Fleet) -> Plan:
    """On the wall clock, stops become locked and done between one version and the next."""
    return plan_as_of(plan, fleet, datetime.now(UTC)) if fleet.clock == "wall" else plan


def not_planned_yet(status: FleetStatus, through: int = 0) -> Problem:
    if through > status.sequence:
        detail = f"no plan reflects event {through}, as the log ends at event {status.sequence}"
    elif status.version:
        detail = f"the newest plan reflects event {status.through}, and not yet event {through}"
    else:
        detail = "the fleet's first plan is not ready yet"
    failure = f"; the last attempt failed with {status.failure}" if status.failure else ""
    return Problem(503, detail + failure, headers=RETRY_SOON)


@router.get("/fleets/{fleet}/plan", responses={200: {"model": Plan}})
async def get_newest_plan(fleet_id: FleetId, backend: TheBackend, through: Through = 0, wait: Wait = 0) -> Response:
    """The newest plan, once it reflects event `through`. If none does within `wait` seconds, the answer is 503."""
    status = await status_once(lambda now: now.version > 0 and now.through >= through, backend, fleet_id, wait)
    if not status.version or status.through < through:
        raise not_planned_yet(status, through)
    return await run_in_threadpool(_newest, backend.store, status)


async def status_once(
    holds: Callable[[FleetStatus], bool], backend: Backend, fleet_id: str, wait: float
) -> FleetStatus:
    """The fleet's status as soon as a new plan makes it hold, or else as it is when the wait ends."""
    clock = asyncio.get_running_loop().time
    deadline = clock() + wait
    with backend.hub.listening(hub.new_plan(fleet_id)) as woken:
        while True:
            woken.clear()
            status = await run_in_threadpool(backend.store.fleets.status, fleet_id)
            if holds(status) or clock() >= deadline or backend.hub.closed:
                return status
            with suppress(TimeoutError):
                async with asyncio.timeout_at(deadline):
                    await woken.wait()


@router.get("/fleets/{fleet}/plans/{version}", responses={200: {"model": Plan}})
def get_plan(fleet_id: FleetId, version: int, backend: TheBackend) -> Response:
    """A plan as it was published."""
    return _found(backend.store.plans.plan_json(fleet_id, version), backend.store, fleet_id, version)


@router.get("/fleets/{fleet}/plans/{version}/changes", responses={200: {"model": Changes}})
def get_changes(fleet_id: FleetId, version: int, backend: TheBackend) -> Response:
    """What changed in this version, for whom, and because of which events."""
    return _found(backend.store.plans.changes_json(fleet_id, version), backend.store, fleet_id, version)


@router.get("/fleets/{fleet}/changes")
def list_changes(fleet_id: FleetId, backend: TheBackend, after: After = 0, limit: Limit = 100) -> ChangesPage:
    """The plan's history: what each version after `after` changed, oldest first."""
    last = min(backend.store.fleets.status(fleet_id).version, after + limit)
    stored = (backend.store.plans.changes_json(fleet_id, version) for version in range(after + 1, last + 1))
    return ChangesPage(changes=[Changes.model_validate_json(document) for document in stored if document])


@router.get("/fleets/{fleet}/archive")
def list_archived_routes(fleet_id: FleetId, backend: TheBackend, after: After = 0, limit: Limit = 100) -> ArchivePage:
    """Finished routes that left the plan when their period closed, oldest first."""
    backend.store.fleets.status(fleet_id)
    routes = backend.store.plans.archived(fleet_id, after, limit)
    return ArchivePage(routes=routes, next=after + len(routes))


def _newest(store: Store, status: FleetStatus) -> Response:
    plan = store.plans.newest(status.id)
    if plan is None:
        raise not_planned_yet(status)
    return json_response(as_of_now(plan, store.fleets.get(status.id)).model_dump_json())


def _found(document: str | None, store: Store, fleet_id: str, version: int) -> Response:
    if document is None:
        newest = store.fleets.status(fleet_id).version
        known = f"the versions are 1 to {newest}" if newest else "the first is not ready yet"
        raise Problem(404, f"there is no plan {version}; {known}")
    return json_response(document)
