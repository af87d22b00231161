"""Brings every webhook up to date: each in order, at least once, and none waiting for another."""

import asyncio
import random
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http import HTTPStatus

import structlog
from redis import RedisError

from schemas.plan import Changes
from schemas.webhooks import Message, messages_of
from workers.store import names
from workers.store.archive import ArchiveUnavailable
from workers.store.connection import Store
from workers.store.leases import lease
from workers.store.webhooks import Attempt, Progress, Webhook
from workers.webhooks.sending import Sender

log = structlog.get_logger()

_ROUND_SECONDS = 0.2
_LONGEST_PAUSE_SECONDS = 3600


class Courier:
    def __init__(self, store: Store, sender: Sender) -> None:
        self._store, self._sender = store, sender

    async def run(self) -> None:
        """Until cancelled."""
        serving: dict[str, asyncio.Task[None]] = {}
        async with asyncio.TaskGroup() as tasks:
            while True:
                serving = {name: task for name, task in serving.items() if not task.done()}
                with suppress(RedisError):
                    for webhook, progress, newest in await asyncio.to_thread(self._store.webhooks.behind):
                        if webhook.id not in serving and _is_ready(progress):
                            serving[webhook.id] = tasks.create_task(self._serve(webhook, newest))
                await asyncio.sleep(_ROUND_SECONDS)

    async def _serve(self, webhook: Webhook, newest: int) -> None:
        held = lease(self._store.redis, names.of_webhook(webhook.id, "lease"))
        try:
            if await asyncio.to_thread(held.__enter__):
                while await self._deliver_version(webhook, newest):
                    pass
        except (RedisError, ArchiveUnavailable) as error:
            log.warning("webhook.interrupted", webhook=webhook.id, cause=str(error))
        # One webhook's fault must not end the others' deliveries.
        except Exception:
            log.exception("webhook.crashed", webhook=webhook.id)
            await asyncio.sleep(10)
        finally:
            await asyncio.to_thread(held.__exit__, None, None, None)

    async def _deliver_version(self, webhook: Webhook, newest: int) -> bool:
        webhooks = self._store.webhooks
        progress = await asyncio.to_thread(webhooks.progress, webhook.id)
        if progress is None or progress.version >= newest or not _is_ready(progress):
            return False
        messages = await asyncio.to_thread(self._messages, webhook, progress.version + 1)
        for message in messages[progress.delivered :]:
            attempt, asked_pause = await self._sender.send(webhook, message)
            before, progress = progress, following(progress, attempt, asked_pause)
            if not attempt.delivered:
                log.warning("webhook.failed", webhook=webhook.id, fleet=webhook.fleet, cause=attempt.cause)
            if (
                not await asyncio.to_thread(webhooks.advance, webhook.id, before, progress, attempt)
                or progress.failures
            ):
                return False
        return await asyncio.to_thread(webhooks.advance, webhook.id, progress, Progress(version=progress.version + 1))

    def _messages(self, webhook: Webhook, version: int) -> list[Message]:
        stored = self._store.plans.changes_json(webhook.fleet, version)
        if stored is None:
            raise ArchiveUnavailable(f"plan {version} of {webhook.fleet} is in an archive that this process lacks")
        return [each for each in messages_of(Changes.model_validate_json(stored)) if each.type in webhook.types]


def following(progress: Progress, attempt: Attempt, asked_pause: int = 0) -> Progress:
    if attempt.delivered:
        return Progress(version=progress.version, delivered=progress.delivered + 1)
    # Spread a little, so that receivers that failed together are not all called again at once.
    pause = min(max(2 ** min(progress.failures, 20) * random.uniform(1, 1.25), asked_pause), _LONGEST_PAUSE_SECONDS)
    return Progress(
        version=progress.version,
        delivered=progress.delivered,
        failures=progress.failures + 1,
        retry_at=datetime.now(UTC) + timedelta(seconds=pause),
        disabled=attempt.status == HTTPStatus.GONE,
    )


def _is_ready(progress: Progress) -> bool:
    return not progress.disabled and (progress.retry_at is None or progress.retry_at <= datetime.now(UTC))
