"""A carrier's own trucks, sites and orders, under a dispatcher's headings."""

from datetime import date
from pathlib import Path

import pytest

from schemas.formats.fleet_file import fleet_from_files
from schemas.formats.fleet_text import document_of, fleet_json, fleet_yaml
from schemas.formats.order_tables import RunningFleet, checked_events, events_from_tables
from schemas.formats.reading import File, Reading
from schemas.formats.templates import template_files
from tests.workbooks import MONDAY, PLANE, faces, faults, files_of, read, workbook

TRUCKLOAD = MONDAY | {"mode": "truckload"}
FOUR = f"{PLANE}C,9,9\n"
PLAIN = {
    "sites": "Site,X,Y,Receiving hours,Time zone,Address,Phone,Comments\n"
    "HUB,0,0\nB,6,0\nA,3,4,Mon-Fri 8am-5pm,Eastern,1 Dock Rd,0123 456,Gate 2",
    "orders": "Order,From,To,Pallets,Cube,Loading time,Unload (min),Priority,Grace,Broker rate,Via,Customer,PO #,BOL,"
    "Notes\n1,B,A,4,210.5,0:30,20,urgent,15,$900,HUB,Acme,0042,7,Call",
    "vehicles": "Truck,Payload (lb),Max pallets,Capacity (cu ft),Max miles,Max route hours,Max trailers,Cost per mile,"
    "Cost per day,Hourly rate,Working hours,Days off\n"
    "T1,900,26,3000,500,10,1,$1.85,120,28,M-F 6-18,1/13/2027\nT2,800",
}
EXACT = {
    "sites": "id,x,y,hours,timezone,address,phone,notes\n"
    "HUB,0,0\nB,6,0\nA,3,4,Mo-Fr 08:00-17:00,America/New_York,1 Dock Rd,0123 456,Gate 2",
    "orders": "id,from,to,size,pickup_minutes,delivery_minutes,priority,grace_minutes,outsource_cost,via,customer,"
    "references,notes\n1,B,A,pallets=4; cube=210.5,30,20,9,15,900,HUB,Acme,PO=0042; BOL=7,Call",
    "vehicles": "id,max_weight,capacity,max_route_distance,max_route_minutes,trailers_per_tractor,cost_per_distance,"
    "fixed_cost,cost_per_hour,hours,off\n"
    "T1,900,26 pallets; 3000 cube,500,600,1,1.85,120,28,Mo-Fr 06:00-18:00,2027-01-13\nT2,800",
}


def sent(fleet, settings=None, **sheets):
    reading, running = Reading(settings), RunningFleet(fleet, fleet.start, orders={o.id for o in fleet.orders})
    events = checked_events(events_from_tables(files_of(**sheets), running, reading), running, reading)
    return events, [str(note) for note in reading.notes]


def site_with(hours, heading="Hours", orders="To\nA"):
    fleet, notes = read(sites=f'Site,X,Y,{heading}\nHUB,0,0\nA,1,1,"{hours}"\n', orders=orders)
    return fleet.sites[1], fleet.orders[0], notes


def truck_off(cell):
    return read(sites=PLANE, vehicles=f'Truck,Days off\nT1,"{cell}"')[0].vehicles[0]


