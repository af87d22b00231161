import json
import os
import signal
from pathlib import Path

import pytest

from schemas import limits


def words_by_line(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_json_is_one_plan_on_one_line(hostler, write, night):
    done = hostler("solve", write("night.json", night), "--json", "--method", "classic")
    [plan] = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, plan["method"], plan["summary"]["distance"]) == (0, "classic", 100)


def test_tables_show_routes_stops_and_totals(hostler, write, night):
    night["orders"][1]["quantity"] = 2
    lines = words_by_line(hostler("solve", write("night.json", night)).stdout)
    assert "R1 V1 Mon 20:00 Mon 22:00 100 mi HUB > A > HUB" in lines
    assert "R1-1 HUB Mon 20:00 Mon 20:00 load out 1 planned" in lines
    assert "R1-2 Aurora (A) Mon 21:00 Mon 21:00 unload out; load in x2 planned" in lines
    assert lines[-1].startswith("1 route on 1 vehicle; 100 mi, 0 mi of it empty; 0 unassigned; 1 empty trailer")


def test_unassigned_order_is_a_result_with_its_reason(hostler, write, night):
    night["orders"].append({"id": "rush", "to": "B", "delivery_window": [None, "2027-01-11T21:00"]})
    done = hostler("solve", write("night.json", night))
    [line] = [line for line in done.stdout.splitlines() if line.startswith("Unassigned: 1 of rush (window)")]
    assert done.returncode == 0
    assert "22:00" in line


def test_fleet_may_come_from_standard_input(hostler, night):
    assert json.loads(hostler("solve", "-", "--json", input=json.dumps(night)).stdout)["fleet"] == "night"


def test_names_are_not_markup(hostler, write, night):
    night["sites"][1]["name"] = "[/red] :truck: \u202eaB"
    assert "[/red] :truck: \\u202eaB (A)" in hostler("solve", write("night.json", night)).stdout


def test_ascii_terminal_gets_escapes(hostler, write, night):
    night["orders"][0]["id"] = "Łódź"
    fleet, ascii_only = write("night.json", night), {"PYTHONIOENCODING": "ascii"}
    assert "load \\u0141\\xf3d\\u017a" in hostler("solve", fleet, environment=ascii_only).stdout
    plan = json.loads(hostler("solve", fleet, "--json", environment=ascii_only).stdout)
    assert plan["routes"][0]["stops"][0]["load"][0]["order"] == "Łódź"


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_closed_pipe_ends_it_quietly(hostler, write, night, options):
    reader, writer = os.pipe()
    os.close(reader)
    done = hostler("solve", write("night.json", night), *options, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, "")


def test_bad_fleet_is_named_by_file_place_and_cause(hostler, write, night):
    night["orders"] += [{"id": "out", "to": "Z"}]
    done = hostler("solve", write("night.json", night))
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines() == [
        "night.json: orders[2].id: 'out' repeats orders[0].id",
        "night.json: orders[2].to: 'Z' is not a site of this fleet",
    ]


def test_fleet_that_its_mode_cannot_plan_is_bad_input(hostler, write, night):
    night["vehicles"][1]["home"] = "A"
    done = hostler("solve", write("night.json", night))
    assert done.returncode == 2
    assert done.stderr.startswith("night.json: vehicles[1].home: ")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing.json", "cannot be read: No such file or directory"),
        (".", "is a folder with no workbook or CSV file in it"),
        ("huge.json", "is larger than the limit of 32 MiB"),
    ],
)
def test_file_that_cannot_be_read_is_bad_input(hostler, tmp_path, name, cause):
    with (tmp_path / "huge.json").open("wb") as huge:
        huge.truncate(limits.MAX_FLEET_BYTES + 1)
    done = hostler("solve", name)
    assert (done.returncode, done.stderr) == (2, f"{name}: {cause}\n")


@pytest.mark.parametrize(
    "option", ["--time-limit=nan", "--time-limit=inf", "--time-limit=0", "--seed=-1", "--method=fastest"]
)
def test_bad_option_is_named(hostler, write, night, option):
    done = hostler("solve", write("night.json", night), option)
    assert done.returncode == 2
    assert f"Invalid value for '{option.partition('=')[0]}'" in done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_full_disk_is_told_without_a_traceback(hostler, write, night):
    with Path("/dev/full").open("w") as full:
        done = hostler("solve", write("night.json", night), stdout=full)
    assert done.returncode
    assert done.stderr.startswith("hostler: [Errno 28] No space left on device\n")
