import json
import subprocess
import sys

WEEK, EVENTS = "examples/dedicated-week.json", "examples/dedicated-week.events.jsonl"


def backhauls(*arguments):
    command = [sys.executable, "-m", "service.cli.main", "backhauls", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def test_each_row_has_one_more_truck_and_a_plan():
    rows = [json.loads(line) for line in backhauls(WEEK, EVENTS, "--more-trucks", "1", "--json").stdout.splitlines()]
    assert [(row["trucks"], row["carried"], row["net_revenue"]) for row in rows] == [
        (7, ["paper"], 890),
        (8, ["paper"], 890),
    ]
    assert rows[0]["plan"]["summary"]["vehicles"] == 7


def test_another_mode_or_a_fleet_without_offers_is_bad_input():
    other, bare = backhauls("examples/linehaul-night.json"), backhauls(WEEK)
    assert (other.returncode, bare.returncode) == (2, 2)
    assert "mode: this study is of dedicated fleets" in other.stderr
    assert f"{WEEK}: holds no offers" in bare.stderr
