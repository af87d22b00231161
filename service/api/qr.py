"""A text, such as a driver's link, as a QR code."""

from io import BytesIO

import segno
from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from schemas.document import Document
from schemas.faults import BadInput, InputFault, validated
from schemas.formats.json_text import parse_json
from service.api.access import operator
from service.api.bodies import documented_body, read_body

router = APIRouter(tags=["keys"], dependencies=[Depends(operator)])

_MOST_BYTES = 2**15


class QrRequest(Document):
    text: str = Field(strict=True, min_length=1, max_length=2000)


class SvgResponse(Response):
    media_type = "image/svg+xml"


@router.post(
    "/qr",
    response_class=SvgResponse,
    openapi_extra=documented_body(QrRequest.model_json_schema(), {"text": "https://dispatch.example/driver/"}),
)
async def draw_qr_code(request: Request) -> Response:
    """An SVG, black on white. The text is a body, and is neither stored nor logged, as it may hold a key."""
    asked = validated(QrRequest, parse_json(await read_body(request, _MOST_BYTES)))
    return SvgResponse(await run_in_threadpool(_drawn, asked.text), headers={"Cache-Control": "no-store"})


def _drawn(text: str) -> bytes:
    try:
        code = segno.make_qr(text, error="M", encoding="utf-8")
    except segno.DataOverflowError:
        raise BadInput([InputFault("text", "is too long for a QR code")]) from None
    drawing = BytesIO()
    code.save(drawing, kind="svg", scale=6, light="white", xmldecl=False, omitsize=True)
    return drawing.getvalue()
