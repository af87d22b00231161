"""A driver's link: a new key for one vehicle, in the address of its page and as a QR code."""

from io import BytesIO
from typing import Annotated
from urllib.parse import quote, urlencode

import segno
import structlog
from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import AfterValidator, BaseModel, Field, HttpUrl

from schemas.document import Document
from schemas.faults import BadInput, InputFault, validated
from schemas.formats.json_text import parse_json
from schemas.values import Name
from service.api.access import VehicleId, operator
from service.api.backend import TheBackend
from service.api.bodies import documented_body, read_body
from service.api.feeds import VehiclesFleet
from workers.store.keys import Keys

log = structlog.get_logger()
router = APIRouter(tags=["keys"], dependencies=[Depends(operator)])

_MOST_BYTES = 2**14
_EXAMPLE = {"name": "Dana's phone", "base_url": "https://dispatch.example"}


def _plain(address: HttpUrl) -> HttpUrl:
    if address.username or address.password or address.query is not None or address.fragment is not None:
        raise ValueError("should be like https://dispatch.example, with no password, query or fragment")
    return address


class LinkRequest(Document):
    name: Name | None = Field(None, description="The key's name, which the event log shows as the author.")
    base_url: Annotated[HttpUrl, AfterValidator(_plain)] | None = Field(
        None, description="The service's address as a phone reaches it; by default, that of this request."
    )


class Link(BaseModel):
    url: str = Field(description="The driver's page. The key follows the `#`, which a browser never sends.")
    key: str = Field(description="The key's secret. It is shown only this once.")
    key_id: str = Field(description="`DELETE /v1/keys/{key_id}` ends the link.")
    qr_svg: str = Field(description="`url` as a QR code.")


@router.post(
    "/fleets/{fleet}/vehicles/{vehicle}/links",
    status_code=201,
    openapi_extra=documented_body(LinkRequest.model_json_schema(), _EXAMPLE, required=False),
)
async def create_driver_link(
    fleet: VehiclesFleet, vehicle: VehicleId, request: Request, response: Response, backend: TheBackend
) -> Link:
    """Makes a driver key for this vehicle. Earlier links go on working until their keys are revoked."""
    body = await read_body(request, _MOST_BYTES)
    asked = validated(LinkRequest, parse_json(body) if body.strip() else {})
    response.headers["Cache-Control"] = "no-store"
    name, base_url = asked.name or f"cab of {vehicle}", str(asked.base_url or request.base_url)
    return await run_in_threadpool(_create, backend.store.keys, name, base_url, fleet.id, vehicle)


def _create(keys: Keys, name: str, base_url: str, fleet_id: str, vehicle: str) -> Link:
    key, secret = keys.create(name, "driver", [fleet_id], vehicle)
    fragment = urlencode({"fleet": fleet_id, "vehicle": vehicle, "key": secret}, quote_via=quote)
    url, drawing = f"{base_url.rstrip('/')}/driver/#{fragment}", BytesIO()
    try:
        segno.make_qr(url, error="M").save(drawing, kind="svg", light="white", xmldecl=False, omitsize=True)
    except segno.DataOverflowError:
        keys.revoke(key.id)
        raise BadInput([InputFault("base_url", "and the vehicle's id are together too long for a QR code")]) from None
    log.info("key.created", key=key.id, role=key.role)
    return Link(url=url, key=secret, key_id=key.id, qr_svg=drawing.getvalue().decode())
