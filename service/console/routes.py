"""Serves the console's files. They hold no data: the page reads everything from the public API, with a key."""

from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse, JSONResponse, RedirectResponse

from service.api.problems import Problem
from service.settings import MapTiles

_FOLDER = Path(__file__).parent / "static"
# Stated here, because some systems' own tables call a script plain text, and a browser then refuses the module.
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def _headers(tiles: MapTiles | None) -> dict[str, str]:
    policy = [
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "connect-src 'self'",
        f"img-src 'self' data: {tiles.origin if tiles else ''}".strip(),
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
    ]
    return {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "strict-origin",
        "Cache-Control": "no-cache",
    }


def console_router(tiles: MapTiles | None) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    headers = _headers(tiles)
    files = {path.name: path for path in _FOLDER.iterdir() if path.suffix in _MEDIA_TYPES}

    @router.get("/")
    @router.get("/console")
    async def lead_to_console() -> Response:
        return RedirectResponse("console/")

    @router.get("/console/settings.json")
    async def get_settings() -> Response:
        return JSONResponse({"tiles": tiles.model_dump() if tiles else None}, headers=headers)

    @router.get("/console/{name:path}")
    async def get_file(name: str) -> Response:
        if path := files.get(name or "index.html"):
            return FileResponse(path, media_type=_MEDIA_TYPES[path.suffix], headers=headers)
        raise Problem(404, "the console has no such file")

    return router
