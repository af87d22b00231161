"""A process that forks workers, replaces those that die or are stuck, and sweeps."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from multiprocessing.process import BaseProcess
from operator import setitem

import structlog
from redis import RedisError

from workers.dispatcher import Dispatcher
from workers.planning import Planning
from workers.queues import FleetQueue, Work
from workers.store.connection import Store
from workers.sweeper import sweep, sweep_improvements
from workers.worker import STOP_GRACE_SECONDS, PlanningWorker

log = structlog.get_logger()

_SWEEP_SECONDS = 0.5
_POLL_SECONDS = 0.05
_IMPROVER_NICENESS = 10
_MOST_OVERDUE = 8


class Pool:
    """Improvers are processes of their own, at a lower priority, so that a repair never waits behind one."""

    def __init__(self, url: str, planning: Planning, repairers: int, improvers: int) -> None:
        self._url = url
        self._planning = planning
        self._store = Store.at(url)
        self._repairs = FleetQueue(self._store.redis, "repair")
        self._improvements = FleetQueue(self._store.redis, "improve")
        self._places: list[Work] = ["repair"] * repairers
        self._places += ["improve"] * improvers
        self._workers: dict[int, BaseProcess] = {}
        self._overdue: list[BaseProcess] = []
        """They finish their one long job, and end."""
        self._given_up = multiprocessing.get_context("fork").RawArray("b", len(self._places))
        self._stopping = False
        self._store_answers = True

    def run(self, parent_pid: int | None = None) -> None:
        """Until SIGTERM or SIGINT, or until that parent is gone. It starts no thread, so forking is safe."""
        for number in signal.SIGTERM, signal.SIGINT:
            signal.signal(number, self._request_stop)
        next_round = 0.0
        try:
            while not self._stopping and parent_pid in (None, os.getppid()):
                if time.monotonic() >= next_round:
                    self._make_round()
                    next_round = time.monotonic() + _SWEEP_SECONDS
                time.sleep(_POLL_SECONDS)
        finally:
            self._stop_workers()

    def _request_stop(self, *_: object) -> None:
        self._stopping = True

    def _make_round(self) -> None:
        try:
            sweep(self._store.schedule, self._repairs, datetime.now(UTC))
            sweep_improvements(self._store.schedule, self._repairs, self._improvements)
        except RedisError as error:
            if self._store_answers:
                log.error("store.lost", cause=str(error))
            self._store_answers = False
            return
        if not self._store_answers:
            log.info("store.regained")
        self._store_answers = True
        self._fill_places()

    def _fill_places(self) -> None:
        self._overdue = [worker for worker in self._overdue if worker.is_alive()]
        for place, work in enumerate(self._places):
            if worker := self._workers.get(place):
                if self._given_up[place] and len(self._overdue) < _MOST_OVERDUE:
                    self._overdue.append(worker)
                elif worker.is_alive():
                    continue
                else:
                    log.warning("worker.died", work=work, pid=worker.pid, exit_code=worker.exitcode)
                    worker.close()
            self._given_up[place] = False
            arguments = (self._url, self._planning, work, os.getpid(), partial(setitem, self._given_up, place, True))
            self._workers[place] = worker = multiprocessing.get_context("fork").Process(target=_work, args=arguments)
            worker.start()
            log.info("worker.started", work=work, pid=worker.pid)

    def _stop_workers(self) -> None:
        workers = [*self._workers.values(), *self._overdue]
        for worker in workers:
            worker.terminate()
        deadline = time.monotonic() + STOP_GRACE_SECONDS + 0.5
        for worker in workers:
            worker.join(max(0, deadline - time.monotonic()))
            worker.kill()
            worker.join()


def _work(url: str, planning: Planning, work: Work, pool_pid: int, give_up_place: Callable[[], None]) -> None:
    for number in signal.SIGTERM, signal.SIGINT:
        signal.signal(number, signal.SIG_DFL)
    if work == "improve":
        os.nice(_IMPROVER_NICENESS)
    threading.Thread(target=_stop_when_orphaned, args=(pool_pid,), daemon=True).start()
    # The pool reports a lost store, and forks another worker once it is back.
    with suppress(RedisError):
        PlanningWorker(Dispatcher(Store.at(url), planning), work, give_up_place).work()


def _stop_when_orphaned(pool_pid: int) -> None:
    while os.getppid() == pool_pid:
        time.sleep(_SWEEP_SECONDS)
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
