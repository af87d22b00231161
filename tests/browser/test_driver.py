from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import urlencode
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from service.driver import routes
from tests.browser.throttling import refuse_once_each
from tests.fleets import delay, event, night

PHONE = {"viewport": {"width": 390, "height": 844}, "timezone_id": "Asia/Tokyo"}
VEHICLE = "Züg 1&2"


class Cab:
    """A fleet of one truck, and its driver's page."""

    def __init__(self, service, page, site="Eastgate", order="out-east", **changes):
        self.api, name = service.client, f"cab-{uuid4().hex[:8]}"
        self.path = f"/v1/fleets/{name}"
        sites = [
            {"id": "HUB", "name": "The hub", "lat": 41, "lon": -88},
            {"id": "EAST", "name": site, "lat": 41, "lon": -86},
        ]
        orders = [{"id": order, "to": "EAST", "quantity": 2}]
        fleet = night(id=name, sites=sites, orders=orders, vehicles=[{"id": VEHICLE}], **changes)
        self.api.put(self.path, json=fleet).raise_for_status()
        self.stops = self.api.get(f"{self.path}/plan?wait=30").json()["routes"][0]["stops"]
        scope = {"name": "cab", "role": "driver", "fleets": [name], "vehicle": VEHICLE}
        self.key = self.api.post("/v1/keys", json=scope).json()
        link = urlencode({"fleet": name, "vehicle": VEHICLE, "key": self.key["secret"]})
        self.page = page(f"/driver/#{link}", **PHONE)
        self.shows("connection", "Live")

    def post(self, document):
        self.api.post(f"{self.path}/events", json=document).raise_for_status()

    def events(self):
        return self.api.get(f"{self.path}/events").json()["events"]

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).press("Enter")

    def shows(self, part, text):
        expect(self.page.locator(f"#{part}")).to_contain_text(text)

    def has_accepted(self, count):
        expect(self.page.get_by_text("✓ Accepted")).to_have_count(count)


@pytest.fixture
def cab(service, page):
    return lambda **changes: Cab(service, page, **changes)


def on_the_wall_clock():
    return {"clock": "wall", "progress": "reported", "start": (datetime.now(UTC) - timedelta(hours=1)).isoformat()}


def test_too_many_requests_neither_end_the_link_nor_reject_a_report(cab):
    cab = cab()
    refused = refuse_once_each(cab.page.context)
    cab.page.reload()
    cab.shows("connection", "Live")
    cab.press("Done")
    cab.has_accepted(1)
    assert {("GET", "stream"), ("GET", "trip"), ("POST", "events")} <= refused
    assert len(cab.events()) == 1


def test_an_event_changes_the_page_and_markup_stays_text(cab):
    site, order = "<img src=x onerror=alert(1)>", "<i>rush</i>"
    cab = cab(site=site, order=order)
    cab.shows("next-stop", "20:00")
    cab.shows("next-stop", f"Hook 2 trailers of {order}")
    cab.post(delay("late", VEHICLE))
    cab.shows("change-list", f"Arrive at {site} 30 min later")
    cab.shows("next-stop", f"Drop 2 trailers of {order}Hook 2 empty trailers")
    assert cab.page.locator("img, i").count() == 0
    cab.press("Got it")
    expect(cab.page.locator("#changes")).to_be_hidden()
    cab.press("Earlier stop")
    cab.shows("next-heading", "The hub")
    cab.press("Done")
    cab.has_accepted(1)
    assert cab.events()[-1]["data"] == {"stop": cab.stops[0]["id"]}
    cab.press("Later stop")
    cab.shows("next-stop", "Later stop · 3 of 3")
    cab.page.emulate_media(media="print")
    expect(cab.page.get_by_role("button")).to_have_count(0)
    expect(cab.page.get_by_role("columnheader", name="Actual times")).to_be_visible()


