"""One fault at a time. `tests/chaos` mixes them."""

import ctypes
import multiprocessing
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from schemas.parsing import parse_fleet
from solvers import engine
from solvers.options import Options
from tests.fleets import carried, event, night, parsed, pickup
from tests.running import Hostler, eventually
from workers.planning import Planning
from workers.pool import Pool
from workers.store.connection import Store
from workers.store.embedded import EmbeddedStore
from workers.store.event_log import Sender

pytestmark = pytest.mark.slow

NIGHT = "/v1/fleets/night"
EVENTS = f"{NIGHT}/events"
ONE_WORKER = "--workers", 1, "--improvers", 0


def ids_in_log(api):
    return [entry["id"] for entry in api.get(f"{EVENTS}?limit=1000").raise_for_status().json()["events"]]


def post_until_refused(api):
    accepted = []
    while (answer := api.post(EVENTS, json=event(f"{len(accepted):0200}", "clock.advanced"))).status_code == 202:
        accepted.append(f"{len(accepted):0200}")
        assert len(accepted) < 1000
    assert (answer.status_code, answer.headers["Retry-After"]) == (503, "1")
    return accepted, answer


def test_full_memory_refuses_writes_and_loses_nothing(hostler, tmp_path):
    service = hostler("serve", "--data", tmp_path, *ONE_WORKER)
    api = service.client()
    api.put(NIGHT, json=night())
    api.get(f"{NIGHT}/plan?wait=50").raise_for_status()
    redis = Store.at(service.logged("store.started")[0]["url"]).redis
    redis.config_set("maxmemory", redis.info("memory")["used_memory"] + 100_000)
    accepted, refusal = post_until_refused(api)
    assert "memory is full" in refusal.json()["detail"]
    redis.config_set("maxmemory", 1)
    assert ids_in_log(api) == accepted
    assert api.get(f"{NIGHT}/vehicles/V1/feed").is_success
    redis.config_set("maxmemory", 0)
    assert api.post(EVENTS, json=pickup("a")).json() == {"sequence": len(accepted) + 1}
    assert "order-a" in carried(api.get(f"{NIGHT}/plan?through={len(accepted) + 1}&wait=50").json())


def test_a_full_disk_refuses_writes_and_loses_nothing(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = 'mount -t tmpfs -o size=16m none "$0" && exec "$@"'
    on_own_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, str(disk)]
    if sys.platform != "linux" or subprocess.run([*on_own_disk, "true"], capture_output=True).returncode:
        pytest.skip("a small disk of the test's own needs Linux's user namespaces")
    service = Hostler(tmp_path / "output.log", "serve", "--data", disk, *ONE_WORKER, within=on_own_disk)
    try:
        api, ballast = service.client(), Path(f"/proc/{service.process.pid}/root{disk}/ballast")
        api.put(NIGHT, json=night())
        api.get(f"{NIGHT}/plan?wait=50").raise_for_status()
        with pytest.raises(OSError, match="No space"):
            ballast.write_bytes(bytes(2**24))
        accepted, _ = post_until_refused(api)
        eventually(lambda: service.logged("store.died"))
        assert "No space left on device" in service.logged("store.died")[0]["cause"]
        ballast.unlink()
        eventually(lambda: api.post(EVENTS, json=pickup("a")).is_success)
        logged = ids_in_log(api)
        # A write that was refused may yet have reached the disk, as after any lost answer.
        assert (logged[: len(accepted)], logged[-1]) == (accepted, "a")
        assert "order-a" in carried(api.get(f"{NIGHT}/plan?through={len(logged)}&wait=50").json())
    finally:
        service.close()


@pytest.mark.parametrize("bytes_cut", [1, 40, 400])
def test_a_log_cut_off_in_mid_write_opens_without_half_an_event(tmp_path, bytes_cut):
    with EmbeddedStore(tmp_path) as server:
        store = Store.at(server.url)
        store.fleets.create(parse_fleet(night()))
        store.events.append("night", parsed(pickup("a")), Sender())
        store.events.append("night", parsed(pickup("b"), pickup("c")), Sender())
    [log] = tmp_path.rglob("*.incr.aof")
    os.truncate(log, log.stat().st_size - bytes_cut)
    with EmbeddedStore(tmp_path) as server:
        store = Store.at(server.url)
        assert (
            [entry.document["id"] for entry in store.events.read("night")],
            store.fleets.status("night").sequence,
        ) == (["a"], 1)
        assert store.events.append("night", parsed(pickup("b"), pickup("c")), Sender()).sequences == [2, 3]


def test_a_store_that_may_lose_events_is_warned_of(hostler, tmp_path):
    with EmbeddedStore(tmp_path) as server:
        redis = Store.at(server.url).redis
        for settings, advice in [
            ({}, []),
            ({"appendfsync": "everysec"}, ["always"]),
            ({"appendonly": "no", "maxmemory-policy": "allkeys-lru"}, ["noeviction", "appendonly yes"]),
        ]:
            for name, value in settings.items():
                redis.config_set(name, value)
            service = hostler("serve", "--redis-url", server.url, "--workers", 0)
            service.client()
            assert [line["cause"].split("; set ")[1] for line in service.logged("store.may_lose_events")] == advice
            service.close()


@pytest.fixture
def pool(store, store_url):
    """One real worker whose planner misbehaves on the fleet `night`, unless it is asked for `classic`."""
    started = []

    def start(misbehave):
        def advance(fleet, snapshot, events, now, options):
            if fleet.id == "night" and options.method != "classic":
                misbehave()
            return engine.advance(fleet, snapshot, events, now, options)

        options = Options(time_limit_seconds=0.05, iterations=1)
        planning = replace(Planning(options, options), advance=advance, grace_seconds=0.5)
        started.append(
            multiprocessing.get_context("fork").Process(target=lambda: Pool(store_url, planning, 1, 0).run())
        )
        started[0].start()
        for name in "night", "other":
            store.fleets.create(parse_fleet(night(id=name)))
            eventually(lambda name=name: store.fleets.status(name).version)
        store.events.append("night", parsed(pickup("a")), Sender())

    yield start
    started[0].terminate()
    started[0].join()


def hang_beyond_interruption():
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    ctypes.PyDLL(None).sleep(600)


def test_a_planner_that_hangs_is_reported_and_another_worker_takes_the_other_fleets(store, pool):
    pool(hang_beyond_interruption)
    assert eventually(lambda: store.fleets.status("night").failure) == "planning has run for over 0.6 seconds"
    store.events.append("other", parsed(pickup("a")), Sender())
    eventually(lambda: store.fleets.status("other").through)
    assert (store.fleets.status("night").version, store.schedule.failures("night")) == (1, 0)
    eventually(lambda: store.fleets.status("night").failure == "the planner hung, and was ended")
    assert store.plans.newest("night").version == 1


def test_a_planner_that_crashes_its_process_is_reported_and_at_last_replaced_by_classic(store, pool):
    pool(lambda: os.kill(os.getpid(), signal.SIGKILL))
    assert eventually(lambda: store.fleets.status("night").failure) == "the planner's process ended by signal 9"
    assert store.plans.newest("night").version == 1
    eventually(lambda: store.fleets.status("night").through)
    assert store.fleets.status("night").failure is None
