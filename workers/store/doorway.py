"""The store as every request meets it, without a thread: handing over to one costs more than the store does."""

import asyncio
from collections.abc import Sequence
from typing import Any, NamedTuple

from redis.asyncio import BlockingConnectionPool, Redis

from schemas.events import Event
from schemas.fleet import Fleet
from workers.store import keys, known_ids, names
from workers.store.archive import ArchiveUnavailable
from workers.store.connection import TIMEOUT_SECONDS, Store
from workers.store.event_log import Appended, Batch, NewlyArchived
from workers.store.fleets import UnknownFleet

_MOST_CONNECTIONS = 2


class Inquiry(NamedTuple):
    secret: str | None = None
    fleet_id: str | None = None


class Standing(NamedTuple):
    """What an event is checked against."""

    fleet: Fleet
    known: known_ids.KnownIds


class Found(NamedTuple):
    key: keys.Key | None
    standing: Standing | None


class Doorway:
    """Each method serves many requests by one exchange."""

    def __init__(self, url: str, store: Store) -> None:
        patience = dict.fromkeys(["timeout", "socket_timeout", "socket_connect_timeout"], TIMEOUT_SECONDS)
        self._redis = Redis.from_pool(
            BlockingConnectionPool.from_url(url, max_connections=_MOST_CONNECTIONS, **patience)
        )
        self._store = store

    async def close(self) -> None:
        await self._redis.aclose()

    async def look_up_each(self, inquiries: Sequence[Inquiry]) -> list[Found]:
        secrets = list({each.secret for each in inquiries if each.secret is not None})
        fleet_ids = list({each.fleet_id for each in inquiries if each.fleet_id is not None})
        together = self._redis.pipeline(transaction=False)
        for fleet_id in fleet_ids:
            # In this order, an id that a plan takes over in between is seen twice, and not missed.
            together.zrange(names.of_fleet(fleet_id, "pending-ids"), 0, -1)
            together.hmget(names.of_fleet(fleet_id, "head"), ["digest", "sites", "vehicles"])
        if secrets:
            together.hmget(names.KEYS, list(map(keys.digest_of, secrets)))
        replies = await together.execute()
        callers = dict(zip(secrets, map(keys.unless_revoked, replies.pop() if secrets else []), strict=True))
        heads = dict(zip(fleet_ids, zip(replies[::2], replies[1::2], strict=True), strict=True))
        standings: dict[str, Standing | None] = {}
        found = []
        for secret, wanted in inquiries:
            key = None if secret is None else callers[secret]
            # Reading a fleet may take long, which a caller without a key must not cause.
            if wanted is None or (secret is not None and key is None):
                found.append(Found(key, None))
                continue
            if wanted not in standings:
                standings[wanted] = await self._standing(wanted, *heads[wanted])
            found.append(Found(key, standings[wanted]))
        return found

    async def _standing(self, fleet_id: str, pending: list[bytes], head: list[Any]) -> Standing | None:
        digest, *planned = head
        if digest is None:
            return None
        try:
            fleet = self._store.fleets.cached(digest) or await asyncio.to_thread(self._store.fleets.get, fleet_id)
        except UnknownFleet:
            return None
        return Standing(fleet, known_ids.from_replies(fleet, planned, pending))

    async def sequences_of(self, fleet_id: str, events: Sequence[Event]) -> list[int]:
        return await asyncio.to_thread(self._store.events.sequences_of, fleet_id, events)

    async def append_each(
        self, batches: Sequence[Batch], most_waiting: int
    ) -> tuple[list[Appended | Exception], set[str]]:
        """With one sync of the store's disk. Also gives the fleets that have no job waiting to see these events."""
        log, together = self._store.events, self._redis.pipeline(transaction=False)
        fleet_ids = list({batch.fleet_id for batch in batches})
        unsent: dict[int, Exception] = {}
        for i, batch in enumerate(batches):
            try:
                together.execute_command(*log.append_command(batch, most_waiting))
            except ArchiveUnavailable as error:
                unsent[i] = error
        for fleet_id in fleet_ids:
            together.exists(names.of_fleet(fleet_id, "queued-repair"))
        replies = iter(await together.execute(raise_on_error=False))
        results = [unsent.get(i) or log.append_result(batch, next(replies)) for i, batch in enumerate(batches)]
        unqueued = {name for name, flag in zip(fleet_ids, replies, strict=True) if flag != 1}
        if again := [i for i, result in enumerate(results) if isinstance(result, NewlyArchived)]:
            retried, also_unqueued = await self.append_each([batches[i] for i in again], most_waiting)
            unqueued |= also_unqueued
            for i, result in zip(again, retried, strict=True):
                results[i] = result
        return results, unqueued
