"""A posted body as events: plain JSON, or CloudEvents in structured, batch or binary mode."""

from typing import Any
from urllib.parse import unquote_to_bytes

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from schemas import limits
from schemas.faults import BadInput, InputFault, shown
from schemas.formats.json_text import parse_json
from service.api.bodies import read_body

_ATTRIBUTES = "id", "source", "type", "time"
_SMALL_BYTES = 8192
"""Parsed sooner than a thread would take it over."""


async def posted_events(request: Request) -> Any:
    body, headers = await read_body(request, limits.MAX_EVENTS_BYTES), request.headers
    media_type = headers.get("Content-Type", "").lower()
    is_binary = "ce-specversion" in headers and not media_type.startswith("application/cloudevents")
    if is_binary and not body.strip():
        document = None
    else:
        document = parse_json(body) if len(body) <= _SMALL_BYTES else await run_in_threadpool(parse_json, body)
    if not is_binary:
        return document
    attributes = {name: _attribute(name, headers[f"ce-{name}"]) for name in _ATTRIBUTES if f"ce-{name}" in headers}
    return attributes | ({} if document is None else {"data": document})


def is_batch(request: Request) -> bool:
    """A batch of CloudEvents may be empty, where an empty list of any other kind is a mistake."""
    return request.headers.get("Content-Type", "").lower().startswith("application/cloudevents-batch")


def _attribute(name: str, header: str) -> str:
    """The HTTP binding percent-encodes a value as UTF-8, and older senders put it in quotes."""
    if len(header) > 1 and header[0] == header[-1] == '"':
        header = header[1:-1].replace('\\"', '"').replace("\\\\", "\\")
    try:
        return unquote_to_bytes(header.encode("latin-1")).decode()
    except UnicodeDecodeError:
        raise BadInput([InputFault(f"ce-{name}", f"{shown(header)} is not percent-encoded UTF-8")]) from None
