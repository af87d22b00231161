"""The store as every request meets it, without a thread: handing over to one costs more than the store does."""

import asyncio
from collections.abc import Collection, Sequence

from redis.asyncio import BlockingConnectionPool, Redis

from schemas.events import Event
from schemas.fleet import Fleet
from workers.store import keys, known_ids, names
from workers.store.archive import ArchiveUnavailable
from workers.store.connection import TIMEOUT_SECONDS, Store
from workers.store.event_log import Appended, Batch, NewlyArchived
from workers.store.fleets import UnknownFleet

_MOST_CONNECTIONS = 2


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

    async def authenticate_each(self, secrets: Sequence[str]) -> list[keys.Key | None]:
        distinct = list(set(secrets))
        stored = await self._redis.hmget(names.KEYS, list(map(keys.digest_of, distinct)))
        found = dict(zip(distinct, map(keys.unless_revoked, stored), strict=True))
        return [found[secret] for secret in secrets]

    async def fleets(self, fleet_ids: Collection[str]) -> dict[str, tuple[Fleet, known_ids.KnownIds] | UnknownFleet]:
        together = self._redis.pipeline(transaction=False)
        for fleet_id in fleet_ids:
            # In this order, an id that a plan takes over in between is seen twice, and not missed.
            together.zrange(names.of_fleet(fleet_id, "pending-ids"), 0, -1)
            together.hmget(names.of_fleet(fleet_id, "head"), ["digest", "sites", "vehicles"])
        replies, fleets = await together.execute(), self._store.fleets
        found: dict[str, tuple[Fleet, known_ids.KnownIds] | UnknownFleet] = {}
        for fleet_id, pending, (digest, *planned) in zip(fleet_ids, replies[::2], replies[1::2], strict=True):
            if digest is None:
                found[fleet_id] = UnknownFleet(fleet_id)
            else:
                fleet = fleets.cached(digest) or await asyncio.to_thread(fleets.get, fleet_id)
                found[fleet_id] = fleet, known_ids.from_replies(fleet, planned, pending)
        return found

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
