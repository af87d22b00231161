"""Each fleet's plans, one version after another, with all that is published along with them."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any
from uuid import uuid4

from pydantic_core import from_json
from redis import Redis

from schemas.plan import OfferAnswer, Plan, Route
from solvers.steps import Step
from workers.store import names, news
from workers.store.archive import Archive, Kind, packed, unpacked
from workers.store.replies import number, text
from workers.store.streams import read_numbered
from workers.store.tallies import Tally

_CACHED_PLANS = 64

_PUBLISH = """
local head, plans, changes, snapshot, outcomes, feed_versions, finished_routes, offers, pending_ids = unpack(KEYS)
local behind, wake_times, news, tallies = unpack(KEYS, 10)
local step = cjson.decode(ARGV[1])
local version, sequence = unpack(redis.call('HMGET', head, 'version', 'sequence'))
if tonumber(version) ~= step.version - 1 then return 0 end
local caught_up = tonumber(sequence) <= step.through
if step.only_if_caught_up and not caught_up then return 0 end

redis.call('HSET', plans, step.version, ARGV[2])
redis.call('HSET', changes, step.version, ARGV[3])
redis.call('SET', snapshot, ARGV[4])
redis.call('HSET', head, 'version', step.version, 'through', step.through, 'published', step.published,
  'publication', step.publication, 'sites', step.sites, 'vehicles', step.vehicles,
  'unassigned', step.unassigned, 'gap', step.gap)
redis.call('HDEL', head, 'failure', 'failures')
for folded, outcome in pairs(step.outcomes) do redis.call('HSET', outcomes, folded, outcome) end
for _, vehicle in ipairs(step.new_feeds) do redis.call('HSET', feed_versions, vehicle, step.version) end
for _, route in ipairs(step.archived) do
  local position = string.format('%d-0', redis.call('HINCRBY', head, 'finished-routes', 1))
  redis.call('XADD', finished_routes, position, 'route', route)
end
for field, amount in pairs(step.tally) do redis.call('HINCRBYFLOAT', tallies, field, amount) end
for order, answer in pairs(step.offers) do redis.call('HSET', offers, order, answer) end
redis.call('ZREMRANGEBYSCORE', pending_ids, '-inf', step.through)
if caught_up then redis.call('SREM', behind, step.fleet) end
if step.wake_at == cjson.null then
  redis.call('ZREM', wake_times, step.fleet)
else
  redis.call('ZADD', wake_times, step.wake_at, step.fleet)
