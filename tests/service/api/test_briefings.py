"""The texts, limits and lateness that the API gives to the pages, the calendar and the files."""

import csv
import io

import pytest
from icalendar import Calendar

from tests.briefed import ADDRESS, GATE, briefed_haul, publish_briefed
from tests.tours import april

HAUL = "/v1/fleets/haul"


@pytest.fixture
def haul(api, work, store):
    api.put(HAUL, json=briefed_haul()).raise_for_status()
    work()
    publish_briefed(store, "haul")
    return api


def test_a_trip_has_the_texts_of_its_own_sites_and_orders(haul):
    trip = haul.get(f"{HAUL}/vehicles/T1/trip").json()
    assert trip["orders"] == {
        "paper": {"customer": "=Acme Paper", "references": {"PO": "4471", "BOL": "B-9"}, "notes": "Keep dry"}
    }
    assert [trip["sites"]["DEN"][name] for name in ("timezone", "address", "notes")] == [
        "America/Denver",
        ADDRESS,
        GATE,
    ]
    assert trip["driven_through"] == ["R1-2"]
    [via], [delivery] = trip["tasks"]["R1-3"], trip["tasks"]["R1-4"]
    assert (via["action"], via["window"], via["size"]) == ("Stop", [None, april("5 20:00")], {})
    assert (delivery["window"], delivery["size"]) == ([april("6 09:00"), april("6 11:00")], {"pallets": 12})


def test_a_changed_text_reaches_the_trip_and_the_files(api, work):
    api.put(HAUL, json=briefed_haul(orders=[{"id": "paper", "from": "MEM", "to": "KC", "notes": "Keep dry"}]))
    work()
    [route] = api.get(f"{HAUL}/plan").json()["routes"]
    trip = f"{HAUL}/vehicles/{route['vehicle']}/trip"
    assert api.get(trip).json()["orders"]["paper"]["notes"] == "Keep dry"
    change = {"id": "e1", "type": "order.changed", "data": {"order": "paper", "notes": "Door 9"}}
    api.post(f"{HAUL}/events", json=change).raise_for_status()
    work()
    assert api.get(trip).json()["orders"]["paper"]["notes"] == "Door 9"
    rows = csv.DictReader(io.StringIO(api.get(f"{HAUL}/plan.csv").text))
    assert {row["order_notes"] for row in rows if row["order"]} == {"Door 9"}


def test_a_calendar_entry_holds_the_briefing_as_text(haul, new_key):
    driver = new_key("driver", fleets=["haul"], vehicle="T1")[1]
    path = haul.get(f"{HAUL}/vehicles/T1/calendar-link", headers=driver).json()["path"]
    _, passed, via, delivery = Calendar.from_ical(haul.get(path).content).events
    assert passed["summary"] == "Springfield: Drive through"
    assert via["summary"] == "Kansas City: Stop for paper (via stop 1)"
    assert delivery["summary"] == "Denver: Unload paper (1 h 15 min late)"
    assert delivery["location"] == "Denver, 4800 York St & 48th #2, Denver, CO"
    for text in GATE, "PO 4471, BOL B-9", "Appointment: Tue 06 Apr 08:00 MDT to Tue 06 Apr 10:00 MDT":
        assert text in delivery["description"]


def test_the_situation_has_each_vehicles_own_terms(haul):
    situation = haul.get(f"{HAUL}/situation").json()
    truck, spare = situation["vehicles"]
    assert (truck["max_weight"], truck["capacity"], spare["max_weight"]) == (44_000, {"pallets": 26}, None)
    assert spare["off"] == [[april("5 00:00"), april("5 12:00")]]
    assert (spare["closed"][0][1], spare["closed"][1][0]) == (april("5 07:00"), april("5 17:00"))
    assert situation["site_zones"] == {"DEN": "America/Denver"}
    assert {"id": "paper", "from": "MEM", "customer": "=Acme Paper"}.items() <= situation["orders"][0].items()


def test_the_overview_counts_a_late_stop_and_no_outsourced_order(haul):
    assert haul.get("/v1/overview").json()["fleets"][0]["attention"] == {"late": 1}