@pytest.mark.parametrize("sheets", [PLAIN, EXACT])
def test_every_field_by_its_name_or_a_usual_heading(sheets):
    fleet, notes = read(TRUCKLOAD, **sheets)
    document = document_of(fleet)
    assert not [note for note in notes if "not used" in note]
    assert document["sites"][2] == {"id": "A", "x": 3, "y": 4, "hours": "Mo-Fr 08:00-17:00"} | {
        "timezone": "America/New_York",
        "address": "1 Dock Rd",
        "phone": "0123 456",
        "notes": "Gate 2",
    }
    assert document["orders"][0] == {"id": "1", "from": "B", "to": "A", "size": {"pallets": 4, "cube": 210.5}} | {
        "pickup_minutes": 30,
        "delivery_minutes": 20,
        "priority": 9,
        "grace_minutes": 15,
        "outsource_cost": 900,
        "via": [{"site": "HUB"}],
        "customer": "Acme",
        "references": {"PO": "0042", "BOL": "7"},
        "notes": "Call",
    }
    assert document["vehicles"][0] == {"id": "T1", "max_weight": 900, "capacity": {"pallets": 26, "cube": 3000}} | {
        "max_route_distance": 500,
        "max_route_minutes": 600,
        "trailers_per_tractor": 1,
        "cost_per_distance": 1.85,
        "fixed_cost": 120,
        "cost_per_hour": 28,
        "hours": "Mo-Fr 06:00-18:00",
        "off": [["2027-01-13T00:00:00-06:00", "2027-01-14T00:00:00-06:00"]],
    }


@pytest.mark.parametrize(("name", "write"), [("f.json", fleet_json), ("f.yaml", fleet_yaml)])
def test_written_fleet_reads_back(name, write):
    fleet, _ = read(TRUCKLOAD, **PLAIN)
    assert fleet_from_files([File(name, write(document_of(fleet)).encode())], Reading()) == fleet


def test_yaml_keeps_text_as_text():
    text = """{id: f, mode: local, timezone: UTC, start: 2027-01-11T07:00, depot: 01, depots: [01],
      sites: [{id: 01, x: 0, y: 0, phone: 0123}, {id: 02, x: 1, y: 1}],
      orders: [{id: a, to: 02, customer: 007, references: {PO: 0042}, size: {sites: 2}}]}"""
    fleet = fleet_from_files([File("f.yaml", text.encode())], Reading())
    (order,) = fleet.orders
    assert (fleet.sites[0].phone, order.customer, order.references, order.size) == (
        *("0123", "007"),
        *({"PO": "0042"}, {"sites": 2}),
    )


def test_running_fleet_gets_the_same():
    whole, _ = read(TRUCKLOAD, **PLAIN)
    events, _ = sent(read(TRUCKLOAD, sites="Site,X,Y\nHUB,0,0\nB,6,0")[0], **PLAIN)
    site, truck, _, order = (event.document()["data"] for event in events)
    assert [site, truck, order] == [
        document_of(whole)[part][i] for part, i in (("sites", 2), ("vehicles", 0), ("orders", 0))
    ]


def test_known_order_is_changed_only_on_request():
    fleet, _ = read(MONDAY | {"capacity_Skids": "9"}, sites=PLANE, orders="Order,To\n1,A")
    sheet = "Order,To,Pallets\n1,A,4\n2,B,1"
    assert [event.type for event in sent(fleet, orders=sheet)[0]] == ["job.requested"] * 2
    changed, new = sent(fleet, {"known_orders": "change"}, orders=sheet)[0]
    assert (changed.type, new.type) == ("order.changed", "job.requested")
    assert changed.document()["data"] == {"order": "1", "to": "A", "size": {"Skids": 4}}


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("Mon-Fri 8-17", "Mo-Fr 08:00-17:00"),
        ("Monday to Friday 8:00-17:00", "Mo-Fr 08:00-17:00"),
        ("8am - 5pm Mon-Fri", "Mo-Fr 08:00-17:00"),
        ("Mon-Fri: 0800-1630, Sat 8-noon, Sun closed", "Mo-Fr 08:00-16:30; Sa 08:00-12:00"),
        ("Mon, Wed & Fri 8-12, 1-5 PM", "Mo,We,Fr 08:00-12:00,13:00-17:00"),
        ("Daily 8-17; closed Sun", "Mo-Sa 08:00-17:00"),
        ("Weekdays 24 hours", "Mo-Fr 00:00-24:00"),
        ("Sun-Thu 10pm-6am; Fri 6pm-midnight", "Mo-Th,Su 22:00-06:00, Fr 18:00-24:00"),
        ("Mo-Fr 06:00-18:00; Fr 06:00-12:00", None),
        ("Mo-Fr 06:00-18:00; Dec 25 off; PH off", None),
        ("24/7", None),
    ],
)
def test_opening_hours(written, hours):
    site, order, _ = site_with(written)
    assert (site.hours, order.delivery_window) == (hours or written, None)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("Mon-Fri 8-5", "by day or by night"),
        ("Mo-Fr 8:00-5:00", "by day or by night"),
        ("Mon-Fri 7-7", "by day or by night"),
        ("Mon-Fri 1:00-5:00", "by day or by night"),
        ("Mon-Fri 8-17, Fri 8-12", "gives Fr twice"),
        ("8-17, Sat 8-12", "which days"),
        ("Mo-Fr sunrise-18:00", "no definite time"),
        ("call first", "is not opening hours"),
    ],
)
def test_doubtful_hours_are_refused(written, cause):
    (fault,) = faults(sites=f'Site,X,Y,Hours\nHUB,0,0\nA,1,1,"{written}"\n')
    assert fault.startswith("sites.csv, row 3, column D (Hours): ")
    assert cause in fault


