import csv
import io
import json
from datetime import datetime
from zipfile import ZipFile

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from schemas.formats.exports.catalogue import FORMATS, export_of
from schemas.formats.exports.sheet_names import SheetNames
from schemas.parsing import parse_fleet
from schemas.plan import Plan
from solvers.dispatch.roads import Roads

HOSTILE = ["=1+1", "+1+1", "-1+1", "@SUM(1)", " =1+1", "{=1+1}", "a;=1+1", "<r><t>x</t></r>", "https://example.com"]


def stop(number, site, time, **work):
    moment = f"2027-01-12T{time}:00Z"
    return {"id": f"R1-{number}", "site": site, "arrive": moment, "start": moment, "depart": moment} | work


def written(format_name, name="Aurora", order="out", vehicle="V1", driver="Zoë", hub=None, terminal=None):
    """Two orders go 50 miles out; the way back is 55, with an empty. A third stays behind."""
    sites = [
        {"id": "HUB"} | (hub or {"lat": 41.88, "lon": -87.63}),
        {"id": "007", "name": name} | ({"lat": 41.76, "lon": -88.32} if terminal is None else terminal),
    ]
    fleet = {
        "id": "night",
        "mode": "linehaul",
        "timezone": "America/Chicago",
        "start": "2027-01-11T20:00",
        "depot": "HUB",
        "sites": sites,
        "vehicles": [{"id": vehicle, "driver": driver}],
        "travel": {"sites": ["HUB", "007"], "distance": [[0, 50], [55, 0]]},
    }
    moves = [{"order": order}, {"order": "more", "quantity": 2}]
    stops = [stop(1, "HUB", "02:00", load=moves), stop(2, "007", "03:00", unload=moves, empties=1)]
    plan = {
        "fleet": "night",
        "routes": [{"id": "R1", "vehicle": vehicle, "distance": 105, "stops": [*stops, stop(3, "HUB", "04:06")]}],
        "unassigned": [{"order": "late", "quantity": 3, "reason": "window", "detail": "it closes at 19:00"}],
        "summary": {"distance": 105, "empty_distance": 55, "vehicles": 1, "unassigned": 3},
    }
    return FORMATS[format_name].write(export_of(parse_fleet(fleet), Plan.model_validate(plan), [], Roads))


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_csv_has_a_row_for_each_move_and_each_order_left_behind():
    rows = rows_of(written("csv"))
    assert [(row["site"], row["action"], row["order"], row["quantity"], row["distance"]) for row in rows] == [
        ("HUB", "load", "out", "1", "0"),
        ("HUB", "load", "more", "2", "0"),
        ("007", "unload", "out", "1", "50"),
        ("007", "unload", "more", "2", "0"),
        ("HUB", "", "", "", "55"),
        ("", "unassigned", "late", "3", ""),
    ]
    assert (rows[2]["arrive"], rows[2]["lon"], rows[2]["driver"]) == ("2027-01-11T21:00:00-06:00", "-88.32", "Zoë")
    assert rows[-1]["note"] == "window: it closes at 19:00"


@pytest.mark.parametrize("text", HOSTILE)
@pytest.mark.parametrize("separator", ",;")
def test_no_csv_cell_starts_a_formula_whichever_separator_a_spreadsheet_assumes(text, separator):
    content = written("csv", name=text, order=text, driver=text).decode("utf-8-sig")
    cells = {cell.strip() for row in csv.reader(io.StringIO(content), delimiter=separator) for cell in row}
    assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} <= {"-87.63", "-88.32"}
    assert rows_of(content.encode())[0]["order"].replace("'", "") == text


def test_a_drivers_sheet_holds_local_times_as_dates():
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx")))
    assert book.sheetnames == ["Summary", "Routes", "Attention", "V1 Zoë"]
    nine = datetime.fromisoformat("2027-01-11T21:00")
    assert list(book["V1 Zoë"].values)[5] == (
        *("R1", 2, "Aurora (007)", nine, nine, nine),
        *("out\nmore x2", None, 1, 50, "planned"),
    )
    assert dict(list(book["Summary"].values)[4:])["Empty distance (mi)"] == 55
    assert list(book["Attention"].values)[4:] == [("Unassigned", "late", 3, "window: it closes at 19:00")]


@pytest.mark.parametrize("text", [*HOSTILE, "_x0041_", "007", "Bob's & Co"])
def test_users_text_stays_text_in_a_workbook(text):
    content = written("xlsx", driver=text)
    assert CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name("Routes").to_python()[4][2] == text
    with ZipFile(io.BytesIO(content)) as archive:
        sheets = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    assert not any(tag in sheets for tag in (b"<f>", b"<f ", b"<hyperlink"))


def test_awkward_sheet_names_become_legal_and_distinct():
    names = SheetNames("Summary")
    claimed = {
        "summary": "summary (2)",
        "History": "History (2)",
        "a[1]:*?\\": "a_1_____",
        "A[1]:*?/": "A_1_____ (2)",
        "'quoted'": "quoted",
        "''": "Vehicle",
        "x" * 40: "x" * 31,
        "x" * 41: "x" * 27 + " (2)",
        "y" * 30 + "'s": "y" * 30,
        "🚚" * 20: "🚚" * 15,
    }
    assert {wanted: names.claim(wanted) for wanted in claimed} == claimed


def test_a_vehicle_may_bear_the_name_of_a_standing_sheet():
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx", vehicle="ROUTES", driver=None)))
    assert book.sheetnames[-1] == book["Routes"]["H5"].value == "ROUTES (2)"


def test_geojson_puts_longitude_first_and_tells_loaded_from_empty():
    collection = json.loads(written("geojson"))
    hub, _, out, back = collection["features"]
    assert (hub["geometry"]["coordinates"], hub["properties"]["kind"]) == ([-87.63, 41.88], "depot")
    assert out["geometry"] == {"type": "LineString", "coordinates": [[-87.63, 41.88], [-88.32, 41.76]]}
    facts = [[leg["properties"][name] for name in ("loaded", "distance", "empties")] for leg in (out, back)]
    assert facts == [[True, 50, 0], [False, 55, 1]]
    assert collection["plan"]["unassigned"][0]["order"] == "late"


def test_geojson_keeps_what_it_cannot_place_without_a_geometry():
    features = json.loads(written("geojson", terminal={}))["features"]
    assert [feature["geometry"] is None for feature in features] == [False, True, True, True]


def test_a_leg_is_cut_at_the_antimeridian():
    content = written("geojson", hub={"lat": -16, "lon": 179.5}, terminal={"lat": -17, "lon": -179.5})
    parts = json.loads(content)["features"][2]["geometry"]["coordinates"]
    assert parts == [[[179.5, -16], [180, -16.5]], [[-180, -16.5], [-179.5, -17]]]
