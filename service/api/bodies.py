"""Request bodies, read only up to a limit, and JSON answers."""

from typing import Any

from fastapi import Request, Response

from service.api.problems import Problem


async def read_body(request: Request, most_bytes: int) -> bytes:
    if int(request.headers.get("Content-Length", 0)) > most_bytes:
        raise _too_large(most_bytes)
    if request.headers.get("Content-Encoding", "identity").lower() != "identity":
        raise Problem(415, "the body should be JSON that is not compressed")
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most_bytes:
            raise _too_large(most_bytes)
    return bytes(body)


def _too_large(most_bytes: int) -> Problem:
    return Problem(413, f"the body is over the limit of {most_bytes:,} bytes")


def json_response(text: str, headers: dict[str, str] | None = None) -> Response:
    return Response(text, headers=headers, media_type="application/json")


def schema_of(model: type) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def documented_body(schema: dict[str, Any], example: object, required: bool = True) -> dict[str, Any]:
    """For a route's `openapi_extra`. Routes read their own bodies, as a time's meaning depends on the fleet's zone."""
    content = {"application/json": {"schema": schema, "example": example}}
    return {"requestBody": {"required": required, "content": content}}
