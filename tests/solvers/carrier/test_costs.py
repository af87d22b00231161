from tests.solvers.carrier.yard import DAY, FULL, every_method, everywhere, load, trucks, why, yards
from tests.solvers.runs import Run, at, reasons, solve, window

HIRED = {"V1": {"fixed_cost": 300, "cost_per_distance": 1}}
LATER = {"pickup_window": window(100, None)}


@everywhere
def test_the_truck_that_is_cheapest_for_the_trip_takes_it(yard):
    vehicles = {
        "new": {"fixed_cost": 200, "cost_per_distance": 1},
        "old": {"cost_per_distance": 1, "cost_per_hour": 60},
    }
    near, far = (yard.run([load("a", site)], vehicles) for site in "AC")
    assert (trucks(near), near.plan.summary.cost) == ({"a": "old"}, 240)
    assert (trucks(far), far.plan.summary.cost) == ({"a": "new"}, 440)


@every_method
def test_the_fixed_cost_is_paid_once_for_a_period(yard):
    run = yard.run([load("a"), load("d", "D")], HIRED, FULL, end=at(DAY))
    assert run.plan.summary.cost == 300 + 220


@every_method
def test_rests_are_not_paid_by_the_hour(yard):
    rules = {"hours_of_service": "us-70-8", "speed": 10}
    run = yard.run([load("a")], {"V1": {"cost_per_hour": 10}}, rules)
    assert (bool(run.plan.routes[0].rests), run.plan.summary.cost) == (True, 120)


@everywhere
def test_an_order_goes_to_another_carrier_only_where_that_is_cheaper(yard):
    assert yard.run([load("a", outsource_cost=421)], HIRED).plan.summary.cost == 420
    run = yard.run([load("a", outsource_cost=419)], HIRED)
    detail = "another carrier takes it for 419.00; no vehicle of the fleet's was found that adds less to the cost"
    assert (why(run), run.plan.summary.cost) == ({"a": ("outsourced", detail)}, 419)


@everywhere
def test_orders_that_pay_for_a_truck_only_together_are_kept(yard):
    orders = [load("a", outsource_cost=300), load("d", "D", outsource_cost=300), load("c", "C", outsource_cost=50)]
    run = yard.run(orders, HIRED, FULL | {"max_routes": 3}, end=at(DAY))
    assert (reasons(run.plan), run.plan.summary.cost) == ({"c": "outsourced"}, 300 + 220 + 50)


@every_method
def test_an_outsourced_order_comes_back_when_a_new_one_helps_to_pay_for_the_truck(yard):
    run = yard.run([load("a", outsource_cost=300)], HIRED, FULL | {"max_routes": 3}, end=at(DAY))
    run.send("pickup.requested", 5, **load("d", "D", outsource_cost=300))
    assert (reasons(run.plan), run.plan.summary.cost) == ({}, 520)


@everywhere
def test_the_truck_is_kept_for_the_order_that_no_other_carrier_takes(yard):
    orders = [load("a", by=60, outsource_cost=9000, priority=5), load("b", "B", by=80)]
    assert reasons(yard.run(orders, HIRED, FULL).plan) == {"a": "outsourced"}


@everywhere
def test_the_truck_takes_the_order_that_is_dearest_to_outsource(yard):
    orders = [load("a", by=60, outsource_cost=500), load("b", "B", by=80, outsource_cost=900)]
    assert reasons(yard.run(orders, HIRED, FULL).plan) == {"a": "outsourced"}


@every_method
def test_a_planned_order_is_not_outsourced_later(yard):
    run = yard.run([load("a", outsource_cost=200, **LATER), load("d", "D", **LATER)], HIRED, FULL | {"max_routes": 2})
    run.send("order.cancelled", 5, order="d")
    run.send("replan.requested", 6, scope="full")
    assert (trucks(run), run.plan.summary.cost) == ({"a": "V1"}, 420)


@every_method
def test_nothing_is_outsourced_unless_the_fleet_minimizes_cost(yard):
    assert yard.run([load("a", outsource_cost=1)], HIRED, goal={"minimize": "distance"}).plan.unassigned == []


@every_method
def test_an_order_that_the_fleet_cannot_carry_is_outsourced_with_the_cause(yard):
    run = yard.run([load("a", weight=11, quantity=2, outsource_cost=70)], HIRED, FULL)
    detail = "another carrier takes it for 70.00 a unit; the fleet cannot: the load weighs 11; max_weight is 10"
    assert (why(run), run.plan.summary.cost) == ({"a": ("outsourced", detail)}, 140)


@every_method
def test_costs_decide_a_repeating_week_too(yard):
    orders = [load("a", by=90, repeat="weekly"), load("c", "C", 900, outsource_cost=50, repeat="weekly")]
    document = yard.document(orders, {"dear": {"cost_per_distance": 3}, "cheap": {"cost_per_distance": 1}}, FULL)
    assert solve(document).summary.cost == 170
    run = Run(document)
    for week in range(3):
        run.send("clock.advanced", 7 * week * DAY + 1)
        assert {(name[0], truck) for name, truck in trucks(run).items()} == {("a", "cheap")}


@yards(by_event=[False])
def test_an_offer_is_priced_at_its_vehicles_own_cost_per_distance(yard):
    def answer(cost):
        vehicles = {"V1": {"cost_per_distance": cost}, "idle": {"cost_per_distance": 9, "max_weight": 1}}
        run = yard.run([load("a")], vehicles, {"cost_per_distance": 5})
        run.send("backhaul.offered", 5, id="back", revenue=130, **{"from": "C"})
        return run.plan.offers[0].status, run.plan.offers[0].detail

    assert answer(1) == ("accepted", "")
    assert answer(2) == ("declined", "the detour of 120 mi costs 240.00; it pays 130.00")
