"""What only the planner's snapshot knows, read once for each plan however many drivers ask."""

from functools import lru_cache
from typing import NamedTuple

from schemas.events import NewSite
from service.api.plans import not_planned_yet
from solvers.dispatch import model, state
from workers.store import names
from workers.store.connection import Store

_CACHED_SNAPSHOTS = 64


class Known(NamedTuple):
    """Shared between requests, and never changed."""

    orders: dict[str, model.Order]
    added_sites: list[NewSite]


def newest_state(store: Store, fleet_id: str) -> state.State:
    checkpoint = store.plans.checkpoint(fleet_id)
    if checkpoint is None:
        raise not_planned_yet(store.fleets.status(fleet_id))
    return state.load(checkpoint.snapshot)


def newest_known(store: Store, fleet_id: str) -> Known:
    # Unlike a version's number, this is not used again by a restored store.
    publication = store.redis.hget(names.of_fleet(fleet_id, "head"), "publication")
    held = _holder(store, fleet_id)
    if (known := held.get(publication)) is None:
        newest = newest_state(store, fleet_id)
        held.clear()
        known = held[publication] = Known(newest.orders, newest.added_sites)
    return known


@lru_cache(_CACHED_SNAPSHOTS)
def _holder(_store: Store, _fleet_id: str) -> dict[object, Known]:
    """One for each fleet, so that a busy fleet's old snapshots do not fill the cache."""
    return {}
