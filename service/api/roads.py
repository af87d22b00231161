"""Road distances for the sites that are added to a running fleet."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import structlog
from fastapi.concurrency import run_in_threadpool

from schemas.events import NewSite
from service.api.backend import Backend
from service.api.problems import Problem
from service.measuring import needs_measuring, with_road_lanes
from service.osrm import OsrmFailed

log = structlog.get_logger()


@contextmanager
def osrm_failure_as_problem() -> Iterator[None]:
    try:
        yield
    except OsrmFailed as failure:
        log.error("osrm.failed", cause=str(failure))
        raise Problem(503, f"no road distances: {failure}; nothing was stored", headers={"Retry-After": "5"}) from None


def added_sites(backend: Backend, fleet_id: str) -> list[NewSite]:
    """Those of the newest plan, and those of the events that wait."""
    checkpoint = backend.store.plans.checkpoint(fleet_id)
    documents = json.loads(checkpoint.snapshot).get("added_sites", []) if checkpoint else []
    waiting = backend.store.events.read(fleet_id, checkpoint.through if checkpoint else 0)
    documents += [entry.document["data"] for entry in waiting if entry.document["type"] == "site.added"]
    sites: dict[str, NewSite] = {}
    for document in documents:
        sites.setdefault(document["id"], NewSite.model_validate(document))
    return list(sites.values())


async def measured_events(backend: Backend, fleet_id: str, posted: object) -> object:
    """One event or a list as it was posted, with lanes for each new site that needs them."""
    events = posted if isinstance(posted, list) else [posted]
    if not any(isinstance(event, dict) and event.get("type") == "site.added" for event in events):
        return posted
    measured = await run_in_threadpool(_measured, backend, fleet_id, events)
    return measured if isinstance(posted, list) else measured[0]


def _measured(backend: Backend, fleet_id: str, events: list[object]) -> list[object]:
    fleet = backend.store.fleets.get(fleet_id)
    if not any(needs_measuring(event, fleet) for event in events):
        return events
    with osrm_failure_as_problem():
        return with_road_lanes(events, fleet, added_sites(backend, fleet_id))
