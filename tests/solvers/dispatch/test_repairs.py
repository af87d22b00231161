"""Days on which the right answer to an event is known. A mile takes a minute."""

import pytest

from solvers.options import Options
from tests.solvers.runs import Run, at, fleet_document, loaded, minute, way, window

PLACES = {"HUB": (0, 0), "A": (60, 0), "B": (120, 0), "C": (0, 60), "M": (30, 0), "N": (5, 0), "Z": (300, 0)}
DAY = 24 * 60


def day(mode, orders, vehicles, places=PLACES, service=None, **fields):
    document = fleet_document(orders, vehicles, places=places, mode=mode, **{"end": at(960)} | fields)
    for site in document["sites"]:
        site["service_minutes"] = (service or {}).get(site["id"], 0)
    return Run({name: value for name, value in document.items() if value is not None}, Options(iterations=20), True)


def delivered(run, order):
    """Where and when it is last unloaded."""
    stops = (stop for route in run.plan.routes for stop in route.stops if any(m.order == order for m in stop.unload))
    last = max(stops, key=lambda stop: stop.start)
    return last.site, minute(last.start)


def assert_all_served(run, distance):
    assert (run.plan.unassigned, run.plan.violations) == ([], [])
    assert run.plan.summary.distance == pytest.approx(distance, abs=0.06)


def three_drops():
    places = {"HUB": (0, 0), "A": (10, 0), "B": (20, 0), "C": (20, 10)}
    orders = [{"id": "a", "to": "A"}, {"id": "b", "to": "B"}, {"id": "c", "to": "C", "delivery_window": window(30, 65)}]
    return day("local", orders, 1, places, {"B": 30})


def test_goods_on_board_are_reordered_after_a_delay():
    run = three_drops()
    run.send("vehicle.delayed", 5, vehicle="V1", minutes=20)
    run.send("replan.requested", 6, scope="full")
    assert_all_served(run, 54.1)
    assert delivered(run, "c")[1] <= 65


def test_goods_on_board_are_reordered_after_a_new_window():
    run = three_drops()
    run.send("order.changed", 5, order="b", delivery_window=window(540, 600))
    run.send("replan.requested", 6, scope="full")
    assert (run.plan.unassigned, run.plan.violations) == ([], [])
    assert run.plan.summary.distance <= 86.51
    assert delivered(run, "c")[1] <= 65
    assert 540 <= delivered(run, "b")[1] <= 600
    away = [stop for route in run.plan.routes for stop in route.stops if stop.site != "HUB"]
    assert max(minute(stop.start) - minute(stop.arrive) for stop in away) <= 480


def test_a_truck_goes_out_again_for_a_pickup_that_no_other_can_make():
    run = day("local", [{"id": "m", "to": "M"}], 1)
    run.send("pickup.requested", 55, id="n", **{"from": "N"})
    run.send("replan.requested", 360, scope="full")
    assert_all_served(run, 70)
    assert delivered(run, "n")[0] == "HUB"


def test_the_only_truck_delivers_its_load_once_it_is_repaired():
    run = day("local", [{"id": "b", "to": "B"}], 1)
    run.send("vehicle.broke_down", 60, vehicle="V1", site="A")
    run.send("vehicle.repaired", 120, vehicle="V1")
    assert_all_served(run, 240)
    assert delivered(run, "b") == ("B", 180)


def test_a_truck_goes_on_after_a_short_breakdown():
    run = day("truckload", [{"id": "b", "to": "B", "delivery_window": window(None, 165)}], 2)
    run.send("vehicle.broke_down", 60, vehicle="V1", site="A", until=at(80))
    assert_all_served(run, 240)
    assert (delivered(run, "b"), len(run.plan.routes)) == (("B", 140), 1)


def test_an_idle_truck_fetches_a_stranded_load_at_once():
    orders = [{"id": site.lower(), "to": site, "pickup_window": window(0, 0)} for site in "ZC"]
    run = day("dedicated", orders, 3)
    run.send("vehicle.broke_down", 5, vehicle=run.carriers("c")[0].vehicle, site="N")
    assert_all_served(run, 730.2)
    assert delivered(run, "c") == ("C", pytest.approx(70, abs=1))


