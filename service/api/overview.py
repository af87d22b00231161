"""Every fleet at a glance, in one answer: how far its work has come, and what needs attention."""

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel, Field

from schemas.plan import Plan
from service.api.access import Caller
from service.api.backend import TheBackend
from service.api.fleets import list_fleets
from service.api.snapshots import newest_state
from workers.store import names
from workers.store.connection import Store
from workers.store.fleets import FleetStatus

router = APIRouter(tags=["fleets"])

_TOLD_APART = "estimated_distances", "goal_missed", "trailer_imbalance"
_AS_INTENDED = "next_period", "outsourced"

Concern = Literal[
    "failure", "violation", "unassigned", "late", "breakdown", "warning", "goal", "imbalance", "provisional"
]

_CACHED_DIGESTS = 2048


class FleetOverview(BaseModel):
    status: FleetStatus
    vehicles: int = 0
    stops: int = 0
    stops_done: int = 0
    attention: dict[Concern, int] = Field(description="How many there are of each kind; a kind with none is left out.")


class Overview(BaseModel):
    fleets: list[FleetOverview]


@dataclass(frozen=True, slots=True)
class _Digest:
    """What is kept of a plan. The times are those at which the wall clock changes a count with no new plan."""

    vehicles: int
    stops: int
    stops_done: int
    attention: Counter[Concern]
    departures: list[float]
    late_departures: list[float]
    repairs: list[int]


@router.get("/overview")
def get_overview(key: Caller, backend: TheBackend) -> Overview:
    """The fleets that this key may read, each with its status, its progress and what needs attention."""
    now = datetime.now(UTC)
    return Overview(fleets=[fleet_at(backend.store, status, now) for status in list_fleets(key, backend).fleets])


def fleet_at(store: Store, status: FleetStatus, now: datetime) -> FleetOverview:
    # Unlike a version's number, this is not used again by a restored store.
    publication = store.redis.hget(names.of_fleet(status.id, "head"), "publication")
    attention = Counter[Concern]({"failure": int(bool(status.failure))})
    digest = _digest(store, status.id, publication) if publication else None
    if digest is None:
        return FleetOverview(status=status, attention=+attention)
    attention += digest.attention
    attention["breakdown"] -= sum(time <= now.timestamp() for time in digest.repairs)
    attention["late"] -= sum(time < now.timestamp() for time in digest.late_departures)
    done = digest.stops_done + sum(time < now.timestamp() for time in digest.departures)
    return FleetOverview(
        status=status, vehicles=digest.vehicles, stops=digest.stops, stops_done=done, attention=+attention
    )


@lru_cache(_CACHED_DIGESTS)
def _digest(store: Store, fleet_id: str, _publication: object) -> _Digest | None:
    fleet, plan, known = store.fleets.get(fleet_id), store.plans.newest(fleet_id), newest_state(store, fleet_id)
    if plan is None:
        return None
    stops = [stop for route in plan.routes for stop in route.stops]
    waiting = [stop.depart.timestamp() for stop in stops if stop.state != "done"]
    late = [stop.depart.timestamp() for stop in stops if stop.state != "done" and stop.late_minutes]
    is_estimated = (fleet.clock, fleet.progress) == ("wall", "estimated")
    repairs = [each.down[1] for each in known.vehicles.values() if each.down and known.now < each.down[1]]
    return _Digest(
        vehicles=plan.summary.vehicles,
        stops=len(stops),
        stops_done=len(stops) - len(waiting),
        attention=_concerns(plan) + Counter[Concern]({"breakdown": len(repairs), "late": len(late)}),
        departures=waiting if is_estimated else [],
        late_departures=late if is_estimated else [],
        repairs=repairs if fleet.clock == "wall" else [],
    )


def _concerns(plan: Plan) -> Counter[Concern]:
    """A refused offer, a load for the next period or another carrier, and estimated distances are no trouble."""
    offers = {offer.order for offer in plan.offers if offer.status != "accepted"}
    return Counter[Concern](
        {
            "violation": len(plan.violations),
            "unassigned": sum(each.order not in offers and each.reason not in _AS_INTENDED for each in plan.unassigned),
            "warning": sum(warning.code not in _TOLD_APART for warning in plan.warnings),
            "goal": sum(warning.code == "goal_missed" for warning in plan.warnings),
            "imbalance": len(plan.summary.trailer_imbalance),
            "provisional": sum(offer.status == "provisional" for offer in plan.offers),
        }
    )
