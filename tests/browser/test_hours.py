"""Hours of service in Chromium, as a dispatcher and a driver see them."""

from datetime import UTC, datetime, timedelta
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.browser.test_console import MARKUP, Console
from tests.browser.test_driver import PHONE
from tests.tours import april, haul

TRUCKS = [
    {"id": "T1", "home": "MEM", "driver": MARKUP, "features": ["reefer"], "returns": False},
    {"id": "T2", "home": "KC", "team": True},
]
PAPER = {"id": "paper", "from": "MEM", "to": "DEN", "needs": ["reefer"]}


class Carrier(Console):
    """One driver on a two-day haul, and an idle team."""

    def __init__(self, page, service, **changes):
        super().__init__(page, service, haul(**{"vehicles": TRUCKS, "orders": [PAPER]} | changes))
        self._open = page
        self.rests = [rest for route in self.first_plan["routes"] for rest in route.get("rests", [])]

    def advance_to(self, time):
        tick = {"id": time, "type": "clock.advanced", "time": time, "data": {}}
        self._client.post(f"{self.path}/events", json=tick).raise_for_status()
        self.shows_plan(self.plan()["version"])

    def clocks_of(self, vehicle):
        return self.panel("Hours left").get_by_role("row").filter(has_text=vehicle).locator("td + td")

    def cab(self, vehicle="T1"):
        scope = {"name": "cab", "role": "driver", "fleets": [self.id], "vehicle": vehicle}
        key = self._client.post("/v1/keys", json=scope).json()["secret"]
        cab = self._open(f"/driver/#{urlencode({'fleet': self.id, 'vehicle': vehicle, 'key': key})}", **PHONE)
        expect(cab.locator("#connection")).to_contain_text("Live")
        return cab


@pytest.fixture
def carrier(page, service):
    return Carrier(page, service)


@pytest.fixture
def on_the_road(page, service):
    """On the wall clock."""
    start = datetime.now(UTC).replace(second=0, microsecond=0)
    return Carrier(page, service, clock="wall", start=start.isoformat(), end=(start + timedelta(days=7)).isoformat())


def test_the_board_shows_each_rest_and_a_truck_stands_still_during_one(carrier):
    for panel in "Timeline", "Map":
        expect(carrier.panel(panel).locator(".rest:not(.key)")).to_have_count(len(carrier.rests))
    expect(carrier.page.locator(".drive")).to_have_count(len(carrier.rests) + 1)
    night = next(rest for rest in carrier.rests if rest["kind"] == "daily")
    for hours in 1, 9:
        carrier.advance_to((datetime.fromisoformat(night["start"]) + timedelta(hours=hours)).isoformat())
        place = carrier.page.locator(".route .rest.resting").get_attribute("transform")
        expect(carrier.page.locator(".truck")).to_have_attribute("transform", place)
    expect(carrier.panel("Hours left")).to_contain_text(f"Resting until Tue {night['end'][11:16]}")
    expect(carrier.clocks_of("T1").first).to_have_text("0:00")
    carrier.press("Hours of T1")
    expect(carrier.panel("Vehicle T1")).to_contain_text(f"Driver: {MARKUP} · Has reefer")
    expect(carrier.page.locator(".rest-resting")).to_contain_text("10-hour rest")
    expect(carrier.page.locator("main img")).to_have_count(0)


def test_the_map_marks_a_trucks_home_and_not_where_its_route_begins(page, service):
    carrier = Carrier(page, service, vehicles=[TRUCKS[0] | {"home": "KC", "at": "MEM"}])
    expect(carrier.page.locator(".site:has(rect) title")).to_have_text(["Kansas City"])
    expect(carrier.page.locator(".leg")).to_have_count(1)


def test_a_dispatcher_corrects_one_clock_and_all_four_are_sent(carrier):
    carrier.advance_to(april("5 08:00"))
    expect(carrier.clocks_of("T1")).to_have_text(["9:00", "12:00", "6:00", "68:00"])
    expect(carrier.clocks_of("T2")).to_have_text(["–", "–", "–", "140:00"])  # noqa: RUF001
    carrier.press("T1")
    for wrong in "11:01", "90":
        carrier.fill("Report clocks", drive=wrong)
        expect(carrier.dialog.locator("input:invalid")).to_have_attribute("name", "drive")
        carrier.press("Close")
    carrier.send("Report clocks", drive="1:05")
    clocks = {"drive": 65, "shift": 720, "break": 360, "cycle": 4080}
    assert carrier.events()[-1]["data"] == {"vehicle": "T1", "clocks": clocks}
    expect(carrier.panel("Hours left").locator(".warn")).to_have_text(["! 1:05"])
    carrier.open("Events")
    expect(carrier.panel("Event log")).to_contain_text("clocks left: drive 1:05, shift 12:00, break 6:00, cycle 68:00")


