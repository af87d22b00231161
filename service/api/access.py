"""Who is calling, and what each role may do."""

from collections.abc import Iterator
from typing import Annotated

from fastapi import Depends, Path, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from schemas import events
from schemas.faults import InputFault, shown
from service.api.backend import TheBackend
from service.api.problems import Problem
from workers.store.keys import Key

_OPERATORS_EVENTS = (events.ReplanRequested, events.PinChanged, events.DraftPublished, events.OrderMoved)
_DRIVERS_EVENTS = (events.StopReported, events.VehicleDelayed, events.VehicleBrokeDown)
_CHALLENGE = {"WWW-Authenticate": "Bearer"}
_BEARER = HTTPBearer(auto_error=False, scheme_name="key", description="An operator's, terminal's or driver's key.")

FleetId = Annotated[str, Path(alias="fleet", description="The fleet's id.")]
VehicleId = Annotated[str, Path(alias="vehicle", description="The vehicle's id.")]


async def _secret(credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]) -> str:
    if credentials is None:
        raise Problem(401, "send a key in the header `Authorization: Bearer KEY`", headers=_CHALLENGE)
    return credentials.credentials


Secret = Annotated[str, Depends(_secret)]


def _caller(request: Request, secret: Secret, backend: TheBackend) -> Key:
    key = backend.store.keys.authenticate(secret)
    if key is None:
        raise Problem(401, "this key is unknown or revoked", headers=_CHALLENGE)
    request.state.key_id = key.id
    return key


Caller = Annotated[Key, Depends(_caller)]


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


def permission_faults(key: Key, event: events.Event) -> Iterator[InputFault]:
    """Whose stop a report is about is known only when it is folded, by `LoggedEvent.only_vehicle`."""
    if key.role != "operator" and isinstance(event, _OPERATORS_EVENTS):
        yield InputFault("type", f"{event.type} needs an operator key")
    elif key.role == "driver" and not isinstance(event, _DRIVERS_EVENTS):
        yield InputFault("type", f"a driver key sends reports, delays and breakdowns, not {event.type}")
    elif key.role == "driver" and isinstance(event.data, events.VehicleReference) and event.data.vehicle != key.vehicle:
        yield InputFault("data.vehicle", f"this key is not for the vehicle {shown(event.data.vehicle)}")
