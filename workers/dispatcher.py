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
from workers.store.improvements import TURNS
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
                self._catch_up(fleet := self.store.fleets.get(fleet_id))
                self._carry_improvement(fleet)
            except StalePlan:
                log.info("plan.stale")
            except (RedisError, ArchiveUnavailable):
                # The second: this job was held up for so long that its events were planned and archived.
                raise
            except Exception as error:
                pause = schedule.record_failure(fleet_id, f"{type(error).__name__}: {error}"[:_LONGEST_FAILURE])
                log.exception("plan.failed", retry_seconds=pause)
                return
        # Jobs that came meanwhile found the lease taken, and left their work to this one.
        if schedule.is_due(fleet_id, _now()) or schedule.improvements.has_proposal(fleet_id):
            self.repairs.request(fleet_id)

    def improve(self, fleet_id: str) -> None:
        """One search. A fleet that is owed another goes to the back of the queue, so that busy ones take turns."""
        owed = self.store.schedule.improvements
        self.improvements.clear_flag(fleet_id)
        with owed.lease(fleet_id) as won:
            # The next search starts from the plan that the last one's result is being carried onto.
            if not won or owed.has_proposal(fleet_id):
                return
            self._search(fleet_id, TURNS - 1 - owed.take_turn(fleet_id))
        self._follow_with_improvement(fleet_id)

    def _search(self, fleet_id: str, turns_left: int) -> None:
        if (checkpoint := self.store.plans.checkpoint(fleet_id)) is None:
            return
        fleet, started = self.store.fleets.get(fleet_id), time.perf_counter()
        options = self.planning.improving_options(turns_left, checkpoint.snapshot, checkpoint.version)
        if step := self.planning.improve(fleet, checkpoint.snapshot, _now(), options):
            try:
                self._publish(fleet, step, checkpoint.version, started, only_if_caught_up=True)
            except StalePlan:
                # Only the holder of the fleet's lease is sure to get a version in between its events.
                log.info("improvement.overtaken", version=checkpoint.version)
                if step.changes.routes:
                    self.store.schedule.improvements.propose(fleet_id, step.snapshot)
                    self.repairs.request(fleet_id)

    def _carry_improvement(self, fleet: Fleet) -> None:
        owed, started = self.store.schedule.improvements, time.perf_counter()
        if (better := owed.take_proposal(fleet.id)) is None:
            return
        try:
            checkpoint, options = self.store.plans.checkpoint(fleet.id), self.planning.repair_options
            if (
                better
                and checkpoint
                and (step := self.planning.carry(fleet, checkpoint.snapshot, better, _now(), options))
            ):
                self._publish(fleet, step, checkpoint.version, started)
        finally:
            owed.drop_proposal(fleet.id)
            self._follow_with_improvement(fleet.id)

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
        self._owe_improvement(fleet, step)

    def _plan_first(self, fleet: Fleet) -> Checkpoint:
        started = time.perf_counter()
        step = self.planning.first_plan(fleet, _now(), self._wary(fleet, self.planning.search_options))
        self._publish(fleet, step, 0, started)
        self._owe_improvement(fleet, step)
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

    def _owe_improvement(self, fleet: Fleet, step: Step) -> None:
        if step.invites_improvement and self.planning.can_improve(fleet):
            self.store.schedule.owe_improvement(fleet.id, True)
            self._follow_with_improvement(fleet.id)

    def _follow_with_improvement(self, fleet_id: str) -> None:
        owed = self.store.schedule.improvements
        if owed.is_owed(fleet_id) and not owed.has_proposal(fleet_id):
            self.improvements.ensure(fleet_id)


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
