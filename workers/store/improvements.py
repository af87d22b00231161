"""Which fleets are owed a search for a better plan, and what searches have found for plans that have moved on."""

from contextlib import AbstractContextManager

from redis import Redis

from workers.store import names
from workers.store.leases import lease
from workers.store.replies import text

TURNS = 3
"""The searches that follow a change, each longer than the last. Another change starts them again."""
_PROPOSAL_KEPT_SECONDS, _CARRYING_SECONDS = 60, 5


class Improvements:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def owe(self, fleet_id: str) -> None:
        self._redis.zadd(names.IMPROVABLE, {fleet_id: 0})

    def forgive(self, fleet_id: str) -> None:
        self._redis.zrem(names.IMPROVABLE, fleet_id)

    def is_owed(self, fleet_id: str) -> bool:
        return self._redis.zscore(names.IMPROVABLE, fleet_id) is not None

    def unattended(self) -> list[str]:
        """Those that are owed a search, and have none running."""
        owed = map(text, self._redis.zrangebyscore(names.IMPROVABLE, "-inf", "+inf"))
        return [each for each in owed if not self._redis.exists(names.of_fleet(each, "improving"))]

    def lease(self, fleet_id: str) -> AbstractContextManager[bool]:
        """So that a busy fleet never takes two improvers."""
        return lease(self._redis, names.of_fleet(fleet_id, "improving"))

    def take_turn(self, fleet_id: str) -> int:
        """From 0. It counts from its start, so that a search which dies is not tried for ever."""
        with self._redis.pipeline() as together:
            together.zadd(names.IMPROVABLE, {fleet_id: 1}, xx=True, incr=True)
            together.zremrangebyscore(names.IMPROVABLE, TURNS, "+inf")
            return int(together.execute()[0] or TURNS) - 1

    def propose(self, fleet_id: str, snapshot: str) -> None:
        self._redis.set(names.of_fleet(fleet_id, "proposal"), snapshot, ex=_PROPOSAL_KEPT_SECONDS)

    def take_proposal(self, fleet_id: str) -> str | None:
        """Leaves an empty one for a moment: no search starts meanwhile, and one that crashes a worker does so once."""
        taken = self._redis.set(names.of_fleet(fleet_id, "proposal"), "", xx=True, get=True, ex=_CARRYING_SECONDS)
        return None if taken is None else text(taken)

    def has_proposal(self, fleet_id: str) -> bool:
        return bool(self._redis.exists(names.of_fleet(fleet_id, "proposal")))

    def drop_proposal(self, fleet_id: str) -> None:
        self._redis.delete(names.of_fleet(fleet_id, "proposal"))
