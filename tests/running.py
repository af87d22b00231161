"""Real `hostler` processes on loopback, and ways to wait for them."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx

OPERATOR_KEY = "an-operator-key-for-tests"
PATIENCE_SECONDS = 60


def eventually(condition, seconds=PATIENCE_SECONDS):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)
    return value


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def is_running(pid):
    try:
        os.kill(pid, 0)
        # An orphan that has ended stays a zombie in a container where nothing reaps it.
        return not Path("/proc/self").exists() or ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except (ProcessLookupError, FileNotFoundError):
        return False


def next_message(lines):
    """The fields of the next server-sent event, or None at the end of the stream."""
    fields = {}
    for line in lines:
        if not line and fields:
            return fields
        name, _, value = line.partition(": ")
        if name:
            fields[name] = value
    return None


class Hostler:
    """One command in a process group of its own, with its output in a file."""

    def __init__(self, output, *arguments, within=(), module="service.cli.main", **variables):
        environment = {name: value for name, value in os.environ.items() if not name.startswith("HOSTLER_")}
        environment |= {"HOSTLER_OPERATOR_KEY": OPERATOR_KEY, "HOSTLER_PORT": "0"} | variables
        self._output = output
        self._clients = []
        with output.open("wb") as file:
            self.process = subprocess.Popen(
                [*within, sys.executable, "-m", module, *map(str, arguments)],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._output.read_text()

    def logged(self, name):
        lines = [json.loads(line) for line in self.output.split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if line["event"] == name]

    def pids(self, name):
        return [line["pid"] for line in self.logged(name)]

    def client(self, secret=OPERATOR_KEY):
        def address():
            assert self.process.poll() is None, self.output
            return re.search(r"serving on (http://127\.0\.0\.1:\d+)", self.output)

        url = eventually(address)[1]
        self._clients.append(
            httpx.Client(base_url=url, headers=bearer(secret), timeout=PATIENCE_SECONDS, trust_env=False)
        )
        return self._clients[-1]

    def exit_code(self):
        return self.process.wait(PATIENCE_SECONDS)

    def kill_everything(self):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def close(self):
        for client in self._clients:
            client.close()
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.kill_everything()
