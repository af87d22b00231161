"""Each fleet's events, numbered from 1 without gaps, and what came of them."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Any

from redis import Redis

from schemas.events import EVENT_MODELS, Event, LoggedEvent, SiteAdded, VehicleAdded
from workers.store import names
from workers.store.fleets import UnknownFleet

# Nothing is written until every event has passed, since a script cannot be rolled back.
_APPEND = """
local head, events, seen, pending_ids, behind = unpack(KEYS)
local stored = tonumber(redis.call('HGET', head, 'sequence'))
if not stored then return {'unknown'} end

local last, in_batch, fresh, sequences = stored, {}, {}, {}
for i = 3, #ARGV, 4 do
  local identity, fingerprint = ARGV[i], ARGV[i + 1]
  local earlier = in_batch[identity] or redis.call('HGET', seen, identity)
  if earlier then
    local sequence, earlier_fingerprint = string.match(earlier, '(%d+) (%x+)')
    sequence = tonumber(sequence)
    if earlier_fingerprint ~= fingerprint then
      return {'conflict', #sequences, sequence <= stored and sequence or 0}
    end
    table.insert(sequences, sequence)
  else
    last = last + 1
    in_batch[identity] = string.format('%d %s', last, fingerprint)
    table.insert(fresh, i)
    table.insert(sequences, last)
  end
end

for n, i in ipairs(fresh) do
  redis.call('XADD', events, string.format('%d-0', stored + n), 'event', ARGV[i + 2], 'receipt', ARGV[2])
  redis.call('HSET', seen, ARGV[i], in_batch[ARGV[i]])
  if ARGV[i + 3] ~= '' then redis.call('ZADD', pending_ids, stored + n, ARGV[i + 3]) end
end
if last > stored then
  redis.call('HSET', head, 'sequence', last)
  redis.call('SADD', behind, ARGV[1])
end
return {'stored', sequences, #fresh}
"""


class EventConflict(Exception):
    """The event at `index` has the source and id of another, with other content."""

    def __init__(self, index: int, stored_as: int | None) -> None:
        super().__init__(index, stored_as)
        self.index = index
        self.stored_as = stored_as
        """None when the other is in the same batch."""


@dataclass(frozen=True, slots=True)
class Sender:
    key: str | None = None
    name: str | None = None
    request: str | None = None
    only_vehicle: str | None = None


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
        return LoggedEvent(self.sequence, event, self.received, self.sender.only_vehicle)


class EventLog:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._append = redis.register_script(_APPEND)

    def append(self, fleet_id: str, events: Sequence[Event], sender: Sender) -> Appended:
        """All or none."""
        receipt = {"received": datetime.now(UTC).isoformat(timespec="seconds"), "sender": asdict(sender)}
        arguments = [fleet_id, json.dumps(receipt)]
        for event in events:
            identity = json.dumps([event.source, event.id])
            arguments += [identity, event.fingerprint(), json.dumps(event.document()), _added_id(event)]
        parts: list[names.Part] = ["head", "events", "seen", "pending-ids"]
        match self._append([*(names.of_fleet(fleet_id, part) for part in parts), names.BEHIND], arguments):
            case [b"stored", sequences, fresh]:
                return Appended(sequences, fresh)
            case [b"conflict", index, stored_as]:
                raise EventConflict(index, stored_as or None)
        raise UnknownFleet(fleet_id)

    def read(self, fleet_id: str, after: int = 0, limit: int | None = None) -> list[Entry]:
        entries: Any = self._redis.xrange(names.of_fleet(fleet_id, "events"), f"{after + 1}-0", count=limit)
        return [_entry(position, fields) for position, fields in entries]

    def outcomes(self, fleet_id: str, sequences: Sequence[int]) -> list[dict[str, Any] | None]:
        """Each an `Outcome` with the `version` that folded it, or None while the event waits."""
        if not sequences:
            return []
        stored = self._redis.hmget(names.of_fleet(fleet_id, "outcomes"), list(map(str, sequences)))
        return [json.loads(outcome) if outcome else None for outcome in stored]


def _added_id(event: Event) -> str:
    if isinstance(event, SiteAdded | VehicleAdded):
        return json.dumps(["site" if isinstance(event, SiteAdded) else "vehicle", event.data.id])
    return ""


def _entry(position: bytes, fields: dict[bytes, bytes]) -> Entry:
    receipt = json.loads(fields[b"receipt"])
    return Entry(
        sequence=int(position.partition(b"-")[0]),
        document=json.loads(fields[b"event"]),
        received=datetime.fromisoformat(receipt["received"]),
        sender=Sender(**receipt["sender"]),
    )
