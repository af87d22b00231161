"""Sheets in planners' own words, with what else they keep in them."""

from datetime import datetime, time

import pytest

from schemas.formats.order_tables import RunningFleet, checked_events, events_from_tables
from schemas.formats.reading import Reading
from tests.workbooks import MONDAY, PLANE, faces, faults, files_of, read, workbook

TRUCKLOAD = MONDAY | {"mode": "truckload"}
WEEK = {"timezone": "America/Chicago", "start": "2027-01-10", "depot": "HUB"}


def loads(fleet):
    return [(order.origin, order.destination, order.quantity) for order in fleet.orders]


def noted(notes, *words):
    return sum(all(word in note for word in words) for note in notes) == 1


@pytest.mark.parametrize(
    ("written", "window"),
    [
        ("8-12", ["Mon 11 08:00", "Mon 11 12:00"]),
        ("12-17", ["Mon 11 12:00", "Mon 11 17:00"]),
        ("Tue 8-12", ["Tue 12 08:00", "Tue 12 12:00"]),
        ("1-3pm", ["Mon 11 13:00", "Mon 11 15:00"]),
        ("1:00-3:00 PM", ["Mon 11 13:00", "Mon 11 15:00"]),
        ("Tue 1:00-3:00 PM", ["Tue 12 13:00", "Tue 12 15:00"]),
        ("11-1pm", ["Mon 11 11:00", "Mon 11 13:00"]),
        ("10-12pm", ["Mon 11 10:00", "Mon 11 12:00"]),
        ("12-2 PM", ["Mon 11 12:00", "Mon 11 14:00"]),
        ("9 to 11 am", ["Mon 11 09:00", "Mon 11 11:00"]),
        ("9am-5", ["Mon 11 09:00", "Mon 11 17:00"]),
        ("8a-5p", ["Mon 11 08:00", "Mon 11 17:00"]),
        ("22:00-2:00", ["Mon 11 22:00", "Tue 12 02:00"]),
        ("24/7", None),
        ("FCFS", None),
    ],
)
def test_spans_in_short(written, window):
    fleet, _ = read(sites=PLANE, orders=f"Order,To,Window\n1,A,{written}\n")
    found = fleet.orders[0].delivery_window
    assert (found and faces(found)) == window


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("8-5", "add AM and PM"),
        ("8:00 - 5:00", "add AM and PM"),
        ("1-3", "add AM and PM"),
        ("8:00-12:00, 13:00-17:00", "is several spans"),
    ],
)
def test_doubtful_spans_are_refused(written, cause):
    (fault,) = faults(sites=PLANE, orders=f'Order,To,Window\n1,A,"{written}"\n')
    assert "row 2, column C" in fault
    assert cause in fault


def test_closing_that_may_lack_its_pm_is_noted():
    sites = [["Site", "X", "Y", "Open", "Close"], ["HUB", 0, 0], ["A", 1, 1, (time(8), "h:mm"), (time(5), "h:mm")]]
    assert noted(read(book=workbook(Sites=sites))[1], "row 3, column E", "next morning")


@pytest.mark.parametrize(
    "header",
    ["Ready Date,Ready Time,Due Date,Due Time", "Pickup start date,Pickup start time,Deliver by date,Deliver by"],
)
def test_each_end_has_its_own_date(header):
    orders = f"From,To,{header}\nA,B,1/13/2027,08:00,1/14/2027,17:00\nB,A,,,1/15/2027,\n"
    first, second = read(TRUCKLOAD, sites=PLANE, orders=orders)[0].orders
    assert faces(first.pickup_window) == ["Wed 13 08:00", None]
    assert faces(first.delivery_window) == [None, "Thu 14 17:00"]
    assert faces(second.delivery_window) == [None, "Fri 15 23:59"]


def test_midnight_in_a_column_of_dates_is_the_whole_day():
    orders = "Order,To,Delivery date,Due date\n1,A,2027-01-13 00:00:00,\n2,B,,2027-01-13 00:00:00\n"
    windows = [faces(order.delivery_window) for order in read(sites=PLANE, orders=orders)[0].orders]
    assert windows == [["Wed 13 00:00", "Wed 13 23:59"], [None, "Wed 13 23:59"]]


