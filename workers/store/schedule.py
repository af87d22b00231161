"""Which fleets need planning, and which are being planned."""

from contextlib import AbstractContextManager, nullcontext
from datetime import datetime

from redis import Redis

from workers.store import names, tallies
from workers.store.improvements import Improvements
from workers.store.leases import LEASE_SECONDS, lease
from workers.store.replies import number, text

_LONGEST_PAUSE_SECONDS = 60


class Schedule:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self.improvements = Improvements(redis)

    def due(self, now: datetime) -> list[str]:
        """Fleets whose log is ahead of their plan, or whose time to wake has come."""
        woken = self._redis.zrangebyscore(names.WAKE_TIMES, "-inf", now.timestamp())
        return sorted({*map(text, self._redis.smembers(names.BEHIND)), *map(text, woken)})

    def is_due(self, fleet_id: str, now: datetime) -> bool:
        return bool(self._redis.sismember(names.BEHIND, fleet_id)) or self.is_time_to_wake(fleet_id, now)

    def is_time_to_wake(self, fleet_id: str, now: datetime) -> bool:
        wake_at = self._redis.zscore(names.WAKE_TIMES, fleet_id)
        return wake_at is not None and wake_at <= now.timestamp()

    def is_free(self, fleet_id: str) -> bool:
        return not self._redis.exists(names.of_fleet(fleet_id, "lease"), names.of_fleet(fleet_id, "pause"))

    def lease(self, fleet_id: str, seconds: float = LEASE_SECONDS) -> AbstractContextManager[bool]:
        """Whether the lease was won."""
        name = names.of_fleet(fleet_id, "lease")
        return lease(self._redis, name, seconds) if self.is_free(fleet_id) else nullcontext(False)

    def prolong_lease(self, fleet_id: str) -> None:
        """For a holder that lives, but cannot renew it, as a library has kept the interpreter's lock."""
        self._redis.pexpire(names.of_fleet(fleet_id, "lease"), round(1000 * LEASE_SECONDS))

    def report(self, fleet_id: str, cause: str) -> None:
        """Shown in the fleet's status until the next plan."""
        self._redis.hset(names.of_fleet(fleet_id, "head"), "failure", cause.encode(errors="replace"))

    def failures(self, fleet_id: str) -> int:
        """Since the last plan."""
        return number(self._redis.hget(names.of_fleet(fleet_id, "head"), "failures"))

    def record_failure(self, fleet_id: str, cause: str) -> int:
        """Pauses the fleet, for longer each time, so that it cannot keep the workers from the others."""
        head = names.of_fleet(fleet_id, "head")
        failures = number(self._redis.hincrby(head, "failures"))
        seconds = min(1 << min(failures - 1, 10), _LONGEST_PAUSE_SECONDS)
        self.report(fleet_id, cause)
        tallies.add(self._redis, tallies.counted("plan_failures", text(self._redis.hget(head, "mode"))))
        self._redis.set(names.of_fleet(fleet_id, "pause"), 1, ex=seconds)
        return seconds

    def owe_improvement(self, fleet_id: str, owed: bool) -> None:
        (self.improvements.owe if owed else self.improvements.forgive)(fleet_id)

    def is_owed_improvement(self, fleet_id: str) -> bool:
        return self.improvements.is_owed(fleet_id)
