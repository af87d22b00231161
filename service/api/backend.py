"""What the routes work with."""

from typing import Annotated

import structlog
from fastapi import Depends, Request
from redis import RedisError

from service.api.hub import Hub
from workers.queues import FleetQueue
from workers.store.connection import Store

log = structlog.get_logger()


class Backend:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.repairs = FleetQueue(store.redis, "repair")
        self.hub = Hub(store.news)

    def request_plan(self, fleet_id: str) -> str | None:
        """What called for the plan is already stored, so a failure here is left to the sweeper."""
        try:
            return self.repairs.request(fleet_id)
        except RedisError as error:
            log.warning("job.not_queued", fleet=fleet_id, cause=str(error))
            return None


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


TheBackend = Annotated[Backend, Depends(_backend)]
