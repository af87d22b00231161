"""Texts, zones, cost and lateness in Chromium, as a driver and a dispatcher see them."""

import pytest
from playwright.sync_api import expect

from tests.briefed import GATE, briefed_haul, publish_briefed
from tests.browser.test_hours import Carrier
from tests.running import eventually
from workers.store.connection import Store


@pytest.fixture
def haul(page, service):
    carrier = Carrier(page, service, **briefed_haul())
    publish_briefed(Store.at(service.command.logged("store.started")[0]["url"], service.data / "archive"), carrier.id)
    carrier.shows_plan(2)
    return carrier


def test_the_driver_is_briefed_at_each_stop(haul):
    cab = haul.cab()
    card, later = cab.locator("#next-stop"), cab.get_by_role("button", name="Later stop")
    expect(card).to_contain_text("Phone *21*5550100#")
    expect(cab.locator("tr.through")).to_contain_text("Drive through")
    for _ in range(2):
        later.click()
    expect(card).to_contain_text("By way of Springfield")
    expect(card).to_contain_text("Stop for paper (via stop 1)")
    later.click()
    for text in (
        "11:15 MDT",
        "1 h 15 min late",
        "Tue Apr 6 08:00 MDT to 10:00 MDT",
        "PO 4471",
        "12 pallets",
        GATE,
    ):
        expect(card).to_contain_text(text)
    assert card.get_by_role("link").evaluate_all("links => links.map(link => link.href)") == [
        "geo:0,0?q=4800%20York%20St%20%26%2048th%20%232%2C%20Denver%2C%20CO",
        "tel:+13035550142",
    ]
    expect(cab.locator("a[href^='tel:']:not([href='tel:+13035550142']), main img")).to_have_count(0)
    assert cab.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_site_that_is_driven_through_is_not_the_next_stop(haul):
    cab = haul.cab()
    cab.context.set_offline(True)
    cab.get_by_role("button", name="Done", exact=True).click()
    expect(cab.locator("#next-heading")).to_have_text("Kansas City")


def test_the_buttons_stay_in_view_at_a_stop_with_many_orders(page, service):
    orders = [{"id": f"o{n}", "to": "KC", "customer": "Acme", "notes": "Keep dry"} for n in range(12)]
    cab = Carrier(page, service, mode="local", depot="MEM", rules={}, vehicles=[{"id": "T1"}], orders=orders).cab()
    expect(cab.locator("#next-stop li")).to_have_count(12)
    expect(cab.get_by_role("button", name="Done", exact=True)).to_be_in_viewport()


def test_a_note_that_dispatch_changes_reaches_the_phone_unasked(page, service):
    order = {"id": "paper", "from": "MEM", "to": "KC", "customer": "Acme", "references": {"PO": "4471"}}
    carrier = Carrier(page, service, orders=[order])
    cab = carrier.cab(carrier.first_plan["routes"][0]["vehicle"])
    carrier.open("Orders")
    carrier.fill("Notes paper", notes="Door 9", customer="")
    carrier.press("Send")
    expect(cab.locator("#change-list li")).to_have_text(["paper, Notes: Door 9", "paper, Customer: removed"])
    expect(cab.locator("#next-stop")).to_contain_text("PO 4471")


def test_the_board_shows_cost_lateness_and_a_vehicles_own_terms(haul):
    expect(haul.page.locator(".figures")).to_contain_text("Cost2,490.50with 1 outsourced")
    expect(haul.page.locator(".figures")).to_contain_text("Unassigned loads0")
    expect(haul.panel("Needs attention").locator(".badge")).to_have_text(["Late", "Outsourced"])
    expect(haul.page.locator(".badge.bad")).to_have_count(0)
    expect(haul.page.locator(".halt.late, circle.late")).to_have_count(2)
    expect(haul.page.locator(".track .off").first).to_have_attribute("title", "Outside its hours, Mo-Fr 07:00-17:00")
    haul.press("T1")
    for text in "44,000, 26 pallets", "pallets 12 of 26", "Driven through", "Via stop 1 of paper", "Tue 11:15 MDT":
        expect(haul.panel("Vehicle T1")).to_contain_text(text)
    expect(haul.page.locator("main img")).to_have_count(0)


def test_orders_are_found_by_their_texts(haul):
    haul.open("Orders")
    for words, order in ("ozark", "rolls"), ("po 4471", "paper"), ("outsourced", "rolls"), ("DRY acme", "paper"):
        haul.page.get_by_label("Search orders").fill(words)
        expect(haul.panel("Orders").locator("td > b")).to_have_text([order])


def test_the_forms_send_a_carriers_fields(haul):
    def send(number):
        haul.press("Send")
        eventually(lambda: len(haul.events()) == number)
        expect(haul.dialog).to_have_count(0)
        return haul.events()[-1]["data"]

    def fill(fields):
        for section in haul.dialog.locator("summary").all():
            section.click()
        for label, value in fields.items():
            haul.dialog.get_by_label(label, exact=True).fill(value)

    haul.fill("Add order", id="ink", to="DEN", **{"from": "MEM"})
    fill({"Size of each, in pallets": "3", "References, one a line": "PO = 7\nSeal no=a=b", "Priority, 0 to 9": "4"})
    haul.dialog.get_by_label("Stop 1", exact=True).select_option("KC")
    haul.dialog.get_by_label("Minutes at stop 1").fill("20")
    assert send(1) == {"id": "ink", "from": "MEM", "to": "DEN", "quantity": 1, "priority": 4} | {
        "size": {"pallets": 3},
        "references": {"PO": "7", "Seal no": "a=b"},
        "via": [{"site": "KC", "minutes": 20}],
    }
    haul.fill("Add vehicle", id="T3", home="KC")
    fill({"Most pallets": "8", "Cost per hour": "40", "Hours, in its home's zone": "Mo-Fr 06:00-18:00"})
    assert send(2) == {
        "id": "T3",
        "home": "KC",
        "capacity": {"pallets": 8},
        "cost_per_hour": 40,
        "hours": "Mo-Fr 06:00-18:00",
    }


def test_every_depot_is_marked_and_offered(page, service):
    depots = {"mode": "local", "depot": "MEM", "depots": ["MEM", "KC"], "rules": {}}
    carrier = Carrier(page, service, **depots, vehicles=[{"id": "T1"}], orders=[])
    expect(carrier.page.locator(".site:has(rect) > title")).to_have_text(["Memphis", "Kansas City"])
    carrier.press("Add vehicle")
    expect(carrier.dialog.get_by_label("Home", exact=True).locator("option")).to_have_text(["Memphis", "Kansas City"])
