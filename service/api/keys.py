"""Creating, listing and revoking keys."""

from collections.abc import Iterator
from typing import Annotated

import structlog
from fastapi import APIRouter, Depends, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from schemas.document import Document
from schemas.faults import InputFault, refuse, shown, validated
from schemas.formats.json_text import parse_json
from schemas.values import FleetId, Name, VehicleId
from service.api.access import operator
from service.api.backend import TheBackend
from service.api.bodies import documented_body, read_body, schema_of
from service.api.problems import Problem, documented
from workers.store.connection import Store
from workers.store.keys import Key, LastOperatorKey, Role, UnknownKey
from workers.store.known_ids import known_ids

log = structlog.get_logger()
router = APIRouter(tags=["keys"], dependencies=[Depends(operator)])

_MOST_BYTES = 2**18
_EXAMPLE = {"name": "cab of V1", "role": "driver", "fleets": ["night"], "vehicle": "V1"}


class KeyRequest(Document):
    name: Name = Field(description="Who holds it. The event log shows this as the author.")
    role: Role
    fleets: list[FleetId] = Field([], max_length=1000, description="A terminal's fleets, or a driver's one fleet.")
    vehicle: VehicleId | None = Field(None, description="A driver's vehicle.")


class NewKey(Key):
    secret: str = Field(description="What follows `Bearer`. It is shown only this once.")


class KeyList(BaseModel):
    keys: list[Key]


@router.post("/keys", status_code=201, openapi_extra=documented_body(schema_of(KeyRequest), _EXAMPLE))
async def create_key(request: Request, response: Response, backend: TheBackend) -> NewKey:
    """Makes a key for an operator, a terminal system or a driver."""
    asked = validated(KeyRequest, parse_json(await read_body(request, _MOST_BYTES)))
    response.headers["Cache-Control"] = "no-store"
    return await run_in_threadpool(_create, backend.store, asked)


@router.get("/keys")
def list_keys(backend: TheBackend) -> KeyList:
    """Every key, the revoked ones included, without its secret."""
    return KeyList(keys=backend.store.keys.all())


@router.delete("/keys/{key}", status_code=204, responses=documented({409: "It is the only operator key."}))
def revoke_key(key_id: Annotated[str, Path(alias="key", description="The key's id.")], backend: TheBackend) -> None:
    """The key stops working at once, and its open streams end."""
    try:
        backend.store.keys.revoke(key_id)
    except UnknownKey:
        raise Problem(404, "no key has this id; GET /v1/keys lists them") from None
    except LastOperatorKey:
        raise Problem(409, "this is the only operator key; create another first") from None
    log.info("key.revoked", key=key_id)


def _create(store: Store, asked: KeyRequest) -> NewKey:
    refuse(_scope_faults(asked))
    refuse(_unknown_names(store, asked))
    key, secret = store.keys.create(asked.name, asked.role, asked.fleets, asked.vehicle)
    log.info("key.created", key=key.id, role=key.role)
    return NewKey(**key.model_dump(), secret=secret)


def _scope_faults(asked: KeyRequest) -> Iterator[InputFault]:
    if asked.role == "operator" and asked.fleets:
        yield InputFault("fleets", "cannot limit an operator key, which reaches every fleet")
    if asked.role == "terminal" and not asked.fleets:
        yield InputFault("fleets", "is required for a terminal key")
    if asked.role == "driver" and len(asked.fleets) != 1:
        yield InputFault("fleets", "should name exactly one fleet for a driver key")
    if (asked.role == "driver") != (asked.vehicle is not None):
        yield InputFault("vehicle", "belongs only to a driver key" if asked.vehicle else "is required for a driver key")


def _unknown_names(store: Store, asked: KeyRequest) -> Iterator[InputFault]:
    existing = set(store.fleets.ids())
    for i, fleet_id in enumerate(asked.fleets):
        if fleet_id not in existing:
            yield InputFault(f"fleets[{i}]", f"there is no fleet {shown(fleet_id)}")
        elif asked.vehicle and not known_ids(store.redis, store.fleets.get(fleet_id)).has_vehicle(asked.vehicle):
            yield InputFault("vehicle", f"{shown(asked.vehicle)} is not a vehicle of this fleet")
