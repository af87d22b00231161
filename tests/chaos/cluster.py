"""The processes under test, and the faults that are done to them."""

import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from redis import RedisError

from service.cli.demo_service import free_port
from tests.running import Hostler, eventually, is_running
from workers.store import names
from workers.store.connection import Store
from workers.store.leases import LEASE_SECONDS


class Cluster:
    """The API, a pool of workers and the store, each of which can die alone."""

    def __init__(self, folder, store_kind, fleets, careless):
        self.folder, self.fleets, self.port = folder, fleets, free_port()
        self.commands, self.recovery_seconds, self._redis_server = [], [], None
        self._store_kind, self._module = store_kind, "tests.chaos.careless" if careless else "service.cli.main"

    def start(self):
        self._where = "--data", self.folder / "data"
        if self._store_kind == "redis-server":
            self._store_port = free_port()
            self.url = f"redis://127.0.0.1:{self._store_port}"
            self._where = "--redis-url", self.url, "--archive", self.folder / "archive"
            self.store = Store.at(self.url)
            self._start_redis()
        self._start_api()
        if not self._redis_server:
            self.url = self._api.logged("store.started")[0]["url"]
            self.store = Store.at(self.url)
        self._start_pool()

    def stop(self):
        for command in reversed(self.commands):
            command.close()
        if self._redis_server:
            self._redis_server.kill()
            self._redis_server.wait()

    def logged(self, name):
        return [line for command in self.commands for line in command.logged(name)]

    def kill_api(self):
        self._api.process.kill()
        self._api.exit_code()
        self._start_api()

    def kill_store(self):
        pid = self._store_pid()
        os.kill(pid, signal.SIGKILL)
        if self._redis_server:
            self._redis_server.wait()
            self._start_redis()
        eventually(lambda: self._store_pid() != pid)

    def freeze_store(self):
        """For longer than anyone waits for an answer, so that writes happen whose senders have given up."""
        pid = self._store_pid()
        os.kill(pid, signal.SIGSTOP)
        time.sleep(3.5)
        os.kill(pid, signal.SIGCONT)

    def cut_connections(self):
        for kind in "normal", "pubsub":
            self._answered(lambda kind=kind: [self.store.redis.client_kill_filter(_type=kind)])

    def kill_worker_in_mid_solve(self):
        worker, job, fleet = self._stop_a_solve()
        self._kill_and_time([worker, job], fleet)

    def kill_planner_in_mid_solve(self):
        worker, job, fleet = self._stop_a_solve()
        os.kill(worker, signal.SIGCONT)
        self._kill_and_time([job], fleet)

    def kill_all_workers_in_mid_solve(self):
        _, job, fleet = self._stop_a_solve()
        pool = self._pool.process.pid
        self._kill_and_time([pool, *_children(pool), job], fleet, then=self._start_pool)

    def pause_worker_past_its_lease(self):
        worker, job, fleet = self._stop_a_solve()
        try:
            version = self._status(fleet).version
            time.sleep(LEASE_SECONDS)
            eventually(lambda: self._status(fleet).version > version)
        finally:
            for pid in job, worker:
                os.kill(pid, signal.SIGCONT)

    def _kill_and_time(self, pids, fleet, then=lambda: None):
        wanted, began = self._status(fleet).sequence, time.monotonic()
        for pid in pids:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        then()
        eventually(lambda: self._status(fleet).through >= wanted)
        self.recovery_seconds.append(time.monotonic() - began)

    def _stop_a_solve(self):
        """Stops a worker, and the process of its job, while that holds a fleet's lease."""
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            time.sleep(0.003)
            with suppress(RedisError, OSError):
                for worker in _children(self._pool.process.pid):
                    for job in _children(worker):
                        if self._fleet_leased_by(job) and (fleet := self._stopped_with_lease(worker, job)):
                            return worker, job, fleet
        raise AssertionError("no worker was seen planning for a minute")

    def _stopped_with_lease(self, worker, job):
        fleet = None
        try:
            for pid in worker, job:
                os.kill(pid, signal.SIGSTOP)
            fleet = is_running(job) and self._fleet_leased_by(job)
        finally:
            for pid in [] if fleet else [worker, job]:
                os.kill(pid, signal.SIGCONT)
        return fleet

    def _fleet_leased_by(self, pid):
        holders = self.store.redis.mget([names.of_fleet(fleet, "lease") for fleet in self.fleets])
        held = zip(self.fleets, holders, strict=True)
        return next((fleet for fleet, holder in held if holder and holder.startswith(b"%d-" % pid)), None)

    def _status(self, fleet):
        return self._answered(lambda: self.store.fleets.status(fleet))

    def _store_pid(self):
        return self._answered(lambda: self.store.redis.ping() and self.store.redis.info("server")["process_id"])

    def _answered(self, ask):
        def attempt():
            with suppress(RedisError):
                return ask()

        return eventually(attempt)

    def _command(self, *arguments):
        output = self.folder / f"{len(self.commands)}-{arguments[0]}.log"
        self.commands.append(Hostler(output, *arguments, module=self._module))
        return self.commands[-1]

    def _start_api(self):
        options = "--port", self.port, "--workers", 0, "--retention", 3, "--rate-limit", 0
        self._api = self._command("serve", *self._where, *options, "--webhook-networks", "127.0.0.1")
        self.api = self._api.client()

    def _start_pool(self):
        options = "--workers", 2, "--improvers", 1, "--time-limit", 0.3, "--search-time-limit", 0.3
        self._pool = self._command("worker", "--redis-url", self.url, *options)

    def _start_redis(self):
        settings = f"--bind 127.0.0.1 --port {self._store_port} --appendonly yes --appendfsync always --logfile log"
        self._redis_server = subprocess.Popen(["redis-server", *settings.split(), "--save", ""], cwd=self.folder)
        self._store_pid()


def _children(pid):
    return list(map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))


FAULTS = (
    Cluster.kill_api,
    Cluster.kill_store,
    Cluster.freeze_store,
    Cluster.cut_connections,
    Cluster.kill_worker_in_mid_solve,
    Cluster.kill_planner_in_mid_solve,
    Cluster.kill_all_workers_in_mid_solve,
    Cluster.pause_worker_past_its_lease,
)