def test_idle_trucks_take_new_loads_that_a_busy_one_would_take_later():
    run = day("truckload", [{"id": "z", "to": "Z"}], 4, end=None)
    for time, name, site in (10, "a", "A"), (11, "b", "Z"), (12, "c", "Z"):
        run.send("job.requested", time, id=name, to=site)
    assert_all_served(run, 1920)
    assert [delivered(run, name)[1] for name in "zabc"] == [300, 70, 311, 312]


def test_a_late_job_goes_to_the_truck_on_which_it_is_least_late():
    run = day("dedicated", [{"id": "a", "to": "A", "delivery_window": window(120, 130)}], 2)
    run.send("vehicle.broke_down", -60, vehicle="V2", until=at(80))
    run.send("vehicle.delayed", 50, vehicle="V1", minutes=240)
    run.send("replan.requested", 81, scope="full")
    assert (run.plan.unassigned, run.plan.summary.distance) == ([], 120)
    assert delivered(run, "a")[1] <= 141


def test_a_full_replan_that_gains_nothing_changes_nothing():
    orders = [{"id": name, "to": "M", "pickup_window": window(0, 0)} for name in "xy"]
    run = day("dedicated", [*orders, {"id": "p", "to": "A"}, {"id": "q", "to": "A"}], 2)
    run.send("replan.requested", 55, scope="full")
    assert_all_served(run, 360)
    assert run.changes.routes == []


def test_a_load_that_is_put_off_for_two_days_comes_home_and_goes_out_again():
    run = day("dedicated", [{"id": "b", "to": "A"}], 2, rules={"max_shift_minutes": 840}, end=None)
    run.send("order.changed", 30, order="b", delivery_window=window(2 * DAY + 180, 2 * DAY + 240))
    assert_all_served(run, 240)
    site, time = delivered(run, "b")
    assert (site, 180 <= time - 2 * DAY <= 240) == ("A", True)


def test_a_trailer_joins_the_tractor_that_is_still_loading():
    run = day("linehaul", [{"id": "o", "to": "B"}], 2, service={"HUB": 30, "B": 30})
    run.send("job.requested", 5, id="p", to="B")
    assert_all_served(run, 240)
    assert [loaded(route) for route in run.plan.routes] == [{"o": 1, "p": 1}]


def test_a_delayed_truck_does_not_drive_on_to_a_cancelled_pickup():
    run = day("truckload", [{"id": "a", "to": "A"}, {"id": "z", "from": "Z"}], 1, progress="reported")
    run.send("order.cancelled", 90, order="z")
    run.send("vehicle.delayed", 91, vehicle="V1", minutes=90)
    run.send("replan.requested", 92, scope="full")
    assert_all_served(run, 120)
    assert list(map(way, run.plan.routes)) == [["HUB", "A", "HUB"]]


def test_the_remaining_tractor_carries_every_trailer_after_a_breakdown():
    orders = [
        {"id": "o1", "to": "D", "weight": 10, "delivery_window": window(178, 358)},
        {"id": "o2", "from": "B", "weight": 20, "quantity": 2, "pickup_window": window(208, 388)},
        {"id": "o3", "to": "D", "weight": 50, "delivery_window": window(74, 134)},
        {"id": "o5", "to": "D", "weight": 50, "quantity": 2, "delivery_window": window(276, 336)},
    ]
    places = {"HUB": (0, 0), "D": (0, 15), "B": (90, 0)}
    run = day("linehaul", orders, 2, places, {"HUB": 10}, rules={"max_weight": 100}, end=None)
    run.send("vehicle.broke_down", 54, vehicle="V2")
    assert (run.plan.unassigned, run.plan.violations, run.plan.summary.trailer_imbalance) == ([], [], {})
    assert run.plan.summary.distance <= 256.25


def test_a_truck_that_is_repaired_before_the_day_takes_its_load_back():
    vehicles = [{"id": "V1", "home": "B"}, {"id": "V2", "home": "HUB"}]
    document = fleet_document([{"id": "m", "from": "B", "to": "P"}], places=PLACES | {"P": (130, 0)}, mode="truckload")
    run = Run(document | {"vehicles": vehicles, "end": at(960)}, Options(iterations=20), settles=True)
    run.send("vehicle.broke_down", -60, vehicle="V1")
    run.send("vehicle.repaired", -30, vehicle="V1")
    assert_all_served(run, 20)