def test_each_button_reports_by_keyboard_and_leaves_an_event_clock_alone(cab):
    cab = cab()
    cab.press("Done")
    cab.has_accepted(1)
    cab.press("Delayed")
    cab.press("30 min")
    cab.has_accepted(2)
    cab.press("Arrived")
    cab.has_accepted(3)
    cab.shows("next-stop", "You are here")
    cab.page.context.grant_permissions(["geolocation"])
    cab.page.context.set_geolocation({"latitude": 41, "longitude": -86.5})
    cab.press("Broke down")
    cab.press("Report breakdown")
    cab.has_accepted(4)
    cab.shows("next-stop", "Broken down")
    assert [(each["type"], each["data"], each.get("time")) for each in cab.events()] == [
        ("stop.completed", {"stop": cab.stops[0]["id"]}, "2027-01-11T20:00:00-06:00"),
        ("vehicle.delayed", {"vehicle": VEHICLE, "minutes": 30}, None),
        ("stop.arrived", {"stop": cab.stops[1]["id"]}, None),
        ("vehicle.broke_down", {"vehicle": VEHICLE, "position": {"lat": 41, "lon": -86.5}}, None),
    ]


def test_reports_made_without_signal_outlast_a_reload_and_keep_their_time(cab):
    cab = cab(**on_the_wall_clock())
    cab.page.evaluate("navigator.serviceWorker.ready.then(() => true)")
    cab.page.context.set_offline(True)
    cab.shows("trouble", "No connection")
    cab.press("Done")
    cab.press("Arrived")
    pressed = datetime.now(UTC)
    cab.page.reload()
    cab.shows("trouble", "2 reports wait")
    cab.shows("next-stop", "Eastgate")
    assert cab.events() == []
    cab.page.context.set_offline(False)
    cab.has_accepted(2)
    events = cab.events()
    assert [each["type"] for each in events] == ["stop.completed", "stop.arrived"]
    assert all(pressed - timedelta(minutes=1) < datetime.fromisoformat(each["time"]) <= pressed for each in events)


def test_a_report_whose_answer_was_lost_counts_once(cab):
    cab = cab(**on_the_wall_clock())

    def lose_answer(route):
        route.fetch()
        route.abort()

    cab.page.route("**/events", lose_answer, times=1)
    cab.press("Delayed")
    cab.page.get_by_label("Minutes").fill("45")
    with cab.page.expect_event("requestfailed", lambda request: request.method == "POST"):
        cab.press("Report delay")
    cab.page.reload()
    cab.has_accepted(1)
    assert [each["data"]["minutes"] for each in cab.events()] == [45]


def test_a_rejected_report_shows_its_reason(cab):
    cab = cab()
    cab.post(event("down", "vehicle.broke_down", vehicle=VEHICLE, site="EAST"))
    cab.shows("change-list", "ended with the breakdown")
    cab.press("Delayed")
    cab.press("15 min")
    cab.shows("rejections", f"Rejected: Delayed by 15 min{VEHICLE} is broken down")
    cab.press("Dismiss")
    expect(cab.page.locator("#rejections")).to_be_empty()


def test_no_secret_reaches_the_log_and_a_revoked_link_says_so(cab, service):
    cab = cab()
    cab.press("Add to calendar")
    address = cab.page.get_by_label("Calendar address")
    expect(address).to_be_visible()
    assert "LOCATION:Eastgate" in cab.page.request.get(address.input_value()).text()
    token = address.input_value().partition("=")[2]
    cab.api.delete(f"/v1/keys/{cab.key['id']}")
    cab.shows("trouble", "unknown or revoked")
    expect(cab.page.locator("#trip")).to_be_hidden()
    log = service.command.output
    assert "/calendar.ics" in log
    assert token not in log
    assert cab.key["secret"] not in log


def test_every_file_is_kept_for_offline_use_and_has_the_policy(service):
    worker = service.client.get("/driver/offline.js").text
    for name in {file.name for file in Path(routes.__file__).with_name("static").iterdir()}:
        assert f'"{name}"' in worker or name in ("index.html", "offline.js")
        assert "default-src 'none'" in service.client.get(f"/driver/{name}").headers["Content-Security-Policy"]
    assert service.client.get("/driver/..%2Froutes.py").status_code == 404