end
redis.call('XADD', news, 'MAXLEN', '~', step.news_kept, '*', 'item', step.news)
return 1
"""

_PUBLISHED_PARTS: list[names.Part] = [
    "head",
    "plans",
    "changes",
    "snapshot",
    "outcomes",
    "feed-versions",
    "finished-routes",
    "offers",
    "pending-ids",
]


class StalePlan(Exception):
    """The fleet moved on while this plan was being made."""


@dataclass(frozen=True, slots=True)
class Checkpoint:
    """What the next plan is made from."""

    version: int
    through: int
    snapshot: str
    events_wait: bool


class Plans:
    def __init__(self, redis: Redis, archive: Archive) -> None:
        self._redis, self._archive = redis, archive
        self._publish = redis.register_script(_PUBLISH)
        self._parsed = lru_cache(_CACHED_PLANS)(self._parse)
        self._by_vehicle = lru_cache(_CACHED_PLANS)(self._split)

    def publish(
        self, step: Step, expected_version: int, only_if_caught_up: bool = False, tally: Tally | None = None
    ) -> None:
        plan, published = step.plan, datetime.now(UTC).replace(microsecond=0)
        if plan.version != expected_version + 1:
            raise ValueError(f"version {plan.version} cannot follow version {expected_version}")
        outcomes = {
            sequence: json.dumps(outcome.model_dump(exclude_none=True) | {"version": plan.version})
            for sequence, outcome in step.outcomes.items()
        }
        particulars = {
            "fleet": plan.fleet,
            "version": plan.version,
            "through": plan.through,
            "only_if_caught_up": only_if_caught_up,
            "published": published.isoformat(),
            "unassigned": plan.summary.unassigned,
            "gap": str(bound.gap) if (bound := plan.summary.bound) and bound.gap is not None else "",
            "tally": tally or {},
            "publication": uuid4().hex,
            "sites": json.dumps(step.sites),
            "vehicles": json.dumps(step.vehicles),
            "outcomes": outcomes,
            "new_feeds": step.changes.vehicles,
            "archived": [route.model_dump_json() for route in step.archived],
            "offers": {answer.order: answer.model_dump_json() for answer in step.changes.offers},
            "wake_at": step.wake_at and step.wake_at.timestamp(),
            "news": news.PlanPublished(
                fleet=plan.fleet, version=plan.version, vehicles=step.changes.vehicles
            ).model_dump_json(),
            "news_kept": news.ITEMS_KEPT,
        }
        keys = [names.of_fleet(plan.fleet, part) for part in _PUBLISHED_PARTS]
        changes = step.changes.model_copy(update={"published": published})
        documents = packed(plan.model_dump_json()), packed(changes.model_dump_json()), step.snapshot
        shared = names.BEHIND, names.WAKE_TIMES, names.NEWS, names.TALLIES
        if not self._publish([*keys, *shared], [json.dumps(particulars), *documents]):
            raise StalePlan(f"{plan.fleet} has moved on from version {expected_version}")

    def checkpoint(self, fleet_id: str) -> Checkpoint | None:
        with self._redis.pipeline() as together:
            together.hmget(names.of_fleet(fleet_id, "head"), ["version", "through", "sequence"])
            together.get(names.of_fleet(fleet_id, "snapshot"))
            head, snapshot = together.execute()
        version, through, sequence = map(number, head)
        return Checkpoint(version, through, text(snapshot), sequence > through) if version else None

    def newest(self, fleet_id: str) -> Plan | None:
        version, publication = self._redis.hmget(names.of_fleet(fleet_id, "head"), ["version", "publication"])
        return self._parsed(fleet_id, number(version), publication) if publication else None

    def newest_for(self, fleet_id: str, vehicle: str) -> tuple[Plan, int] | None:
        """The newest plan with only this vehicle's routes, and the version that last changed them."""
        with self._redis.pipeline() as together:
            together.hmget(names.of_fleet(fleet_id, "head"), ["version", "publication"])
            together.hget(names.of_fleet(fleet_id, "feed-versions"), vehicle)
            (version, publication), changed_in = together.execute()
        if publication is None:
            return None
        rest, routes = self._by_vehicle(fleet_id, number(version), publication)
        own = [Route.model_validate(route) for route in routes.get(vehicle, [])]
        # A vehicle that was never given work has had the same empty feed since the first plan.
        return rest.model_copy(update={"routes": own}), number(changed_in) or 1

    def plan_json(self, fleet_id: str, version: int) -> str | None:
        return self._json(fleet_id, "plans", "plan", version)

    def changes_json(self, fleet_id: str, version: int) -> str | None:
        return self._json(fleet_id, "changes", "changes", version)

    def offer(self, fleet_id: str, order: str) -> OfferAnswer | None:
        stored = self._redis.hget(names.of_fleet(fleet_id, "offers"), order) or self._archive.get(
            fleet_id, "offer", order
        )
        return None if stored is None else OfferAnswer.model_validate_json(text(stored))

    def archived(self, fleet_id: str, after: int, limit: int) -> list[Route]:
        old, entries = read_numbered(self._redis, names.of_fleet(fleet_id, "finished-routes"), after, limit)
        routes = self._archive.run_of(fleet_id, "route", old) + [fields[b"route"] for _, fields in entries]
        return [Route.model_validate_json(route) for route in routes]

    def _json(self, fleet_id: str, part: names.Part, kind: Kind, version: int) -> str | None:
        stored: Any = self._redis.hget(names.of_fleet(fleet_id, part), str(version))
        stored = stored or self._archive.get(fleet_id, kind, version)
        return unpacked(stored) if stored else None

    def _parse(self, fleet_id: str, version: int, _publication: object) -> Plan:
        # The publication's own id keeps the cache true when a restored store reuses a version's number.
        return Plan.model_validate_json(self.plan_json(fleet_id, version) or "")

    def _split(self, fleet_id: str, version: int, _publication: object) -> tuple[Plan, dict[str, list[Any]]]:
        """A driver does not wait while all the others' routes are validated."""
        document = from_json(self.plan_json(fleet_id, version) or "")
        routes: dict[str, list[Any]] = {}
        for route in document["routes"]:
            routes.setdefault(route["vehicle"], []).append(route)
        return Plan.model_validate(document | {"routes": []}), routes
