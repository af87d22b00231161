"""The driver page's files."""

from pathlib import Path

from fastapi import APIRouter, Request, Response
from starlette.staticfiles import StaticFiles

router = APIRouter(include_in_schema=False)

_FILES = StaticFiles(directory=Path(__file__).parent / "static")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    # Revalidated, so that a phone never mixes the modules of two releases.
    "Cache-Control": "no-cache",
}


@router.get("/driver/{name:path}")
async def get_driver_file(name: str, request: Request) -> Response:
    response = await _FILES.get_response(name or "index.html", request.scope)
    response.headers.update(_HEADERS)
    return response
