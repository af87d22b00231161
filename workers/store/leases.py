"""A short claim, renewed while its holder lives. It only spares wasted work: compare-and-set keeps things safe."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from uuid import uuid4

from redis import Redis, RedisError
from redis.exceptions import LockError
from redis.lock import Lock

LEASE_SECONDS = 3.0


@contextmanager
def lease(redis: Redis, name: str, seconds: float = LEASE_SECONDS) -> Iterator[bool]:
    """Whether it was won. Its value begins with the holder's process id."""
    lock = Lock(redis, name, timeout=seconds, thread_local=False)
    if not lock.acquire(blocking=False, token=f"{os.getpid()}-{uuid4().hex}"):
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


def _renew(lock: Lock, every_seconds: float, done: threading.Event) -> None:
    while not done.wait(every_seconds):
        try:
            lock.reacquire()
        except LockError:
            return
        except RedisError:
            continue
