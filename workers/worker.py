"""RQ's forking worker, made to stop promptly and to ride out a restart of the store."""

import os
import signal
import threading
import time
from contextlib import suppress

from redis.client import PubSub, PubSubWorkerThread
from rq import Queue, Worker
from rq.executions import Execution
from rq.job import Job
from rq.serializers import JSONSerializer
from structlog.contextvars import bound_contextvars

from workers import tasks
from workers.dispatcher import Dispatcher
from workers.queues import FleetQueue, Work, quote_queue

STOP_GRACE_SECONDS = 0.7
_PUBSUB_SECONDS = 0.1
_REGISTERED_SECONDS = 45


class PlanningWorker(Worker):
    max_connection_wait_time = 1.0

    def __init__(self, dispatcher: Dispatcher, work: Work) -> None:
        self._dispatcher = dispatcher
        self._queue = FleetQueue(dispatcher.store.redis, work)
        super().__init__(
            # Repair workers answer quotes too, but only when no repair is waiting.
            [self._queue.rq, *([quote_queue(dispatcher.store.redis)] if work == "repair" else [])],
            connection=dispatcher.store.redis,
            serializer=JSONSerializer,
            worker_ttl=_REGISTERED_SECONDS,
        )

    def execute_job(self, job: Job, queue: Queue) -> None:
        # Whoever queued the job does not know this worker's time limits.
        job.timeout = self._dispatcher.planning.job_timeout_seconds
        # Parsed before the fork, the fleet stays in this worker's cache for its later jobs. The job reports any error.
        with suppress(Exception):
            self._dispatcher.store.fleets.get(job.args[0])
        super().execute_job(job, queue)

    def perform_job(self, job: Job, queue: Queue, execution: Execution) -> bool:
        tasks.current_dispatcher.set(self._dispatcher)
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
        timer = threading.Timer(STOP_GRACE_SECONDS, self._abandon_job)
        timer.daemon = True
        timer.start()

    def _abandon_job(self) -> None:
        if horse := self.horse_pid:
            with suppress(ProcessLookupError):
                os.kill(horse, signal.SIGKILL)


def _try_again(_error: BaseException, _pubsub: PubSub, _thread: PubSubWorkerThread) -> None:
    time.sleep(_PUBSUB_SECONDS)