def test_pickup_and_delivery_head_times_where_the_ends_are_named():
    fleet, _ = read(
        TRUCKLOAD, sites=PLANE, orders="Origin,Dest,# of Loads,Pickup,Delivery\nA,B,2,Tue 18:30,by Wed 8:00"
    )
    assert loads(fleet) == [("A", "B", 2)]
    assert faces(fleet.orders[0].pickup_window) == ["Tue 12 18:30"] * 2
    assert faces(fleet.orders[0].delivery_window) == [None, "Wed 13 08:00"]


def test_type_and_status_of_orders():
    orders = """
        Order,Customer,Type,Qty,Window,Status
        1,A,Delivery,1,,Open
        2,B,Pick-up,1,13:00-15:00,
        3,B,Delivery,1,,CANCELLED
        4,A,Delivery,0,,
        """
    fleet, notes = read(sites=PLANE, orders=orders)
    assert loads(fleet) == [(None, "A", 1), ("B", None, 1)]
    assert faces(fleet.orders[1].pickup_window) == ["Mon 11 13:00", "Mon 11 15:00"]
    assert noted(notes, "row 4", "'CANCELLED'")
    assert noted(notes, "row 5", "makes no order")


def test_customer_with_several_rows():
    today = "Customer,X,Y,Type,Weight,Window\nHUB,0,0\nA,1,1,Delivery,5,8-12\nA,1,1,Pickup,7,13-15\n"
    delivery, pickup = read(today=today)[0].orders
    assert (delivery.destination, delivery.weight, faces(delivery.delivery_window)[0]) == ("A", 5, "Mon 11 08:00")
    assert (pickup.origin, pickup.weight, faces(pickup.pickup_window)[0]) == ("A", 7, "Mon 11 13:00")
    assert "'A' repeats" in faults(today=today + "A,9,9,Pickup,7\n")[0]


def test_list_of_weights_keeps_the_sites_hours():
    fleet, _ = read(a_sites="Site,X,Y,Hours\nHUB,0,0\nA,1,1,8-12\n", monday="Customer,Weight\nA,5\n")
    assert faces(fleet.orders[0].delivery_window) == ["Mon 11 08:00", "Mon 11 12:00"]


def test_cities_of_one_name_differ_by_state():
    orders = "Origin City,Origin State,Origin Zip,Dest City,Dest State,Dest Zip\nSalem,MA,1970,Salem,OR,97301\n"
    fleet, _ = read({"mode": "truckload", "timezone": "America/Chicago"}, orders=orders)
    assert [(site.id, site.zip) for site in fleet.sites] == [("Salem, MA", "01970"), ("Salem, OR", "97301")]


def test_empty_origin_of_a_truckload_is_noted():
    _, notes = read(TRUCKLOAD, sites=PLANE, orders="Origin,Destination\nA,B\n,A\n")
    assert noted(notes, "row 3, column A", "taken as the depot")


def test_lanes_with_loads_are_orders_too():
    lanes = "Origin,Destination,Miles,Loads per week\nHUB,A,100,2\nA,B,50,\nHUB,B,120,0\n"
    fleet, _ = read(TRUCKLOAD, lanes=lanes)
    assert (loads(fleet), len(fleet.travel.lanes)) == ([("HUB", "A", 2)], 6)
    running, reading = RunningFleet(fleet, fleet.start), Reading()
    assert len(checked_events(events_from_tables(files_of(lanes=lanes), running, reading), running, reading)) == 1


def test_matrix_with_captions_on_both_sides():
    rows = [
        [None, None, "Destination"],
        [None, None, "HUB", "A", "Total"],
        ["Origin", "HUB", "x", 2, 2],
        [None, "A", 1],
    ]
    fleet, _ = read(TRUCKLOAD, sites=PLANE, book=workbook(Loads=[*rows, [], ["As of May"], ["Ask Bob"]]))
    assert loads(fleet) == [("HUB", "A", 2), ("A", "HUB", 1)]


def test_lines_under_a_matrix():
    fleet, _ = read(miles=",HUB,A\nHUB,0,5\nA,5,0\n\nAs of May\nAsk Bob\n")
    assert [site.id for site in fleet.sites] == ["HUB", "A"]


