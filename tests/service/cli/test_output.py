import csv
import json
from pathlib import Path

import openpyxl
import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"


def rows_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("example", ["linehaul-night", "dedicated-week", "truckload-periods", "local-day"])
def test_the_files_agree_with_the_plan(hostler, tmp_path, example):
    options = "--method", "classic", "--time-limit", "0.2", "--json", "--output", "plan.csv", "--output", "PLAN.XLSX"
    plan = json.loads(hostler("solve", EXAMPLES / f"{example}.json", *options).stdout)
    rows = [row for row in rows_in(tmp_path / "plan.csv") if row["stop"]]
    assert {row["stop"] for row in rows} == {stop["id"] for route in plan["routes"] for stop in route["stops"]}
    assert sum(float(row["distance"]) for row in rows) == pytest.approx(plan["summary"]["distance"], abs=0.01)
    assert len(openpyxl.load_workbook(tmp_path / "PLAN.XLSX").sheetnames) == 3 + plan["summary"]["vehicles"]


def test_a_replay_writes_its_last_plan_with_the_sites_that_events_added(hostler, write, night, late_pickup, tmp_path):
    site = {"id": "C", "name": "Cicero", "x": 0, "y": 30}
    late_pickup["data"]["from"] = "C"
    events = write("events.jsonl", {"id": "e0", "type": "site.added", "data": site}, late_pickup)
    result = hostler("replay", write("night.json", night), events, "--method", "classic", "--output", "plan.csv")
    assert result.returncode == 0, result.stderr
    loads = {row["order"]: row["site_name"] for row in rows_in(tmp_path / "plan.csv") if row["action"] == "load"}
    assert loads == {"out": "", "in": "Aurora", "late": "Cicero"}


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("plan.pdf", "should end in .csv"),
        ("nowhere/plan.csv", "there is no folder 'nowhere'"),
        ("plan.geojson", "plan.geojson: GeoJSON places sites by lat and lon, and no site of night has them"),
        ("same.csv", "same.csv: is this command's input"),
    ],
)
def test_an_output_that_cannot_be_is_refused_before_planning(hostler, write, night, tmp_path, output, cause):
    (tmp_path / "same.csv").symlink_to(write("night.json", night))
    result = hostler("solve", "night.json", "--output", output)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert json.loads((tmp_path / "night.json").read_text()) == night
