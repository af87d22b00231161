"""When trucks leave: held back for later orders, with notice, and left alone once they are about to."""

import pytest

from solvers.options import Options
from tests.solvers.guarantees import GuardedRun
from tests.solvers.random_nights import MODES
from tests.solvers.runs import at, fleet_document, loaded, minute, times, way, window

each_mode = pytest.mark.parametrize("mode", MODES)
DUE = {"id": "a", "to": "A", "delivery_window": window(None, 400)}


def fleet(mode, orders, vehicles=2, service=0, end=720, **rules):
    document = fleet_document(orders, vehicles, rules, service, mode=mode)
    return GuardedRun(document | ({"end": at(end)} if end else {}), Options(iterations=5))


@each_mode
def test_a_held_truck_leaves_late_and_is_on_time(mode):
    run = fleet(mode, [DUE], departure="late")
    assert 120 < times(run.route("R1"))[0] <= 340
    run.send("clock.advanced", 30)
    run.send("vehicle.added", 40, id="V9")
    run.send("replan.requested", 50, scope="full")
    assert run.route("R1") == fleet(mode, [DUE], departure="late").route("R1")


@each_mode
def test_a_later_order_joins_a_held_truck(mode):
    run = fleet(mode, [DUE], departure="late")
    run.send("pickup.requested", 125, id="b", **{"from": "A"})
    assert ([loaded(route) for route in run.plan.routes], run.plan.summary.distance) == ([{"a": 1, "b": 1}], 120)


@each_mode
def test_a_held_truck_leaves_sooner_for_a_window_that_now_closes_sooner(mode):
    run = fleet(mode, [DUE], departure="late")
    run.send("order.changed", 10, order="a", delivery_window=window(None, 90))
    assert run.plan.violations == []
    assert 10 <= times(run.route("R1"))[0] <= 30


@each_mode
def test_a_hold_ends_with_the_day_where_no_window_bounds_the_way_home(mode):
    run = fleet(mode, [DUE], end=None, departure="late")
    assert times(run.route("R1"))[-1] <= 720


@each_mode
def test_a_pinned_route_keeps_its_waits(mode):
    run = fleet(mode, [{"id": "a", "to": "C", "pickup_window": window(400, None)}], 1, end=None, departure="late")
    run.send("route.pinned", 0, route="R1")
    pinned = run.route("R1")
    run.send("job.requested", 5, id="b", to="D", delivery_window=window(None, 100))
    assert (run.route("R1"), run.plan.unassigned) == (pinned, [])


def test_a_breakdown_during_a_wait_does_not_undo_the_delivery_before_it():
    run = fleet("truckload", [DUE], service=15, departure="late")
    stop = run.route("R1").stops[1]
    assert minute(stop.depart) > minute(stop.start) + 30
    run.send("vehicle.broke_down", minute(stop.depart) - 1, vehicle="V1")
    assert (run.route("R1").stops[1].start, run.plan.violations) == (stop.start, [])


@each_mode
def test_a_truck_at_home_is_given_notice(mode):
    run = fleet(mode, [], notice_minutes=30)
    run.send("job.requested", 10, id="a", to="A", delivery_window=window(None, 100))
    assert times(run.route("R1"))[0] == 40
    run.send("job.requested", 20, id="b", to="D", delivery_window=window(None, 75))
    assert [entry.order for entry in run.plan.unassigned] == ["b"]


@each_mode
def test_notice_does_not_put_off_a_departure_that_the_driver_expects(mode):
    run = fleet(mode, [{"id": "a", "to": "A", "pickup_window": window(60, 60)}], notice_minutes=30)
    run.send("pickup.requested", 50, id="b", **{"from": "A"})
    assert [(times(route)[0], loaded(route)) for route in run.plan.routes] == [(60, {"a": 1, "b": 1})]


