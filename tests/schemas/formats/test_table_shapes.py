from datetime import timedelta

import pytest

from schemas.formats.order_tables import RunningFleet, checked_events, events_from_tables
from schemas.formats.reading import BadFiles, Reading
from tests.workbooks import MONDAY, PLANE, faces, faults, files_of, read

NO_MODE = {name: value for name, value in MONDAY.items() if name != "mode"}
WEEK = {"timezone": "America/Chicago", "start": "2027-01-10"}


def loads(fleet):
    return [(order.id, order.origin, order.destination, order.quantity) for order in fleet.orders]


def lanes(fleet):
    return {(lane.origin, lane.destination): (lane.distance, lane.minutes) for lane in fleet.travel.lanes}


def test_terminal_table_counts_trailers():
    fleet, _ = read(NO_MODE, terminals="Terminal,X,Y,Pickups,Deliveries,Closes\nHUB,0,0\nA,1,1,2,3,02:00\nB,2,2,0,1\n")
    assert fleet.mode == "linehaul"
    assert loads(fleet) == [("to-A", None, "A", 3), ("from-A", "A", None, 2), ("to-B", None, "B", 1)]
    assert faces(fleet.orders[0].delivery_window) == faces(fleet.orders[1].pickup_window) == [None, "Tue 12 02:00"]


def test_matrix_of_loads_is_never_mirrored():
    fleet, _ = read(NO_MODE, sites=PLANE, loads=",HUB,A,B,Total\nHUB,-,2,,2\nA,,,1,1\nTotal,0,2,1,3\n")
    assert (fleet.mode, loads(fleet)) == ("truckload", [("to-A", "HUB", "A", 2), ("from-A-to-B", "A", "B", 1)])


@pytest.mark.parametrize(
    "matrix",
    [
        "Miles,HUB,A,B\nHUB,0,10,20\nA,10,0,30\nB,20,30,0\n",
        ",HUB,A,B\nHUB,0\nA,10,0\nB,20,30,0\n",
        ",HUB,A,B\nHUB,,10,20\nA,,,30\nB\n",
        ",HUB,A\nA,10\nB,20,30\n",
        ",A,B\nHUB,10,20\nA,,30\n",
        ",HUB,A,B\nHUB,0,10,20\nA,0,0,30\nB,0,0,0\n",
        ",HUB,A,B\nHUB,-,-,-\nA,10,-,-\nB,20,30,-\n",
        "Our miles\n\n,b,a,hub,Remarks\nHUB,20,10,0,checked\nA,30,0,10\nB,0,30,20\nAs of May\n",
    ],
)
def test_same_distances(matrix):
    travel = read(sites=PLANE, distances=matrix)[0].travel
    assert (travel.sites, travel.distance) == (["HUB", "A", "B"], [[0, 10, 20], [10, 0, 30], [20, 30, 0]])


def test_gap_in_a_full_matrix_is_no_road():
    fleet, notes = read(km=",HUB,A,B\nHUB,0,10,\nA,11,0,30\nB,20,-,0\n", hours=",HUB,A\nHUB,0,0.5\nA,1:10,0\n")
    assert (fleet.units, fleet.travel.distance) == ("km", [[0, 10, None], [11, 0, 30], [20, None, 0]])
    assert fleet.travel.minutes == [[0, 30, None], [70, 0, None], [None, None, 0]]
    assert "km.csv: the pairs of sites without a figure (1) have no road" in notes


def test_misspelt_name_in_a_matrix_makes_no_new_site():
    assert faults(distances=",HUB,A,Boston\nHUB,0,1,2\nA,1,0,3\nBostn,2,3,0\n") == [
        "distances.csv, row 4, column A: 'Bostn' is not along the top, which has 'Boston'"
    ]


def test_matrix_that_does_not_say_what_it_holds():
    (fault,) = faults(table=",HUB,A\nHUB,0,1\nA,1,0\n")
    assert "give --set 'sheet.table=KIND', where KIND is distances, minutes or loads" in fault


def test_lane_runs_both_ways_unless_its_return_is_listed():
    table = "From,To,Km,Drive time\nHUB,A,16.09344,0:20\nHUB,B,8.04672,\nB,HUB,3.218688,\n"
    listed = {("HUB", "A"): (10, 20), ("HUB", "B"): (5, None), ("B", "HUB"): (2, None)}
    assert lanes(read(MONDAY | {"units": "miles"}, lanes=table)[0]) == listed | {("A", "HUB"): (10, 20)}
    assert lanes(read(MONDAY | {"units": "mi", "lanes": "one_way"}, lanes=table)[0]) == listed


def test_weekly_schedule():
    fleet, _ = read(
        WEEK,
        jobs="""
        Destination,Depart Day,Depart Time,Delivery Day,Delivery Time,Return Day,Return Time,Miles,Window,Exclusion
        Arlington,Wednesday,20:30,Thursday,07:00,Thursday,19:30,944,Anytime,Sat - Sun
        Dayville,Saturday,22:00,Monday,05:30,Tuesday,12:00,"2,600",None,None
        Arlington,Monday,20:30,Tuesday,08:00,Tuesday,20:30,944,06:00-10:00,
        Arlington,Friday,20:30,Saturday,07:00,Saturday,19:30,944,+/- 2 h,
        """,
    )
    free, fixed, windowed, slack = fleet.orders
    assert (fleet.mode, fleet.depot, {order.repeat for order in fleet.orders}) == ("dedicated", "DEPOT", {"weekly"})
    assert (free.pickup_window, faces(free.no_delivery[0])) == (None, ["Sat 16 00:00", "Sun 17 23:59"])
    assert faces(fixed.pickup_window) == ["Sat 16 22:00", "Sat 16 22:00"]
    assert (windowed.destination, faces(windowed.delivery_window)) == (
        "Arlington (2)",
        ["Tue 12 06:00", "Tue 12 10:00"],
    )
    assert (slack.destination, faces(slack.pickup_window)) == ("Arlington", ["Fri 15 18:30", "Fri 15 22:30"])
    assert lanes(fleet) == {
        ("DEPOT", "Arlington"): (472, 630),
        ("Arlington", "DEPOT"): (472, 750),
        ("DEPOT", "Dayville"): (1300, 1890),
        ("Dayville", "DEPOT"): (1300, 1830),
        ("DEPOT", "Arlington (2)"): (472, 690),
        ("Arlington (2)", "DEPOT"): (472, 750),
    }