@pytest.mark.parametrize(
    ("heading", "cells", "hours"),
    [
        ("Hours", "8-12", "Mo-Su 08:00-12:00"),
        ("Open,Close", '8:00","12:00', "08:00-12:00"),
        ("Open,Close,Days", '8:00","12:00","Mon-Fri', "Mo-Fr 08:00-12:00"),
        ("Window", "8-12", None),
        ("Earliest,Latest", '8:00","12:00', None),
        ("Hours,Date", '8-12","2027-01-11', None),
    ],
)
def test_a_sites_window_stays_and_may_be_its_hours_too(heading, cells, hours):
    site, order, _ = site_with(cells, heading)
    assert (site.hours, faces(order.delivery_window)) == (hours, ["Mon 11 08:00", "Mon 11 12:00"])


def test_days_beside_a_window_are_named_as_unused():
    assert "(Days): was not used" in site_with('8-12","Mon-Fri', "Window,Days")[2][0]


def test_a_window_does_not_become_hours_that_change_its_meaning():
    site, _, notes = site_with("8-12", orders="Order,To,Window\n7,A,14:00")
    assert site.hours is None
    assert "order '7' has a window outside it" in notes[0]
    fleet, notes = read(sites="Site,ZIP,Hours\nHUB,60607,\nA,46204,8-12", orders="To\nA")
    assert fleet.sites[1].hours is None
    assert "lies in America/Indiana/Indianapolis" in notes[0]
    site, order, _ = site_with('08:00-12:00","Eastern', "Hours,Time zone")
    assert (site.hours, site.timezone, order.delivery_window) == ("08:00-12:00", "America/New_York", None)


@pytest.mark.parametrize(
    ("written", "spans"),
    [
        ("Tue, Jan 12, 2027", [["Tue 12 00:00", "Wed 13 00:00"]]),
        ("Jan 12-14", [["Tue 12 00:00", "Fri 15 00:00"]]),
        ("Jan 12 - Jan 14, 2027", [["Tue 12 00:00", "Fri 15 00:00"]]),
        ("12-14 Jan 2027", [["Tue 12 00:00", "Fri 15 00:00"]]),
        ("2027-01-12 to 2027-01-14", [["Tue 12 00:00", "Fri 15 00:00"]]),
        ("1/12, 1/14", [["Tue 12 00:00", "Wed 13 00:00"], ["Thu 14 00:00", "Fri 15 00:00"]]),
        ("2027-01-12 08:00-12:00", [["Tue 12 08:00", "Tue 12 12:00"]]),
        ("from 2027-01-12", [["Tue 12 00:00", None]]),
    ],
)
def test_days_off(written, spans):
    assert list(map(faces, truck_off(written).off)) == spans


