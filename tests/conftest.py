"""A real Valkey server, real RQ workers and real `hostler` processes."""

import os
import shutil
import signal
from dataclasses import replace

import pytest

from solvers.options import Options
from tests.running import Hostler
from workers.dispatcher import Dispatcher
from workers.planning import Planning
from workers.store import names
from workers.store.connection import Store, open_store
from workers.store.embedded import EmbeddedStore
from workers.worker import PlanningWorker


@pytest.fixture(scope="session")
def store_url(tmp_path_factory):
    with EmbeddedStore(tmp_path_factory.mktemp("data")) as server:
        yield server.url


@pytest.fixture
def store(store_url):
    with Store.at(store_url).redis as redis:
        redis.flushall()
    store = open_store(store_url)
    yield store
    # The next test may start a service on this store before it is emptied.
    store.redis.delete(names.ARCHIVE, names.FORMAT)
    store.redis.close()


@pytest.fixture
def planning():
    return Planning(Options(iterations=10), Options(iterations=10))


@pytest.fixture
def work(store, store_url, planning):
    """Runs a forking RQ worker until its queue is empty, with any of the planning functions replaced."""

    def run(queue="repair", max_jobs=None, **functions):
        handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
        dispatcher = Dispatcher(Store.at(store_url), replace(planning, **functions))
        try:
            PlanningWorker(dispatcher, queue).work(burst=True, max_jobs=max_jobs)
        finally:
            dispatcher.store.redis.close()
            for number, handler in handlers.items():
                signal.signal(number, handler)

    return run


@pytest.fixture
def hostler(tmp_path):
    """Starts a command, and ends it and its children after the test."""
    started = []

    def start(*arguments, **variables):
        started.append(Hostler(tmp_path / f"output-{len(started)}.log", *arguments, **variables))
        return started[-1]

    yield start
    for command in reversed(started):
        command.close()


@pytest.fixture
def redis_server():
    found = shutil.which("redis-server")
    if not found:
        (pytest.fail if os.environ.get("HOSTLER_REQUIRE_REDIS") == "1" else pytest.skip)("needs redis-server on PATH")
    return found
