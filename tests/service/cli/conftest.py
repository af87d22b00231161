import json
import os
import subprocess
import sys

import pytest


@pytest.fixture
def hostler(tmp_path):
    """Runs the command in the test's folder."""

    def run(*arguments, environment=None, **options):
        return subprocess.run(
            [sys.executable, "-m", "service.cli.main", *arguments],
            cwd=tmp_path,
            env=os.environ | (environment or {}),
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "timeout": 120} | options,
        )

    return run


@pytest.fixture
def write(tmp_path):
    """Writes documents to a file in the test's folder, one a line, and gives its name."""

    def to_file(name, *documents):
        (tmp_path / name).write_text("".join(f"{json.dumps(document)}\n" for document in documents))
        return name

    return to_file


@pytest.fixture
def night():
    """One trailer out to a terminal an hour from the hub, and one back."""
    return {
        "id": "night",
        "mode": "linehaul",
        "timezone": "America/Chicago",
        "start": "2027-01-11T20:00",
        "clock": "events",
        "depot": "HUB",
        "sites": [
            {"id": "HUB", "x": 0, "y": 0},
            {"id": "A", "name": "Aurora", "x": 50, "y": 0},
            {"id": "B", "x": -100, "y": 0},
        ],
        "vehicles": [{"id": "V1"}, {"id": "V2"}],
        "orders": [{"id": "out", "to": "A"}, {"id": "in", "from": "A"}],
    }


@pytest.fixture
def late_pickup():
    return {"id": "e1", "type": "pickup.requested", "time": "2027-01-11T20:30", "data": {"id": "late", "from": "B"}}
