"""What the routes work with."""

from typing import Annotated

from fastapi import Depends, Request

from service.api.gathering import Gathering
from service.api.hub import Hub
from service.api.intake import Intake
from service.api.throttle import Throttle
from service.settings import ApiSettings
from workers.queues import FleetQueue
from workers.store.connection import Store
from workers.store.doorway import Doorway


class Backend:
    def __init__(self, store: Store, doorway: Doorway, settings: ApiSettings) -> None:
        self.store, self.doorway, self.settings = store, doorway, settings
        self.repairs = FleetQueue(store.redis, "repair")
        self.hub = Hub(store.news)
        self.intake = Intake(doorway, self.repairs, settings.backlog_limit)
        self.throttle = Throttle(settings.rate_limit)
        self.key_lookups = Gathering(doorway.look_up_each)


def backend_of(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


async def _backend(request: Request) -> Backend:
    return backend_of(request)


TheBackend = Annotated[Backend, Depends(_backend)]
