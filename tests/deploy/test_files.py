"""Each file before a tool that knows its format."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.deploy.descriptions import DEPLOY, instructions
from tests.running import PATIENCE_SECONDS

PROJECT = tomllib.loads((DEPLOY.parent / "pyproject.toml").read_text())


def complaints(tool, *arguments):
    path = shutil.which(tool, path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    if not path:
        pytest.skip(f"needs {tool}")
    done = subprocess.run([path, *arguments], cwd=DEPLOY, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stderr


@pytest.mark.parametrize(
    "command",
    [
        "hadolint Dockerfile",
        "check-jsonschema --builtin-schema vendor.compose-spec compose.yaml",
        "kubernetes-validate --strict kubernetes/api.yaml kubernetes/workers.yaml kubernetes/valkey.yaml "
        "kubernetes/backup.yaml",
        "promtool check rules prometheus/alerts.yaml",
        "promtool test rules prometheus/alerts.test.yaml",
    ],
    ids=lambda command: "-".join(command.split()[:2]),
)
def test_a_validator_accepts(command):
    complaints(*command.split())


def test_systemd_accepts_the_units(tmp_path):
    for unit in (DEPLOY / "systemd").glob("hostler*.[st]*"):
        # It requires that the program exist.
        (tmp_path / unit.name).write_text(unit.read_text().replace("=/opt/hostler/bin/python", "=/bin/true"))
    assert "hostler" not in complaints("systemd-analyze", "verify", *tmp_path.iterdir())


def test_the_image_is_built_from_all_that_a_wheel_needs_and_does_not_run_as_root():
    wheel = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    admitted = re.findall(r"^!(.*)", (DEPLOY.parent / ".dockerignore").read_text(), re.MULTILINE)
    assert {*wheel["packages"], *wheel["force-include"], PROJECT["project"]["readme"]} <= set(admitted)
    assert all((DEPLOY.parent / name).exists() for name in admitted)
    assert instructions("USER") == ["10001:10001"]


def test_copied_kernels_lie_where_numba_looks_for_them(tmp_path):
    from solvers.search.warm import warm

    warm()
    runpy.run_path(str(DEPLOY / "start.py"))["copy_kernels"](tmp_path)
    told = subprocess.check_output(
        [sys.executable, "-c", "from solvers.search.warm import warm; warm()"],
        cwd=DEPLOY.parent,
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DEBUG_CACHE": "1"},
        text=True,
    )
    assert f"data loaded from '{tmp_path}" in told
    assert "saved" not in told
