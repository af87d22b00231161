"""Subscribing a receiver to a fleet, and seeing what it was sent."""

from datetime import datetime
from typing import Annotated, get_args

import structlog
from fastapi import APIRouter, Depends, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from schemas.document import Document
from schemas.faults import BadInput, InputFault, validated
from schemas.formats.json_text import parse_json
from schemas.webhooks import MessageType
from service.api.access import FleetId, operator
from service.api.backend import TheBackend
from service.api.bodies import documented_body, read_body, schema_of
from service.api.paging import Limit
from service.api.problems import Problem
from workers.store.connection import Store
from workers.store.webhooks import Attempt, Progress, Webhook
from workers.webhooks.addresses import RefusedAddress, allowed_addresses, parse_url

log = structlog.get_logger()
router = APIRouter(tags=["webhooks"], dependencies=[Depends(operator)])

_MOST_BYTES = 8192
_MOST_FOR_A_FLEET = 20
_EXAMPLE = {"url": "http://127.0.0.1:9000/hostler", "types": ["vehicle.work_changed", "order.unassigned"]}


class WebhookStart(Document):
    after: int | None = Field(None, ge=0, strict=True, description="Messages begin with the plan after this version.")


class WebhookRequest(WebhookStart):
    url: str = Field(max_length=2000)
    types: list[MessageType] = Field(list(get_args(MessageType)), min_length=1, max_length=20)


class WebhookState(BaseModel):
    id: str
    url: str
    types: list[MessageType]
    created: datetime
    progress: Progress


class WebhookList(BaseModel):
    webhooks: list[WebhookState]


class Deliveries(BaseModel):
    attempts: list[Attempt]


def _named(
    fleet_id: FleetId, webhook_id: Annotated[str, Path(alias="webhook")], backend: TheBackend
) -> tuple[Webhook, Progress]:
    for webhook, progress in _of_fleet(backend.store, fleet_id):
        if webhook.id == webhook_id:
            return webhook, progress
    raise Problem(404, "this fleet has no webhook with this id")


Named = Annotated[tuple[Webhook, Progress], Depends(_named)]


@router.post(
    "/fleets/{fleet}/webhooks", status_code=201, openapi_extra=documented_body(schema_of(WebhookRequest), _EXAMPLE)
)
async def create_webhook(fleet_id: FleetId, request: Request, response: Response, backend: TheBackend) -> Webhook:
    """Its messages begin with the fleet's next plan, unless `after` says otherwise."""
    asked, store = validated(WebhookRequest, parse_json(await read_body(request, _MOST_BYTES))), backend.store
    if len(await run_in_threadpool(_of_fleet, store, fleet_id)) >= _MOST_FOR_A_FLEET:
        raise BadInput([InputFault("", f"this fleet has {_MOST_FOR_A_FLEET} webhooks, which is the limit")])
    start = await run_in_threadpool(_start, store, fleet_id, asked.after)
    try:
        await allowed_addresses(parse_url(asked.url), backend.settings.webhook_networks)
    except RefusedAddress as refusal:
        raise BadInput([InputFault("url", str(refusal))]) from None
    webhook = await run_in_threadpool(store.webhooks.create, fleet_id, asked.url, asked.types, start)
    log.info("webhook.created", webhook=webhook.id, fleet=fleet_id)
    response.headers["Cache-Control"] = "no-store"
    return webhook


@router.get("/fleets/{fleet}/webhooks")
def list_webhooks(fleet_id: FleetId, backend: TheBackend) -> WebhookList:
    """Each with how far it has been served, and without its secret."""
    return WebhookList(webhooks=[_state(*each) for each in _of_fleet(backend.store, fleet_id)])


@router.delete("/fleets/{fleet}/webhooks/{webhook}", status_code=204)
def delete_webhook(named: Named, backend: TheBackend) -> None:
    """What it has not been sent yet, it is not sent."""
    backend.store.webhooks.delete(named[0].id)
    log.info("webhook.deleted", webhook=named[0].id)


@router.get("/fleets/{fleet}/webhooks/{webhook}/deliveries", response_model_exclude_none=True)
def list_deliveries(named: Named, backend: TheBackend, limit: Limit = 100) -> Deliveries:
    """The latest attempts, newest first."""
    return Deliveries(attempts=backend.store.webhooks.attempts(named[0].id, limit))


@router.post(
    "/fleets/{fleet}/webhooks/{webhook}/resume",
    openapi_extra=documented_body(schema_of(WebhookStart), {"after": 0}, required=False),
)
async def resume_webhook(named: Named, request: Request, backend: TheBackend) -> WebhookState:
    """Tries again at once, also after a 410. `after` sends earlier plans again, or skips some."""
    body = await read_body(request, _MOST_BYTES)
    asked = validated(WebhookStart, parse_json(body) if body.strip() else {})
    return await run_in_threadpool(_resume, backend.store, named[0], asked.after)


def _resume(store: Store, webhook: Webhook, after: int | None) -> WebhookState:
    start = None if after is None else _start(store, webhook.fleet, after)
    while before := store.webhooks.progress(webhook.id):
        progress = start or Progress(version=before.version, delivered=before.delivered)
        if store.webhooks.advance(webhook.id, before, progress):
            return _state(webhook, progress)
    raise Problem(404, "this webhook has just been deleted")


def _start(store: Store, fleet_id: str, after: int | None) -> Progress:
    newest = store.fleets.status(fleet_id).version
    if after is not None and after > newest:
        raise BadInput([InputFault("after", f"there is no plan {after}; the newest is {newest}")])
    return Progress(version=newest if after is None else after)


def _of_fleet(store: Store, fleet_id: str) -> list[tuple[Webhook, Progress]]:
    store.fleets.status(fleet_id)
    return [each for each in store.webhooks.all() if each[0].fleet == fleet_id]


def _state(webhook: Webhook, progress: Progress) -> WebhookState:
    return WebhookState(**webhook.model_dump(), progress=progress)
