"""The console in Chromium, as a dispatcher uses it."""

import json
import re
from pathlib import Path
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.browser.throttling import refuse_once_each
from tests.fleets import event as event_at_half_past
from tests.running import eventually

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = "<img src=x onerror=alert(1)>"
NIGHT = {
    "mode": "linehaul",
    "timezone": "America/Chicago",
    "start": "2027-01-11T20:00",
    "clock": "events",
    "depot": "HUB",
    "rules": {"max_route_distance": 150},
    "sites": [
        {"id": "HUB", "x": 0, "y": 0},
        {"id": "EAST", "name": "Easton", "x": 50, "y": 0},
        {"id": "WEST", "name": "Weston", "x": -50, "y": 0},
        {"id": "NORTH", "name": MARKUP, "x": 0, "y": 30},
        {"id": "FAR", "x": 0, "y": -200},
    ],
    "vehicles": [{"id": "T1"}, {"id": "T2"}, {"id": "T3"}],
    "orders": [{"id": "east", "to": "EAST"}, {"id": "west", "to": "WEST"}],
}


class Console:
    """A new fleet, and the console opened on it."""

    def __init__(self, page, service, document):
        self.id, self._client = f"fleet-{uuid4().hex[:8]}", service.client
        self.path = f"/v1/fleets/{self.id}"
        self._client.put(self.path, json=document | {"id": self.id}).raise_for_status()
        self.first_plan = self.plan()
        self.page = page(f"/console/#key={service.key}&fleet={self.id}")
        self.dialog = self.page.get_by_role("dialog")
        self.shows_plan(1)

    def plan(self):
        sequence = self._client.get(f"{self.path}/status").json()["sequence"]
        return self._client.get(f"{self.path}/plan", params={"through": sequence, "wait": 50}).json()

    def events(self):
        return self._client.get(f"{self.path}/events").json()["events"]

    def post(self, kind, **data):
        event = {"id": uuid4().hex, "type": kind, "data": data}
        self._client.post(f"{self.path}/events", json=event).raise_for_status()

    def shows_plan(self, version):
        expect(self.page.locator(".heading")).to_contain_text(f"Plan {version},")

    def panel(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def open(self, view):
        self.page.get_by_role("link", name=view, exact=True).click()

    def fill(self, action, **fields):
        self.press(action)
        for name, value in fields.items():
            field = self.dialog.locator(f"[name={name}]")
            (field.select_option if field.evaluate("field => 'options' in field") else field.fill)(value)

    def send(self, action, **fields):
        self.fill(action, **fields)
        self.press("Send")
        expect(self.dialog).to_have_count(0)
        self.shows_plan(self.plan()["version"])


@pytest.fixture
def console(page, service):
    return Console(page, service, NIGHT)


def carrier(plan, order):
    [vehicle] = {
        route["vehicle"]
        for route in plan["routes"]
        for stop in route["stops"]
        if any(move["order"] == order for move in stop["unload"])
    }
    return vehicle


def test_signing_in_by_keyboard_leaves_the_key_in_no_address_cookie_or_log(page, service, console):
    assert service.key not in console.page.url
    visitor = page("/")
    expect(visitor.get_by_label("Key")).to_be_focused()
    visitor.keyboard.type("wrong\n")
    expect(visitor.get_by_role("alert")).to_have_text("This key is unknown or revoked.")
    visitor.keyboard.type(f"{service.key}\n")
    expect(visitor.locator(".card", has_text=console.id)).to_contain_text("Nothing needs attention")
    assert visitor.context.cookies() == []
    assert service.key not in visitor.url + service.command.output
    visitor.get_by_role("button", name="Sign out").click()
    assert visitor.evaluate("sessionStorage.length") == 0


def test_posted_events_show_in_every_view_and_markup_stays_text(console):
    console.post("pickup.requested", **{"id": f"{MARKUP} near", "from": "NORTH"})
    console.post("pickup.requested", **{"id": f"{MARKUP} far", "from": "FAR"})
    plan = console.plan()
    console.shows_plan(plan["version"])
    expect(console.panel("Needs attention")).to_contain_text(plan["unassigned"][0]["detail"])
    assert console.page.locator(".leg.empty").count() < console.page.locator(".leg").count()
    console.press(carrier(plan, f"{MARKUP} near"))
    for view, panel in ("Board", "Map"), ("Orders", "Orders"), ("Events", "Event log"), ("History", "Plan history"):
        console.open(view)
        expect(console.panel(panel)).to_contain_text(MARKUP)
        expect(console.page.locator("main img")).to_have_count(0)
    expect(console.panel("Plan history")).to_contain_text(re.compile(r"mi\s*\d drivers? changed"))
    console.press("View plan 1")
    expect(console.page.locator(".figures")).to_contain_text("200 mi")
    expect(console.page.locator(".banner")).to_contain_text("This is plan 1")


def test_each_action_is_an_event_with_its_author(console):
    route = console.first_plan["routes"][0]
    console.press(route["vehicle"])
    console.press(f"Pin {route['id']}")
    console.press(f"Unpin {route['id']}")
    console.shows_plan(3)
    console.send("Add order", id="late", **{"from": "EAST"})
    console.send("Add order", id="job", type="job.requested", to="NORTH", deliveryCloses="2027-01-12T09:00")
    console.send("Add order", id="offer", type="backhaul.offered", revenue="500", **{"from": "WEST"})
    console.send("Cancel order", order="job")
    console.send("Delay", vehicle=route["vehicle"], minutes="20")
    console.send("Breakdown", vehicle="T2")
    console.send("Repaired", vehicle="T2")
    console.send("Replan")
    events = console.events()
    assert [event["type"] for event in events] == [
        *("route.pinned", "route.unpinned", "pickup.requested", "job.requested", "backhaul.offered"),
        *("order.cancelled", "vehicle.delayed", "vehicle.broke_down", "vehicle.repaired", "replan.requested"),
    ]
    assert {event["outcome"]["status"] for event in events} == {"applied"}
    console.open("Events")
    expect(console.page.get_by_role("cell", name=events[0]["author"]["name"], exact=True)).to_have_count(len(events))


def test_a_quote_stores_nothing_and_bad_input_is_explained_in_the_form(console):
    console.fill("Add order", id="back")
    console.press("Send")
    expect(console.dialog.get_by_role("alert")).to_contain_text("from")
    console.dialog.get_by_label("From", exact=True).select_option("EAST")
    console.press("Ask first")
    expect(console.dialog).to_contain_text(f"Yes: on {carrier(console.first_plan, 'east')}, for ±0 mi.")
    expect(console.dialog).to_contain_text("1 driver changed")
    expect(console.dialog.locator(".map")).to_have_count(2)
    assert console.events() == []


def test_a_move_is_refused_with_its_rule_or_else_held(page, service):
    console = Console(page, service, NIGHT | {"end": "2027-01-11T23:00"})
    console.fill("Move order", order="east", vehicle=carrier(console.first_plan, "west"))
    console.press("Send")
    expect(console.dialog).to_contain_text("Refused: ")
    assert console.events() == []
    console.page.keyboard.press("Escape")
    console.send("Move order", order="east", vehicle="T3")
    console.send("Replan")
    assert carrier(console.plan(), "east") == "T3"
    console.open("Orders")
    expect(console.page.get_by_role("row").filter(has_text="Easton")).to_contain_text("T3 Held")


def test_an_update_does_not_interrupt_typing(console):
    console.open("Orders")
    console.page.get_by_label("Search orders").press_sequentially("we")
    console.post("vehicle.broke_down", vehicle="T3")
    expect(console.page.locator(".heading")).to_contain_text("Broke down: 1")
    console.page.keyboard.type("st")
    expect(console.page.get_by_label("Search orders")).to_have_value("west")
    expect(console.page.locator("tbody b")).to_have_text(["west"])


def test_a_lost_connection_is_told_and_made_up_for(console):
    status = console.page.locator("#connection")
    console.page.context.set_offline(True)
    console.post("order.cancelled", order="west")
    expect(status).to_contain_text("Connection lost")
    console.page.context.set_offline(False)
    console.shows_plan(2)
    expect(status).to_contain_text("Live")


def test_opening_a_fleet_reads_only_the_tail_of_its_log_and_knows_what_came_before(page, service, console):
    console.page.close()
    console.post("site.added", id="NEW", name="Newton", x=20, y=20)
    console.post("vehicle.broke_down", vehicle="T3")
    ticks = [event_at_half_past(f"tick-{n}", "clock.advanced") for n in range(400)]
    service.client.post(f"{console.path}/events", json=ticks).raise_for_status()
    console.plan()
    opened, asked = page(), []
    opened.on("request", lambda request: "/events" in request.url and asked.append(request.url.partition("?")[2]))
    opened.goto(f"/console/#key={service.key}&fleet={console.id}")
    expect(opened.locator(".heading")).to_contain_text("Broke down: 1")
    expect(opened.locator(".map")).to_contain_text("Newton")
    assert asked == ["after=102&limit=300"]
    opened.get_by_role("link", name="Hostler").click()
    expect(opened.locator(".card", has_text=console.id)).to_contain_text("Broke down: 1")


@pytest.mark.parametrize(
    ("changes", "badge"),
    [
        ({"mode": "local", "goal": {"minimize": "distance_range", "limits": {"distance": 1}}}, "Goal missed: 1"),
        ({"mode": "linehaul"}, "Trailer imbalance: 1"),
    ],
)
def test_the_card_and_the_board_call_each_concern_by_its_own_name(page, service, changes, badge):
    name = f"concern-{changes['mode']}"
    sites = [{"id": site, "x": x, "y": 0} for site, x in (("HUB", 0), ("NEAR", 10), ("FAR", 200))]
    fleet = {"id": name, "timezone": "UTC", "start": "2027-01-11T20:00", "clock": "events", "depot": "HUB"}
    fleet |= {"sites": sites, "vehicles": [{"id": "T1"}], "orders": [{"id": "one", "to": "FAR"}], **changes}
    service.client.put(f"/v1/fleets/{name}", json=fleet).raise_for_status()
    breakdown = event_at_half_past("e1", "vehicle.broke_down", vehicle="T1", site="NEAR")
    service.client.post(f"/v1/fleets/{name}/events", json=breakdown).raise_for_status()
    service.client.get(f"/v1/fleets/{name}/plan?through=1&wait=30").raise_for_status()
    opened = page(f"/console/#key={service.key}&fleet={name}")
    expect(opened.locator(".heading")).to_contain_text(badge)
    expect(opened.locator(".heading")).not_to_contain_text("To confirm")
    opened.get_by_role("link", name="Hostler").click()
    expect(opened.locator(".card", has_text=name)).to_contain_text(badge)
    expect(opened.locator(".card", has_text=name)).not_to_contain_text("To confirm")


def test_two_hundred_fleets_take_one_request_and_those_in_trouble_come_first(page, service):
    status = {"mode": "local", "sequence": 0, "version": 1, "through": 0, "published": "2026-01-01T00:00:00Z"}
    fleets = [
        {"status": status | {"id": f"f{n}"}, "vehicles": 1, "stops": 3, "stops_done": 0, "attention": {}}
        for n in range(200)
    ]
    fleets[150]["attention"], fleets[199]["attention"] = {"breakdown": 1}, {"failure": 1}
    opened, asked = page(), set()
    opened.on("request", lambda request: "/v1/" in request.url and asked.add(request.url.partition("/v1/")[2]))
    opened.route("**/v1/overview", lambda route: route.fulfill(json={"fleets": fleets}))
    opened.goto(f"/console/#key={service.key}")
    expect(opened.locator(".card h2")).to_have_text(["f199", "f150", *(f"f{n}" for n in range(58))])
    expect(opened.locator(".card").first).to_contain_text("Planning failed")
    expect(opened.locator("#fleets a")).to_have_text(["All 200 fleets"])
    opened.get_by_label("Search fleets").fill("f177")
    expect(opened.locator(".card h2")).to_have_text(["f177"])
    assert asked == {"overview"}


def test_too_many_requests_are_ridden_out(console):
    refused = refuse_once_each(console.page)
    console.page.reload()
    console.shows_plan(1)
    console.send("Cancel order", order="west")
    assert ("POST", "events") in refused
    assert len(console.events()) == 1


def test_trucks_are_drawn_over_sites_on_the_road_and_at_a_stop_and_ticks_do_not_fill_the_records(service, console):
    for version, time in (2, "20:01"), (3, "21:00"):
        tick = {"id": time, "type": "clock.advanced", "time": f"2027-01-11T{time}", "data": {}}
        service.client.post(f"{console.path}/events", json=tick).raise_for_status()
        console.shows_plan(version)
        expect(console.page.locator(".truck")).to_have_count(2)
        expect(console.page.locator(".truck ~ .site")).to_have_count(0)
    console.open("Events")
    expect(console.page.locator("tbody td:first-child")).to_have_text(["2"])
    console.open("History")
    expect(console.page.locator("h3")).to_have_text(["Plan 1"])


def test_loads_for_the_next_period_are_one_line_and_need_no_attention(page, service):
    fleet = json.loads((EXAMPLES / "truckload-periods.json").read_bytes()) | {"orders": []}
    console = Console(page, service, fleet)
    loads = [{"id": site, "from": "P1", "to": site, "quantity": 2} for site in ("P2", "P3")]
    events = [
        {"id": load["id"], "type": "pickup.requested", "time": "2027-01-11T11:30", "data": load} for load in loads
    ]
    service.client.post(f"{console.path}/events", json=events).raise_for_status()
    expect(console.panel("Needs attention").locator("li b")).to_have_text(["2 orders"])
    expect(console.page.locator(".figures")).to_contain_text("4 for the next period")
    expect(console.page.locator(".heading")).to_contain_text("Nothing needs attention")
    console.fill("Add order", id="next", to="P2", **{"from": "P1"})
    console.press("Ask first")
    expect(console.dialog).to_contain_text("No truck yet: it will be planned with the period that opens")
    console.press("Close")
    console.open("Hostler")
    expect(console.page.locator(".card", has_text=console.id)).to_contain_text("Nothing needs attention")


def test_a_drivers_link_opens_a_page_that_changes_with_the_console(page, console):
    console.press(carrier(console.first_plan, "east"))
    console.press("Driver's link")
    picture = console.dialog.get_by_role("img")
    eventually(lambda: picture.evaluate("image => image.naturalWidth"))
    driver = page(console.dialog.get_by_label("Link", exact=True).input_value())
    expect(driver.locator("body")).to_contain_text("Easton")
    console.post("pickup.requested", **{"id": "late-load", "from": "EAST"})
    expect(driver.locator("body")).to_contain_text("late-load")
    expect(console.page.locator("main")).to_contain_text("Take late-load")


def test_a_trade_off_is_chosen_by_keyboard_and_published(page, service):
    day = json.loads((EXAMPLES / "local-day.json").read_bytes())
    console = Console(page, service, day)
    console.open("Balance")
    console.press("Distance range")
    console.page.locator(".point").first.press("Enter")
    console.press("Publish")
    console.shows_plan(2)
    [event] = console.events()
    assert (event["type"], event["outcome"]["status"]) == ("draft.published", "applied")


def test_sites_without_coordinates_are_laid_out_by_their_distances(page, service):
    sites = ["HUB", "EAST", "WEST"]
    travel = {"sites": sites, "distance": [[0, 30, 40], [30, 0, 50], [40, 50, 0]]}
    console = Console(page, service, NIGHT | {"sites": [{"id": site} for site in sites], "travel": travel})
    expect(console.page.locator(".site")).to_have_count(3)
    boxes = [mark.bounding_box() for mark in console.page.locator(".site > :is(rect, circle)").all()]
    hub, east, west = (complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes)
    assert [50 * abs(hub - other) / abs(east - west) for other in (east, west)] == pytest.approx([30, 40], abs=1)


def test_tiles_come_only_from_the_address_that_is_set(page, service, hostler):
    tiles = {"HOSTLER_TILE_URL": f"{service.url}/tiles/{{z}}/{{x}}/{{y}}.png", "HOSTLER_TILE_CREDIT": "Our own tiles"}
    [store] = service.command.logged("store.started")
    options = ["--redis-url", store["url"], "--archive", service.data / "archive", "--workers", 0]
    client = hostler("serve", *options, **tiles).client()
    sites = [{"id": "HUB", "lat": 41.88, "lon": -87.63}, {"id": "EAST", "lat": 41.6, "lon": -87.3}]
    client.put("/v1/fleets/tiled", json=NIGHT | {"id": "tiled", "sites": sites, "orders": []}).raise_for_status()
    tiled = page()
    # At zoom 10 this tile holds the middle of Chicago.
    with tiled.expect_request(f"{service.url}/tiles/10/262/380.png"):
        tiled.goto(str(client.base_url.join(f"/console/#key={service.key}&fleet=tiled")))
    expect(tiled.locator(".map")).to_contain_text("Our own tiles")
    tiled.goto(f"/console/#key={service.key}&fleet=tiled")
    expect(tiled.locator(".site")).to_have_count(2)
    expect(tiled.locator(".tiles")).to_have_count(0)
