"""The sites and vehicles that an event may name."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from redis import Redis

from schemas.events import Event, SiteAdded, VehicleAdded
from schemas.fleet import Fleet
from workers.store import names


@dataclass(slots=True)
class KnownIds:
    sites: set[str]
    vehicles: set[str]
    any_numbered_vehicle: bool
    """A fleet without a list names its vehicles V1, V2, ..., and only its first plan tells how many."""

    def vehicles_for(self, named: str) -> Collection[str]:
        """The known vehicles, as far as it matters to a check of this name."""
        return {named} if self.any_numbered_vehicle and re.fullmatch("V[1-9][0-9]*", named) else self.vehicles

    def has_vehicle(self, vehicle: str) -> bool:
        return vehicle in self.vehicles_for(vehicle)

    def after(self, event: Event) -> "KnownIds":
        if isinstance(event, SiteAdded):
            return replace(self, sites=self.sites | {event.data.id})
        return replace(self, vehicles=self.vehicles | {event.data.id}) if isinstance(event, VehicleAdded) else self


def known_ids(redis: Redis, fleet: Fleet) -> KnownIds:
    """Those of the newest plan, and those that waiting events add."""
    with redis.pipeline() as together:
        together.hmget(names.of_fleet(fleet.id, "head"), ["sites", "vehicles"])
        together.zrange(names.of_fleet(fleet.id, "pending-ids"), 0, -1)
        return from_replies(fleet, *together.execute())


def from_replies(fleet: Fleet, planned: list[Any], pending: list[bytes]) -> KnownIds:
    sites, vehicles = planned
    if sites is None:
        listed = {vehicle.id for vehicle in fleet.vehicles or []}
        known = KnownIds({site.id for site in fleet.sites}, listed, any_numbered_vehicle=fleet.vehicles is None)
    else:
        known = KnownIds(set(json.loads(sites)), set(json.loads(vehicles)), any_numbered_vehicle=False)
    for kind, name in map(json.loads, pending):
        (known.sites if kind == "site" else known.vehicles).add(name)
    return known
