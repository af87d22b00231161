"""A truck that goes on after a repair, and one that comes home rather than stand at a door."""

import pytest

from tests.solvers.random_nights import MODES
from tests.solvers.runs import Run, at, fleet_document, minute, reasons, way, window

PLACES = {"HUB": (0, 0), "N": (5, 0), "A": (60, 0), "C": (0, 60), "P": (110, 0), "B": (120, 0), "Z": (300, 0)}


def day(mode, orders, vehicles=2, minutes=960, **fields):
    return Run(fleet_document(orders, vehicles, places=PLACES, mode=mode, end=at(minutes), **fields))


def delivered(run, order):
    stops = (stop for route in run.plan.routes for stop in route.stops)
    return max(minute(stop.start) for stop in stops if any(move.order == order for move in stop.unload))


@pytest.mark.parametrize("mode", MODES)
def test_an_empty_truck_drives_home_after_its_repair(mode):
    run = day(mode, [{"id": "z", "to": "Z"}], vehicles=1)
    run.send("vehicle.broke_down", 330, vehicle="V1", site="Z", until=at(345))
    [route] = run.plan.routes
    assert (way(route), minute(route.stops[-1].arrive), route.broken_down) == (["HUB", "Z", "HUB"], 645, False)
    assert "awaiting_repair" in [warning.code for warning in run.plan.warnings]


@pytest.mark.parametrize("mode", MODES)
def test_a_short_breakdown_on_the_first_leg_leaves_the_load_on_board(mode):
    run = day(mode, [{"id": "z", "to": "Z", "delivery_window": window(None, 360)}])
    run.send("vehicle.broke_down", 240, vehicle="V1", until=at(270))
    assert (delivered(run, "z"), run.plan.summary.distance, run.plan.violations) == (330, 600, [])


@pytest.mark.parametrize("mode", ["truckload", "local"])
def test_a_night_in_repair_is_the_drivers_rest(mode):
    places = {"HUB": (0, 0), "Y": (600, 0)}
    rules = {"hours_of_service": "us-70-8"}
    run = Run(fleet_document([{"id": "y", "to": "Y"}], 1, rules, places=places, mode=mode, end=at(5000)))
    run.send("vehicle.broke_down", 300, vehicle="V1", until=at(960))
    assert (delivered(run, "y"), run.plan.summary.distance) == (960 + 300, 1200)


def test_a_truck_repaired_beside_its_load_delivers_it_though_a_rescuer_has_left():
    run = day("local", [{"id": "p", "to": "B", "delivery_window": window(None, 150)}])
    run.send("vehicle.broke_down", 110, vehicle="V1", site="P")
    run.send("vehicle.repaired", 130, vehicle="V1")
    assert (delivered(run, "p"), run.plan.violations) == (140, [])


@pytest.mark.parametrize("mode", MODES)
def test_a_truck_whose_load_is_rescued_has_still_to_drive_home(mode):
    run = day(mode, [{"id": "b", "to": "B", "delivery_window": window(None, 200)}], minutes=2000)
    run.send("vehicle.broke_down", 60, vehicle="V1", site="A", until=at(600))
    run.send("job.requested", 61, id="c", to="C", pickup_window=window(600, None))
    run.send("order.moved", 62, order="c", vehicle="V1")
    assert (delivered(run, "b"), delivered(run, "c")) == (180, 600 + 60 + 60)


@pytest.mark.parametrize("mode", MODES)
def test_a_stranded_load_does_not_wait_for_a_truck_that_passes_in_the_evening(mode):
    now = {"weight": 10, "pickup_window": window(0, 0)}
    run = day(mode, [{"id": "z", "to": "Z", **now}, {"id": "c", "to": "C", **now}], 3, rules={"max_weight": 10})
    run.send("vehicle.broke_down", 5, vehicle=run.carriers("c")[0].vehicle, site="N")
    assert round(delivered(run, "c")) == 70


@pytest.mark.parametrize("mode", MODES)
def test_a_truck_that_is_held_up_while_loading_gives_its_load_to_an_idle_one(mode):
    run = day(mode, [{"id": "a", "to": "A", "delivery_window": window(None, 150)}], service=30)
    run.send("vehicle.delayed", 10, vehicle="V1", minutes=240)
    assert ([route.vehicle for route in run.plan.routes], delivered(run, "a")) == (["V2"], 100)


@pytest.mark.parametrize("mode", MODES)
def test_a_truck_that_is_still_loading_stays_home_when_its_delivery_is_put_off(mode):
    run = day(mode, [{"id": "a", "to": "A"}], 1, minutes=5000, service=30)
    run.send("order.changed", 10, order="a", delivery_window=window(3000, 3060))
    [route] = run.plan.routes
    assert minute(route.stops[0].start) == 3000 - 60 - 30


@pytest.mark.parametrize("mode", MODES)
def test_a_delivery_that_is_put_off_and_then_wanted_today_after_all_is_made(mode):
    run = day(mode, [{"id": "a", "to": "A"}], 1, minutes=5000)
    run.send("order.changed", 30, order="a", delivery_window=window(3000, 3060))
    run.send("order.changed", 40, order="a", delivery_window=window(60, 120))
    assert (delivered(run, "a"), run.plan.summary.distance) == (60, 120)


@pytest.mark.parametrize("mode", ["dedicated", "truckload", "local"])
def test_a_truck_that_stands_near_home_for_hours_comes_back_for_work_that_no_other_can_do(mode):
    run = day(mode, [{"id": "n", "to": "N"}], 1)
    run.send("order.changed", 2, order="n", delivery_window=window(450, 480))
    run.send("job.requested", 60, id="c", to="C", delivery_window=window(None, 240))
    assert (reasons(run.plan), run.plan.violations, delivered(run, "n")) == ({}, [], 450)


def test_goods_whose_delivery_is_put_off_beyond_the_end_come_home():
    run = day("local", [{"id": "a", "to": "A"}], 1)
    run.send("order.changed", 30, order="a", delivery_window=window(3000, 3060))
    assert (reasons(run.plan), minute(run.plan.routes[0].stops[-1].arrive)) == ({"a": "end"}, 120)


def test_a_dedicated_backhaul_rides_on_a_return_that_is_moved_to_meet_it():
    orders = [
        {"id": "back", "from": "B", "pickup_window": window(900, 960)},
        {"id": "out", "to": "B", "pickup_window": window(0, 800)},
    ]
    run = day("dedicated", orders, minutes=2000)
    assert (run.plan.summary.distance, run.plan.summary.vehicles) == (240, 1)


def test_what_a_held_truck_has_delivered_cannot_be_cancelled_while_it_waits():
    run = day("local", [{"id": "a", "to": "A", "delivery_window": window(60, 60)}], rules={"departure": "late"})
    assert minute(run.plan.routes[0].stops[1].depart) == 180
    assert run.send("order.cancelled", 100, order="a").reason == "a has been delivered"
    assert minute(run.plan.routes[0].stops[1].depart) == 180


def test_what_a_held_truck_has_collected_is_put_back_if_it_is_cancelled():
    run = day("local", [{"id": "a", "from": "A", "pickup_window": window(60, 60)}], rules={"departure": "late"})
    run.send("order.cancelled", 100, order="a")
    stops = [stop for route in run.plan.routes for stop in route.stops]
    assert ([stop for stop in stops if stop.load or stop.unload], run.plan.summary.distance) == ([], 120)
