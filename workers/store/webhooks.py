"""Webhooks, how far each has been served, and the log of its deliveries."""

import base64
import secrets
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from pydantic import BaseModel, Field
from redis import Redis

from schemas.webhooks import MessageType
from workers.store import names, tallies
from workers.store.replies import number

ATTEMPTS_KEPT = 1000

_ADVANCE = """
local progress, attempts = unpack(KEYS)
if redis.call('HGET', progress, ARGV[1]) ~= ARGV[2] then return 0 end
redis.call('HSET', progress, ARGV[1], ARGV[3])
if ARGV[4] ~= '' then
  redis.call('LPUSH', attempts, ARGV[4])
  redis.call('LTRIM', attempts, 0, ARGV[5] - 1)
end
return 1
"""


class Webhook(BaseModel):
    id: str
    fleet: str
    url: str
    types: list[MessageType]
    created: datetime
    secret: str = Field(description="Signs each message. It is shown only when the webhook is made.")


class Progress(BaseModel, frozen=True):
    version: int = Field(description="Every message of the plans up to this one has been delivered.")
    delivered: int = Field(0, description="And so many of the next plan's.")
    failures: int = Field(0, description="Attempts in a row that have failed.")
    retry_at: datetime | None = None
    disabled: bool = Field(False, description="The receiver answered 410.")


class Attempt(BaseModel):
    message: str = Field(description="The `webhook-id`, the same in every attempt.")
    type: MessageType
    version: int
    time: datetime
    delivered: bool
    status: int | None = Field(None, description="The receiver's, if it answered.")
    cause: str | None = None
    ms: int


class Webhooks:
    """There is no outbox to lose: messages are derived from the stored changes, and only a place in them is kept."""

    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._advance = redis.register_script(_ADVANCE)

    def create(self, fleet_id: str, url: str, types: Sequence[MessageType], progress: Progress) -> Webhook:
        webhook = Webhook(
            id=secrets.token_hex(8),
            fleet=fleet_id,
            url=url,
            types=list(types),
            created=datetime.now(UTC).replace(microsecond=0),
            secret=f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}",
        )
        with self._redis.pipeline() as together:
            together.hset(names.WEBHOOKS, webhook.id, webhook.model_dump_json())
            together.hset(names.WEBHOOK_PROGRESS, webhook.id, progress.model_dump_json())
            together.execute()
        return webhook

    def delete(self, webhook_id: str) -> None:
        with self._redis.pipeline() as together:
            together.hdel(names.WEBHOOKS, webhook_id)
            together.hdel(names.WEBHOOK_PROGRESS, webhook_id)
            together.delete(names.of_webhook(webhook_id, "attempts"))
            together.execute()

    def all(self) -> list[tuple[Webhook, Progress]]:
        with self._redis.pipeline() as together:
            together.hgetall(names.WEBHOOKS)
            together.hgetall(names.WEBHOOK_PROGRESS)
            webhooks, progress = together.execute()
        found = [
            (Webhook.model_validate_json(webhook), Progress.model_validate_json(progress[webhook_id]))
            for webhook_id, webhook in webhooks.items()
        ]
        return sorted(found, key=lambda each: (each[0].created, each[0].id))

    def behind(self) -> list[tuple[Webhook, Progress, int]]:
        """Those whose fleets have newer plans, each with the newest version."""
        webhooks = self.all()
        with self._redis.pipeline(transaction=False) as together:
            for webhook, _ in webhooks:
                together.hget(names.of_fleet(webhook.fleet, "head"), "version")
            versions = map(number, together.execute())
        return [(*each, newest) for each, newest in zip(webhooks, versions, strict=True) if each[1].version < newest]

    def progress(self, webhook_id: str) -> Progress | None:
        stored = self._redis.hget(names.WEBHOOK_PROGRESS, webhook_id)
        return Progress.model_validate_json(stored) if stored else None

    def advance(self, webhook_id: str, before: Progress, after: Progress, attempt: Attempt | None = None) -> bool:
        """False if the webhook was deleted, or moved by another, meanwhile."""
        keys = [names.WEBHOOK_PROGRESS, names.of_webhook(webhook_id, "attempts")]
        if attempt:
            tallies.add(
                self._redis, tallies.counted("webhook_attempts", "delivered" if attempt.delivered else "failed")
            )
        logged = attempt.model_dump_json() if attempt else ""
        return bool(
            self._advance(keys, [webhook_id, before.model_dump_json(), after.model_dump_json(), logged, ATTEMPTS_KEPT])
        )

    def attempts(self, webhook_id: str, limit: int) -> list[Attempt]:
        """Newest first."""
        stored: Any = self._redis.lrange(names.of_webhook(webhook_id, "attempts"), 0, limit - 1)
        return list(map(Attempt.model_validate_json, stored))