def test_days_off_of_every_week_and_from_a_workbook():
    assert truck_off("Sat, Sun").hours == "24/7; Sa,Su off"
    rows = [["Truck", "Shift start", "Shift end", "Off"], ["T1", "6:00", "2 PM", (date(2027, 1, 12), "m/d/yy")]]
    (truck,) = read(sites=PLANE, book=workbook(Trucks=rows))[0].vehicles
    assert (truck.hours, faces(truck.off[0])) == ("06:00-14:00", ["Tue 12 00:00", "Wed 13 00:00"])


@pytest.mark.parametrize(
    ("sheet", "heading", "cell", "cause"),
    [
        *(("vehicles", "Days off", cell, "is not days off") for cell in ("Jan 12, 14", "8-12", "2", "1/13/27 9:00")),
        ("vehicles", "Days off", "01/02/2027", "date_order"),
        ("vehicles", "Days off", "2027-01-14 to 2027-01-12", "before it opens"),
        ("vehicles", "Hours", "mornings", "is not opening hours"),
        ("vehicles", "Max pallets", "lots", "is not a number"),
        ("vehicles", "Max trailers", "4", "less than or equal to 3"),
        ("vehicles", "Cost per mile", "-1", "greater than or equal to 0"),
        ("orders", "Pallets", "-1", "is negative"),
        ("orders", "Priority", "10", "should be 0 to 9"),
        ("orders", "PO", "1.23457E+11", "has rounded"),
        ("orders", "Via", "Z", "is not a site"),
        ("orders", "Pickup minutes", "soon", "is not a duration"),
    ],
)
def test_bad_cell_is_named(sheet, heading, cell, cause):
    key, value = ("Truck", "T1") if sheet == "vehicles" else ("To", "A")
    (fault,) = faults(TRUCKLOAD, sites=PLANE, **{sheet: f'{key},{heading}\n{value},"{cell}"'})
    assert fault.startswith(f"{sheet}.csv, row 2, column B ({heading}): ")
    assert cause in fault


def test_sizes_have_one_name_and_one_unit():
    orders = "To,Skids,Volume (m3),size_kegs,ref_Seal,Stuff\nA,1,2,3,004,5"
    vehicles = "Truck,Pallets,Max cube,capacity_Kegs\nT1,4,5,6"
    fleet, _ = read(MONDAY | {"column.Stuff": "size.bins"}, sites=PLANE, orders=orders, vehicles=vehicles)
    assert (fleet.orders[0].size, fleet.orders[0].references) == (
        {"pallets": 1, "volume": 2, "kegs": 3, "bins": 5},
        {"Seal": "004"},
    )
    assert fleet.vehicles[0].capacity == {"pallets": 4, "volume": 5, "kegs": 6}
    assert "use one unit" in faults(sites=PLANE, orders=orders, vehicles="Truck,Max cube (cu ft)\nT1,9")[0]


def test_capacity_in_pallets_limits_what_the_orders_count():
    vehicles = "Truck,Capacity (pallets)\nT1,26"
    for orders in "To,Weight (kg)\nA,900", "To,Weight,Pallets\nA,900,2":
        fleet, _ = read(sites=PLANE, orders=orders, vehicles=vehicles)
        assert (fleet.rules.max_weight, fleet.vehicles[0].capacity) == (None, {"pallets": 26})
    for given in {"vehicles": vehicles}, {"settings": "Capacity (pallets),26"}:
        assert read(sites=PLANE, orders="To,Demand (pallets)\nA,9", **given)[0].rules.max_weight == 26


def test_tonnes_and_prices_are_converted():
    fleet, _ = read(sites=PLANE, orders="To,Weight (kg)\nA,900", vehicles="Truck,Capacity (t),Cost per km\nT1,3.5,1")
    assert (fleet.rules.max_weight, fleet.units) == (3500, "mi")
    assert fleet.vehicles[0].cost_per_distance == pytest.approx(1.609, abs=0.001)


