"""Each fleet's events, numbered from 1 without gaps, and what came of them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from redis import Redis

from schemas.events import EVENT_MODELS, Event, LoggedEvent, SiteAdded, VehicleAdded
from workers.store import names
from workers.store.archive import Archive, ArchiveUnavailable
from workers.store.fleets import UnknownFleet
from workers.store.streams import Fields, read_numbered

# Nothing is written until every event has passed, since a script cannot be rolled back.
_APPEND = """
local head, events, seen, pending_ids, additions, behind = unpack(KEYS)
local stored, through, archived = unpack(redis.call('HMGET', head, 'sequence', 'through', 'archived-events'))
if not stored then return {'unknown'} end
local request = cjson.decode(ARGV[1])
if tonumber(archived or 0) > request.archived then return {'archived', tonumber(archived)} end
stored = tonumber(stored)

local last, in_batch, fresh, sequences = stored, {}, {}, {}
for _, event in ipairs(request.events) do
  local earlier = event.archived or in_batch[event.identity] or redis.call('HGET', seen, event.identity)
  if earlier then
    local sequence, fingerprint = string.match(earlier, '(%d+) (%x+)')
    sequence = tonumber(sequence)
    if fingerprint ~= event.fingerprint then
      return {'conflict', #sequences, sequence <= stored and sequence or 0}
    end
    table.insert(sequences, sequence)
  else
    last = last + 1
    in_batch[event.identity] = string.format('%d %s', last, event.fingerprint)
    table.insert(fresh, event)
    table.insert(sequences, last)
  end
end
if #fresh == 0 then return {'stored', sequences, 0} end
if request.most_waiting and stored - through >= request.most_waiting then return {'backlog', stored - through} end

for n, event in ipairs(fresh) do
  redis.call('XADD', events, string.format('%d-0', stored + n), 'event', event.document, 'receipt', request.receipt)
  redis.call('HSET', seen, event.identity, in_batch[event.identity])
  if event.adds then
    redis.call('ZADD', pending_ids, stored + n, event.adds)
    redis.call('RPUSH', additions, stored + n)
  end
end
redis.call('HSET', head, 'sequence', last)
redis.call('SADD', behind, request.fleet)
return {'stored', sequences, #fresh}
"""
_APPENDED_PARTS: list[names.Part] = ["head", "events", "seen", "pending-ids", "additions"]


class EventConflict(Exception):
    """The event at `index` has the source and id of another, with other content."""

    def __init__(self, index: int, stored_as: int | None) -> None:
        super().__init__(index, stored_as)
        self.index = index
        self.stored_as = stored_as
        """None when the other is in the same batch."""


class BacklogFull(Exception):
    def __init__(self, waiting: int) -> None:
        super().__init__(waiting)
        self.waiting = waiting


@dataclass(frozen=True, slots=True)
class Sender:
    key: str | None = None
    name: str | None = None
    request: str | None = None
    only_vehicle: str | None = None


@dataclass(frozen=True, slots=True)
class Batch:
    """Stored all or none."""

    fleet_id: str
    events: Sequence[Event]
    sender: Sender


@dataclass(frozen=True, slots=True)
class Appended:
    sequences: list[int]
    """One for each event given; a duplicate has its original's."""
    fresh: int


@dataclass(frozen=True, slots=True)
class Entry:
    sequence: int
    document: dict[str, Any]
    received: datetime
    sender: Sender

    def logged(self) -> LoggedEvent:
        event = EVENT_MODELS[self.document["type"]].model_validate(self.document)
        return LoggedEvent(self.sequence, event, self.received.replace(microsecond=0), self.sender.only_vehicle)


class EventLog:
    def __init__(self, redis: Redis, archive: Archive) -> None:
        self._redis, self._archive = redis, archive
        self._archived: dict[str, int] = {}
        """By fleet, how many events the archive was last known to hold. The script says when that is out of date."""

    def append(self, fleet_id: str, events: Sequence[Event], sender: Sender) -> Appended:
        [result] = self.append_each([Batch(fleet_id, events, sender)])
        if isinstance(result, Exception):
            raise result
        return result

    def append_each(self, batches: Sequence[Batch], most_waiting: int | None = None) -> list[Appended | Exception]:
        """In one exchange with the store, and so with one sync of its disk."""
        unsent: dict[int, Exception] = {}
        with self._redis.pipeline(transaction=False) as together:
            for i, batch in enumerate(batches):
                keys = [*(names.of_fleet(batch.fleet_id, part) for part in _APPENDED_PARTS), names.BEHIND]
                try:
                    together.eval(_APPEND, len(keys), *keys, self._request(batch, most_waiting))
                except ArchiveUnavailable as error:
                    unsent[i] = error
            replies = iter(together.execute(raise_on_error=False))
        return [unsent.get(i) or self._result(batch, next(replies), most_waiting) for i, batch in enumerate(batches)]

    def read(self, fleet_id: str, after: int = 0, limit: int | None = None) -> list[Entry]:
        archived, entries = read_numbered(self._redis, names.of_fleet(fleet_id, "events"), after, limit)
        old = zip(archived, self._archive.run_of(fleet_id, "event", archived), strict=True)
        return [_entry(sequence, *body.split(b"\n")) for sequence, body in old] + [
            _entry(sequence, fields[b"event"], fields[b"receipt"]) for sequence, fields in entries
        ]

    def sequences_of(self, fleet_id: str, events: Sequence[Event]) -> list[int]:
        """Under which number each one's source and id is stored, or 0."""
        identities = [identity_of({"source": event.source, "id": event.id}) for event in events]
        seen: Any = self._redis.hmget(names.of_fleet(fleet_id, "seen"), identities) if events else []
        found = (
            entry or self._archive.get(fleet_id, "seen", name) for name, entry in zip(identities, seen, strict=True)
        )
        return [int(entry.split()[0]) if entry else 0 for entry in found]

    def additions(self, fleet_id: str) -> list[Entry]:
        """The events that have added a site or a vehicle, without reading the log between them."""
        stored: Any = self._redis.lrange(names.of_fleet(fleet_id, "additions"), 0, -1)
        sequences = list(map(int, stored))
        outcomes = zip(sequences, self.outcomes(fleet_id, sequences), strict=True)
        applied = (sequence for sequence, outcome in outcomes if outcome and outcome["status"] == "applied")
        return [entry for sequence in applied for entry in self.read(fleet_id, sequence - 1, 1)]

    def outcomes(self, fleet_id: str, sequences: Sequence[int]) -> list[dict[str, Any] | None]:
        """Each an `Outcome` with the `version` that folded it, or None while the event waits."""
        if not sequences:
            return []
        stored = self._redis.hmget(names.of_fleet(fleet_id, "outcomes"), list(map(str, sequences)))
        found = (
            outcome or self._archive.get(fleet_id, "outcome", sequence)
            for sequence, outcome in zip(sequences, stored, strict=True)
        )
        return [json.loads(outcome) if outcome else None for outcome in found]

    def _request(self, batch: Batch, most_waiting: int | None) -> str:
        archived, events, sender = self._archived.get(batch.fleet_id, 0), [], batch.sender
        for event in batch.events:
            document = event.document()
            identity = identity_of(document)
            entry = {"identity": identity, "fingerprint": event.fingerprint(), "document": json.dumps(document)}
            if archived and (earlier := self._archive.get(batch.fleet_id, "seen", identity)):
                entry["archived"] = earlier.decode()
            if isinstance(event, SiteAdded | VehicleAdded):
                entry["adds"] = json.dumps(["site" if isinstance(event, SiteAdded) else "vehicle", event.data.id])
            events.append(entry)
        receipt = {
            "received": datetime.now(UTC).isoformat(timespec="milliseconds"),
            "sender": {name: getattr(sender, name) for name in Sender.__slots__},
        }
        request = {"fleet": batch.fleet_id, "archived": archived, "receipt": json.dumps(receipt), "events": events}
        return json.dumps(request | ({"most_waiting": most_waiting} if most_waiting else {}))

    def _result(self, batch: Batch, reply: Any, most_waiting: int | None) -> Appended | Exception:
        match reply:
            case [b"stored", sequences, fresh]:
                return Appended(sequences, fresh)
            case [b"conflict", index, stored_as]:
                return EventConflict(index, stored_as or None)
            case [b"backlog", waiting]:
                return BacklogFull(waiting)
            case [b"archived", count]:
                # Fails if this process has no archive, or one that is behind, where duplicates would pass unseen.
                try:
                    self._archive.run_of(batch.fleet_id, "event", range(count, count + 1))
                except ArchiveUnavailable as error:
                    return error
                self._archived[batch.fleet_id] = count
                return self.append_each([batch], most_waiting)[0]
        return reply if isinstance(reply, Exception) else UnknownFleet(batch.fleet_id)


def identity_of(document: Mapping[str, Any]) -> str:
    return json.dumps([document.get("source"), document["id"]])


def archived_form(fields: Fields) -> bytes:
    return fields[b"event"] + b"\n" + fields[b"receipt"]


def _entry(sequence: int, event: bytes, stored_receipt: bytes) -> Entry:
    receipt = json.loads(stored_receipt)
    return Entry(sequence, json.loads(event), datetime.fromisoformat(receipt["received"]), Sender(**receipt["sender"]))
