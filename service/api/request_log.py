"""Gives each request an id and a line in the log, and turns a crash into a problem document."""

import re
import time
from uuid import uuid4

import structlog
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from structlog.contextvars import bound_contextvars

from service.api.problems import Problem

log = structlog.get_logger()

_PROBES = ("/healthz", "/readyz", "/metrics")


class RequestLog:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given = Headers(scope=scope).get("X-Request-ID", "")
        request_id = given if re.fullmatch("[A-Za-z0-9._-]{1,64}", given) else uuid4().hex[:16]
        scope.setdefault("state", {})["request_id"] = request_id
        started, status = time.perf_counter(), None

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message)["X-Request-ID"] = request_id
            await send(message)

        with bound_contextvars(request=request_id):
            try:
                await self._app(scope, receive, send_with_id)
            except ClientDisconnect:
                log.info("request.abandoned")
            except Exception:
                log.exception("request.failed")
                if status is None:
                    problem = Problem(500, f"the service failed; its log tells why, under request {request_id}")
                    await problem.response()(scope, receive, send_with_id)
            (log.debug if scope["path"] in _PROBES else log.info)(
                "request.answered",
                method=scope["method"],
                # Never the query, which holds a calendar link's token.
                path=scope["path"],
                status=status,
                key=scope["state"].get("key_id"),
                ms=round(1000 * (time.perf_counter() - started), 1),
            )
        return None
