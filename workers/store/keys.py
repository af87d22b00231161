"""Access keys. Only a key's hash is stored."""

import hashlib
import secrets
from collections.abc import Sequence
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
        self._redis.hset(names.KEYS, _hashed(secret), key.model_dump_json())
        return key, secret

    def configure(self, name: str, secret: str) -> Key:
        """Makes this the one configured operator key. A secret that was revoked stays so."""
        stored = self._by_hash()
        if _hashed(secret) in stored:
            key = stored.pop(_hashed(secret))
        else:
            key = Key(id=_new_id(), name=name, role="operator", created=_now(), configured=True)
        with self._redis.pipeline() as together:
            together.hsetnx(names.KEYS, _hashed(secret), key.model_dump_json())
            for hashed, earlier in stored.items():
                if earlier.configured and not earlier.revoked:
                    together.hdel(names.KEYS, hashed)
                    announce(together, KeyRevoked(key=earlier.id))
            together.execute()
        return key

    def authenticate(self, secret: str) -> Key | None:
        stored = self._redis.hget(names.KEYS, _hashed(secret))
        key = Key.model_validate_json(stored) if stored else None
        return key if key and not key.revoked else None

    def all(self) -> list[Key]:
        return sorted(self._by_hash().values(), key=lambda key: (key.created, key.id))

    def operators(self) -> list[Key]:
        return [key for key in self.all() if key.role == "operator" and not key.revoked]

    def revoke(self, key_id: str) -> None:
        def unless_keys_change(together: Pipeline) -> None:
            found = [(hashed, key) for hashed, key in self._by_hash().items() if key.id == key_id]
            if not found:
                raise UnknownKey(key_id)
            [(hashed, key)] = found
            if self.operators() == [key]:
                raise LastOperatorKey(key_id)
            key.revoked = key.revoked or _now()
            together.multi()
            together.hset(names.KEYS, hashed, key.model_dump_json())
            announce(together, KeyRevoked(key=key_id))

        self._redis.transaction(unless_keys_change, names.KEYS)

    def _by_hash(self) -> dict[str, Key]:
        stored: Any = self._redis.hgetall(names.KEYS)
        return {text(hashed): Key.model_validate_json(key) for hashed, key in stored.items()}


def _hashed(secret: str) -> str:
    # Secrets are long and random, so a slow hash would add nothing but time to every request.
    return hashlib.sha256(secret.encode()).hexdigest()


def _new_id() -> str:
    return secrets.token_hex(8)


def _now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)
