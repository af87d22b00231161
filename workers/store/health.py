"""What an operator watches of each fleet."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from workers.store import names
from workers.store.connection import Store
from workers.store.replies import number, text
from workers.store.webhooks import Progress


@dataclass(frozen=True, slots=True)
class FleetHealth:
    fleet: str
    mode: str
    backlog_events: int
    backlog_age_seconds: float
    unassigned_orders: int
    gap_ratio: float | None
    failing_fleets: int
    failing_webhooks: int
    webhook_backlog_plans: int


def fleet_health(store: Store, now: datetime) -> list[FleetHealth]:
    fleet_ids, webhooks = store.fleets.ids(), defaultdict[str, list[Progress]](list)
    for webhook, progress in store.webhooks.all():
        webhooks[webhook.fleet].append(progress)
    with store.redis.pipeline(transaction=False) as together:
        for fleet_id in fleet_ids:
            fields = ["mode", "gap", "failure", "sequence", "through", "version", "unassigned"]
            together.hmget(names.of_fleet(fleet_id, "head"), fields)
        heads = together.execute()
    found = []
    for fleet_id, (mode, gap, failure, *counts) in zip(fleet_ids, heads, strict=True):
        sequence, through, version, unassigned = map(number, counts)
        oldest = store.events.read(fleet_id, through, 1) if sequence > through else []
        found.append(
            FleetHealth(
                fleet=fleet_id,
                mode=text(mode),
                backlog_events=sequence - through,
                backlog_age_seconds=max([0, *((now - entry.received).total_seconds() for entry in oldest)]),
                unassigned_orders=unassigned,
                gap_ratio=float(gap) if gap else None,
                failing_fleets=int(bool(failure)),
                failing_webhooks=sum(progress.failures > 0 for progress in webhooks[fleet_id]),
                webhook_backlog_plans=max([0, *(version - progress.version for progress in webhooks[fleet_id])]),
            )
        )
    return found
