"""The settings of an external store under which an acknowledged event could be lost."""

from collections.abc import Iterator
from typing import Any

from redis import Redis, ResponseError

from workers.store.replies import text


def risks(redis: Redis) -> Iterator[str]:
    try:
        stored: Any = redis.config_get("maxmemory-policy", "appendonly", "appendfsync")
    except ResponseError:
        yield "it does not show its settings; see that it has noeviction, appendonly yes and appendfsync always"
        return
    settings = {text(name): text(value) for name, value in stored.items()}
    if (policy := settings.get("maxmemory-policy")) != "noeviction":
        yield f"it may evict keys when memory is full, as maxmemory-policy is {policy}; set noeviction"
    if settings.get("appendonly") != "yes":
        yield "it keeps no log of its writes, so a crash loses events; set appendonly yes"
    elif (sync := settings.get("appendfsync")) != "always":
        yield f"it answers before a write is on disk, as appendfsync is {sync}; set always"