def poorly_planned(mode, **rules):
    """Two trucks leave at 100 and 300 for what one could do, as the second job was put on its own truck."""
    out = {"id": "a", "to": "A", "pickup_window": window(100, 100)}
    run = fleet(mode, [out], 3, gain_per_driver=0, **rules)
    run.send("route.pinned", 0, route="R1")
    run.send("pickup.requested", 1, id="b", pickup_window=window(160, 160), **{"from": "A"})
    run.send("route.unpinned", 2, route="R1")
    assert len(run.plan.routes) == 2
    return run


@each_mode
@pytest.mark.parametrize(("now", "routes"), [(30, 1), (50, 2)])
def test_an_improvement_leaves_a_route_alone_that_is_about_to_leave(mode, now, routes):
    run = poorly_planned(mode, firm_minutes=60)
    run.send("clock.advanced", now)
    run.improve()
    assert len(run.plan.routes) == routes
    run.send("replan.requested", now, scope="full")
    assert len(run.plan.routes) == 1


@each_mode
def test_an_improvement_is_carried_past_an_order_that_it_did_not_know(mode):
    run = poorly_planned(mode)
    assert run.search()
    run.send("job.requested", 5, id="c", to="D", pickup_window=window(400, None))
    assert run.carry()
    assert (run.carriers("a"), run.plan.unassigned) == (run.carriers("b"), [])


@each_mode
@pytest.mark.parametrize("event", [("order.cancelled", 5, {"order": "b"}), ("clock.advanced", 165, {})])
def test_an_improvement_that_events_have_overtaken_is_dropped(mode, event):
    run, (kind, time, data) = poorly_planned(mode), event
    assert run.search()
    run.send(kind, time, **data)
    ways = list(map(way, run.plan.routes))
    run.carry()
    assert list(map(way, run.plan.routes)) == ways


@each_mode
def test_an_order_that_the_notice_keeps_out_is_not_called_unplanned(mode):
    other = {"id": "a", "to": "C", "pickup_window": window(20, 20), "weight": 9}
    run = fleet(mode, [other], None, max_weight=9, notice_minutes=60)
    run.send("job.requested", 10, id="b", to="D", weight=9, delivery_window=window(None, 75))
    (entry,) = run.plan.unassigned
    assert entry.reason == "window"


def test_stops_that_a_carried_improvement_adds_get_ids_of_their_own():
    run = fleet("truckload", [DUE], gain_per_driver=0)
    run.send("route.pinned", 1, route="R1")
    run.send("pickup.requested", 2, id="b", to="D", pickup_window=window(150, 200), **{"from": "C"})
    run.send("route.unpinned", 3, route="R1")
    assert run.search()
    assert run.carry()
    run.send("pickup.requested", 5, id="c", to="B", **{"from": "D"})
    assert [loaded(route) for route in run.plan.routes] == [{"a": 1, "b": 1, "c": 1}]


def test_a_report_that_brings_a_truck_home_much_sooner_or_later_invites_an_improvement():
    run = fleet("local", [DUE])
    run.send("stop.completed", 1, stop="R1-1")
    assert not run.step.invites_improvement
    run.send("stop.arrived", 40, stop="R1-2")
    assert run.step.invites_improvement


@each_mode
def test_a_load_that_no_other_driver_can_be_told_of_in_time_says_so(mode):
    run = fleet(mode, [{"id": "a", "to": "A", "pickup_window": window(40, 50)}], None, notice_minutes=60)
    run.send("vehicle.broke_down", 10, vehicle="V1")
    (entry,) = run.plan.unassigned
    assert (entry.reason, entry.detail.startswith("with 1 h 00 min of notice")) == ("window", True)


def test_a_route_that_is_reported_before_the_fleets_start_keeps_the_rest_that_its_clocks_need():
    document = fleet_document([{"id": "a", "to": "C"}], rules={"hours_of_service": "eu", "departure": "late"})
    run = GuardedRun(document | {"vehicles": [{"id": "V1", "clocks": {"shift": 0}}]}, Options(iterations=5))
    run.send("stop.completed", -80, stop="R1-1")
    rests = run.route("R1").rests
    run.send("replan.requested", -70, scope="full")
    assert run.route("R1").rests == rests != []
