"""The demo's own `hostler serve`: a free port, a scratch folder, and nothing left behind."""

import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx

_LOOPBACK = "127.0.0.1"
_START_SECONDS = 120
_STOP_SECONDS = 30
_REQUEST_SECONDS = 90
_LOG_LINES_SHOWN = 20


class DemoFailed(Exception):
    pass


@dataclass(frozen=True, slots=True)
class ScratchService:
    address: str
    key: str
    client: httpx.Client
    process: subprocess.Popen[bytes]
    log: Path

    @property
    def console_link(self) -> str:
        return f"{self.address}/console/#key={self.key}"

    def open_console(self) -> None:
        # Without a screen, Python would start a text browser on this very terminal.
        if sys.platform != "darwin" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
            return
        # Some browsers' commands return only when their window closes.
        threading.Thread(target=webbrowser.open, args=(self.console_link,), daemon=True).start()

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                if self.client.get("/readyz").is_success:
                    return
            time.sleep(0.1)
        raise self._failure("the service did not start")

    def serve_until_interrupted(self) -> None:
        with suppress(KeyboardInterrupt):
            self.process.wait()
            raise self._failure("the service stopped")

    def _failure(self, what: str) -> DemoFailed:
        last_lines = self.log.read_text(errors="replace").splitlines()[-_LOG_LINES_SHOWN:]
        return DemoFailed("\n".join([f"{what}. Its log ends:", *last_lines]))


@contextmanager
def scratch_service() -> Iterator[ScratchService]:
    port, key = free_port(), secrets.token_hex(16)
    address = f"http://{_LOOPBACK}:{port}"
    # A user's own settings, such as HOSTLER_REDIS_URL, would lead the demo into a real store.
    environment = {name: value for name, value in os.environ.items() if not name.upper().startswith("HOSTLER_")}
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="hostler-demo-")))
        log = folder / "serve.log"
        options = ["--host", _LOOPBACK, "--port", str(port), "--data", str(folder / "data"), "--workers", "2"]
        process = subprocess.Popen(
            [sys.executable, "-m", "service.cli.main", "serve", *options],
            env=environment | {"HOSTLER_OPERATOR_KEY": key},
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=stack.enter_context(log.open("wb")),
            stderr=subprocess.STDOUT,
            # Out of the reach of Ctrl-C, so that it is told to stop once, and in order.
            start_new_session=True,
        )
        stack.callback(_stop, process)
        headers = {"Authorization": f"Bearer {key}"}
        client = httpx.Client(base_url=address, headers=headers, timeout=_REQUEST_SECONDS, trust_env=False)
        service = ScratchService(address, key, stack.enter_context(client), process, log)
        service.wait_until_ready()
        yield service


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((_LOOPBACK, 0))
        return int(probe.getsockname()[1])


def _stop(process: subprocess.Popen[bytes]) -> None:
    # A second Ctrl-C must not cut the cleaning short.
    for ending in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        signal.signal(ending, signal.SIG_IGN)
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(_STOP_SECONDS)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