def test_on_the_wall_clock_the_hours_are_read_again_with_no_new_plan(on_the_road):
    with on_the_road.page.expect_response("**/situation") as read:
        on_the_road.page.clock.set_system_time(datetime.now(UTC) + timedelta(minutes=1))
    assert read.value.json()["version"] == 1


def test_an_order_that_no_truck_is_equipped_for_says_so(carrier):
    carrier.send("Add order", id="acid", to="KC", needs="hazmat, tanker", **{"from": "MEM"})
    carrier.open("Orders")
    row = carrier.panel("Orders").get_by_role("row").filter(has_text="acid")
    expect(row).to_contain_text("Needs hazmat, tanker")
    expect(row).to_contain_text("Unassigned: no truck is equipped")


def test_a_load_that_is_due_before_a_driver_may_get_there_blames_the_hours(page, service):
    rushed = PAPER | {"delivery_window": [None, april("6 04:00")]}
    carrier = Carrier(page, service, orders=[rushed])
    carrier.open("Orders")
    expect(carrier.panel("Orders")).to_contain_text("Unassigned: drivers' hours")


def test_an_arrival_that_leaves_no_room_for_the_rest_needs_attention(carrier):
    carrier.advance_to(april("6 03:00"))
    carrier.post("stop.arrived", stop=carrier.first_plan["routes"][0]["stops"][-1]["id"])
    [violation] = carrier.plan()["violations"]
    expect(carrier.panel("Needs attention")).to_contain_text(f"Over hours{violation['route']}{violation['detail']}")


def test_without_a_rule_neither_page_offers_hours(page, service):
    carrier = Carrier(page, service, rules={})
    expect(carrier.panel("Needs attention")).to_contain_text("No hours rule")
    carrier.press("T1")
    expect(carrier.panel("Vehicle T1")).not_to_contain_text("Report clocks")
    expect(carrier.panel("Hours left")).to_have_count(0)
    cab = carrier.cab()
    expect(cab.locator("#clocks")).to_be_hidden()
    expect(cab.locator("#rest")).to_be_hidden()


def test_a_driver_sees_his_rests_among_the_stops_and_on_paper(carrier):
    cab = carrier.cab()
    expect(cab.locator("#rest")).to_contain_text(f"Next: 30-minute break at {carrier.rests[0]['start'][11:16]}")
    cab.emulate_media(media="print")
    labels = [{"break": "30-minute break", "daily": "10-hour rest"}[rest["kind"]] for rest in carrier.rests]
    expect(cab.locator("#routes strong")).to_have_text(["1. Memphis", *labels, "2. Denver"])
    expect(cab.locator("tr.rest").first).to_be_visible()


def test_a_drivers_report_of_his_hours_moves_a_rest_and_he_is_told(carrier):
    carrier.advance_to(april("5 08:00"))
    cab = carrier.cab()
    cab.get_by_role("button", name="Report hours").click()
    for label, value in {"Drive hours": 11, "Drive minutes": 30, "Shift hours": 4, "Break hours": 6}.items():
        cab.get_by_label(label).fill(str(value))
    expect(cab.locator("#clock-rows input:invalid")).to_have_count(2)
    cab.get_by_label("Drive hours").fill("2")
    cab.get_by_label("Cycle hours").fill("45")
    cab.get_by_role("button", name="Send hours").click()
    expect(cab.locator("#report-list")).to_contain_text("drive 2:30, shift 4:00, break 6:00, cycle 45:00 ✓ Accepted")
    assert carrier.events()[-1]["data"]["clocks"] == {"drive": 150, "shift": 240, "break": 360, "cycle": 2700}
    expect(cab.locator("#rest")).to_contain_text("Next: 10-hour rest at 10:30")
    expect(cab.locator("#change-list")).to_contain_text("is now Mon 10:30 to Mon 20:30, on the way to Denver")


def test_a_team_is_asked_only_for_its_cycle(carrier):
    cab = carrier.cab("T2")
    cab.get_by_role("button", name="Report hours").click()
    cab.get_by_label("Cycle hours").fill("120")
    cab.get_by_role("button", name="Send hours").click()
    expect(carrier.clocks_of("T2").last).to_have_text("120:00")


def test_a_rest_begins_by_the_clock_without_a_signal(on_the_road):
    cab = on_the_road.cab()
    cab.evaluate("navigator.serviceWorker.ready.then(() => true)")
    cab.context.set_offline(True)
    night = next(rest for rest in on_the_road.rests if rest["kind"] == "daily")
    cab.clock.set_system_time(datetime.fromisoformat(night["start"]) + timedelta(hours=1))
    cab.reload()
    expect(cab.locator("#trouble")).to_contain_text("No connection")
    expect(cab.locator("#rest.under-way")).to_contain_text("Resting until")
    expect(cab.locator("#rest")).to_contain_text(night["end"][11:16])
    expect(cab.locator("#changes")).to_be_hidden()
