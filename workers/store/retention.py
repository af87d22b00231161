"""Moves each fleet's past from the store's memory to the archive: written there first, and only then deleted here."""

import json
from dataclasses import dataclass
from typing import Any

from redis import Redis

from schemas.plan import Changes
from workers.store import names
from workers.store.archive import Archive, Record, unpacked
from workers.store.event_log import archived_form, identity_of
from workers.store.replies import number

_MOST_EVENTS, _MOST_PLANS, _MOST_ROUTES = 2000, 50, 1000
"""At a time, so that the store is never kept busy for long."""

_MARKS = ["archived-events", "archived-plans", "archived-routes"]

# Deleting comes first, which a store whose memory is full still allows, and then lets the script finish.
_FORGET = """
local head, events, outcomes, seen, plans, changes, routes, offers = unpack(KEYS)
local moved = cjson.decode(ARGV[1])
local marks = redis.call('HMGET', head, 'archived-events', 'archived-plans', 'archived-routes')
for i = 1, 3 do if tonumber(marks[i] or 0) ~= moved.from[i] then return 0 end end
for sequence = moved.from[1] + 1, moved.to[1] do redis.call('HDEL', outcomes, sequence) end
for _, identity in ipairs(moved.identities) do redis.call('HDEL', seen, identity) end
for version = moved.from[2] + 1, moved.to[2] do
  redis.call('HDEL', plans, version)
  redis.call('HDEL', changes, version)
end
for order, answer in pairs(moved.offers) do
  if redis.call('HGET', offers, order) == answer then redis.call('HDEL', offers, order) end
end
redis.call('XTRIM', events, 'MINID', moved.to[1] + 1)
redis.call('XTRIM', routes, 'MINID', moved.to[3] + 1)
redis.call('HSET', head, 'archived-events', moved.to[1], 'archived-plans', moved.to[2], 'archived-routes', moved.to[3])
return 1
"""
_PARTS: list[names.Part] = ["head", "events", "outcomes", "seen", "plans", "changes", "finished-routes", "offers"]


@dataclass(frozen=True, slots=True)
class Retention:
    """How many of each fleet's newest stay in memory."""

    plans: int

    @property
    def events(self) -> int:
        return 20 * self.plans

    @property
    def routes(self) -> int:
        return 5 * self.plans


class Archiver:
    def __init__(self, redis: Redis, archive: Archive, retention: Retention) -> None:
        self._redis, self._archive, self._retention = redis, archive, retention
        self._forget = redis.register_script(_FORGET)

    def move_some(self, fleet_id: str) -> bool:
        """False when nothing is due. It may run twice at once, or die at any line."""
        if not any(self._due(fleet_id)):
            return False
        with self._archive.alone():
            events, versions, routes = due = self._due(fleet_id)
            records = self._records(fleet_id, events, versions, routes)
            if records is None:
                return True
            self._archive.add(fleet_id, records)
        moved = {
            "from": [numbers.start - 1 for numbers in due],
            "to": [numbers.stop - 1 for numbers in due],
            "identities": [name for kind, name, _ in records if kind == "seen"],
            "offers": {name: body.decode() for kind, name, body in records if kind == "offer"},
        }
        self._forget([names.of_fleet(fleet_id, part) for part in _PARTS], [json.dumps(moved)])
        return True

    def _due(self, fleet_id: str) -> list[range]:
        fields = ["through", "version", "finished-routes", *_MARKS]
        counts = list(map(number, self._redis.hmget(names.of_fleet(fleet_id, "head"), fields)))
        kept = self._retention.events, self._retention.plans, self._retention.routes
        due = []
        for newest, mark, keep, most in zip(
            counts[:3], counts[3:], kept, (_MOST_EVENTS, _MOST_PLANS, _MOST_ROUTES), strict=True
        ):
            excess = newest - keep - mark
            # A quarter more may gather first, so that the disk is not written for every event.
            due.append(range(mark + 1, mark + 1 + (min(excess, most) if 4 * excess > keep else 0)))
        return due

    def _records(self, fleet_id: str, events: range, versions: range, routes: range) -> list[Record] | None:
        """None if another process has moved some of them meanwhile."""
        entries = self._entries(fleet_id, "events", events)
        identities = [identity_of(json.loads(fields[b"event"])) for fields in entries]
        changes = self._values(fleet_id, "changes", versions)
        found: list[tuple[Any, Any, list[Any]]] = [
            ("event", events, [archived_form(fields) for fields in entries]),
            ("outcome", events, self._values(fleet_id, "outcomes", events)),
            ("seen", identities, self._values(fleet_id, "seen", identities)),
            ("plan", versions, self._values(fleet_id, "plans", versions)),
            ("changes", versions, changes),
            ("route", routes, [fields[b"route"] for fields in self._entries(fleet_id, "finished-routes", routes)]),
        ]
        if any(len(bodies) < len(wanted) for _, wanted, bodies in found):
            return None
        answers = [answer for each in changes for answer in Changes.model_validate_json(unpacked(each)).offers]
        offers: list[Record] = [("offer", answer.order, answer.model_dump_json().encode()) for answer in answers]
        return [(kind, *named) for kind, wanted, bodies in found for named in zip(wanted, bodies, strict=True)] + offers

    def _entries(self, fleet_id: str, part: names.Part, numbers: range) -> list[dict[bytes, bytes]]:
        key = names.of_fleet(fleet_id, part)
        entries: Any = self._redis.xrange(key, numbers[0], numbers[-1]) if numbers else []
        return [fields for _, fields in entries]

    def _values(self, fleet_id: str, part: names.Part, fields: range | list[str]) -> list[Any]:
        stored = self._redis.hmget(names.of_fleet(fleet_id, part), list(map(str, fields))) if fields else []
        return [value for value in stored if value is not None]
