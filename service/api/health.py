"""Probes, which need no key."""

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel

from service.api.backend import TheBackend
from service.api.problems import RETRY_SOON, Problem, documented

router = APIRouter(tags=["health"])


class Alive(BaseModel):
    status: Literal["alive"] = "alive"


class Ready(BaseModel):
    status: Literal["ready"] = "ready"
    workers: int


@router.get("/healthz")
async def is_alive() -> Alive:
    """The process answers."""
    return Alive()


@router.get("/readyz", responses=documented({503: "The store or the workers are missing."}))
def is_ready(backend: TheBackend) -> Ready:
    """The store answers, and a worker that repairs plans is connected to it."""
    # A store that is still reading its log counts subscribers, but refuses a ping.
    backend.store.redis.ping()
    workers = backend.repairs.worker_count()
    if not workers:
        raise Problem(503, "no worker is connected; events are stored, but not planned", headers=RETRY_SOON)
    return Ready(workers=workers)
