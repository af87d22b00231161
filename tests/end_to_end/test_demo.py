import json
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import pytest

from service.cli.demo_player import examples, load
from tests.running import bearer

pytestmark = pytest.mark.slow

DEMO = [sys.executable, "-m", "service.cli.main", "demo"]


@pytest.fixture
def scratch(tmp_path):
    """The demo's temporary folder, whose path also marks the environment of every process that it starts."""
    folder = tmp_path / "scratch space"
    folder.mkdir()
    return folder


def processes_of(scratch):
    found = []
    for environment in Path("/proc").glob("[0-9]*/environ"):
        with suppress(OSError):
            # A server that rewrites its title hides its environment, but not its working directory.
            if bytes(scratch) in environment.read_bytes() + bytes((environment.parent / "cwd").readlink()):
                found.append(environment.parent.name)
    return found


@contextmanager
def demo_at_a_terminal(scratch):
    screen, terminal = pty.openpty()
    environment = os.environ | {"TMPDIR": str(scratch), "TERM": "dumb", "BROWSER": "echo opened %s"}
    demo = subprocess.Popen([*DEMO, "--pace", "0"], stdin=terminal, stdout=terminal, stderr=terminal, env=environment)
    os.close(terminal)
    with open(screen, encoding="utf-8") as lines:  # noqa: PTH123
        try:
            yield demo, lines
        finally:
            demo.terminate()
            demo.wait(60)


def read_up_to(lines, text):
    read = []
    for line in lines:
        read.append(line)
        if text in line:
            break
    return read


def test_demo_tells_every_event_and_leaves_nothing_behind(scratch):
    nowhere = "127.0.0.1:9"
    unwanted = {"HTTP_PROXY": f"http://{nowhere}", "NO_PROXY": "", "HOSTLER_REDIS_URL": f"redis://{nowhere}"}
    environment = os.environ | unwanted | {"TMPDIR": str(scratch)}
    done = subprocess.run(DEMO, env=environment, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")

    scripts = [path for example in examples() if (path := example.with_suffix(".events.jsonl")).exists()]
    types = [json.loads(line)["type"] for script in scripts for line in script.read_text().splitlines()]
    told = re.findall(r"^ ?\d+\. .*?  ([a-z]+\.[a-z_]+)(?:  x(\d+)$)?", done.stdout, re.MULTILINE)
    assert [kind for kind, count in told for _ in range(int(count or 1))] == types
    assert not re.search(r"^ +(rejected|ignored)", done.stdout, re.MULTILINE)
    for part_of_the_story in "broken down", "Unassigned: ", "Violation on ", "new feed for ", "30-minute break":
        assert part_of_the_story in done.stdout
    assert (list(scratch.iterdir()), processes_of(scratch)) == ([], [])


def test_at_a_terminal_it_opens_the_console_plays_the_fleets_together_and_serves_until_interrupted(scratch):
    with demo_at_a_terminal(scratch) as (demo, lines):
        shown = read_up_to(lines, "Ctrl-C")
        assert re.search(r"opened http://127\.0\.0\.1:\d+/console/#key=\w+", "".join(shown))
        fleets = [json.loads(example.read_bytes())["id"] for example in examples()]
        turns = [line.strip() for line in shown if line.strip() in fleets]
        assert turns[: 2 * len(fleets)] == 2 * fleets
        commands = [line for line in shown if line.lstrip().startswith("curl ")]
        direct = os.environ | {"no_proxy": "*"}
        posted, feed = (
            json.loads(subprocess.run(command, shell=True, env=direct, capture_output=True, timeout=60).stdout)
            for command in commands
        )
        address, key = re.search(r"opened (\S+)/console/#key=(\w+)", "".join(shown)).groups()
        waiting = httpx.get(f"{address}/v1/fleets/local-unstarted/plan", headers=bearer(key), trust_env=False).json()
        assert {stop["state"] for route in waiting["routes"] for stop in route["stops"]} == {"planned"}
        assert posted["sequence"] > 1
        assert feed["routes"]
        demo.send_signal(signal.SIGINT)
        assert demo.wait(60) == 0
    assert (list(scratch.iterdir()), processes_of(scratch)) == ([], [])


def test_the_clock_moves_in_even_steps_towards_the_next_event_and_on_after_the_last(hostler, tmp_path):
    client = hostler("serve", "--data", tmp_path / "data", "--workers", 1, "--time-limit", 0.2).client()
    player = load(next(example for example in examples() if example.stem == "local-day"), client)
    times = []
    for ticks_left in 3, 2, 1:
        player.drive_on(ticks_left)
        times.append(f"{player.plan.as_of:%H:%M}")
    assert times == ["07:05", "07:10", "07:15"]
    turns = list(player.turns())
    assert [turn.outcomes[0].status for turn in turns] == ["applied", "applied"]
    assert [event.id for turn in turns for changes, _ in turn.versions for event in changes.events] == ["e1", "e2"]
    last_event = player.plan.as_of
    player.drive_on(1)
    assert last_event < player.plan.as_of < max(route.stops[-1].depart for route in player.plan.routes)


def test_termination_in_mid_play_leaves_nothing_behind(scratch):
    with demo_at_a_terminal(scratch) as (demo, lines):
        read_up_to(lines, "plan 1")
        assert list(scratch.iterdir())
        demo.terminate()
        with suppress(OSError):  # Linux ends a terminal's output with an error.
            lines.read()
        assert demo.wait(60) == 128 + signal.SIGTERM
    assert (list(scratch.iterdir()), processes_of(scratch)) == ([], [])
