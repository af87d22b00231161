"""Questions for the workers and their answers, kept only for as long as someone may be waiting."""

import json
from collections.abc import Sequence
from typing import Any
from uuid import uuid4

from redis import Redis

from schemas.events import Event
from workers.store.replies import text

KEPT_SECONDS = 30


def _name(part: str, quote_id: str) -> str:
    return f"hostler:quote:{part}:{quote_id}"


def ask(redis: Redis, events: Sequence[Event]) -> str:
    quote_id = uuid4().hex
    redis.set(_name("events", quote_id), json.dumps([event.document() for event in events]), ex=KEPT_SECONDS)
    return quote_id


def take_question(redis: Redis, quote_id: str) -> list[Any] | None:
    """None once whoever asked has given up."""
    stored = redis.getdel(_name("events", quote_id))
    return None if stored is None else list(json.loads(text(stored)))


def answer(redis: Redis, quote_id: str, document: str) -> None:
    redis.set(_name("answer", quote_id), document, ex=KEPT_SECONDS)


def take_answer(redis: Redis, quote_id: str) -> str | None:
    stored = redis.getdel(_name("answer", quote_id))
    return None if stored is None else text(stored)
