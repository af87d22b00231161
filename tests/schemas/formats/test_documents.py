"""YAML, JSON in a code page, VRPLIB and Solomon."""

import json

import pytest

from schemas.formats.fleet_file import fleet_from_files
from schemas.formats.reading import BadFiles, File, Reading
from tests.fleets import night

YAML = """\
id: 2027
mode: truckload
timezone: America/Chicago
start: 2027-01-11 20:00:00
depot: NO
sites:
  - &usual {id: NO, name: 18:30, zip: 02134, service_minutes: 010}
  - {<<: *usual, id: 007, name: 1e3}
rules: {relays: no, homes: [NO], max_weight: 45_000}
orders:
  - {id: 1.10, to: 007, pickup_window: [2027-01-11T21:00, ~]}
"""
VRPLIB = """\
NAME : GEOFF 3
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 1 1
DEMAND_SECTION
1 0
2 4
3 7
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """\
C2

VEHICLE
NUMBER     CAPACITY
  2         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      40         50          0          0       1236          0
    1      45         68         10        912        967         90
"""


def read(name, text, encoding="utf-8", **settings):
    return fleet_from_files([File(name, text.encode(encoding))], Reading(settings))


def fault(name, text):
    with pytest.raises(BadFiles) as refusal:
        read(name, text)
    return str(refusal.value)


@pytest.mark.parametrize("text", [YAML, YAML.replace("\n", "\r\n"), YAML.replace(": ", ":\xa0"), f"---\n{YAML}...\n"])
def test_yaml_keeps_text_as_it_was_written(text):
    fleet = read("fleet.yaml", text, "utf-16")
    assert [(site.id, site.name, site.zip, site.service_minutes) for site in fleet.sites] == [
        ("NO", "18:30", "02134", 10),
        ("007", "1e3", "02134", 10),
    ]
    assert (fleet.id, fleet.orders[0].id, fleet.rules.homes, fleet.rules.max_weight) == ("2027", "1.10", ["NO"], 45000)
    assert (fleet.rules.relays, fleet.start.isoformat()) == (False, "2027-01-11T20:00:00-06:00")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("to: 007", "to: 7", "line 11: orders[0].to: '7' is not a site of this fleet"),
        ("010", "1:30", "line 7: sites[0].service_minutes: should be a valid number, not '1:30'"),
        ("depot: NO", "mode: local", "line 5: the field 'mode' is given twice"),
        ("id: 2027", "id: !!python/name:os.getcwd", "line 1: the tag 'tag:yaml.org,2002:python/name:os.getcwd' is not"),
        ("depot: NO", "depot: &a [*a]", "line 5: the alias 'a' has no finished anchor before it"),
    ],
)
def test_yaml_faults_have_lines(old, new, expected):
    assert fault("f.yaml", YAML.replace(old, new)).startswith(f"f.yaml: {expected}")


def test_json_from_windows_takes_settings():
    text = json.dumps(night(vehicles=[{"id": "V1", "driver": "José"}]), ensure_ascii=False, indent=1)
    fleet = read("fleet.json", text.replace("\n", "\r\n"), "cp1252", id="other", speed="40")
    assert (fleet.vehicles[0].driver, fleet.id, fleet.rules.speed) == ("José", "other", 40)


def test_vrplib_rounds_distances():
    fleet = read("tiny.vrp", VRPLIB)
    assert (fleet.id, fleet.depot, fleet.rules.max_weight, fleet.travel.rounding) == ("tiny", "0", 10, "nearest")
    assert [(order.destination, order.weight) for order in fleet.orders] == [("1", 4), ("2", 7)]
    assert read("tiny.vrp", VRPLIB, rounding="none").travel.rounding is None


def test_vrplib_with_a_triangle_of_distances():
    triangle = "EDGE_WEIGHT_FORMAT : LOWER_ROW\nEDGE_WEIGHT_SECTION\n5\n6 7\n"
    text = VRPLIB.replace("EUC_2D", "EXPLICIT").replace("NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\n", triangle)
    assert read("tiny", text).travel.distance == [[0, 5, 6], [5, 0, 7], [6, 7, 0]]


def test_solomon_counts_time_in_minutes():
    fleet = read("C2.txt", SOLOMON)
    minutes = [(end - fleet.start).total_seconds() / 60 for end in (*fleet.orders[0].delivery_window, fleet.end)]
    assert (minutes, fleet.sites[1].service_minutes, fleet.rules.speed) == ([912, 967, 1236], 90, 60)
    assert (len(fleet.vehicles), fleet.travel.rounding) == (2, None)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SOLOMON.replace(" 45 ", " 4.5 "), "line 11: should hold 7 whole numbers"),
        (VRPLIB.replace("2 4\n3 7", "3 7\n2 4"), "line 11: the nodes of DEMAND_SECTION should be numbered in order"),
        (VRPLIB.replace("3 7\n", ""), "DEMAND_SECTION: has 2 lines for 3 nodes"),
        (VRPLIB.replace("1\n-1", "1\n2\n-1"), "DEPOT_SECTION: should name one node, as a local fleet has one depot"),
        ("", "is empty"),
    ],
    ids=lambda _: "",
)
def test_instance_that_would_be_misread_is_refused(text, expected):
    assert fault("x.vrp", text) == f"x.vrp: {expected}"
