import os
import pty
import select
import sys

import pytest

from service.cli import progress
from tests.running import eventually


@pytest.fixture(autouse=True)
def no_delay(monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")


def test_a_terminal_sees_each_step_while_it_runs(monkeypatch, capsys):
    screen, device = pty.openpty()
    seen = bytearray()

    def shows(text):
        while select.select([screen], [], [], 0)[0]:
            seen.extend(os.read(screen, 4096))
        return text in seen

    def steps():
        yield eventually(lambda: shows(b"First plan"))
        yield eventually(lambda: shows(b"Event 1 of 1"))

    with os.fdopen(device, "w", encoding="utf-8") as terminal, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", terminal)
        assert list(progress.with_progress(steps(), events=1)) == [True, True]
    os.close(screen)
    assert capsys.readouterr().out == ""


def test_a_pipe_sees_nothing_even_with_colour_forced(monkeypatch, capsys):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert list(progress.with_progress(iter(range(50)), events=49)) == list(range(50))
    assert capsys.readouterr() == ("", "")