def test_footnotes_and_totals_are_no_sites_or_vehicles():
    terminals = """
        Terminal,Place,,Trailers,
        ,X,Y,Outbound,Drop-offs
        HUB,0,0
        Total Wine,1,1,2,1
        North Total,,,2,1
        Summe,,,2,1

        * Closes early
        Ring before you come
        """
    fleet, notes = read(MONDAY | {"mode": "linehaul"}, terminals=terminals, trucks="Truck,Driver\n7,Al\n8\n2 trucks\n")
    assert [site.id for site in fleet.sites] == ["HUB", "Total Wine"]
    assert [vehicle.id for vehicle in fleet.vehicles] == ["7", "8"]
    assert loads(fleet) == [(None, "Total Wine", 1), ("Total Wine", None, 2)]
    assert sum("was not used" in note for note in notes) == 5


@pytest.mark.parametrize(
    ("sheet", "place"),
    [
        ("From,To,Miles\nHUB,A,100\n\nThis week\nFrom,To,Loads\nHUB,A,2\n", "row 5"),
        ("City,ZIP,,Origin,Destination\nHUB,63101,,HUB,A\nA,60607,,A,HUB\n", "row 1, column A (City)"),
    ],
)
def test_two_tables_on_one_sheet(sheet, place):
    assert faults(TRUCKLOAD, plan=sheet) == [
        f"plan.csv, {place}: starts another table; give each table a sheet or a file of its own"
    ]


def test_capacity_of_vehicles():
    vans = "Van,Capacity\nV1,3000\nV2,2500\n"
    fleet, notes = read(sites=PLANE, vans=vans)
    assert fleet.rules.max_weight == 2500
    assert [vehicle.max_weight for vehicle in fleet.vehicles] == [3000, 2500]
    assert noted(notes, "the least capacity")
    assert read(MONDAY | {"max_weight": "900"}, sites=PLANE, vans=vans)[0].rules.max_weight == 900
    assert read(TRUCKLOAD, sites=PLANE, vans=vans)[0].rules.max_weight is None


def test_settings_in_a_planners_words():
    setup = [
        ["Time Zone", "Central Time"],
        ["Start date", (datetime.fromisoformat("2027-01-11"), "m/d/yy")],
        ["Start time", (time(20), "h:mm AM/PM")],
        ["Avg speed (mph)", 52],
        ["Max driving hours", 11],
    ]
    fleet, _ = read({"mode": "local", "depot": "HUB"}, sites=PLANE, book=workbook(Setup=setup))
    assert fleet.start.isoformat() == "2027-01-11T20:00:00-06:00"
    assert (fleet.rules.speed, fleet.rules.max_shift_driving_minutes) == (52, 660)


@pytest.mark.parametrize("closed", ["Sat, Sun", "Sat/Sun", "Weekends"])
def test_schedule_with_one_column_of_days(closed):
    header = "Run,Destination,Day,Depart,Deliver,Return,Miles,Delivery Exclusion"
    (job,) = read(WEEK, runs=f'{header}\n001,Dallas,Tue,18:00,03:00,13:00,904,"{closed}"\n')[0].orders
    assert (job.id, faces(job.pickup_window)) == ("001", ["Tue 12 18:00"] * 2)
    ends = {end for window in job.no_delivery for end in faces(window)}
    assert "Sat 16 00:00" in ends
    assert ends & {"Sun 10 23:59", "Sun 17 23:59"}


def test_mistyped_day_in_a_schedule_is_noted():
    _, notes = read(
        WEEK, runs="Destination,Departure,Delivery,Return,Miles\nDallas,Mon 06:00,Mon 15:00,Mon 01:00,904\n"
    )
    assert noted(notes, "column D (Return)", "154 hours")


def test_pickup_heads_times_or_sites_by_what_it_holds():
    (order,) = read(sites=PLANE, orders="Job,Destination,Pickup\n9,A,Wed 06:00\n")[0].orders
    assert (order.origin, faces(order.pickup_window)) == (None, ["Wed 13 06:00"] * 2)
    (order,) = read(sites=PLANE, orders="Job,Customer,Delivery\n9,A,by 3 PM\n")[0].orders
    assert (order.destination, faces(order.delivery_window)) == ("A", [None, "Mon 11 15:00"])
    assert loads(read(sites=PLANE, orders="Job,Pickup,Delivery\n9,A,B\n")[0]) == [("A", "B", 1)]


def test_triangle_of_a_road_atlas():
    fleet, _ = read(chart="Mileage chart\n\nHUB\n92,A\n147,80,B\n")
    assert list(fleet.travel.sites) == ["HUB", "A", "B"]
    assert [list(row) for row in fleet.travel.distance] == [[0, 92, 147], [92, 0, 80], [147, 80, 0]]
