"""Bringing a fleet's plan up to date, and making it better. Either may run twice at once, or die at any line."""

import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

import structlog
from redis import RedisError

from schemas.events import LoggedEvent
from schemas.fleet import Fleet
from schemas.parsing import parse_event
from schemas.quote import Quote
from solvers.engine import Step, asks_for_full_replan
from solvers.options import Options
from workers.planning import Planning
from workers.queues import FleetQueue
from workers.store import quotes, tallies
from workers.store.archive import ArchiveUnavailable
from workers.store.connection import Store
from workers.store.event_log import Entry
from workers.store.plans import Checkpoint, StalePlan

log = structlog.get_logger()

_LONGEST_FAILURE = 300
_FAILURES_BEFORE_CLASSIC = 3


class Dispatcher:
    def __init__(self, store: Store, planning: Planning) -> None:
        self.store = store
        self.planning = planning
        self.repairs = FleetQueue(store.redis, "repair")
        self.improvements = FleetQueue(store.redis, "improve")

    def repair(self, fleet_id: str) -> None:
        schedule = self.store.schedule
        self.repairs.clear_flag(fleet_id)
        with schedule.lease(fleet_id) as won:
            if not won:
                return
            try:
                self._catch_up(self.store.fleets.get(fleet_id))
            except StalePlan:
                log.info("plan.stale")
            except (RedisError, ArchiveUnavailable):
                # The second: this job was held up for so long that its events were planned and archived.
                raise
            except Exception as error:
                pause = schedule.record_failure(fleet_id, f"{type(error).__name__}: {error}"[:_LONGEST_FAILURE])
                log.exception("plan.failed", retry_seconds=pause)
                return
        # Jobs for events that came meanwhile found the lease taken, and left them to this one.
        if schedule.is_due(fleet_id, _now()):
            self.repairs.request(fleet_id)

    def improve(self, fleet_id: str) -> None:
        self.improvements.clear_flag(fleet_id)
        checkpoint = self.store.plans.checkpoint(fleet_id)
        if checkpoint is None or checkpoint.events_wait:
            return
        fleet, started = self.store.fleets.get(fleet_id), time.perf_counter()
        step = self.planning.improve(fleet, checkpoint.snapshot, _now(), self.planning.search_options)
        try:
            if step:
                self._publish(fleet, step, checkpoint.version, started, only_if_caught_up=True)
        except StalePlan:
            log.info("improvement.stale", version=checkpoint.version)
            self.improvements.ensure(fleet_id)
        else:
            self.store.schedule.owe_improvement(fleet_id, False)

    def quote(self, fleet_id: str, quote_id: str) -> None:
        """Stored events that no plan reflects yet are folded first, so that the changes are the quote's alone."""
        documents, checkpoint = quotes.take_question(self.store.redis, quote_id), self.store.plans.checkpoint(fleet_id)
        if documents is None or checkpoint is None:
            return
        fleet, now, options = self.store.fleets.get(fleet_id), _now(), self.planning.repair_options
        snapshot, through = checkpoint.snapshot, checkpoint.through
        if waiting := [entry.logged() for entry in self.store.events.read(fleet_id, after=through)]:
            snapshot, through = (
                self.planning.advance(fleet, snapshot, waiting, now, options).snapshot,
                waiting[-1].sequence,
            )
        events = [LoggedEvent(i, parse_event(each, fleet.zone), now) for i, each in enumerate(documents, through + 1)]
        step = self.planning.advance(fleet, snapshot, events, now, options)
        answer = Quote(outcomes=list(step.outcomes.values()), changes=step.changes, plan=step.plan)
        quotes.answer(self.store.redis, quote_id, answer.model_dump_json())

    def _catch_up(self, fleet: Fleet) -> None:
        checkpoint = self.store.plans.checkpoint(fleet.id) or self._plan_first(fleet)
        entries = self.store.events.read(fleet.id, after=checkpoint.through)
        now, started = _now(), time.perf_counter()
        if not entries and not self.store.schedule.is_time_to_wake(fleet.id, now):
            return
        events = [entry.logged() for entry in entries]
        options = self.planning.search_options if asks_for_full_replan(events) else self.planning.repair_options
        step = self.planning.advance(fleet, checkpoint.snapshot, events, now, self._wary(fleet, options))
        self._publish(fleet, step, checkpoint.version, started, entries)
        _log_outcomes(entries, step)
        self._follow_with_improvement(fleet, step)

    def _plan_first(self, fleet: Fleet) -> Checkpoint:
        started = time.perf_counter()
        step = self.planning.first_plan(fleet, _now(), self._wary(fleet, self.planning.search_options))
        self._publish(fleet, step, 0, started)
        self._follow_with_improvement(fleet, step)
        return Checkpoint(step.plan.version, step.plan.through, step.snapshot, events_wait=False)

    def _wary(self, fleet: Fleet, options: Options) -> Options:
        """A planner that takes its process down with it cannot fall back by itself."""
        if self.store.schedule.failures(fleet.id) < _FAILURES_BEFORE_CLASSIC:
            return options
        return replace(options, method="classic")

    def _publish(
        self,
        fleet: Fleet,
        step: Step,
        expected_version: int,
        started: float,
        folded: Sequence[Entry] = (),
        only_if_caught_up: bool = False,
    ) -> None:
        solve_seconds, now = time.perf_counter() - started, _now()
        waits = ((now - entry.received).total_seconds() for entry in folded)
        tally = (
            tallies.observed("solve_seconds", fleet.mode, [solve_seconds])
            | tallies.observed("event_to_plan_seconds", fleet.mode, waits)
            | tallies.counted("plan_fallbacks", fleet.mode, len(step.warnings))
        )
        for warning in step.warnings:
            log.warning("plan.fell_back", version=step.plan.version, cause=warning)
        self.store.plans.publish(step, expected_version, only_if_caught_up, tally)
        log.info(
            "plan.published",
            version=step.plan.version,
            through=step.plan.through,
            solve_ms=round(1000 * solve_seconds),
            new_feeds=len(step.changes.vehicles),
            unassigned=step.plan.summary.unassigned,
        )

    def _follow_with_improvement(self, fleet: Fleet, step: Step) -> None:
        if not self.planning.can_improve(fleet):
            return
        # An improvement that gave way to events is still owed, even if those changed no route.
        routes_changed = any(change.kind != "reported" for change in step.changes.routes)
        if routes_changed or self.store.schedule.is_owed_improvement(fleet.id):
            self.store.schedule.owe_improvement(fleet.id, True)
            self.improvements.ensure(fleet.id)


def _log_outcomes(entries: Sequence[Entry], step: Step) -> None:
    for entry in entries:
        outcome = step.outcomes.get(entry.sequence)
        log.info(
            "event.folded",
            request=entry.sender.request,
            event_id=entry.document["id"],
            sequence=entry.sequence,
            version=step.plan.version,
            **(outcome.model_dump(exclude_none=True) if outcome else {}),
        )


def _now() -> datetime:
    return datetime.now(UTC)