def test_a_late_route_moves_to_an_idle_truck_once_it_is_unpinned():
    run = day("local", [{"id": "a", "to": "A", "delivery_window": window(None, 90)}], 2)
    run.send("route.pinned", -60, route="R1")
    run.send("vehicle.delayed", -30, vehicle="V1", minutes=120)
    run.send("route.unpinned", -20, route="R1")
    assert_all_served(run, 120)
    assert run.route("R1").vehicle == "V2"


def test_a_new_destination_beside_a_provisional_offer_is_planned_by_the_fleets_method():
    run = day("truckload", [{"id": "o", "from": "A", "pickup_window": window(240, 420)}], 1)
    run.send("backhaul.offered", 10, id="x", to="A", revenue=30, answer_by=at(120))
    run.send("order.changed", 50, order="o", to="C")
    assert (run.plan.method, run.plan.violations, delivered(run, "o")[0]) == ("best", [], "C")
    assert run.plan.summary.distance == pytest.approx(204.85, abs=0.01)


def test_a_truck_that_is_home_again_fetches_a_stranded_load():
    places = {"HUB": (0, 0), "A": (60, 0), "B": (70, 0), "C": (-5, 0)}
    orders = [
        {"id": site.lower(), "to": site, "weight": weight} for site, weight in zip("ABC", (5, 5, 10), strict=True)
    ]
    run = day("local", orders, 2, places, dict.fromkeys("ABC", 10), rules={"max_weight": 10}, end=at(720))
    broken = run.carriers("b")[0].vehicle
    run.send("vehicle.broke_down", 58, vehicle=broken, site="A")
    run.send("vehicle.repaired", 120, vehicle=broken)
    assert (run.plan.unassigned, run.plan.violations) == ([], [])
    site, time = delivered(run, "b")
    assert (site, time <= 150, run.plan.summary.distance <= 210) == ("B", True, True)


def test_a_trailer_that_the_search_leaves_to_another_carrier_is_in_no_bound():
    run = day("linehaul", [{"id": "a", "from": "A", "outsource_cost": 0}], None, goal={"minimize": "cost"})
    assert run.plan.summary.bound.value <= run.plan.summary.distance


def test_a_breakdown_while_unloading_says_how_late_within_its_grace_the_load_is():
    order = {"id": "a", "to": "A", "delivery_window": window(None, 70), "grace_minutes": 60}
    run = day("truckload", [order], 1, service={"A": 60})
    run.send("vehicle.broke_down", 100, vehicle="V1")
    assert (run.route("R1").stops[-1].late_minutes, run.plan.violations) == (30, [])


def test_a_load_that_is_days_early_by_a_report_is_taken_home_and_the_plan_passes_the_check():
    orders = [{"id": "a", "to": "A", "delivery_window": window(3 * DAY, None)}]
    run = day("truckload", orders, 1, end=None, progress="reported")
    run.send("stop.completed", 10, stop="R1-1")
    assert (run.plan.turned_back, run.plan.unassigned) == (["a"], [])


def test_an_improvement_pairs_a_trailer_between_terminals_with_a_new_one():
    places = {"HUB": (0, 0), "A": (110, 0), "B": (0, 15), "M": (35, 0)}
    run = day("linehaul", [{"id": "a", "from": "A", "to": "B", "quantity": 3}], None, places)
    run.send("job.requested", 115, id="m", to="M")
    run.send("replan.requested", 115, scope="full")
    assert run.changes.routes == []


def test_a_rest_after_work_reported_before_the_fleets_start_counts_from_that_start():
    run = day("truckload", [{"id": "a", "to": "N"}], 1, rules={"hours_of_service": "eu"}, end=None)
    run.send("stop.completed", -200, stop="R1-3")
    run.send("job.requested", 10, id="z", to="Z", pickup_window=window(470, None))
    assert (run.plan.unassigned, run.plan.violations) == ([], [])


def test_other_units_keep_a_new_pickup_window_when_the_broken_truck_goes_on():
    run = day("truckload", [{"id": "b", "from": "A", "to": "Z", "quantity": 2, "pickup_window": window(0, 70)}], 2)
    run.send("stop.completed", 10, stop="R1-2")
    broken = {"vehicle": run.route("R1").vehicle, "until": at(30)}
    changed = {"order": "b", "pickup_window": window(100, 200)}
    run.burst(
        [
            {"type": "vehicle.broke_down", "time": at(20), "data": broken},
            {"type": "order.changed", "time": at(21), "data": changed},
        ]
    )
    assert minute(run.route("R2").stops[1].start) == 100
