import gzip
import itertools
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.fleets import event, night, pickup
from tests.running import bearer, eventually
from workers.store import names
from workers.store.backup import restore
from workers.store.connection import Store, UnusableStore, open_store
from workers.store.embedded import EmbeddedStore, running_url

NIGHT = "/v1/fleets/night"
SMALL = "--workers", 1, "--improvers", 0, "--retention", 1, "--rate-limit", 0, "--webhook-networks", "127.0.0.1"


def tick(number):
    return event(f"t{number}", "clock.advanced")


def log_of(api, count):
    pages = (api.get(f"{NIGHT}/events?after={after}&limit=1000").json()["events"] for after in range(0, count, 1000))
    return [entry for page in pages for entry in page][:count]


def test_a_backup_taken_while_events_arrive_restores_a_whole_history(hostler, tmp_path):
    api = hostler("serve", "--data", tmp_path / "old", *SMALL).client()
    api.put(NIGHT, json=night())
    terminal = api.post("/v1/keys", json={"name": "gate", "role": "terminal", "fleets": ["night"]}).json()["secret"]
    api.post(f"{NIGHT}/webhooks", json={"url": "http://127.0.0.1:9/", "types": ["offer.answered"]}).raise_for_status()
    acknowledged, enough = [0], threading.Event()

    def send():
        for number in itertools.takewhile(lambda _: not enough.wait(0.005), itertools.count()):
            acknowledged[0] = api.post(f"{NIGHT}/events", json=tick(number)).raise_for_status().json()["sequence"]

    with ThreadPoolExecutor() as pool:
        sending = pool.submit(send)
        try:
            archive = Store.at("unix:///unused", tmp_path / "old" / "archive").archive
            eventually(lambda: archive.get("night", "event", 1) and archive.get("night", "plan", 1))
            before = acknowledged[0]
            backup = hostler("backup", tmp_path / "night.backup", "--data", tmp_path / "old")
            assert backup.exit_code() == 0, backup.output
        finally:
            enough.set()
    sending.result()
    assert (tmp_path / "night.backup").stat().st_mode & 0o777 == 0o600

    assert hostler("restore", tmp_path / "night.backup", "--data", tmp_path / "new").exit_code() == 0
    idle = hostler("serve", "--data", tmp_path / "new", "--workers", 0, "--rate-limit", 0)
    copy = idle.client()
    status = copy.get(f"{NIGHT}/status", headers=bearer(terminal)).json()
    assert before <= status["sequence"] <= acknowledged[0]
    assert [entry["id"] for entry in log_of(copy, status["sequence"])] == [f"t{n}" for n in range(status["sequence"])]
    assert log_of(copy, status["through"]) == log_of(api, status["through"])
    for version, part in itertools.product(range(1, status["version"] + 1), ("", "/changes")):
        path = f"{NIGHT}/plans/{version}{part}"
        assert copy.get(path).raise_for_status().text == api.get(path).text
    assert len(copy.get(f"{NIGHT}/webhooks").json()["webhooks"]) == 1
    idle.close()

    copy = hostler("serve", "--data", tmp_path / "new", *SMALL).client()
    assert copy.get(f"{NIGHT}/plan?through={status['sequence']}&wait=50").is_success
    assert copy.post(f"{NIGHT}/events", json=tick(0)).json() == {"sequence": 1}
    assert copy.post(f"{NIGHT}/events", json=pickup("a")).json() == {"sequence": status["sequence"] + 1}


@pytest.fixture
def backup(store, store_url, hostler, tmp_path):
    store.keys.create("someone", "operator")
    assert hostler("backup", tmp_path / "file", "--redis-url", store_url).exit_code() == 0
    return tmp_path / "file"


def test_a_restore_refuses_a_store_in_use_and_a_file_that_is_not_whole_or_too_new(store, backup, tmp_path):
    with pytest.raises(UnusableStore, match="not empty"):
        restore(store, backup)
    whole = backup.read_bytes()
    store.redis.flushall()
    for content, cause in [
        (whole[:-5], "whole backup"),
        (b"{}", "whole backup"),
        (gzip.compress(b'["hostler backup", 99]\n'), "has format 99"),
    ]:
        backup.write_bytes(content)
        with pytest.raises(UnusableStore, match=cause):
            restore(store, backup)
        assert store.redis.keys() == []


def test_a_restore_that_was_cut_short_serves_nothing_and_can_be_run_again(store, store_url, backup):
    store.redis.set(names.FORMAT, names.RESTORING)
    with pytest.raises(UnusableStore, match="did not finish"):
        open_store(store_url)
    restore(store, backup)
    assert [key.name for key in open_store(store_url).keys.all()] == ["someone"]


def test_a_store_of_a_newer_format_is_refused_untouched(hostler, tmp_path):
    def contents():
        return {
            path: path.read_bytes()
            for path in (tmp_path / "data").rglob("*")
            if "appendonly" in path.name and path.is_file()
        }

    with EmbeddedStore(tmp_path / "data") as server:
        Store.at(server.url).redis.set(names.FORMAT, names.FORMAT_VERSION + 1)
    before = contents()
    for command in ("serve",), ("backup", tmp_path / "file"):
        refused = hostler(*command, "--data", tmp_path / "data")
        assert (refused.exit_code(), "upgrade Hostler" in refused.output) == (2, True)
    assert before
    assert contents() == before
    assert not (tmp_path / "data" / "archive").exists()


def test_a_command_that_is_told_to_stop_leaves_no_store_running(hostler, tmp_path):
    os.mkfifo(tmp_path / "slow")
    restoring = hostler("restore", tmp_path / "slow", "--data", tmp_path / "data")
    # Opening returns once the command has started its store, and begins to read.
    with (tmp_path / "slow").open("wb"):
        restoring.process.terminate()
        assert restoring.exit_code() != 0
    assert running_url(tmp_path / "data") is None
