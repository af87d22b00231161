"""Access keys. Only a key's hash is stored."""

import hashlib
import secrets
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any, Literal

from pydantic import BaseModel
from redis import Redis
from redis.client import Pipeline

from workers.store import names
from workers.store.news import KeyRevoked, announce
from workers.store.replies import text

Role = Literal["operator", "terminal", "driver"]


class Key(BaseModel):
    id: str
    name: str
    role: Role
    fleets: list[str] = []
    vehicle: str | None = None
    created: datetime
    revoked: datetime | None = None
    configured: bool = False
    """Set by the environment, and so replaced when the environment names another."""


class UnknownKey(LookupError):
    pass


class LastOperatorKey(Exception):
    pass


class Keys:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis

    def create(self, name: str, role: Role, fleets: Sequence[str] = (), vehicle: str | None = None) -> tuple[Key, str]:
        """The key and its secret, which cannot be read again."""
        secret = f"hostler_{secrets.token_urlsafe(32)}"
        key = Key(id=_new_id(), name=name, role=role, fleets=list(fleets), vehicle=vehicle, created=_now())
        self._redis.hset(names.KEYS, digest_of(secret), key.model_dump_json())
        return key, secret

    def configure(self, name: str, secret: str) -> Key:
        """Makes this the one configured operator key. A secret that was revoked stays so."""
        stored = _by_hash(self._redis)
        is_new = digest_of(secret) not in stored
        key = stored.pop(
            digest_of(secret), Key(id=_new_id(), name=name, role="operator", created=_now(), configured=True)
        )
        with self._redis.pipeline() as together:
            # No needless write, so that a store whose memory is full still opens.
            if is_new:
                together.hsetnx(names.KEYS, digest_of(secret), key.model_dump_json())
            for hashed, earlier in stored.items():
                if earlier.configured and not earlier.revoked:
                    together.hdel(names.KEYS, hashed)
                    announce(together, KeyRevoked(key=earlier.id))
            together.execute()
        return key

    def authenticate(self, secret: str) -> Key | None:
        return self.with_digest(digest_of(secret))

    def with_digest(self, digest: str) -> Key | None:
        return unless_revoked(self._redis.hget(names.KEYS, digest))

    def all(self) -> list[Key]:
        return sorted(_by_hash(self._redis).values(), key=lambda key: (key.created, key.id))

    def operators(self) -> list[Key]:
        return _operators(self.all())

    def revoke(self, key_id: str) -> None:
        def unless_keys_change(together: Pipeline) -> None:
            stored = _by_hash(together)
            found = [(hashed, key) for hashed, key in stored.items() if key.id == key_id]
            if not found:
                raise UnknownKey(key_id)
            [(hashed, key)] = found
            if _operators(stored.values()) == [key]:
                raise LastOperatorKey(key_id)
            key.revoked = key.revoked or _now()
            together.multi()
            together.hset(names.KEYS, hashed, key.model_dump_json())
            announce(together, KeyRevoked(key=key_id))

        self._redis.transaction(unless_keys_change, names.KEYS)


def unless_revoked(stored: Any) -> Key | None:
    key = Key.model_validate_json(stored) if stored else None
    return key if key and not key.revoked else None


def _by_hash(redis: Redis) -> dict[str, Key]:
    stored: Any = redis.hgetall(names.KEYS)
    return {text(hashed): Key.model_validate_json(key) for hashed, key in stored.items()}


def _operators(keys: Iterable[Key]) -> list[Key]:
    return [key for key in keys if key.role == "operator" and not key.revoked]


def digest_of(secret: str) -> str:
    # Secrets are long and random, so a slow hash would add nothing but time to every request.
    return hashlib.sha256(secret.encode()).hexdigest()


def _new_id() -> str:
    return secrets.token_hex(8)


def _now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)
