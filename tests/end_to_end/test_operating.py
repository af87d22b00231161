"""The operators' commands, against one real service."""

import json
import socket
from uuid import uuid4

import pytest
from typer.testing import CliRunner

from service.cli.main import app
from tests.running import OPERATOR_KEY, Hostler, eventually

FLEET = {
    "mode": "linehaul",
    "method": "classic",
    "timezone": "America/Chicago",
    "start": "2027-01-11T20:00",
    "clock": "events",
    "depot": "HUB",
    "sites": [{"id": "HUB", "x": 0, "y": 0}, {"id": "A", "x": 50, "y": 0}, {"id": "B", "x": -100, "y": 0}],
    "vehicles": [{"id": "V1"}, {"id": "V2"}],
    "orders": [{"id": "out", "to": "A"}],
}
PICKUP = {"id": "e1", "type": "pickup.requested", "time": "2027-01-11T20:30", "data": {"id": "[b]late", "from": "B"}}
BAD_CANCEL = {"id": "e2", "source": "gate", "type": "order.cancelled", "data": {"order": "nothing"}}


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("operating")
    service = Hostler(folder / "serve.log", "serve", "--data", folder / "data", "--workers", 1, "--improvers", 0)
    try:
        yield str(service.client().base_url)
    finally:
        service.close()


@pytest.fixture
def run(url):
    def command(*arguments, given=(), **variables):
        settings = {"HOSTLER_URL": url, "HOSTLER_OPERATOR_KEY": OPERATOR_KEY, "HOSTLER_KEY": None}
        settings |= {"HOSTLER_KEY_FILE": None} | variables
        text = "".join(f"{json.dumps(document)}\n" for document in given)
        return CliRunner().invoke(app, arguments, input=text, env=settings, catch_exceptions=False)

    return command


@pytest.fixture
def fleet(run):
    name = f"night-{uuid4().hex}"
    created = run("create", "-", given=[FLEET | {"id": name}])
    assert f"Created {name}." in created.stdout, created.stderr
    return name


