"""A line that shows a long run to be alive: on standard error, and only at a terminal."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

_QUIET_SECONDS = 0.5

Step = TypeVar("Step")


class RunProgress:
    def __init__(self, steps: int | None = None) -> None:
        console = Console(stderr=True)
        self._is_seen = sys.stderr.isatty() and not console.is_dumb_terminal
        self._due = time.monotonic() + _QUIET_SECONDS
        columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn(20), TimeElapsedColumn()
        self._bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
        self._task = self._bar.add_task("", total=steps)

    @contextmanager
    def showing(self, doing: str, done: int = 0) -> Iterator[None]:
        """The line is wiped at the end, so that it never mixes with what is printed next."""
        if not self._is_seen:
            yield
            return
        self._bar.update(self._task, description=doing, completed=done)
        appearing = threading.Timer(max(self._due - time.monotonic(), 0), self._bar.start)
        appearing.start()
        try:
            yield
        finally:
            appearing.cancel()
            appearing.join()
            if self._bar.live.is_started:
                self._bar.stop()


def with_progress(steps: Iterator[Step], events: int) -> Iterator[Step]:
    """A replay's steps: the first plan, then one for each event."""
    progress = RunProgress(events + 1)
    for number in range(events + 1):
        with progress.showing(f"Event {number:,} of {events:,}" if number else "First plan", number):
            step = next(steps)
        yield step
