import json

import pytest

UNKNOWN_ORDER = {"id": "e2", "type": "order.cancelled", "time": "2027-01-11T20:40", "data": {"order": "nothing"}}


@pytest.fixture
def replay(hostler, write, night):
    return lambda events, *options: hostler("replay", write("night.json", night), write("e.jsonl", *events), *options)


def test_json_has_the_first_plan_and_one_for_each_event(replay, late_pickup):
    done = replay([late_pickup, late_pickup, UNKNOWN_ORDER], "--json")
    plans = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(plan["through"], plan["summary"]["distance"]) for plan in plans] == [
        (0, 100),
        (1, 300),
        (2, 300),
        (3, 300),
    ]
    assert done.returncode == 0
    assert done.stderr.startswith("event 3 (e2) is rejected: ")


def test_tables_tell_each_event_with_its_outcome_and_changes(replay, late_pickup):
    output = replay([late_pickup, late_pickup, UNKNOWN_ORDER]).stdout
    pickup, duplicate, cancellation = [block for block in output.split("\n\n") if ". Mon 20:" in block]
    assert pickup.startswith(" 1. Mon 20:30  pickup.requested  late, 1 from B to HUB\n")
    assert "Plan 2: 300 mi (+200); 1 driver changed; new feed for V" in pickup
    assert "\n    ignored" in duplicate
    assert "\n    rejected: " in cancellation


def test_lateness_is_told_once_when_it_arises_and_again_in_the_last_plan(replay, night):
    night["orders"][0]["delivery_window"] = [None, "2027-01-11T21:10"]
    delay = {
        "id": "e1",
        "type": "vehicle.delayed",
        "time": "2027-01-11T20:30",
        "data": {"vehicle": "V1", "minutes": 45},
    }
    output = replay([delay, {"id": "e2", "type": "clock.advanced", "time": "2027-01-11T20:35"}]).stdout
    assert output.count("Violation on R1 (delivery_window of out)") == 2


def test_no_events_give_the_first_plan_alone(replay):
    done = replay([], "--json")
    assert [json.loads(line)["through"] for line in done.stdout.splitlines()] == [0]
    assert done.stderr == "e.jsonl: holds no events\n"


def test_bad_last_line_stops_it_before_any_plan(replay, late_pickup):
    done = replay([late_pickup, late_pickup | {"time": "2027-01-11T20:31"}], "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == "e.jsonl: line 2: id: 'e1' repeats the id of line 1, with other content\n"
