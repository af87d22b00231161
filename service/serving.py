"""`hostler serve`: the one place where the store, the workers and the API are wired together."""

import resource
import signal
import socket
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import structlog
import uvicorn
from fastapi import FastAPI

from service.api.app import create_app
from service.api.backend import Backend
from service.chores import start_chores
from service.first_key import configured_secret, ensure_operator_key
from service.logs import configure_logs
from service.settings import ApiSettings, CannotStart, WorkerSettings
from service.supervisor import Supervisor
from workers.store.connection import Store, explaining_failure, join_archive, open_store
from workers.store.doorway import Doorway
from workers.store.durability import risks
from workers.store.embedded import EmbeddedStore

log = structlog.get_logger()

_DRAIN_SECONDS = 1
_BACKLOG = 2048
_MOST_FILES = 65_536


class ApiServer(uvicorn.Server):
    def __init__(self, app: FastAPI, *before_shutdown: Callable[[], None]) -> None:
        super().__init__(
            uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=_DRAIN_SECONDS)
        )
        self._before_shutdown = before_shutdown

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Open streams would otherwise hold the shutdown up.
        for call in self._before_shutdown:
            call()
        await super().shutdown(sockets)


def run_service(
    host: str,
    port: int,
    data: Path,
    redis_url: str | None,
    archive: Path | None,
    settings: WorkerSettings,
    api: ApiSettings,
) -> None:
    configure_logs(settings.log_level, settings.log_format)
    secret = configured_secret()
    _exit_on_signals()
    _allow_many_connections()
    with ExitStack() as running:
        listener = running.enter_context(_listen(host, port, api.stall_seconds))
        embedded = None
        if not redis_url:
            embedded = running.enter_context(EmbeddedStore(data))
            redis_url = embedded.url
            log.info("store.started", pid=embedded.pid, url=redis_url)
        store = open_store(redis_url, archive)
        join_archive(store)
        if not embedded:
            _warn_of_risks(store)
        supervisor = running.enter_context(Supervisor(redis_url, settings, embedded))
        with explaining_failure():
            made = ensure_operator_key(store.keys, secret)
        if made:
            print(f"Operator key, shown only this once: {made}", flush=True)
        backend = Backend(store, Doorway(redis_url, store), api)
        start_chores(store, api)
        server = ApiServer(create_app(backend), backend.hub.close, supervisor.begin_stopping)
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        print(
            f"Hostler is serving on {address}; its console is at /console/, and its API is described at /docs",
            flush=True,
        )
        server.run([listener])


def _warn_of_risks(store: Store) -> None:
    with explaining_failure():
        for risk in risks(store.redis):
            log.warning("store.may_lose_events", cause=risk)
    if not store.archive.path:
        log.warning("store.only_grows", cause="without --archive, every event and plan stays in the store's memory")


def _allow_many_connections() -> None:
    """Each open stream is a file, and the usual limit is 1,024."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, _MOST_FILES)), hard))


def _listen(host: str, port: int, stall_seconds: float) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except (OSError, TypeError) as error:  # TypeError: the host's name cannot be encoded.
        raise CannotStart(f"cannot listen on {host} port {port}: {error}") from None
    # Connections inherit this. Without it, each answer waits 40 ms between its head and its body.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    # Linux then ends a connection whose client has gone or stopped reading, and the rest of its answer with it.
    if hasattr(socket, "TCP_USER_TIMEOUT"):
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, round(1000 * stall_seconds))
    return listener


def _exit_on_signals() -> None:
    """So that the children are stopped, too. While uvicorn runs it takes the signals, and passes them on after."""

    def leave(*_: object) -> None:
        for number in signal.SIGTERM, signal.SIGINT:
            signal.signal(number, signal.SIG_IGN)
        raise SystemExit(0)

    signal.signal(signal.SIGTERM, leave)
    signal.signal(signal.SIGINT, leave)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
