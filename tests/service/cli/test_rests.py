"""Breaks, rests and clocks on a terminal."""

import json
import re
from pathlib import Path

from schemas.parsing import parse_event, parse_fleet
from service.cli.report import Report
from service.cli.wording import Wording
from tests.tours import haul, one_way_plan

FLEET = parse_fleet(haul())


def test_rests_stand_among_the_stops_and_a_one_way_route_ends_with_its_unloading(capsys):
    Report(FLEET).plan(one_way_plan())
    lines = [re.sub(r"\s{2,}", " | ", line.strip()) for line in capsys.readouterr().out.splitlines()]
    assert "R1 | T1 | Mon 06:00 | Tue 22:45 MDT | 1,000 mi | MEM > DEN" in lines
    first = next(number for number, line in enumerate(lines) if line.startswith("R1-1"))
    assert lines[first + 1 : first + 5] == [
        "on the road | Mon 14:00 | Mon 14:30 | 30-minute break",
        "on the road | Mon 17:30 | Tue 03:30 | 10-hour rest",
        "on the road | Tue 11:30 | Tue 12:00 | 30-minute break",
        "Denver (DEN) | Tue 12:00 MDT | Tue 22:00 MDT | 10-hour rest",
    ]
    assert lines[-1].endswith("2 breaks and 2 rests")


def test_the_example_serves_every_load_in_tours_with_each_kind_of_rest(hostler):
    example = Path(__file__).parents[3] / "examples" / "truckload-tours"
    done = hostler("replay", f"{example}.json", f"{example}.events.jsonl", "--json", "--time-limit", "1")
    assert (done.returncode, done.stderr) == (0, "")
    plan = json.loads(done.stdout.splitlines()[-1])
    assert (plan["unassigned"], plan["violations"]) == ([], [])
    assert {rest["kind"] for route in plan["routes"] for rest in route.get("rests", [])} == {"break", "daily", "weekly"}


def test_reported_clocks_read_as_a_logging_device_shows_them():
    data = {"vehicle": "T1", "clocks": {"drive": 185, "break": 0, "cycle": 2700.5}}
    event = parse_event({"id": "e1", "type": "clocks.reported", "data": data}, FLEET.zone)
    assert Wording(FLEET).event(event) == "T1 has left: drive 3:05, shift full, break 0:00, cycle 45:00"
