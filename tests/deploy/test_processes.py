import re
import shutil
from contextlib import closing, suppress

import pytest
import yaml
from redis import AuthenticationError, Redis, RedisError

from tests.deploy.descriptions import DEPLOY, PASSWORD, compose, kubernetes, manifests, unit
from tests.deploy.loopback import Loopback
from tests.fleets import carried, night, pickup
from tests.running import OPERATOR_KEY, eventually
from workers.store.durability import risks

pytestmark = pytest.mark.slow

NIGHT = "/v1/fleets/night"
DESCRIPTIONS = pytest.mark.parametrize("described", [compose, kubernetes])


@pytest.fixture
def machine(tmp_path):
    with closing(Loopback(tmp_path)) as machine:
        yield machine


def started_store(machine, part):
    def answers():
        with suppress(RedisError):
            return store.ping()

    machine.start(part)
    store = Redis("127.0.0.1", machine.store_port, password=PASSWORD)
    eventually(answers)
    return store


def send_a_pickup(api):
    api.put(NIGHT, json=night(method="best")).raise_for_status()
    assert api.post(f"{NIGHT}/events", json=pickup("a")).status_code == 202


def expect_its_plan(api):
    answer = eventually(lambda: (answer := api.get(f"{NIGHT}/plan?through=1&wait=5")).is_success and answer)
    assert "order-a" in carried(answer.json())


def scaled_queue(name):
    [scaled] = [each["spec"] for each in manifests() if each["spec"].get("scaleTargetRef") == {"name": name}]
    return scaled["triggers"][0]["metadata"]["listName"]


@DESCRIPTIONS
def test_the_containers_commands_plan_an_event(machine, described):
    parts = described()
    store = started_store(machine, parts["valkey"])
    assert list(risks(store)) == []
    with pytest.raises(AuthenticationError):
        Redis("127.0.0.1", machine.store_port, retry=None).ping()

    serving = machine.start(parts["api"])
    api = serving.client()
    send_a_pickup(api)
    assert api.get("/readyz").status_code == 503
    assert parts["api"].probe_commands or parts["api"].probe_addresses
    assert machine.passes_probes(parts["api"])
    assert store.llen(scaled_queue("repair")) == 1

    repairing = machine.start(parts["repair"])
    expect_its_plan(api)
    eventually(lambda: store.llen(scaled_queue("improve")))
    improving = machine.start(parts["improve"])
    eventually(lambda: not store.llen(scaled_queue("improve")))
    assert api.get("/readyz").is_success
    assert serving.logged("store.only_grows") == []

    if "backup" in parts:
        backup = machine.start(parts["backup"])
        assert backup.exit_code() == 0, backup.output
        assert len(list(machine.root.glob("var/backups/hostler/???.backup"))) == 1
    for each in improving, repairing, serving:
        each.process.terminate()
        assert each.exit_code() == 0, each.output


@DESCRIPTIONS
@pytest.mark.skipif(not shutil.which("redis-cli"), reason="needs redis-cli, which stands in for valkey-cli")
def test_the_stores_probe_passes_only_once_it_answers(machine, described):
    part = described()["valkey"]
    assert not machine.passes_probes(part)
    started_store(machine, part)
    assert machine.passes_probes(part)


def test_the_units_commands_plan_an_event_back_it_up_and_give_every_metric_of_the_alerts(machine):
    service, worker = unit("hostler"), unit("hostler-worker")
    service.variables["HOSTLER_OPERATOR_KEY"] = OPERATOR_KEY
    serving = machine.start(service)
    api = serving.client()
    send_a_pickup(api)
    expect_its_plan(api)

    worker.variables["HOSTLER_REDIS_URL"] = serving.logged("store.started")[0]["url"]
    machine.start(worker)
    eventually(lambda: api.get("/readyz").json().get("workers") == 4)

    backup = machine.start(unit("hostler-backup"))
    assert (backup.exit_code(), "Backed up 1 fleet" in backup.output) == (0, True), backup.output
    assert len(list(machine.root.glob("var/lib/hostler-backups/???.backup"))) == 1

    [group] = yaml.safe_load((DEPLOY / "prometheus" / "alerts.yaml").read_text())["groups"]
    watched = {name for rule in group["rules"] for name in re.findall(r'hostler_\w+(?:\{\w+="\w+"})?', rule["expr"])}
    samples = api.get("/metrics").text.splitlines()
    assert watched
    assert [name for name in watched if not any(line.startswith((f"{name} ", f"{name}{{")) for line in samples)] == []
