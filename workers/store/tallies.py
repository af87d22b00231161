"""Counters and histograms that every process adds to, kept in the store so that any API process can report them."""

import json
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from redis import Redis

from workers.store import names

Name = Literal["event_to_plan_seconds", "solve_seconds", "plan_failures", "plan_fallbacks", "webhook_attempts"]
Tally = dict[str, float]

BUCKETS_SECONDS = (0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, math.inf)


def counted(name: Name, label: str, count: int = 1) -> Tally:
    return {json.dumps([name, label, "sum"]): count} if count else {}


def observed(name: Name, label: str, seconds: Iterable[float]) -> Tally:
    parts = defaultdict[str, float](float)
    for each in seconds:
        parts[str(BUCKETS_SECONDS[bisect_left(BUCKETS_SECONDS, each)])] += 1
        # Two machines' clocks may differ.
        parts["sum"] += max(0.0, each)
    return {json.dumps([name, label, part]): amount for part, amount in parts.items()}


def add(redis: Redis, tally: Mapping[str, float]) -> None:
    for field, amount in tally.items():
        redis.hincrbyfloat(names.TALLIES, field, amount)


def read(redis: Redis) -> defaultdict[Name, dict[str, dict[str, float]]]:
    """By name and label: the sum, and the count of each bucket."""
    stored: Any = redis.hgetall(names.TALLIES)
    tallies = defaultdict[Name, dict[str, dict[str, float]]](dict)
    for field, amount in stored.items():
        name, label, part = json.loads(field)
        tallies[name].setdefault(label, {})[part] = float(amount)
    return tallies
