"""Input that is valid, and can hardly be meant."""

import json
from pathlib import Path

import pytest

from schemas.events import NewSite
from schemas.parsing import parse_fleet
from schemas.plausibility import warnings_about
from solvers import engine
from solvers.options import Options
from tests.workbooks import read

NAMES = "ABCD"
DAY = {"id": "f", "mode": "local", "timezone": "America/Chicago", "start": "2027-01-11T07:00", "depot": "A"}
CHICAGO = [{"id": name, "lat": 41.8 + i / 10, "lon": -87.7} for i, name in enumerate(NAMES)]


def fleet_with(**fields):
    return parse_fleet(DAY | {"sites": CHICAGO} | fields)


def square(figure):
    return [[0 if a == b else figure(a, b) for b in NAMES] for a in NAMES]


def forms(figure, field):
    """The same figures as a matrix and as lanes."""
    matrix = {"sites": list(NAMES), "distance": square(lambda *_: 30), field: square(figure)}
    lanes = [{"from": a, "to": b, "distance": 30, field: figure(a, b)} for a in NAMES for b in NAMES if a != b]
    return [fleet_with(travel=travel) for travel in (matrix, {"lanes": lanes})]


def only(fleet, *more):
    (warning,) = warnings_about(fleet, *more)
    return f"{warning.code}: {warning.detail}"


@pytest.mark.parametrize("point", [(0, 0), (0.01, -0.2), (41.9, 87.7), (0, -87.7), (-41.9, -87.7), (45.5, -122.7)])
def test_stray_site(point):
    sites = [*CHICAGO, {"id": "Z", "lat": point[0], "lon": point[1]}]
    assert only(fleet_with(sites=sites)).startswith("doubtful_position: 'Z' is at lat")


def test_a_truckload_may_cross_the_continent():
    assert not list(
        warnings_about(fleet_with(mode="truckload", sites=[*CHICAGO, {"id": "Z", "lat": 45.5, "lon": -122.7}]))
    )


def test_many_stray_sites_are_counted():
    warnings = list(warnings_about(fleet_with(sites=CHICAGO + [{"id": str(i), "lat": 0, "lon": 0} for i in range(9)])))
    assert (len(warnings), warnings[-1].detail.endswith("(and 4 more like it)")) == (5, True)


@pytest.mark.parametrize("field", ["distance", "minutes"])
class TestFigures:
    @pytest.mark.parametrize("value", [999, 9999, 99999, 32767, 65535, 123456])
    def test_placeholders(self, field, value):
        for fleet in forms(lambda a, b: value if "D" in (a, b) else 30, field):
            warning = only(fleet)
            assert warning.startswith("placeholder_travel: the leg from 'A' to 'D' (travel.")
            assert "5 more at 'D'" in warning
            assert "write null" in warning

    def test_zeros(self, field):
        for fleet in forms(lambda *_: 0, field):
            assert "between sites is 0" in only(fleet)
        for fleet in forms(lambda a, b: 0 if "C" in (a, b) else 30, field):
            assert "to and from 'C' is 0" in only(fleet)

    @pytest.mark.parametrize(("odd", "usual"), [(0, 30), (999, 700), (2800, 12), (9999, 8000), (None, 30)])
    def test_what_may_be_so(self, field, odd, usual):
        for fleet in forms(lambda a, b: odd if {a, b} == {"A", "B"} else usual, field):
            assert not list(warnings_about(fleet))


def test_added_site_is_seen_after_the_matrix_was_judged():
    fleet = forms(lambda *_: 30, "distance")[0]
    assert not list(warnings_about(fleet))
    site = NewSite.model_validate({"id": "Z", "lanes": [{"from": "A", "to": "Z", "distance": 9999}]})
    assert "(site.added 'Z', lanes[0])" in only(fleet, [site])


def test_misspelt_size():
    orders = [{"id": "1", "to": "B", "size": {"Pallet": 1, "cube": 2, "tank 1": 3}}]
    assert "did you mean 'pallets'?" in only(fleet_with(rules={"capacity": {"pallets": 9, "tank 2": 1}}, orders=orders))
    vehicles = [{"id": "T1", "capacity": {"cube": 9}}, {"id": "T2", "capacity": {"cubes": 9}}]
    assert only(fleet_with(vehicles=vehicles, orders=orders)).startswith(
        "doubtful_size: 'T2' has a capacity in 'cubes'"
    )


@pytest.mark.parametrize(("hours", "count"), [("off", 2), ("2020 Mo-Fr 08:00-17:00", 2), ("Jul 08:00-17:00", 0)])
def test_hours_that_never_open(hours, count):
    fleet = fleet_with(sites=[CHICAGO[0] | {"hours": hours}], vehicles=[{"id": "T1", "hours": hours}])
    assert [warning.code for warning in warnings_about(fleet)] == ["never_open"] * count


@pytest.mark.parametrize("path", sorted((Path(__file__).parents[2] / "examples").glob("*.json")), ids=lambda p: p.stem)
def test_examples_raise_no_doubt(path):
    assert not list(warnings_about(parse_fleet(json.loads(path.read_text()))))


def test_a_plan_carries_the_warning():
    plan = engine.solve(forms(lambda *_: 0, "distance")[0], Options(iterations=10))
    assert [warning.code for warning in plan.warnings] == ["zero_travel"]


def test_an_import_names_the_cell():
    _, notes = read(sites="Site,Lat,Lon,Demand\nHUB,41.8,-87.7,\nA,0,0,3")
    assert notes[0].startswith("sites.csv, row 3, column B (Lat): 'A' is at lat 0, lon 0")
    _, notes = read(miles="Miles,HUB,A,B\nHUB,0\nA,9,0\nB,9999,12,0", orders="To\nA")
    assert notes[-1].startswith("miles.csv, row 4, column B (HUB): the leg from 'HUB' to 'B' has the distance 9,999")
    assert notes[-1].endswith("write a dash for no road")
