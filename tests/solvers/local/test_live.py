import pytest

from tests.solvers.local.days import day
from tests.solvers.runs import Run, loaded, reasons, way, window

ROUND = [{"id": "a", "to": "A", "weight": 4, "delivery_window": window(0, 60)}, {"id": "b", "to": "B", "weight": 4}]


def test_a_new_pickup_joins_a_truck_on_the_road_with_nothing_reordered():
    run = Run(day(ROUND))
    run.send("pickup.requested", 10, id="back", **{"from": "C"})
    assert [way(route) for route in run.plan.routes] == [["HUB", "A", "C", "B", "HUB"]]


@pytest.mark.parametrize(("goal", "takes"), [(None, "a"), ({"limits": {"weight_range": 3}}, "d")])
def test_the_goal_decides_which_truck_takes_it(goal, takes):
    orders = [{"id": "a", "to": "A", "weight": 8}, {"id": "d", "to": "D", "weight": 5}]
    run = Run(day(orders, vehicles=2, rules={"max_weight": 10}, goal=goal))
    run.send("pickup.requested", 10, id="back", weight=2, **{"from": "C"})
    assert takes in loaded(run.carriers("back")[0])


def test_one_stop_is_moved_when_no_plain_insertion_is_legal():
    orders = [
        ROUND[0],
        {"id": "c", "to": "C", "weight": 1, "delivery_window": window(0, 600)},
        {"id": "b", "to": "B", "weight": 5},
    ]
    run = Run(day(orders, vehicles=1, rules={"max_weight": 10}))
    assert way(run.route("R1")) == ["HUB", "A", "C", "B", "HUB"]
    run.send("pickup.requested", 10, id="back", weight=9, pickup_window=window(0, 260), **{"from": "D"})
    assert way(run.route("R1")) == ["HUB", "A", "B", "D", "C", "HUB"]


def test_goods_on_a_truck_stay_on_it_through_a_full_replan():
    run = Run(day(ROUND))
    run.send("job.requested", 10, id="b2", to="B")
    run.send("replan.requested", 11, scope="full")
    assert [dict(loaded(route)) for route in run.plan.routes] == [{"a": 1, "b": 1}, {"b2": 1}]


def test_a_breakdowns_goods_are_fetched_together():
    run = Run(day([*ROUND, {"id": "c", "to": "C"}], vehicles=2))
    run.send("vehicle.broke_down", 70, vehicle="V1", site="A")
    assert (way(run.route("R2")), run.plan.unassigned) == (["HUB", "A", "C", "B", "HUB"], [])


def test_a_cancelled_order_on_board_goes_back_to_the_depot():
    run = Run(day(ROUND))
    run.send("order.cancelled", 10, order="b")
    assert (way(run.route("R1")), [move.order for move in run.route("R1").stops[-1].unload]) == (
        ["HUB", "A", "HUB"],
        ["b"],
    )


def test_a_stop_stays_as_a_way_through_where_leaving_it_out_would_be_late():
    sites = ["HUB", "A", "B"]
    travel = {"sites": sites, "distance": [[0, 10, 50], [10, 0, 10], [50, 10, 0]]}
    opens = {"pickup_window": window(30, None)}
    orders = [{"id": "a", "to": "A", **opens}, {"id": "b", "to": "B", "delivery_window": window(0, 80), **opens}]
    run = Run(day(orders, places=dict.fromkeys(sites, (0, 0)), travel=travel))
    run.send("order.changed", 1, order="b", delivery_window=window(0, 55))
    run.send("order.cancelled", 2, order="a")
    assert (way(run.route("R1")), run.plan.violations, run.plan.unassigned) == (["HUB", "A", "B", "A", "HUB"], [], [])


def test_tomorrows_orders_wait_for_tomorrow_and_then_get_the_same_vehicles():
    run = Run(day([*ROUND, {"id": "next", "to": "D", "pickup_window": window(1500, None)}], vehicles=1))
    assert reasons(run.plan) == {"next": "next_period"}
    run.send("clock.advanced", 1440)
    assert [(route.vehicle, way(route)) for route in run.plan.routes] == [("V1", ["HUB", "D", "HUB"])]