def test_job_without_miles_takes_those_of_another_row_or_is_a_fault():
    schedule = "Destination,Departure,Miles\nA,Mon 06:00,\nA,Tue 06:00,100\n"
    assert [order.destination for order in read(WEEK, schedule=schedule)[0].orders] == ["A", "A"]
    assert faults(WEEK, schedule=f"{schedule}B,Wed 06:00,\n") == [
        "schedule.csv, row 4, column A (Destination): 'B' has no distance"
    ]


def test_zip_codes_place_sites_and_give_the_zone():
    fleet, _ = read({"mode": "local"}, sites='Site,ZIP\nDepot,2134\n"Arlington, TX 76011"\nB,10001-1234\n')
    assert fleet.timezone == "America/New_York"
    assert [(site.zip, round(site.lat), round(site.lon)) for site in fleet.sites] == [
        ("02134", 42, -71),
        ("76011", 33, -97),
        ("10001-1234", 41, -74),
    ]
    assert faults(sites="Site,ZIP\nHUB,00000\n") == [
        "sites.csv, row 2, column B (ZIP): no place is known for the ZIP code '00000'; give lat and lon"
    ]


def test_one_sheet_of_loads_between_zip_codes():
    settings = WEEK | {"mode": "truckload"}
    fleet, _ = read(settings, export="Load #,Origin,Origin ZIP,Dest ZIP\nL1,Chicago,60607,63101\n")
    assert (loads(fleet), [site.zip for site in fleet.sites]) == ([("L1", "Chicago", "63101", 1)], ["60607", "63101"])


def test_what_cannot_be_assumed_is_asked_for_at_once():
    assert faults({}, sites="Site,X,Y\nA,0,0\n") == [
        "mode: is not given: give --set mode=MODE, one of linehaul, dedicated, truckload, local",
        "timezone: is not given: give --set timezone=ZONE, such as America/Chicago",
    ]


def test_caller_stands_over_the_sheet_of_settings():
    sheet = "Setting;Value\nMode;Line-haul\nMax route time;10:30\nTurnaround (hours);1,5\nSpeed;40\nEnd;06:00\n"
    fleet, _ = read(NO_MODE | {"speed": "55.5"}, sites=PLANE, settings=sheet)
    rules = fleet.rules
    assert (fleet.mode, rules.max_route_minutes, rules.turnaround_minutes, rules.speed) == ("linehaul", 630, 90, 55.5)
    assert fleet.end.isoformat() == "2027-01-12T06:00:00-06:00"


def events_of(orders, later=timedelta(), **settings):
    fleet = read(MONDAY | settings, sites=PLANE)[0]
    running, reading = RunningFleet(fleet, fleet.start + later), Reading()
    return checked_events(events_from_tables(files_of(orders=orders), running, reading), running, reading)


def test_rows_keep_their_event_ids_on_another_day_and_in_a_longer_sheet():
    today = events_of("To,Weight,Due\nA,5,18:30\nA,5,18:30\n")
    tomorrow = events_of("Due;To;Weight\n9:00;A;7\n6:30 PM;a;5,0\n18:30;A;5\n", timedelta(days=1))
    assert [event.id for event in today] == [event.id for event in tomorrow[1:]]
    assert len({event.data.id for event in tomorrow}) == 3
    assert faces(tomorrow[1].data.delivery_window) == [None, "Tue 12 18:30"]


def test_rows_become_the_events_that_suit_them():
    events = events_of("Order,From,To,Revenue,X,Y\n1,A\n2,,B\n3,A,,900\n4,,New,,5,5\n", mode="dedicated")
    assert [(event.type, event.data.id) for event in events] == [
        ("site.added", "New"),
        ("pickup.requested", "1"),
        ("job.requested", "2"),
        ("backhaul.offered", "3"),
        ("job.requested", "4"),
    ]


def test_faults_of_new_orders_are_placed():
    with pytest.raises(BadFiles) as refusal:
        events_of("Order,To\n1,Z\n2,A\n2,B\n")
    assert list(map(str, refusal.value.faults)) == [
        "orders.csv, row 2, column B (To): 'Z' is not a site of this fleet",
        "orders.csv, row 4, column A (Order): '2' repeats orders.csv, row 3, column A (Order)",
    ]


def test_settings_follow_their_header():
    assert read(sites=PLANE, rules="Remark,Value,Setting\nin town,30,Speed\n")[0].rules.speed == 30


def test_window_of_more_than_a_week_is_a_fault():
    assert faults(WEEK, schedule="Destination,Departure,Miles,Window\nA,Mon 06:00,10,+/- 99999999999\n") == [
        "schedule.csv, row 2, column D (Window): should allow from no time to a week on either side"
    ]


def test_place_that_a_later_row_gives_a_site_is_checked():
    assert faults(orders="To,ZIP\nA,\nA,00000\nB,00000\n")[-1] == (
        "orders.csv, row 2, column A (To): no place is known for the ZIP code '00000'; give lat and lon"
    )
