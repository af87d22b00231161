"""Hours of service over HTTP: the clocks, who may report them, and rests in a calendar."""

from datetime import datetime

import pytest
from icalendar import Calendar

from tests.fleets import night
from tests.tours import april, haul

HAUL = "/v1/fleets/haul"
FULL = {"drive": 660, "shift": 840, "break": 480, "cycle": 4200}
USED = {"drive": 180, "shift": 240, "break": 60, "cycle": 2700}


def event(kind, time, **data):
    return {"id": f"{kind} {time}", "type": kind, "time": april(time), "data": data}


def vehicles(api, path=HAUL):
    return {vehicle["id"]: vehicle for vehicle in api.get(f"{path}/situation").json()["vehicles"]}


@pytest.fixture
def driver(api, work, new_key):
    trucks = [*haul()["vehicles"], {"id": "T2", "home": "KC", "team": True}]
    trucks[0]["features"] = ["reefer"]
    orders = [haul()["orders"][0] | {"needs": ["reefer"]}]
    api.put(HAUL, json=haul(vehicles=trucks, orders=orders)).raise_for_status()
    work()
    return new_key("driver", fleets=["haul"], vehicle="T1")[1]


def test_the_situation_has_the_hours_left_as_the_clock_moves(api, driver, work):
    solo, team = vehicles(api).values()
    assert (solo["hours_of_service"], solo["features"], solo["team"]) == ("us-70-8", ["reefer"], False)
    assert solo["clocks"] == solo["full_clocks"] == FULL
    assert team["clocks"] == team["full_clocks"] == dict.fromkeys(FULL) | {"cycle": 8400}
    assert api.get(f"{HAUL}/situation").json()["orders"][0]["needs"] == ["reefer"]
    api.post(f"{HAUL}/events", json=event("clock.advanced", "5 08:00")).raise_for_status()
    work()
    assert vehicles(api)["T1"]["clocks"] == {name: minutes - 120 for name, minutes in FULL.items()}


def test_a_vehicle_without_a_rule_has_no_clocks(api, planned):
    vehicle, trip = vehicles(api, "/v1/fleets/night")["V1"], api.get("/v1/fleets/night/vehicles/V1/trip").json()
    assert [vehicle["hours_of_service"], vehicle["clocks"], trip["full_clocks"]] == [None, None, None]


def test_a_trip_knows_the_driver_and_rule_of_a_vehicle_that_an_event_added(api, work):
    api.put("/v1/fleets/night", json=night()).raise_for_status()
    added = {"id": "e1", "type": "vehicle.added", "data": {"id": "T9", "driver": "Bo", "hours_of_service": "eu"}}
    api.post("/v1/fleets/night/events", json=added).raise_for_status()
    work()
    trip = api.get("/v1/fleets/night/vehicles/T9/trip").json()
    assert (trip["driver"], trip["hours_of_service"], trip["full_clocks"]["break"]) == ("Bo", "eu", 270)


def test_a_driver_reports_the_clocks_of_his_own_vehicle_only(api, driver, work):
    own, other = (event("clocks.reported", "5 08:00", vehicle=name, clocks=USED) for name in ("T1", "T2"))
    assert api.post(f"{HAUL}/events", json=other, headers=driver).status_code == 403
    assert api.post(f"{HAUL}/events", json=own, headers=driver).status_code == 202
    work()
    assert api.get(f"{HAUL}/vehicles/T1/reports/1", headers=driver).json()["status"] == "applied"
    assert vehicles(api)["T1"]["clocks"] == USED


def test_a_rest_is_a_calendar_entry_that_keeps_its_uid_when_it_moves(api, driver, work):
    path = api.get(f"{HAUL}/vehicles/T1/calendar-link", headers=driver).json()["path"]

    def entries():
        listed = Calendar.from_ical(api.get(path).content).events
        assert len({entry["uid"] for entry in listed}) == len(listed)
        return {entry["uid"]: entry for entry in listed if "off duty" in entry["description"]}

    before, [route] = entries(), api.get(f"{HAUL}/vehicles/T1/feed").json()["routes"]
    assert [(entry.start, entry.end) for entry in before.values()] == [
        (datetime.fromisoformat(rest["start"]), datetime.fromisoformat(rest["end"])) for rest in route["rests"]
    ]
    night_off = f"hostler/haul/T1/{route['id']}/daily/1"
    assert before[night_off]["summary"] == "10-hour rest on the way to Denver"
    api.post(f"{HAUL}/events", json=event("clocks.reported", "5 08:00", vehicle="T1", clocks=USED)).raise_for_status()
    work()
    assert entries()[night_off].start < before[night_off].start
