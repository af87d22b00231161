"""Who is calling, and what each role may do."""

from typing import Annotated

from fastapi import Depends, Path, Request
from fastapi.security import HTTPBearer

from schemas.faults import shown
from service.api.backend import backend_of
from service.api.problems import Problem
from workers.store.doorway import Inquiry, Standing
from workers.store.keys import Key

_CHALLENGE = {"WWW-Authenticate": "Bearer"}

FleetId = Annotated[str, Path(alias="fleet", description="The fleet's id.")]
VehicleId = Annotated[str, Path(alias="vehicle", description="The vehicle's id.")]


async def _secret(request: Request) -> str:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not secret.strip():
        raise Problem(401, "send a key in the header `Authorization: Bearer KEY`", headers=_CHALLENGE)
    return secret.strip()


async def caller(request: Request) -> Key:
    found = await backend_of(request).key_lookups.ask(Inquiry(await _secret(request)))
    return _admitted(request, found.key)


async def sender(request: Request, fleet_id: str) -> tuple[Key, Standing | None]:
    """A member of the fleet, and with the same trip to the store, what its events are checked against."""
    found = await backend_of(request).intake.lookups.ask(Inquiry(await _secret(request), fleet_id))
    return await fleet_member(_admitted(request, found.key), fleet_id), found.standing


def _admitted(request: Request, key: Key | None) -> Key:
    if key is None:
        raise Problem(401, "this key is unknown or revoked", headers=_CHALLENGE)
    request.state.key_id = key.id
    backend_of(request).throttle.admit(key.id)
    return key


class _KeyScheme(HTTPBearer):
    """The scheme that OpenAPI shows and the check in one, since every dependency costs each request time."""

    async def __call__(self, request: Request) -> Key:  # type: ignore[override]
        return await caller(request)


Secret = Annotated[str, Depends(_secret)]
Caller = Annotated[
    Key, Depends(_KeyScheme(scheme_name="key", description="An operator's, terminal's or driver's key."))
]


def reaches(key: Key, fleet_id: str) -> bool:
    return key.role == "operator" or fleet_id in key.fleets


async def operator(key: Caller) -> Key:
    if key.role != "operator":
        raise Problem(403, f"this needs an operator key, not a {key.role} key")
    return key


async def fleet_member(key: Caller, fleet_id: FleetId) -> Key:
    """Checked before the fleet is looked up, so that a key cannot learn which other fleets exist."""
    if not reaches(key, fleet_id):
        raise Problem(403, f"this key is not for the fleet {shown(fleet_id)}")
    return key


Operator = Annotated[Key, Depends(operator)]
FleetMember = Annotated[Key, Depends(fleet_member)]


async def fleet_reader(key: FleetMember) -> Key:
    if key.role == "driver":
        raise Problem(403, "a driver key reads only its own vehicle's feed")
    return key


async def feed_reader(key: FleetMember, vehicle: VehicleId) -> Key:
    if key.role == "driver" and key.vehicle != vehicle:
        raise Problem(403, f"this key is not for the vehicle {shown(vehicle)}")
    return key