def lines(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def stored(run, fleet):
    return next(status["sequence"] for status in lines(run("fleets", "--json")) if status["id"] == fleet)


def test_creating_again_changes_nothing_and_another_fleet_is_refused(run, fleet):
    [again] = lines(run("create", "-", "--json", given=[FLEET | {"id": fleet}]))
    assert (again["created"], again["version"]) == (False, 1)
    other = run("create", "-", given=[FLEET | {"id": fleet, "orders": []}])
    assert other.exit_code == 2
    assert "standard input: orders: differs from the stored fleet" in other.stderr
    assert fleet in run("fleets").stdout


def test_sending_shows_outcomes_and_changes_and_is_safe_to_repeat(run, fleet):
    first = run("send", fleet, "--batch", "1", given=[PICKUP, BAD_CANCEL])
    assert first.exit_code == 1
    for text in (
        "[b]late",
        "added: HUB > B > HUB",
        "Plan 2: 300 mi (+200)",
        "rejected: ",
        "2 events: 1 applied, 1 rejected",
    ):
        assert text in first.stdout
    again = run("send", fleet, "--json", given=[PICKUP, BAD_CANCEL, PICKUP])
    assert again.exit_code == 0
    assert [(entry["sequence"], entry["duplicate"]) for entry in lines(again)] == [(1, True), (2, True), (1, True)]
    assert stored(run, fleet) == 2


def test_a_refusal_names_the_line_and_how_much_is_stored(run, fleet):
    unknown = PICKUP | {"id": "e3", "data": {"id": "lost", "from": "NORTH"}}
    misshapen = run("send", fleet, "--batch", "1", given=[PICKUP, {"id": "e4"}])
    assert (misshapen.exit_code, misshapen.stderr) == (2, "standard input: line 2: type: is required\n")
    assert stored(run, fleet) == 0
    refused = run("send", fleet, "--batch", "1", given=[PICKUP, unknown])
    assert refused.exit_code == 2
    assert refused.stderr.splitlines() == [
        "standard input: line 2: data.from: 'NORTH' is not a site of this fleet",
        "1 of 2 events stored. Sending all again is safe.",
    ]


def test_a_quote_stores_nothing(run, fleet):
    assert "Quote, with nothing stored: 300 mi (+200)" in run("quote", fleet, given=[PICKUP]).stdout
    refused = run("quote", fleet, "--json", given=[BAD_CANCEL])
    assert (refused.exit_code, lines(refused)[0]["outcomes"][0]["status"]) == (1, "rejected")
    assert stored(run, fleet) == 0


def test_replans_reach_the_log_and_a_watcher(run, fleet, url, hostler):
    watcher = hostler("watch", fleet, "--count", 2, HOSTLER_URL=url)
    eventually(lambda: f"{fleet}: plan 1" in watcher.output)
    [entry] = lines(run("replan", fleet, "full", "--json"))
    assert (entry["data"], entry["changes"]["version"]) == ({"scope": "full"}, 2)
    assert watcher.exit_code() == 0
    assert "replan.requested  full" in watcher.output
    assert "dissolve V1" in run("replan", fleet, "dissolve", "V1").stdout
    assert [plan["version"] for plan in lines(run("watch", fleet, "--from", "1", "--count", "3", "--json"))] == [
        1,
        2,
        3,
    ]
    unknown = run("replan", fleet, "dissolve", "V9")
    assert (unknown.exit_code, unknown.stderr) == (2, "vehicle: 'V9' is not a vehicle of this fleet\n")


def test_a_key_works_from_a_file_until_it_is_revoked(run, fleet, tmp_path):
    secret = run("keys", "create", "[b]gate", "--role", "terminal", "--fleet", fleet).stdout.strip()
    (key_file := tmp_path / "gate.key").write_text(f"{secret}\r\n", encoding="utf-16")
    assert [status["id"] for status in lines(run("fleets", "--json", "--key-file", str(key_file)))] == [fleet]
    assert run("keys", "list", HOSTLER_KEY=secret).exit_code == 3
    assert "[b]gate" in run("keys", "list").stdout
    [key] = [key for key in lines(run("keys", "list", "--json")) if key["fleets"] == [fleet]]
    assert run("keys", "revoke", key["id"]).exit_code == 0
    assert run("fleets", HOSTLER_KEY=secret).exit_code == 3


@pytest.mark.parametrize(
    ("arguments", "variables", "status", "cause"),
    [
        (["fleets"], {"HOSTLER_OPERATOR_KEY": None}, 3, "No key"),
        (["fleets"], {"HOSTLER_KEY": f"{OPERATOR_KEY}2"}, 3, "401"),
        (["fleets"], {"HOSTLER_KEY": f"{OPERATOR_KEY}\nmore"}, 2, "HOSTLER_KEY: should hold one key"),
        (["fleets", "--key-file", OPERATOR_KEY], {}, 2, "cannot be read"),
        (["fleets", "--url", f"http://me:{OPERATOR_KEY}@127.0.0.1"], {}, 2, "--url"),
        (["keys", "revoke", OPERATOR_KEY], {}, 2, "should be the key's id"),
        (["keys", "create", "cab", "--role", "driver"], {}, 2, "--vehicle: is required"),
        (["watch", OPERATOR_KEY], {}, 2, "404"),
    ],
)
def test_errors_give_the_cause_and_never_the_key(run, arguments, variables, status, cause):
    result = run(*arguments, **variables)
    assert (result.exit_code, result.stdout) == (status, "")
    assert cause in result.stderr
    assert OPERATOR_KEY not in result.stderr


def test_a_service_that_is_away_is_named(run):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        result = run("fleets", HOSTLER_URL=address)
    assert result.exit_code == 4
    assert f"{address} does not answer" in result.stderr
