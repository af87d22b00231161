"""A truck that is held back, or goes on after a breakdown, in the trip, the calendar and the files."""

import io
from zipfile import ZipFile

import pytest
from icalendar import Calendar

from schemas.formats.display.labels import homes_in
from schemas.parsing import parse_fleet
from service.cli.report import Report
from service.particulars import solved_particulars
from tests.briefed import publish_briefed
from tests.interrupted import held_plan, resumed_plan, short_haul
from tests.tours import april

HAUL = "/v1/fleets/haul"


@pytest.fixture
def trip_under(api, work, store):
    def publish(written, departure="late"):
        api.put(HAUL, json=short_haul(departure)).raise_for_status()
        work()
        publish_briefed(store, "haul", written)
        return api.get(f"{HAUL}/vehicles/T1/trip").json()

    return publish


def test_a_hold_begins_when_the_sites_and_the_orders_minutes_are_over(trip_under):
    assert trip_under(held_plan)["held"] == {"R1-1": april("5 08:40")}


def test_a_long_stop_is_no_hold_in_a_fleet_that_leaves_early(trip_under):
    assert trip_under(held_plan, "early")["held"] == {}


def test_the_calendar_has_the_wait_as_an_entry_after_the_work(trip_under, api, new_key):
    trip_under(held_plan)
    driver = new_key("driver", fleets=["haul"], vehicle="T1")[1]
    path = api.get(f"{HAUL}/vehicles/T1/calendar-link", headers=driver).json()["path"]
    loading, wait, *_ = Calendar.from_ical(api.get(path).content).events
    assert (loading.duration.seconds, wait.start, wait.duration.seconds) == (40 * 60, loading.end, 120 * 60)
    assert wait["summary"] == "Wait at Memphis until 10:40"


def test_the_drivers_sheet_in_the_workbook_tells_of_the_wait(trip_under, api):
    trip_under(held_plan)
    with ZipFile(io.BytesIO(api.get(f"{HAUL}/plan.xlsx").content)) as workbook:
        texts = b"".join(map(workbook.read, workbook.namelist()))
    assert b"Work ends Mon 08:40; wait here until Mon 10:40" in texts


def test_the_terminal_tells_when_a_hold_begins():
    fleet = parse_fleet(short_haul())
    first, second, *_ = Report(fleet).itinerary_rows(held_plan().routes[0], solved_particulars(fleet))
    assert (first[4], second[4]) == ("load paper, rolls; held from Mon 08:40", "unload rolls")


def test_what_the_truck_takes_on_from_its_breakdown_stays_on_board(trip_under):
    trip = trip_under(resumed_plan)
    said = {stop: [f"{task['action']} {task['what']}" for task in tasks] for stop, tasks in trip["tasks"].items()}
    assert (said["R1-2"], said["R2-1"]) == (["Keep paper on board", "Unload rolls"], ["Keep paper on board"])
    assert trip["resumed"] == ["R2"]


def test_a_second_breakdown_does_not_make_a_home_of_the_roadside():
    plan = resumed_plan()
    again = plan.model_copy(update={"routes": [each.model_copy(update={"broken_down": True}) for each in plan.routes]})
    assert homes_in(parse_fleet(short_haul() | {"vehicles": None}), again) == {"MEM"}
