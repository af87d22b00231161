"""A local fleet's drafts, by number."""

from typing import Any

from redis import Redis

from schemas.drafts import Draft
from workers.store import names
from workers.store.replies import number, text

DRAFTS_KEPT = 200


class Drafts:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def add(self, fleet_id: str, draft: Draft) -> Draft:
        """Gives it the next number, and forgets the oldest beyond those kept."""
        given = number(self._redis.hincrby(names.of_fleet(fleet_id, "head"), "drafts"))
        numbered = draft.model_copy(update={"number": given})
        with self._redis.pipeline() as together:
            together.hset(names.of_fleet(fleet_id, "drafts"), str(given), numbered.model_dump_json())
            together.hdel(names.of_fleet(fleet_id, "drafts"), str(given - DRAFTS_KEPT))
            together.execute()
        return numbered

    def get(self, fleet_id: str, draft: int) -> Draft | None:
        stored = self._redis.hget(names.of_fleet(fleet_id, "drafts"), str(draft))
        return None if stored is None else Draft.model_validate_json(text(stored))

    def all(self, fleet_id: str) -> list[Draft]:
        stored: Any = self._redis.hvals(names.of_fleet(fleet_id, "drafts"))
        return sorted(map(Draft.model_validate_json, stored), key=lambda draft: draft.number)
