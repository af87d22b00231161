"""The FastAPI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import Any, get_args

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from pydantic.json_schema import models_json_schema

from schemas.drafts import DraftRequest
from schemas.events import Event
from schemas.fleet import Fleet
from service.api import (
    calendars,
    drafts,
    events,
    exports,
    feeds,
    fleets,
    health,
    imports,
    keys,
    links,
    metrics,
    offers,
    overview,
    plans,
    quotes,
    situation,
    trips,
    webhooks,
)
from service.api.backend import Backend
from service.api.problems import ProblemDocument, answer_errors_with_problems, documented
from service.api.request_log import RequestLog
from service.console.routes import console_router
from service.driver import routes as driver

_DESCRIPTION = """Events in, checked and versioned plans out.

Create a fleet, post what happens to it, and read its plans and its drivers' feeds. Every `/v1` route needs
`Authorization: Bearer KEY`. Errors are RFC 9457 problem documents."""

_FEATURES = (
    events,
    quotes,
    feeds,
    trips,
    calendars,
    plans,
    offers,
    drafts,
    fleets,
    situation,
    overview,
    imports,
    exports,
    webhooks,
    keys,
    links,
)
_COMMON_PROBLEMS = {
    401: "The key is missing, unknown or revoked.",
    403: "The key's role or scope does not allow this.",
    404: "The address names something that does not exist.",
    422: "Bad input; `errors` lists each place and cause. Nothing changed.",
    413: "The body is too large.",
    415: "The body is compressed.",
    429: "Too many requests, or too many events wait. Try again after `Retry-After` seconds.",
    503: "The store is down, or the plan is not ready. Try again after `Retry-After` seconds.",
}


def create_app(backend: Backend) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        backend.hub.open()
        yield
        backend.hub.close()
        await backend.doorway.close()

    app = FastAPIOffline(
        title="Hostler",
        version=version("hostler"),
        description=_DESCRIPTION,
        redoc_url=None,
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
        # Swagger UI would otherwise send the schema's address to an outside validator.
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.backend = backend
    app.add_middleware(RequestLog)
    answer_errors_with_problems(app)
    for feature in _FEATURES:
        app.include_router(feature.router, prefix="/v1", responses=documented(_COMMON_PROBLEMS))
    app.include_router(calendars.keyless_router)
    for outside_v1 in health, metrics, driver:
        app.include_router(outside_v1.router)
    app.include_router(console_router(backend.settings.tiles))
    _describe_bodies(app)
    return app


def _describe_bodies(app: FastAPI) -> None:
    """Adds the models that routes read themselves, which FastAPI therefore does not see."""
    generated = app.openapi
    models = [Fleet, *get_args(Event), events.ReplanRequest, DraftRequest, keys.KeyRequest, ProblemDocument]
    models += [webhooks.WebhookRequest, webhooks.WebhookStart]

    def with_bodies() -> dict[str, Any]:
        schema = generated()
        if ProblemDocument.__name__ not in schema["components"]["schemas"]:
            template = "#/components/schemas/{model}"
            _, bodies = models_json_schema([(model, "validation") for model in models], ref_template=template)
            schema["components"]["schemas"] |= bodies["$defs"]
        return schema

    app.openapi = with_bodies  # type: ignore[method-assign]
