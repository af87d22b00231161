"""Keeps the embedded store and the pool of workers running beside the API."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Self

import structlog

from service.settings import WorkerSettings
from workers.store.connection import UnusableStore
from workers.store.embedded import EmbeddedStore

log = structlog.get_logger()

_ROUND_SECONDS = 0.5
_POOL_STOP_SECONDS = 2


class Supervisor:
    def __init__(self, url: str, settings: WorkerSettings, embedded: EmbeddedStore | None) -> None:
        self._url = url
        self._settings = settings
        self._embedded = embedded
        self._pool: subprocess.Popen[bytes] | None = None
        self._stopping = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        if self._settings.workers or self._settings.improvers:
            self._start_pool()
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.begin_stopping()
        if self._pool:
            with suppress(subprocess.TimeoutExpired):
                self._pool.wait(_POOL_STOP_SECONDS)
            self._pool.kill()
            self._pool.wait()
        self._watcher.join(_ROUND_SECONDS)

    def begin_stopping(self) -> None:
        self._stopping.set()
        if self._pool:
            self._pool.terminate()

    def _watch(self) -> None:
        while not self._stopping.wait(_ROUND_SECONDS):
            store_died = self._embedded is not None and self._embedded.pid is None
            pool_died = self._pool is not None and self._pool.poll() is not None
            # Ctrl-C reaches the children too, and they may be gone before this process has begun to stop.
            if not (store_died or pool_died) or self._stopping.wait(_ROUND_SECONDS / 2):
                continue
            try:
                if self._embedded and store_died:
                    log.error("store.died", cause=self._embedded.last_words())
                    self._embedded.start()
                    log.info("store.started", pid=self._embedded.pid)
                elif self._pool:
                    log.error("pool.died", exit_code=self._pool.returncode)
                    self._start_pool()
            except (UnusableStore, OSError) as error:
                log.error("restart.failed", cause=str(error))
                self._stopping.wait(4 * _ROUND_SECONDS)

    def _start_pool(self) -> None:
        # A fresh interpreter, as the pool forks and this process has threads. -P keeps the working folder, which
        # may hold a `service` or `workers` of its own, off the import path. The URL may hold a password.
        command = [sys.executable, "-P", "-m", "service.working", self._settings.model_dump_json(), str(os.getpid())]
        environment = {name: value for name, value in os.environ.items() if name != "HOSTLER_OPERATOR_KEY"}
        environment["HOSTLER_REDIS_URL"] = self._url
        self._pool = subprocess.Popen(command, stdin=subprocess.DEVNULL, env=environment)
        log.info("pool.started", pid=self._pool.pid)
