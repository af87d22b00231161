"""Breaks and rests in the exports and drawings."""

import csv
import io
import json
from datetime import datetime

import openpyxl
import pytest

from schemas.formats.display.labels import homes_in
from schemas.formats.display.rests import placed_rests, share_driven
from schemas.formats.drawings.plan_map import plan_map
from schemas.formats.drawings.plan_timeline import plan_timeline
from schemas.formats.exports.catalogue import FORMATS, export_of
from schemas.parsing import parse_fleet
from solvers.dispatch.roads import Roads
from tests.tours import april, haul, one_way_plan

FLEET, PLAN = parse_fleet(haul()), one_way_plan()
[ROUTE] = PLAN.routes
RESTLESS = PLAN.model_copy(update={"routes": [ROUTE.model_copy(update={"rests": []})]})


def written(format_name, plan=PLAN):
    return FORMATS[format_name].write(export_of(FLEET, plan, [], Roads))


def csv_rows(plan=PLAN):
    return list(csv.DictReader(io.StringIO(written("csv", plan).decode("utf-8-sig"))))


def titles(svg, kind):
    return [mark.find("title").text for mark in svg.iterfind(f".//*[@class='{kind}'][title]")]


def test_csv_gains_a_row_for_each_rest_and_keeps_every_other():
    rows = csv_rows()
    assert [(row["action"], row["note"], row["site"]) for row in rows] == [
        ("load", "", "MEM"),
        *(("rest", "break", ""), ("rest", "daily", ""), ("rest", "break", ""), ("rest", "daily", "DEN")),
        ("unload", "", "DEN"),
    ]
    assert [rows[2][name] for name in ("start", "depart", "lat")] == [april("5 17:30"), april("6 03:30"), "37.67"]
    assert sum(float(row["distance"]) for row in rows) == 1000
    assert [row for row in rows if row["action"] != "rest"] == csv_rows(RESTLESS)


def test_a_workbook_has_rests_among_a_drivers_stops_and_on_a_last_sheet():
    book, plain = (openpyxl.load_workbook(io.BytesIO(written("xlsx", plan))) for plan in (PLAN, RESTLESS))
    assert book.sheetnames == [*plain.sheetnames, "Rests"]
    assert [row[2] for row in list(book["T1 Ada"].values)[4:]] == [
        "Memphis (MEM)",
        "30-minute break on the way to Denver (DEN)",
        "10-hour rest on the way to Denver (DEN)",
        "30-minute break on the way to Denver (DEN)",
        "10-hour rest at Denver (DEN)",
        "Denver (DEN)",
    ]
    times = map(datetime.fromisoformat, ("2027-04-06T13:00", "2027-04-06T23:00"))
    assert list(book["Rests"].values)[-1] == ("R1", "T1", "Ada", "daily", *times, 600, "at Denver (DEN)")
    assert book["Routes"]["E5"].value == datetime.fromisoformat("2027-04-06T23:45")


def test_geojson_ends_with_a_point_for_each_rest():
    features, plain = (json.loads(written("geojson", plan))["features"] for plan in (PLAN, RESTLESS))
    assert features[:-4] == plain
    assert features[-4]["geometry"] == {"type": "Point", "coordinates": [-96.03, 36.99]}
    assert features[-1]["properties"] == {
        "kind": "rest",
        "rest": "daily",
        "route": "R1",
        "vehicle": "T1",
        "driver": "Ada",
        "site": "DEN",
        "start": april("6 13:00"),
        "end": april("6 23:00"),
    }


def test_a_rest_lies_as_far_along_its_leg_as_the_truck_has_driven():
    assert [share_driven(ROUTE, placed) for placed in placed_rests(ROUTE)[:3]] == [8 / 20, 11 / 20, 19 / 20]


def test_the_map_marks_each_rest_and_has_a_key_only_then():
    svg = plan_map(FLEET, PLAN)
    assert titles(svg, "rest")[1::2] == [
        "R1 (T1): 10-hour rest on the way to DEN, from Mon 17:30",
        "R1 (T1): 10-hour rest at DEN, from Tue 13:00",
    ]
    assert "daily rest" in svg.itertext()
    assert "daily rest" not in plan_map(FLEET, RESTLESS).itertext()


def test_the_timeline_shows_no_driving_during_a_rest():
    svg = plan_timeline(PLAN, FLEET.zone)
    assert titles(svg, "rest")[0] == "R1: 30-minute break on the way to DEN, Mon 14:00 to Mon 14:30"
    bars = sorted((float(bar.get("x")), float(bar.get("width"))) for bar in svg.iterfind("rect[title]"))
    assert len(bars) == 8
    assert [left + width for left, width in bars[:-1]] == pytest.approx([left for left, _ in bars[1:]], abs=0.2)


@pytest.mark.parametrize(
    ("vehicle", "homes"),
    [
        ({"home": "KC", "at": "MEM", "returns": False}, {"KC"}),
        ({"home": "DEN", "at": "MEM"}, {"DEN"}),
        ({"id": "T2"}, set()),
    ],
)
def test_where_a_one_way_route_begins_is_not_taken_for_a_home(vehicle, homes):
    assert homes_in(parse_fleet(haul(vehicles=[{"id": "T1"} | vehicle])), PLAN) == homes
