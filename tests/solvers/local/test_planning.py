import pytest

from solvers.options import Options
from tests.solvers.local.days import day, is_in_shortest_order, scattered, thirty_three
from tests.solvers.runs import loaded, reasons, solve, times, way, window

METHODS = ["classic", "best"]


def test_best_finds_the_shortest_routes_for_allisons_example():
    assert solve(thirty_three(), Options(iterations=600)).summary.distance == 174


def test_classic_comes_within_his_own_margin_of_them():
    assert solve(thirty_three(method="classic")).summary.distance <= 174 * 1.04


def test_best_beats_the_balance_of_his_final_solution():
    goal = {"minimize": "distance_range", "limits": {"distance": 186, "weight_range": 9}}
    plan = solve(thirty_three(goal=goal), Options(iterations=400))
    assert (plan.warnings, plan.summary.distance_range <= 7) == ([], True)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("figure", ["distance_range", "minutes_range", "weight_range", "stops_range"])
def test_each_figure_can_be_balanced_and_never_by_a_detour(method, figure):
    shortest = solve(scattered(5, 13, method=method)).summary
    document = scattered(
        5, 13, method=method, goal={"minimize": figure, "limits": {"distance": shortest.distance * 1.3}}
    )
    plan = solve(document)
    assert getattr(plan.summary, figure) < getattr(shortest, figure) or plan.summary.stops_range == 1 == getattr(
        shortest, figure
    )
    assert plan.summary.distance <= shortest.distance * 1.3
    assert all(is_in_shortest_order(document, route) for route in plan.routes)


@pytest.mark.parametrize("method", METHODS)
def test_limits_that_cannot_be_met_give_the_nearest_plan_and_say_by_how_much(method):
    orders = [{"id": site, "to": site, "weight": 10} for site in "AB"]
    plan = solve(day(orders, rules={"max_weight": 10}, goal={"limits": {"distance_range": 15}}, method=method))
    assert [warning.detail for warning in plan.warnings] == ["distance_range is 40, which is 25 over its limit of 15"]


@pytest.mark.parametrize("method", METHODS)
def test_orders_at_one_address_are_one_stop_unless_they_overfill_a_truck(method):
    orders = [
        {"id": "a", "to": "A", "weight": 4},
        {"id": "b", "to": "A", "weight": 5},
        {"id": "back", "from": "A", "weight": 9},
    ]
    (route,) = solve(day(orders, rules={"max_weight": 10}, service=7, method=method)).routes
    assert (way(route), times(route)) == (["HUB", "A", "HUB"], [7, 74, 141])
    split = solve(day([{"id": "many", "to": "A", "weight": 4, "quantity": 5}], rules={"max_weight": 10}, method=method))
    assert sorted(loaded(route)["many"] for route in split.routes) == [1, 2, 2]


@pytest.mark.parametrize("method", METHODS)
def test_a_pickup_comes_after_the_delivery_that_makes_room_for_it(method):
    orders = [{"id": "back", "from": "A", "weight": 8}, {"id": "out", "to": "C", "weight": 8}]
    assert [way(route) for route in solve(day(orders, rules={"max_weight": 10}, method=method)).routes] == [
        ["HUB", "C", "A", "HUB"]
    ]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "terms", [{"delivery_window": window(150, 200)}, {"no_delivery": [window(0, 150), window(200, 900)]}]
)
def test_windows_and_closed_hours_set_the_order(method, terms):
    orders = [{"id": "late", "to": "A", **terms}, {"id": "early", "to": "B", "delivery_window": window(0, 80)}]
    assert [way(route) for route in solve(day(orders, method=method)).routes] == [["HUB", "B", "A", "HUB"]]


@pytest.mark.parametrize("method", METHODS)
def test_with_one_route_a_vehicle_the_rest_has_its_reason(method):
    orders = [{"id": site, "to": site, "weight": 6} for site in "ABC"] + [{"id": "heavy", "to": "D", "weight": 11}]
    plan = solve(day(orders, vehicles=2, rules={"max_weight": 10, "max_routes": 1}, method=method))
    assert (len(plan.routes), sorted(reasons(plan).values())) == (2, ["no_vehicle", "weight"])


@pytest.mark.parametrize("method", METHODS)
def test_an_order_between_two_customers_is_carried(method):
    plan = solve(day([{"id": "out", "to": "C"}, {"id": "across", "from": "A", "to": "C"}], method=method))
    assert [way(route) for route in plan.routes] == [["HUB", "A", "C", "HUB"]]


@pytest.mark.parametrize("method", METHODS)
def test_fractional_weights_fill_a_truck_exactly(method):
    orders = [{"id": "a", "to": "A", "weight": 8.7}, {"id": "c", "to": "C", "weight": 3.8}]
    assert solve(day(orders, rules={"max_weight": 12.5}, method=method)).summary.distance == 240


def test_a_short_fleet_counts_orders_and_not_addresses():
    orders = [{"id": "big", "to": "A", "weight": 9}, *({"id": f"small-{i}", "to": "B", "weight": 2} for i in range(5))]
    assert reasons(solve(day(orders, vehicles=1, rules={"max_weight": 10, "max_routes": 1}))) == {"big": "no_vehicle"}
