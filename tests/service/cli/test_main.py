import re
from importlib.metadata import version

import pytest


def test_help_lists_every_command(hostler):
    commands = re.findall(r"^  (\w+) ", hostler("--help").stdout.partition("Commands:")[2], re.MULTILINE)
    assert commands == [
        *("demo", "serve", "worker", "solve", "replay", "check", "backhauls", "draft"),
        *("fleets", "create", "send", "quote", "watch", "replan", "history", "backup", "restore", "keys"),
        *("import", "init", "export", "link"),
    ]


def test_version_is_the_installed_one(hostler):
    assert hostler("--version").stdout == f"hostler {version('hostler')}\n"


@pytest.mark.parametrize("option", ["--help", "--version"])
def test_start_up_imports_no_planner_and_no_server(hostler, option):
    log = hostler(option, environment={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    imported = set(re.findall(r"\| +(\w+)", log))
    assert "typer" in imported
    assert not imported & {"solvers", "numpy", "rustworkx", "fastapi", "redis", "httpx"}
