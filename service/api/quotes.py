"""Asking first: what events would change."""

import asyncio

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool

from schemas.events import Event
from schemas.quote import Quote
from service.api.access import FleetId, FleetMember, fleet_reader
from service.api.backend import Backend, TheBackend
from service.api.bodies import json_response
from service.api.cloud_events import posted_events
from service.api.events import EVENTS_BODY
from service.api.plans import not_planned_yet
from service.api.problems import RETRY_SOON, Problem
from service.api.roads import measured_events
from workers.queues import request_quote
from workers.store import quotes

router = APIRouter(tags=["events"], dependencies=[Depends(fleet_reader)])

_POLL_SECONDS = 0.02


@router.post("/fleets/{fleet}/quotes", responses={200: {"model": Quote}}, openapi_extra=EVENTS_BODY)
async def ask_for_quote(fleet_id: FleetId, key: FleetMember, request: Request, backend: TheBackend) -> Response:
    """What one event or a list would change, after those already stored. Nothing is stored, and nothing is promised."""
    document, clock = (
        await measured_events(backend, fleet_id, await posted_events(request)),
        asyncio.get_running_loop().time,
    )
    events = [event for _, event in await backend.intake.checked(fleet_id, document, key)]
    quote_id, deadline = await run_in_threadpool(_ask, backend, fleet_id, events), clock() + quotes.KEPT_SECONDS
    while clock() < deadline and not backend.hub.closed:
        if answer := await run_in_threadpool(quotes.take_answer, backend.store.redis, quote_id):
            return json_response(answer)
        await asyncio.sleep(_POLL_SECONDS)
    raise Problem(503, f"no worker answered within {quotes.KEPT_SECONDS} seconds", headers=RETRY_SOON)


def _ask(backend: Backend, fleet_id: str, events: list[Event]) -> str:
    if not (status := backend.store.fleets.status(fleet_id)).version:
        raise not_planned_yet(status)
    quote_id = quotes.ask(backend.store.redis, events)
    request_quote(backend.store.redis, fleet_id, quote_id)
    return quote_id
