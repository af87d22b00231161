"""The console's files. They hold no data, so they need no key."""

from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from starlette.staticfiles import StaticFiles

from service.console.tiles import configured_tiles

router = APIRouter(include_in_schema=False)

_FILES = StaticFiles(directory=Path(__file__).with_name("static"))


@router.get("/console")
def redirect_to_console() -> Response:
    return RedirectResponse("console/")


@router.get("/console/{name:path}")
async def get_console_file(name: str, request: Request) -> Response:
    response = await _FILES.get_response(name or "index.html", request.scope)
    response.headers.update(_headers())
    return response


def _headers() -> dict[str, str]:
    tiles = configured_tiles()
    policy = [
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "connect-src 'self'",
        f"img-src 'self' data: {tiles.origin if tiles else ''}".rstrip(),
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        # The browser then refuses to read any string as markup.
        "require-trusted-types-for 'script'",
    ]
    return {
        "Content-Security-Policy": "; ".join(policy),
        # Public tile servers refuse requests that name no origin.
        "Referrer-Policy": "strict-origin",
        "X-Content-Type-Options": "nosniff",
        # Revalidated, so that a browser never mixes the modules of two releases.
        "Cache-Control": "no-cache",
    }
