"""Queues every fleet that needs a plan and has nobody working on it, whatever became of its last job."""

from datetime import datetime

import structlog

from workers.queues import FleetQueue
from workers.store.schedule import Schedule

log = structlog.get_logger()


def sweep(schedule: Schedule, repairs: FleetQueue, now: datetime) -> list[str]:
    queued = []
    for fleet_id in schedule.due(now):
        if schedule.is_free(fleet_id) and (job_id := repairs.ensure(fleet_id)):
            log.info("fleet.swept", fleet=fleet_id, job=job_id)
            queued.append(fleet_id)
    return queued


def sweep_improvements(schedule: Schedule, repairs: FleetQueue, improvements: FleetQueue) -> None:
    """For searches that were cut off, once an improver has nothing else to do."""
    if improvements.worker_count() and not improvements.rq.count:
        for fleet_id in schedule.improvements.unattended():
            (repairs if schedule.improvements.has_proposal(fleet_id) else improvements).ensure(fleet_id)
