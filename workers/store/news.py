"""One stream that tells every API process what was just published or revoked."""

from typing import Any

from pydantic import BaseModel, TypeAdapter
from redis import Redis

from workers.store import names
from workers.store.replies import text

ITEMS_KEPT = 10_000


class PlanPublished(BaseModel):
    fleet: str
    version: int
    vehicles: list[str]


class KeyRevoked(BaseModel):
    key: str


Item = PlanPublished | KeyRevoked
_ITEM: TypeAdapter[Item] = TypeAdapter(Item)


def announce(redis: Redis, item: Item) -> None:
    redis.xadd(names.NEWS, {"item": item.model_dump_json()}, maxlen=ITEMS_KEPT)


class News:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def end(self) -> str:
        newest: Any = self._redis.xrevrange(names.NEWS, count=1)
        return text(newest[0][0]) if newest else "0-0"

    def after(self, position: str, wait_seconds: float) -> tuple[list[Item], str]:
        """The items that follow, and the position of the last. Wait for less than the connection's timeout."""
        streams: Any = self._redis.xread({names.NEWS: position}, block=round(wait_seconds * 1000))
        if not streams:
            return [], position
        entries = streams[0][1]
        return [_ITEM.validate_json(fields[b"item"]) for _, fields in entries], text(entries[-1][0])
