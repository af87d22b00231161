"""One driver's routes, by polling or as server-sent events."""

from collections.abc import AsyncIterable
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.sse import EventSourceResponse, ServerSentEvent
from redis import RedisError

from schemas.faults import shown
from schemas.fleet import Fleet
from schemas.plan import Feed, Plan
from service.api import hub
from service.api.access import Caller, FleetId, Secret, VehicleId, feed_reader
from service.api.backend import TheBackend
from service.api.bodies import json_response
from service.api.plans import as_of_now, not_planned_yet
from service.api.problems import Problem
from workers.store.connection import Store
from workers.store.doorway import Inquiry
from workers.store.known_ids import known_ids

router = APIRouter(tags=["feeds"], dependencies=[Depends(feed_reader)])

_RECONNECT_MILLISECONDS = 2000


def _fleet_of_vehicle(fleet_id: FleetId, vehicle: VehicleId, backend: TheBackend) -> Fleet:
    fleet = backend.store.fleets.get(fleet_id)
    if not known_ids(backend.store.redis, fleet).has_vehicle(vehicle):
        raise Problem(404, f"{shown(vehicle)} is not a vehicle of this fleet")
    return fleet


VehiclesFleet = Annotated[Fleet, Depends(_fleet_of_vehicle)]


@router.get(
    "/fleets/{fleet}/vehicles/{vehicle}/feed",
    responses={200: {"model": Feed}, 304: {"description": "This vehicle's work has not changed."}},
)
def get_feed(
    fleet: VehiclesFleet, vehicle: VehicleId, backend: TheBackend, if_none_match: Annotated[str, Header()] = ""
) -> Response:
    """The vehicle's routes. `version` and the ETag change only when its work does."""
    feed = _feed(backend.store, fleet, vehicle)
    if feed is None:
        raise not_planned_yet(backend.store.fleets.status(fleet.id))
    # Weak, because the stops' states move on with the clock while the work stays the same.
    headers = {"ETag": f'W/"{feed.version}"', "Cache-Control": "private, no-cache"}
    held = {tag.strip().removeprefix("W/") for tag in if_none_match.split(",")}
    if held & {f'"{feed.version}"', "*"}:
        return Response(status_code=304, headers=headers)
    return json_response(feed.model_dump_json(), headers)


@router.get("/fleets/{fleet}/vehicles/{vehicle}/feed/stream", response_class=EventSourceResponse)
async def stream_feed(
    fleet: VehiclesFleet,
    vehicle: VehicleId,
    key: Caller,
    secret: Secret,
    backend: TheBackend,
    last_event_id: Annotated[str, Header(description="The version of the feed that the client holds.")] = "",
) -> AsyncIterable[ServerSentEvent]:
    """The whole feed, at once and whenever it changes, with its version as the event's id."""
    topics = hub.new_feed(fleet.id, vehicle), hub.first_plan(fleet.id), hub.revoked(key.id)
    with backend.hub.listening(*topics) as woken:
        while not backend.hub.closed:
            woken.clear()
            try:
                feed = await run_in_threadpool(_feed, backend.store, fleet, vehicle)
                # After the read, so that nothing published after a revocation can be sent.
                if not (await backend.key_lookups.ask(Inquiry(secret))).key:
                    return
            except RedisError:
                # The client reconnects, and is told 503 until the store is back.
                return
            if feed and str(feed.version) != last_event_id:
                last_event_id = str(feed.version)
                yield ServerSentEvent(raw_data=feed.model_dump_json(), id=last_event_id, retry=_RECONNECT_MILLISECONDS)
            await woken.wait()


def _feed(store: Store, fleet: Fleet, vehicle: str) -> Feed | None:
    newest = store.plans.newest_for(fleet.id, vehicle)
    return newest and own_feed(*newest, fleet)


def own_feed(own_part: Plan, version: int, fleet: Fleet) -> Feed:
    return Feed(version=version, routes=as_of_now(own_part, fleet).routes)
