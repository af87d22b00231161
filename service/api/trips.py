"""What the driver's page reads beside the feed: the trip, and what came of a report."""

import asyncio
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Response
from fastapi.concurrency import run_in_threadpool

from service.api import hub
from service.api.access import Caller, VehicleId, feed_reader
from service.api.backend import TheBackend
from service.api.bodies import json_response
from service.api.events import EventOutcome
from service.api.feeds import VehiclesFleet
from service.api.paging import LARGEST_NUMBER
from service.api.plans import Wait
from service.api.problems import Problem
from service.api.trip_document import Trip, trip_of

router = APIRouter(tags=["feeds"], dependencies=[Depends(feed_reader)])

Sequence = Annotated[int, Path(ge=1, le=LARGEST_NUMBER, description="The number that posting the event gave.")]


@router.get("/fleets/{fleet}/vehicles/{vehicle}/trip", responses={200: {"model": Trip}})
def get_trip(fleet: VehiclesFleet, vehicle: VehicleId, backend: TheBackend) -> Response:
    """The feed, with its sites, the work at each stop, and the fleet's zone, units and clock."""
    return json_response(trip_of(backend.store, fleet, vehicle).model_dump_json(), {"Cache-Control": "no-store"})


@router.get("/fleets/{fleet}/vehicles/{vehicle}/reports/{sequence}", response_model_exclude_none=True)
async def get_report_outcome(
    fleet: VehiclesFleet, vehicle: VehicleId, sequence: Sequence, key: Caller, backend: TheBackend, wait: Wait = 0
) -> EventOutcome:
    """What came of an event that this key, or a driver of this vehicle, sent. Waits while it is `pending`."""
    log = backend.store.events
    entries = await run_in_threadpool(log.read, fleet.id, sequence - 1, 1)
    if not any(entry.sender.key == key.id or entry.sender.only_vehicle == vehicle for entry in entries):
        raise Problem(404, f"event {sequence} is not a report of this vehicle")
    clock = asyncio.get_running_loop().time
    deadline = clock() + wait
    with backend.hub.listening(hub.new_plan(fleet.id)) as woken:
        while True:
            woken.clear()
            [outcome] = await run_in_threadpool(log.outcomes, fleet.id, [sequence])
            if outcome or clock() >= deadline or backend.hub.closed:
                return EventOutcome(**outcome or {})
            with suppress(TimeoutError):
                async with asyncio.timeout_at(deadline):
                    await woken.wait()
