from tests.solvers.carrier.yard import DAY, FULL, delivered, delivery, every_method, everywhere, load, trucks, why
from tests.solvers.runs import Run, at, reasons, solve, way, window

ONE, TWO = {"V1": {}}, {"V1": {}, "V2": {}}


def later(name, to="A", by=200, **fields):
    """It is loaded at 100, so that it can give way until then."""
    return load(name, to, by, pickup_window=window(100, None), **fields)


@everywhere
def test_one_order_outweighs_any_number_of_a_lower_priority(yard):
    run = yard.run([load("d1", "D", by=150), load("d2", "D", by=150), load("c", "C", by=130, priority=1)], ONE, FULL)
    assert (trucks(run), reasons(run.plan)) == ({"c": "V1"}, {"d1": "priority", "d2": "priority"})
    assert why(run)["d1"][1].startswith("orders of a higher priority come first: it needs a route of 100 mi")


@every_method
def test_priority_decides_a_repeating_week_too(yard):
    orders = [load("d", "D", 150, repeat="weekly"), load("c", "C", 130, priority=1, repeat="weekly")]
    document = yard.document(orders, ONE, FULL)
    assert reasons(solve(document)) == {"d": "priority"}
    run = Run(document)
    for week in range(3):
        run.send("clock.advanced", 7 * week * DAY + 1)
        assert {name.partition("@")[0] for name, reason in reasons(run.plan).items() if reason != "next_period"} == {
            "d"
        }


@every_method
def test_a_higher_priority_pushes_out_work_on_only_the_truck_that_it_needs(yard):
    run = yard.run([later("a"), later("b", "B")], TWO, FULL)
    before = trucks(run)
    run.send("pickup.requested", 10, **later("urgent", "D", priority=5))
    ((pushed, reason),) = reasons(run.plan).items()
    assert (reason, trucks(run)["urgent"], run.changes.vehicles) == ("priority", before[pushed], [before[pushed]])


@every_method
def test_the_lowest_priority_is_the_one_to_give_way(yard):
    run = yard.run([later("a", priority=2), later("b", "B", priority=1)], TWO, FULL)
    run.send("pickup.requested", 10, **later("urgent", "D", priority=5))
    assert reasons(run.plan) == {"b": "priority"}


@every_method
def test_an_equal_priority_pushes_nothing_out(yard):
    run = yard.run([later("b", "B", priority=5)], ONE, FULL)
    run.send("pickup.requested", 10, **later("nearer", "D", priority=5))
    assert (reasons(run.plan), run.changes.vehicles) == ({"nearer": "no_vehicle"}, [])
    run.send("replan.requested", 11, scope="full")
    assert reasons(run.plan) == {"nearer": "no_vehicle"}


@every_method
def test_what_is_on_board_is_not_pushed_out(yard):
    run = yard.run([load("b", "B", by=80)], ONE, FULL)
    run.send("pickup.requested", 10, **load("urgent", "D", by=100, priority=9))
    assert reasons(run.plan) == {"urgent": "no_vehicle"}


@every_method
def test_raising_a_waiting_orders_priority_gets_it_the_truck(yard):
    run = yard.run([later("a", priority=1), later("b", "B")], ONE, FULL)
    run.send("order.changed", 10, order="b", priority=2)
    assert reasons(run.plan) == {"a": "priority"}


@every_method
def test_a_higher_priority_is_not_blamed_for_a_truck_that_could_not_have_served(yard):
    vehicles = {"cold": {"features": ["reefer"]}, "van": {"max_weight": 5}}
    orders = [later(name, needs=["reefer"]) for name in "ab"]
    run = yard.run([*orders, later("light", "D", weight=5, priority=5)], vehicles, FULL)
    assert list(reasons(run.plan).values()) == ["no_vehicle"]


@everywhere
def test_grace_serves_an_order_that_cannot_be_on_time(yard):
    run = yard.run(
        [load("a", by=45), load("c", "C", by=45), load("b", "B", by=45, grace_minutes=0)], None, {"grace_minutes": 60}
    )
    assert (delivery(run.plan.routes, "a").late_minutes, reasons(run.plan)) == (15, {"b": "window", "c": "window"})
    detail = "C closes at Mon 11 Jan 20:45; the earliest start there is Mon 11 Jan 22:00"
    assert why(run)["c"][1] == f"{detail}, which is more than its grace of 1 h 00 min"


@everywhere
def test_grace_is_not_used_to_save_a_truck_or_miles(yard):
    run = yard.run([load("a", by=60), load("b", "B", by=80)], TWO, {"grace_minutes": 600})
    assert (delivered(run, "a"), delivered(run, "b")) == (60, 80)


@everywhere
def test_as_little_grace_is_used_as_can_be(yard):
    vehicles = {"later": {"off": [window(0, 25)], "cost_per_distance": 1}, "sooner": {"cost_per_distance": 2}}
    run = yard.run([load("a", by=55, grace_minutes=600)], vehicles)
    assert (trucks(run), delivery(run.plan.routes, "a").late_minutes) == ({"a": "sooner"}, 5)


@everywhere
def test_an_order_is_late_rather_than_push_another_out(yard):
    run = yard.run([load("a", by=60), load("d", "D", by=160, grace_minutes=30, priority=5)], ONE, FULL)
    assert (run.plan.unassigned, delivery(run.plan.routes, "d").late_minutes) == ([], 10)


@every_method
def test_other_work_moves_so_that_a_new_order_need_not_be_late(yard):
    vehicles = {"cold": {"features": ["reefer"]}, "van": {}}
    run = yard.run([later("a", by=160)], {"cold": vehicles["cold"]}, FULL)
    run.send("vehicle.added", 5, id="van")
    run.send("pickup.requested", 10, **later("d", "D", by=150, needs=["reefer"], grace_minutes=600))
    assert (trucks(run), delivered(run, "d")) == ({"a": "van", "d": "cold"}, 150)


@every_method
def test_a_stop_is_still_late_when_its_route_is_archived(yard):
    run = yard.run([load("a", by=45, grace_minutes=15)])
    run.send("replan.requested", 5, scope="full")
    assert run.plan.violations == []
    run.send("clock.advanced", 8 * DAY)
    assert (run.plan.routes, delivery(run.step.archived, "a").late_minutes) == ([], 15)


@every_method
def test_a_delay_is_a_violation_only_beyond_the_grace(yard):
    run = yard.run([load("a", by=60, grace_minutes=20)], end=at(DAY))
    run.send("vehicle.delayed", 5, vehicle="V1", minutes=20)
    assert (way(run.plan.routes[0]), run.plan.violations) == (["HUB", "A", "HUB"], [])
    run.send("vehicle.delayed", 6, vehicle="V1", minutes=1)
    assert [(each.rule, each.amount) for each in run.plan.violations] == [("delivery_window", 21)]
