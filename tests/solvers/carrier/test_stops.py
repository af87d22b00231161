import pytest

from tests.solvers.carrier.yard import DAY, Yard, delivered, every_method, everywhere, load, trucks, why, yards
from tests.solvers.runs import at, minute, solve, times, way, window

MORNINGS = {"A": {"hours": "Mo-Fr 08:00-12:00"}}


@everywhere
def test_work_starts_only_while_a_site_is_open_in_its_own_zone(yard):
    assert delivered(yard.run([load("a")], sites=MORNINGS), "a") == 720
    assert delivered(yard.run([load("a")], sites={"A": MORNINGS["A"] | {"timezone": "America/New_York"}}), "a") == 660


@everywhere
def test_the_depots_hours_hold_for_loading(yard):
    assert delivered(yard.run([load("a")], sites={"HUB": {"hours": "Tu 06:00-07:00"}}), "a") == 660


@every_method
def test_an_order_whose_window_falls_in_closed_hours_says_so(yard):
    detail = "A is closed until Tue 12 Jan 08:00; the window closes Mon 11 Jan 23:20"
    assert why(yard.run([load("a", by=200)], sites=MORNINGS)) == {"a": ("site_hours", detail)}


@every_method
def test_a_weekly_order_keeps_the_hours_of_its_site_and_vehicle_in_every_week(yard):
    order = load("a", opens=0, by=2 * DAY, repeat="weekly", delivery_minutes=30)
    vehicles = {"small": {"max_weight": 5}, "late": {"hours": "We 07:30-18:00"}}
    (route,) = solve(yard.document([order], vehicles, sites=MORNINGS)).routes
    assert (route.vehicle, minute(route.stops[1].start)) == ("late", DAY + 750)
    run = yard.run([order], vehicles, sites=MORNINGS)
    for week in range(3):
        run.send("clock.advanced", 7 * week * DAY + 1)
        first = min((route for route in run.plan.routes if route.stops[1].state != "done"), key=times)
        assert (first.vehicle, minute(first.stops[1].start)) == ("late", (7 * week + 1) * DAY + 750)
        assert {entry.reason for entry in run.plan.unassigned} <= {"next_period"}


@everywhere
def test_an_orders_own_minutes_are_added_to_the_sites(yard):
    run = yard.run([load("a", pickup_minutes=10, delivery_minutes=25)], sites={"A": {"service_minutes": 5}})
    assert times(run.plan.routes[0]) == [10, 100, 160]


@yards("linehaul", "local")
def test_an_orders_minutes_count_once_for_all_its_units(yard):
    run = yard.run([load("a", quantity=2, pickup_minutes=10, delivery_minutes=25, by=70)], {"V1": {}})
    assert [times(route) for route in run.plan.routes] == [[10, 95, 155]]


@everywhere
def test_a_truck_drives_through_a_site_where_there_is_no_direct_road(yard):
    travel = {"sites": ["HUB", "A", "B"], "distance": [[0, 10, None], [10, 0, 5], [None, 5, 0]]}
    run = yard.run([load("b", "B")], places=dict.fromkeys(travel["sites"], (0, 0)), travel=travel)
    assert (way(run.plan.routes[0]), run.plan.summary.distance) == (["HUB", "A", "B", "A", "HUB"], 30)


@everywhere
def test_a_truck_drives_through_a_site_where_that_is_shorter(yard):
    travel = {"sites": ["HUB", "A", "B"], "distance": [[0, 10, 100], [10, 0, 5], [100, 5, 0]]}
    run = yard.run([load("b", "B", by=20)], places=dict.fromkeys(travel["sites"], (0, 0)), travel=travel)
    assert (run.plan.unassigned, run.plan.summary.distance) == ([], 30)


@yards("truckload")
def test_a_load_makes_its_via_stops_in_order(yard):
    via = [{"site": "C", "minutes": 15}, {"site": "D", "window": window(400, 500)}]
    (route,) = yard.run([load("a", via=via)]).plan.routes
    assert times(route)[1] - times(route, "start")[1] == 15
    assert (way(route), times(route)[2:]) == (["HUB", "C", "D", "A", "HUB"], [400, 510, 570])


@yards("truckload")
def test_a_load_that_calls_at_its_destination_on_the_way_stays_on_until_its_last_via_stop(yard):
    (route,) = yard.run([load("a", via=[{"site": "A"}, {"site": "C"}])]).plan.routes
    assert [stop.site for stop in route.stops if stop.via or stop.unload] == ["A", "C", "A"]


@yards("truckload")
def test_a_load_stays_on_while_it_is_driven_through_its_destination_to_a_via_stop(yard):
    travel = {"sites": ["HUB", "A", "B"], "distance": [[0, 10, None], [10, 0, 5], [None, 5, 0]]}
    run = yard.run([load("a", via=[{"site": "B"}])], places=dict.fromkeys(travel["sites"], (0, 0)), travel=travel)
    assert (delivered(run, "a"), run.plan.summary.distance) == (20, 30)


@yards("truckload")
def test_a_via_stop_that_cannot_be_reached_in_time_is_the_reason(yard):
    run = yard.run([load("a", via=[{"site": "C", "window": window(0, 100)}])])
    assert why(run) == {"a": ("window", "C closes at Mon 11 Jan 21:40; the earliest start there is Mon 11 Jan 22:00")}


@yards("truckload", by_event=[False])
def test_a_rescued_load_makes_only_the_via_stops_that_are_left(yard):
    run = yard.run([load("a", "C", via=[{"site": "D"}, {"site": "B"}])], {"V1": {}, "V2": {}})
    run.send("vehicle.broke_down", 60, vehicle=trucks(run)["a"], site="A")
    assert way(run.plan.routes[-1]) == ["HUB", "A", "B", "C", "HUB"]


@pytest.mark.parametrize(
    "change",
    [{"customer": "Acme"}, {"references": {"PO": "17"}}, {"notes": "Gate 4"}, {"via": [{"site": "A"}]}],
    ids=lambda change: next(iter(change)),
)
def test_a_driver_is_told_when_what_he_reads_of_his_order_changes(change):
    orders = [load("a", "C", by=120, via=[{"site": "A", "window": window(0, 90)}]), load("b", "B", by=80)]
    run = Yard("truckload").run(orders, end=at(DAY))
    run.send("order.changed", 5, order="a", **change)
    assert run.changes.vehicles == [trucks(run)["a"]]
    run.send("order.changed", 6, order="a", revenue=100)
    assert run.changes.vehicles == []


@every_method
def test_a_changed_order_leaves_alone_a_broken_down_route_whose_last_leg_has_no_road(yard):
    travel = {"sites": ["HUB", "A", "B"], "distance": [[0, 10, None], [10, 0, 5], [None, 5, 0]]}
    places = dict.fromkeys(travel["sites"], (0, 0))
    run = yard.run([load("b", "B")], {"V1": {}}, places=places, travel=travel, end=at(DAY))
    run.send("vehicle.broke_down", 5, vehicle="V1", site="B", until=at(60))
    run.send("pickup.requested", 6, **load("a", by=200))
    run.send("order.changed", 7, order="a", pickup_minutes=600)
    assert way(run.plan.routes[0]) == ["HUB", "B"]
