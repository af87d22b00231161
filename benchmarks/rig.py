"""Real processes on a scratch store, for the benchmarks of load."""

import asyncio
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from tests.running import Hostler, eventually
from workers.queues import FleetQueue
from workers.store.connection import Store
from workers.store.embedded import EmbeddedStore


@dataclass
class Rig:
    folder: Path
    url: str
    store: Store
    running: ExitStack
    numbers: Iterator[int]

    def start(self, *arguments: object, module: str = "service.cli.main") -> Hostler:
        command = Hostler(self.folder / f"{next(self.numbers)}.log", *arguments, module=module)
        self.running.callback(command.close)
        return command

    def api(self) -> Hostler:
        """Limits are counted as ever, and set too high to be met."""
        limits = "--rate-limit", 10**6, "--backlog-limit", 10**6
        where = "--redis-url", f"{self.url}?client_name=api", "--archive", self.folder / "archive"
        return self.start("serve", *where, "--workers", 0, *limits)

    def workers(self, number: int, improvers: int = 0) -> Hostler:
        queue = FleetQueue(self.store.redis, "repair")
        eventually(lambda: queue.worker_count() == 0)
        pool = self.start("worker", "--redis-url", self.url, "--workers", number, "--improvers", improvers)
        eventually(lambda: queue.worker_count() == number)
        return pool


@contextmanager
def rig() -> Iterator[Rig]:
    with ExitStack() as running:
        folder = Path(running.enter_context(tempfile.TemporaryDirectory(prefix="hostler-bench-")))
        url = running.enter_context(EmbeddedStore(folder)).url
        yield Rig(folder, url, Store.at(url), running, count())


def request(method: str, path: str, secret: str, body: bytes = b"") -> bytes:
    """Written by hand, as an HTTP library would take more of the machine than the service does."""
    headers = f"Host: bench\r\nAuthorization: Bearer {secret}\r\nContent-Length: {len(body)}"
    return f"{method} {path} HTTP/1.1\r\n{headers}\r\n\r\n".encode() + body


async def read_head(reader: asyncio.StreamReader, status: int) -> bytes:
    head = await reader.readuntil(b"\r\n\r\n")
    if not head.startswith(b"HTTP/1.1 %d" % status):
        raise RuntimeError(head.decode())
    return head.lower()