def test_columns_that_mean_something_else_stay_unused():
    orders = "Order,To,Size,Via,Notes\n1,A,Large,UPS,\n,,,,call Bob"
    fleet, notes = read(sites="Site,X,Y,Pallets\nHUB,0,0\nA,1,1,400", orders=orders, vehicles="Truck,Hours\nT1,40")
    assert (document_of(fleet)["orders"], fleet.vehicles[0].hours) == ([{"id": "1", "to": "A"}], None)
    assert all(any(word in note for note in notes) for word in ("(Size)", "(Via)", "(Pallets)", "(Hours)", "call Bob"))


def test_one_sheet_of_customers_with_pallets():
    fleet, _ = read(today="Customer,X,Y,Pallets,PO\nHUB,0,0\nA,1,1,2,07\nA,1,1,3,08")
    assert [(order.size["pallets"], order.references["PO"]) for order in fleet.orders] == [(2, "07"), (3, "08")]
    fleet, _ = read(sites="Site,X,Y\nHUB,0,0", orders="Order,To,X,Y,Address,Phone\n1,A,1,1,1 Dock Rd,012")
    assert (fleet.sites[1].address, fleet.sites[1].phone) == ("1 Dock Rd", "012")


def test_settings():
    given = {"capacity": "900", "Max pallets": "26", "capacity.kegs": "3", "grace": "0:15", "depots": "hub, a"}
    fleet, _ = read(
        MONDAY | given | {"minimize": "Cost"}, sites=PLANE, settings="Setting,Value\nCapacity,pallets=9; cube=5"
    )
    assert (fleet.rules.max_weight, fleet.rules.capacity) == (900, {"pallets": 26, "cube": 5, "kegs": 3})
    assert (fleet.rules.grace_minutes, fleet.depots, fleet.goal.minimize) == (15, ["HUB", "A"], "cost")
    assert faults(MONDAY | {"depots": "HUB, Z"}, sites=PLANE) == ["--set depots: 'Z' is not a site of this fleet"]


def test_marked_depots():
    sites, unnamed = "Site,X,Y,Depot\nHUB,0,0,yes\nA,1,1,yes\nB,2,2,", {k: v for k, v in MONDAY.items() if k != "depot"}
    fleet, _ = read(unnamed, sites=sites)
    assert (fleet.depot, fleet.depots) == ("HUB", ["HUB", "A"])
    assert read(sites=sites)[0].depots == []


def test_stops_on_the_way():
    orders = "Order,From,To,Pickup window,Status\n1,HUB,B,Tue 8-10,\n2,HUB,B,,Cancelled"
    stops = "Order,Stop no,Site,Window,Minutes\n1,2,A,,\n1,1,c,13:00-15:00,20\n2,1,A,,"
    first, second = read(TRUCKLOAD, sites=FOUR, stops=stops, orders=orders)[0].orders[0].via
    assert (first.site, faces(first.window), first.minutes, second.site) == (
        "C",
        ["Tue 12 13:00", "Tue 12 15:00"],
        20,
        "A",
    )
    for cell in "C; A", "C > A", "C, A":
        (order,) = read(TRUCKLOAD, sites=FOUR, orders=f'To,Via\nB,"{cell}"')[0].orders
        assert [via.site for via in order.via] == ["C", "A"]
    for row, cause in ("9,A", "'9' is not an order"), ("1,B", "order's own `to`"), ("1,", "is empty"):
        (fault,) = faults(TRUCKLOAD, sites=FOUR, orders=orders, via=f"Order,Site\n{row}")
        assert fault.startswith("via.csv, row 2, column")
        assert cause in fault
    assert len(read(sites=FOUR, stops="Order,Site,Weight\n1,A,5\n2,B,5")[0].orders) == 2


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload", "local"])
def test_a_template_has_no_unused_column(mode):
    reading = Reading()
    fleet_from_files([File("t.xlsx", template_files(mode, Path("t.xlsx"))[Path("t.xlsx")])], reading)
    assert not [note for note in reading.notes if "not used" in note.cause]
