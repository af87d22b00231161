"""The store's replies, as text and numbers."""

from typing import Any


def text(reply: Any) -> str:
    return reply.decode() if isinstance(reply, bytes) else str(reply)


def number(reply: Any) -> int:
    """A missing value counts as 0."""
    return int(reply or 0)
