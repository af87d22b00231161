"""Which fleets need planning, and which are being planned."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from redis import Redis, RedisError
from redis.exceptions import LockError
from redis.lock import Lock

from workers.store import names
from workers.store.replies import number, text

LEASE_SECONDS = 3.0
_LONGEST_PAUSE_SECONDS = 60


class Schedule:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis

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

    @contextmanager
    def lease(self, fleet_id: str, seconds: float = LEASE_SECONDS) -> Iterator[bool]:
        """Whether the lease was won. It only spares wasted work: compare-and-set is what keeps plans safe."""
        lock = Lock(self._redis, names.of_fleet(fleet_id, "lease"), timeout=seconds, thread_local=False)
        if not self.is_free(fleet_id) or not lock.acquire(blocking=False):
            yield False
            return
        done = threading.Event()
        threading.Thread(target=_renew, args=(lock, seconds / 4, done), daemon=True).start()
        try:
            yield True
        finally:
            done.set()
            with suppress(LockError, RedisError):
                lock.release()

    def record_failure(self, fleet_id: str, cause: str) -> int:
        """Pauses the fleet, for longer each time, so that it cannot keep the workers from the others."""
        head = names.of_fleet(fleet_id, "head")
        failures = number(self._redis.hincrby(head, "failures"))
        seconds = min(1 << min(failures - 1, 10), _LONGEST_PAUSE_SECONDS)
        self._redis.hset(head, "failure", cause.encode(errors="replace"))
        self._redis.set(names.of_fleet(fleet_id, "pause"), 1, ex=seconds)
        return seconds

    def owe_improvement(self, fleet_id: str, owed: bool) -> None:
        self._redis.hset(names.of_fleet(fleet_id, "head"), "improvement-owed", int(owed))

    def is_owed_improvement(self, fleet_id: str) -> bool:
        return bool(number(self._redis.hget(names.of_fleet(fleet_id, "head"), "improvement-owed")))


def _renew(lock: Lock, every_seconds: float, done: threading.Event) -> None:
    while not done.wait(every_seconds):
        try:
            lock.reacquire()
        except LockError:
            return
        except RedisError:
            continue
