"""Streams numbered from 1 without gaps, whose beginning may have moved to the archive."""

from typing import Any

from redis import Redis

Fields = dict[bytes, bytes]


def read_numbered(redis: Redis, key: str, after: int, limit: int | None) -> tuple[range, list[tuple[int, Fields]]]:
    """Of those that follow `after`: the numbers that are archived, and the entries still here, as the newest is."""
    stored: Any = redis.xrange(key, f"{after + 1}-0", count=limit)
    entries = [(int(position.partition(b"-")[0]), fields) for position, fields in stored]
    archived = range(after + 1, entries[0][0] if entries else 0)[:limit]
    return archived, entries[: None if limit is None else limit - len(archived)]
