import csv
import io

import openpyxl
import pytest

from tests.fleets import event, night, pickup

NIGHT = "/v1/fleets/night"
SITES = [
    {"id": "HUB", "lat": 41, "lon": -88},
    {"id": "EAST", "lat": 41, "lon": -86},
    {"id": "WEST", "lat": 41, "lon": -90},
]


def rows_of(answer):
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))


@pytest.fixture
def grown(api, work):
    """Both listed trucks are on their way when a site, a truck and an order for them come."""
    api.put(NIGHT, json=night(sites=SITES, vehicles=[{"id": "V1"}, {"id": "V2"}], end="2027-01-12T01:30"))
    work()
    additions = [
        event("site", "site.added", id="N", name="North yard", lat=41.5, lon=-88),
        event("again", "site.added", id="N", name="A rejected name", lat=42, lon=-88),
        event("truck", "vehicle.added", id="X", driver="Dana"),
        pickup("late", "N"),
    ]
    api.post(f"{NIGHT}/events", json=additions).raise_for_status()
    work()


def test_each_file_holds_the_sites_and_drivers_that_events_added(api, grown):
    [row] = [row for row in rows_of(api.get(f"{NIGHT}/plan.csv")) if row["site"] == "N"]
    assert (row["site_name"], row["driver"], row["order"], row["distance"]) == (
        "North yard",
        "Dana",
        "order-late",
        "41.5",
    )
    assert openpyxl.load_workbook(io.BytesIO(api.get(f"{NIGHT}/plan.xlsx").content)).sheetnames[3:] == [
        "X Dana",
        "V1",
        "V2",
    ]
    answer = api.get(f"{NIGHT}/plan.geojson")
    assert answer.headers["Content-Type"] == "application/geo+json"
    assert answer.headers["Content-Disposition"] == 'attachment; filename="night-plan-2.geojson"'
    assert answer.json()["features"][3]["geometry"]["coordinates"] == [-88, 41.5]


def test_an_earlier_plan_is_exported_as_it_was(api, grown):
    assert len(api.get(f"{NIGHT}/plan.geojson?version=1").json()["features"]) == 3 + 4
    missing = api.get(f"{NIGHT}/plan.csv?version=9")
    assert (missing.status_code, missing.json()["detail"]) == (404, "there is no plan 9; the newest is 2")


def test_a_roadside_breakdown_has_its_place(api, grown, work):
    broke = event("down", "vehicle.broke_down", vehicle="V1", position={"lat": 41, "lon": -87.5})
    api.post(f"{NIGHT}/events", json=broke)
    work()
    rows = rows_of(api.get(f"{NIGHT}/plan.csv"))
    assert {(row["vehicle"], row["lon"]) for row in rows if row["note"] == "broke down"} == {("V1", "-87.5")}
    total = api.get(f"{NIGHT}/plan").json()["summary"]["distance"]
    assert sum(float(row["distance"] or 0) for row in rows) == pytest.approx(total)


def test_what_cannot_be_exported_is_told(api, work, new_key):
    assert api.get(f"{NIGHT}/plan.csv").status_code == 404
    api.put(NIGHT, json=night())
    assert api.get(f"{NIGHT}/plan.xlsx").status_code == 503
    work()
    assert api.get(f"{NIGHT}/plan.geojson").status_code == 409
    keys = new_key("terminal", fleets=["night"])[1], new_key("driver", fleets=["night"], vehicle="V1")[1]
    assert [api.get(f"{NIGHT}/plan.csv", headers=key).status_code for key in keys] == [200, 403]
