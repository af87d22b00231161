"""A short run of each fault. `make chaos` is the long one, and also holds recovery to its 10 seconds."""

import sys

import pytest

from tests.chaos.cluster import FAULTS, Cluster
from tests.chaos.run import run

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="finds the workers' processes in /proc"),
]


def test_nothing_is_lost_on_the_embedded_store(tmp_path):
    assert run(tmp_path, "embedded", len(FAULTS), seed=1).findings == []


def test_nothing_is_lost_on_redis(tmp_path, redis_server):
    kinds = Cluster.kill_store, Cluster.cut_connections, Cluster.kill_worker_in_mid_solve
    assert run(tmp_path, "redis-server", len(kinds), seed=2, kinds=kinds).findings == []


def test_without_compare_and_set_the_run_finds_a_fork(tmp_path):
    findings = run(tmp_path, "embedded", 4, seed=3, careless=True, kinds=[Cluster.pause_worker_past_its_lease]).findings
    assert any("is a fork" in finding for finding in findings)
