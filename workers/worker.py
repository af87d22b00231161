"""RQ's forking worker, made to stop promptly, to ride out a restart of the store, and to report a stuck job."""

import faulthandler
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime

import structlog
from redis import RedisError
from redis.client import PubSub, PubSubWorkerThread
from rq import Queue, Worker
from rq.executions import Execution
from rq.job import Job
from rq.serializers import JSONSerializer
from structlog.contextvars import bound_contextvars

from workers import tasks
from workers.dispatcher import Dispatcher
from workers.queues import FleetQueue, Work, quote_queue

log = structlog.get_logger()

STOP_GRACE_SECONDS = 0.7
_LOWEST_PRIORITY = 19
_PUBSUB_SECONDS = 0.1
_REGISTERED_SECONDS = 45


class PlanningWorker(Worker):
    max_connection_wait_time = 1.0

    def __init__(self, dispatcher: Dispatcher, work: Work, give_up_place: Callable[[], None] | None = None) -> None:
        self._dispatcher, self._give_up_place = dispatcher, give_up_place
        self._began, self._is_overdue, self._is_stopping = 0.0, False, False
        self._queue = FleetQueue(dispatcher.store.redis, work)
        super().__init__(
            # Repair workers answer quotes too, but only when no repair is waiting.
            [self._queue.rq, *([quote_queue(dispatcher.store.redis)] if work == "repair" else [])],
            connection=dispatcher.store.redis,
            serializer=JSONSerializer,
            worker_ttl=_REGISTERED_SECONDS,
            job_monitoring_interval=1,
        )

    def execute_job(self, job: Job, queue: Queue) -> None:
        # Whoever queued the job does not know this worker's time limits.
        job.timeout = self._dispatcher.planning.job_timeout_seconds
        # Parsed before the fork, the fleet stays in this worker's cache for its later jobs. The job reports any error.
        with suppress(Exception):
            self._dispatcher.store.fleets.get(job.args[0])
        self._began, self._is_overdue = time.monotonic(), False
        super().execute_job(job, queue)

    def maintain_heartbeats(self, job: Job, execution: Execution) -> None:
        # The watch on the job goes on while the store is away.
        with suppress(RedisError):
            if not self._is_overdue and time.monotonic() - self._began > self._dispatcher.planning.patience_seconds:
                self._set_aside(job)
            if self._is_repair(job):
                self._dispatcher.store.schedule.prolong_lease(job.args[0])
            super().maintain_heartbeats(job, execution)

    def _set_aside(self, job: Job) -> None:
        self._is_overdue, patience = True, self._dispatcher.planning.patience_seconds
        log.warning("job.overdue", fleet=job.args[0], job=job.id, seconds=patience)
        if self._give_up_place:
            self._give_up_place()
            self._stop_requested = True
        with suppress(ProcessLookupError):
            os.setpriority(os.PRIO_PROCESS, self.horse_pid, _LOWEST_PRIORITY)
        if self._holds_up_its_fleet(job):
            self._dispatcher.store.schedule.report(job.args[0], f"planning has run for over {patience:g} seconds")

    def handle_work_horse_killed(self, job: Job, retpid: int, ret_val: int | None, rusage: object) -> None:
        if self._is_stopping:
            return
        how = f"signal {os.WTERMSIG(ret_val)}" if ret_val and os.WIFSIGNALED(ret_val) else "an error"
        cause = "the planner hung, and was ended" if self._is_overdue else f"the planner's process ended by {how}"
        log.error("job.died", fleet=job.args[0], job=job.id, cause=cause)
        if self._holds_up_its_fleet(job):
            self._dispatcher.store.schedule.record_failure(job.args[0], cause)

    def _holds_up_its_fleet(self, job: Job) -> bool:
        return self._is_repair(job) and self._dispatcher.store.schedule.is_due(job.args[0], datetime.now(UTC))

    def _is_repair(self, job: Job) -> bool:
        return job.func_name == "workers.tasks.repair"

    def perform_job(self, job: Job, queue: Queue, execution: Execution) -> bool:
        tasks.current_dispatcher.set(self._dispatcher)
        # This watchdog needs neither the interpreter's lock nor a living parent, and it logs where the job stood.
        faulthandler.dump_traceback_later(2 * self._dispatcher.planning.job_timeout_seconds, exit=True, file=2)
        with bound_contextvars(job=job.id):
            return super().perform_job(job, queue, execution)

    def subscribe(self) -> None:
        # RQ's own polls once a minute, and a shutdown waits for it.
        self.pubsub = self.connection.pubsub()
        self.pubsub.subscribe(
            **{self.pubsub_channel_name: self.handle_payload, self._queue.presence_channel: lambda _: None}
        )
        thread = self.pubsub.run_in_thread(_PUBSUB_SECONDS, daemon=True, exception_handler=_try_again)
        self.pubsub_thread = thread  # type: ignore[assignment]

    def handle_warm_shutdown_request(self) -> None:
        # A long search is not worth waiting for: the sweeper queues its fleet again.
        self._is_stopping = True
        timer = threading.Timer(STOP_GRACE_SECONDS, self._abandon_job)
        timer.daemon = True
        timer.start()

    def _abandon_job(self) -> None:
        if horse := self.horse_pid:
            with suppress(ProcessLookupError):
                os.kill(horse, signal.SIGKILL)


def _try_again(_error: BaseException, _pubsub: PubSub, _thread: PubSubWorkerThread) -> None:
    time.sleep(_PUBSUB_SECONDS)
