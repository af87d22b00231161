"""Fleet documents, which never change once stored, and how far each fleet has come."""

import hashlib
import json
import threading
from dataclasses import dataclass

from redis import Redis

from schemas.fleet import Fleet
from workers.store import names
from workers.store.replies import number, text

_CACHED_FLEETS = 1024

_CREATE = """
local document, head, fleets, behind = unpack(KEYS)
if not redis.call('SET', document, ARGV[2], 'NX') then return 0 end
redis.call('HSET', head, 'digest', ARGV[3], 'mode', ARGV[4], 'sequence', 0, 'version', 0, 'through', 0)
redis.call('SADD', fleets, ARGV[1])
redis.call('SADD', behind, ARGV[1])
return 1
"""


class UnknownFleet(LookupError):
    def __init__(self, fleet_id: str) -> None:
        super().__init__(fleet_id)
        self.fleet_id = fleet_id


class FleetConflict(Exception):
    def __init__(self, fields: list[str]) -> None:
        super().__init__(f"the stored fleet differs in {', '.join(fields)}")
        self.fields = fields


@dataclass(frozen=True, slots=True)
class FleetStatus:
    id: str
    mode: str
    sequence: int
    """Of the last stored event."""
    version: int
    """Of the newest plan; 0 before the first."""
    through: int
    published: str | None
    failure: str | None
    """Why the last attempt to plan failed, until one succeeds."""


class Fleets:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._create = redis.register_script(_CREATE)
        self._parsed: dict[object, Fleet] = {}
        self._changing = threading.Lock()

    def create(self, fleet: Fleet) -> bool:
        """False if this very fleet is already stored."""
        document = fleet.model_dump_json(exclude_unset=True)
        digest = hashlib.sha256(document.encode()).hexdigest()
        keys = [names.of_fleet(fleet.id, "document"), names.of_fleet(fleet.id, "head"), names.FLEETS, names.BEHIND]
        if self._create(keys, [fleet.id, document, digest, fleet.mode]):
            return True
        stored = self.get(fleet.id).model_dump()
        if differing := [name for name, value in fleet.model_dump().items() if value != stored[name]]:
            raise FleetConflict(differing)
        return False

    def get(self, fleet_id: str) -> Fleet:
        # The digest keeps the cache true even if the store is replaced under a running process.
        digest = self._redis.hget(names.of_fleet(fleet_id, "head"), "digest")
        if digest is None:
            raise UnknownFleet(fleet_id)
        if fleet := self.cached(digest):
            return fleet
        fleet = Fleet.model_validate(json.loads(self.document(fleet_id)))
        with self._changing:
            self._parsed[digest] = fleet
            if len(self._parsed) > _CACHED_FLEETS:
                del self._parsed[next(iter(self._parsed))]
        return fleet

    def cached(self, digest: object) -> Fleet | None:
        return self._parsed.get(digest)

    def document(self, fleet_id: str) -> str:
        document = self._redis.get(names.of_fleet(fleet_id, "document"))
        if document is None:
            raise UnknownFleet(fleet_id)
        return text(document)

    def ids(self) -> list[str]:
        return sorted(map(text, self._redis.smembers(names.FLEETS)))

    def status(self, fleet_id: str) -> FleetStatus:
        fields = ["mode", "sequence", "version", "through", "published", "failure"]
        mode, sequence, version, through, published, failure = self._redis.hmget(
            names.of_fleet(fleet_id, "head"), fields
        )
        if mode is None:
            raise UnknownFleet(fleet_id)
        return FleetStatus(
            id=fleet_id,
            mode=text(mode),
            sequence=number(sequence),
            version=number(version),
            through=number(through),
            published=text(published) if published else None,
            failure=text(failure) if failure else None,
        )
