"""A truck that is held back, or goes on after a breakdown, as its driver and the dispatcher see it."""

from functools import partial

import pytest
from playwright.sync_api import expect

from tests.briefed import publish_briefed
from tests.browser.test_hours import Carrier
from tests.interrupted import held_plan, resumed_plan, short_haul
from workers.store.connection import Store


@pytest.fixture
def carrier(page, service):
    return Carrier(page, service, **short_haul())


@pytest.fixture
def publish(carrier, service):
    store = Store.at(service.command.logged("store.started")[0]["url"], service.data / "archive")

    def publish_and_wait(written):
        publish_briefed(store, carrier.id, written)
        carrier.shows_plan(carrier.plan()["version"])

    return publish_and_wait


def test_a_held_driver_is_told_to_wait_on_the_page_and_on_paper(carrier, publish):
    publish(held_plan)
    cab = carrier.cab()
    expect(cab.locator("#next-stop .hold")).to_contain_text("Wait here until 10:40 Work ends about 08:40.")
    publish(partial(held_plan, leaves_jonesboro="13:45"))
    expect(cab.locator("#change-list")).to_have_text("Wait at Jonesboro until Mon 13:45")
    cab.context.set_offline(True)
    cab.get_by_role("button", name="Done", exact=True).click()
    expect(cab.locator("#next-heading")).to_have_text("Jonesboro")
    expect(cab.locator("#next-stop")).to_contain_text("Wait at Memphis until 10:40")
    cab.emulate_media(media="print")
    expect(cab.locator("#routes .hold b:visible")).to_have_text(["Wait here until 10:40", "Wait here until 13:45"])


def test_the_timeline_parts_a_hold_from_the_work(carrier, publish):
    publish(held_plan)
    timeline = carrier.panel("Timeline")
    expect(timeline.locator(".track .held")).to_have_attribute("title", "Held at Memphis, Mon 08:40\u2013Mon 10:40")
    expect(timeline.locator(".halt").first).to_have_attribute("title", "Memphis, Mon 08:00\u201308:40, planned")
    carrier.press("T1")
    expect(carrier.panel("Vehicle T1")).to_contain_text("Held here until Mon 10:40")


def test_a_truck_goes_on_from_its_breakdown_with_its_load_on_board(carrier, publish):
    cab = carrier.cab()
    publish(resumed_plan)
    for text in "Go on from where you broke down", "Keep paper on board":
        expect(cab.locator("#next-stop")).to_contain_text(text)
    expect(cab.locator("#change-list")).to_contain_text("New route R2 from where you broke down, Mon 10:00")
    expect(cab.locator("#change-list li", has_text="No longer")).to_have_text(["No longer a stop: Jonesboro"])
    expect(carrier.page.locator(".breakdown")).to_have_attribute("title", "Broke down Mon 09:30, goes on Mon 10:00")
    carrier.press("T1")
    for text in "Goes on from R1", "Keep paper on board", "Drop rolls":
        expect(carrier.panel("Vehicle T1")).to_contain_text(text)
