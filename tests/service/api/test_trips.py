from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from icalendar import Calendar

from tests.fleets import delay, event, night, pickup
from tests.running import bearer

NIGHT = "/v1/fleets/night"
EVENTS, V1 = f"{NIGHT}/events", f"{NIGHT}/vehicles/V1"


@pytest.fixture
def driver(planned, new_key):
    return new_key("driver", fleets=["night"], vehicle="V1")[1]


def test_a_trip_is_the_feed_with_its_own_sites_and_the_work_at_each_stop(api, driver):
    trip = api.get(f"{V1}/trip", headers=driver).json()
    assert api.get(f"{V1}/feed").json().items() <= trip.items()
    assert (trip["timezone"], trip["units"], trip["clock"], trip["now"]) == ("America/Chicago", "mi", "events", None)
    stops = trip["routes"][0]["stops"]
    assert set(trip["sites"]) == {"HUB", stops[1]["site"]}
    full = f"2 trailers of out-{stops[1]['site'].lower()}"
    assert [[f"{task['action']} {task['what']}" for task in trip["tasks"][stop["id"]]] for stop in stops] == [
        [f"Hook {full}"],
        [f"Drop {full}", "Hook 2 empty trailers"],
        ["Drop 2 empty trailers"],
    ]


def test_a_trip_names_a_site_that_an_event_added(api, planned, work):
    api.post(EVENTS, json=[event("site", "site.added", id="N", name="North yard", x=0, y=90), pickup("late", "N")])
    work()
    routes = api.get(f"{NIGHT}/plan").json()["routes"]
    vehicle = next(route["vehicle"] for route in routes for stop in route["stops"] if stop["site"] == "N")
    trip = api.get(f"{NIGHT}/vehicles/{vehicle}/trip").json()
    assert (trip["sites"]["N"]["name"], trip["now"]) == ("North yard", "2027-01-11T20:30:00-06:00")


def test_a_driver_learns_the_outcome_of_its_own_reports_only(api, driver, work):
    api.post(EVENTS, json=event("own", "stop.arrived", stop="R9-9"), headers=driver)
    api.post(EVENTS, json=delay("other", "V2"))
    assert api.get(f"{V1}/reports/1", headers=driver).json() == {"status": "pending"}
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(api.get, f"{V1}/reports/1?wait=30", headers=driver)
        work()
    outcome = waiting.result().json()
    assert (outcome["status"], outcome["reason"]) == ("rejected", "'R9-9' is not a stop of the current plan")
    assert [api.get(f"{V1}/reports/{number}", headers=driver).status_code for number in (2, 3)] == [404, 404]


def test_a_calendar_link_opens_only_its_calendar_and_ends_with_its_key(api, new_key, work):
    name = "Hub; dock 1, \\ END:VEVENT <b>"
    api.put(NIGHT, json=night(sites=[{"id": "HUB", "name": name, "x": 0, "y": 0}, *night()["sites"][1:]]))
    work()
    key_id, driver = new_key("driver", fleets=["night"], vehicle="V1")
    path, keyless = api.get(f"{V1}/calendar-link", headers=driver).json()["path"], {"Authorization": ""}
    answer = api.get(path, headers=keyless)
    assert answer.headers["Content-Type"] == "text/calendar; charset=utf-8"
    entries, stops = Calendar.from_ical(answer.content).events, api.get(f"{V1}/feed").json()["routes"][0]["stops"]
    assert [entry.start for entry in entries] == [datetime.fromisoformat(stop["arrive"]) for stop in stops]
    assert entries[-1]["summary"] == f"{name}: Drop 2 empty trailers"
    assert api.get(f"{V1}/feed", headers=bearer(path.partition("=")[2])).status_code == 401
    api.delete(f"/v1/keys/{key_id}")
    assert [api.get(each, headers=keyless).status_code for each in (path, "/calendar.ics")] == [404, 404]
