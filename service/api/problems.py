"""Every error as an RFC 9457 problem document."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

import structlog
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from redis import OutOfMemoryError, RedisError
from starlette.exceptions import HTTPException
from starlette.routing import compile_path

from schemas.faults import BadInput, InputFault, shown
from workers.store.archive import ArchiveUnavailable
from workers.store.fleets import UnknownFleet

log = structlog.get_logger()

MEDIA_TYPE = "application/problem+json"
RETRY_SOON = {"Retry-After": "1"}


class ProblemDocument(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[InputFault] = Field([], description="Each place in the request that is at fault, with the cause.")


class Problem(Exception):
    def __init__(
        self, status: int, detail: str, faults: Sequence[InputFault] = (), headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(detail)
        self.document = ProblemDocument(
            title=HTTPStatus(status).phrase, status=status, detail=detail, errors=list(faults)
        )
        self.headers = headers

    def response(self) -> Response:
        return Response(self.document.model_dump_json(), self.document.status, self.headers, MEDIA_TYPE)


def at_fault(status: int, faults: Sequence[InputFault]) -> Problem:
    more = f" (and {len(faults) - 1} more under `errors`)" if len(faults) > 1 else ""
    return Problem(status, f"{faults[0]}{more}", faults)


def documented(descriptions: Mapping[int, str]) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}}
    return {status: {"description": text, "content": content} for status, text in descriptions.items()}


def answer_errors_with_problems(app: FastAPI) -> None:
    for kind in Problem, BadInput, UnknownFleet, RedisError, ArchiveUnavailable, RequestValidationError, HTTPException:
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    return _problem(request, error).response()


def _problem(request: Request, error: Exception) -> Problem:
    match error:
        case Problem():
            return error
        case BadInput():
            return at_fault(422, error.faults)
        case UnknownFleet():
            return Problem(404, f"there is no fleet {shown(error.fleet_id)}")
        case OutOfMemoryError():
            log.error("store.full", cause=str(error))
            return Problem(503, "the store's memory is full; send the same request again later", headers=RETRY_SOON)
        case RedisError() | ArchiveUnavailable():
            log.error("store.unavailable", cause=str(error))
            return Problem(503, "the store is not available; send the same request again", headers=RETRY_SOON)
        case RequestValidationError():
            return at_fault(422, [_parameter_fault(details) for details in error.errors()])
        case HTTPException():
            detail = f"{request.method} {shown(request.scope['path'])}: {error.detail.lower()}; see /docs"
            return Problem(error.status_code, detail, headers=_with_all_methods(request, error))
    raise error


def _with_all_methods(request: Request, error: HTTPException) -> Mapping[str, str] | None:
    """Starlette's `Allow` names those of only the first route with this path."""
    if error.status_code == HTTPStatus.METHOD_NOT_ALLOWED:
        for template, operations in request.app.openapi()["paths"].items():
            if compile_path(template)[0].match(request.scope["path"]):
                return {"Allow": ", ".join(sorted(map(str.upper, operations)))}
    return error.headers


def _parameter_fault(details: Mapping[str, Any]) -> InputFault:
    cause = f"{details['msg'].removeprefix('Input ')}, not {shown(details.get('input'))}"
    return InputFault(".".join(map(str, details["loc"])), cause)
