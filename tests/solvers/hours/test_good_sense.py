"""Plans that would be legal either way, and that a dispatcher would want only one way."""

import pytest

from tests.solvers.hours.highway import DAY, METHODS, ONE_WAY, carriers, delivered, highway, load, rests, span
from tests.solvers.runs import Run, at, minute, solve

MODES = ["linehaul", "dedicated", "truckload", "local"]


def test_an_arrival_during_the_planned_night_invents_no_rest():
    run = Run(highway([load("out", 0, 700, pickup=0)], {}))
    run.send("stop.arrived", 730, stop="R1-2")  # 700 miles and the break, at the planned speed
    assert rests(run.route("R1"))[:2] == [("break", 480, 510), ("daily", 730, 1330)]
    assert [(each.rule, each.amount) for each in run.plan.violations] == [("hours_of_service", 40)]


@pytest.mark.parametrize("mode", MODES)
def test_a_rescue_without_a_window_goes_to_the_truck_that_has_the_hours(mode):
    run = Run(highway([load("out", 0, 200, 0)], {}, {"clocks": {"drive": 30}}, {}, miles=[100], mode=mode))
    run.send("vehicle.broke_down", 100, vehicle=carriers(run.plan)["out"], site="100")
    assert delivered(run.plan) == {"out": 300}


@pytest.mark.parametrize(("mode", "method"), METHODS)
def test_a_load_does_not_wait_for_a_restart_while_a_fresh_driver_is_idle(mode, method):
    plan = solve(highway([load("out", 0, 100)], {"clocks": {"cycle": 30}}, {}, mode=mode, method=method))
    assert delivered(plan) == {"out": 100}


@pytest.mark.parametrize("method", ["best", "classic"])
def test_the_longest_wait_gives_way_in_dedicated(method):
    orders, rules = [load("out", 0, 50, pickup=0, delivery=400)], {"max_wait_minutes": 60}
    assert delivered(solve(highway(orders, {}, rule=None, rules=rules, mode="dedicated", method=method))) == {
        "out": 400
    }


@pytest.mark.parametrize("mode", ["truckload", "local"])
def test_classic_keeps_the_only_reefer_for_the_load_that_needs_it(mode):
    orders = [load("dry", 0, 100, 0, 100), load("ice", 0, -60, 0, 60, needs=["reefer"])]
    plan = solve(highway(orders, {"features": ["reefer"]}, {}, mode=mode, method="classic"))
    assert carriers(plan) == {"dry": "V2", "ice": "V1"}


def test_classic_truckload_serves_six_of_seven_eu_days():
    days = [load(f"day-{day}", 0, 60, day * DAY, (None, day * DAY + 90)) for day in range(6)]
    document = highway(
        [*days, load("last", 0, 60, 6 * DAY)], {}, rule="eu", service=30, end=at(12 * DAY), method="classic"
    )
    assert len(delivered(solve(document))) == 6


def test_a_driver_who_checks_in_after_the_night_has_slept_through_it():
    run = Run(highway([load("out", 0, 600, pickup=0, delivery=(1400, 1600))], {}))
    run.send("stop.arrived", 1400, stop="R1-2")
    assert rests(run.route("R1"))[:2] == [("break", 480, 510), ("daily", 630, 1400)]
    assert (run.plan.violations, delivered(run.plan)) == ([], {"out": 1400})


def test_a_truck_goes_home_rather_than_stand_for_a_week():
    plan = solve(highway([load("out", 0, 300, pickup=0), load("back", 300, 0, pickup=7 * DAY)], {}))
    assert [span(route) for route in plan.routes] == [(0, 630), (7 * DAY - 330, 7 * DAY + 300)]


def test_a_driver_out_of_hours_gives_up_the_load_that_he_is_heading_for():
    run = Run(highway([load("far", 300, 400, pickup=(300, 400))], {}, {}))
    run.send("clocks.reported", 20, vehicle="V1", clocks={"cycle": 200})
    assert (carriers(run.plan), run.plan.violations) == ({"far": "V2"}, [])


def test_a_driver_who_checks_in_early_at_home_loads_at_once():
    run = Run(highway([load("out", 0, 100, delivery=(400, 500))], {}))
    run.send("stop.arrived", 60, stop="R1-1")
    assert minute(run.route("R1").stops[0].start) == 60


def test_a_driver_who_must_wait_anyway_does_not_load_at_the_last_minute():
    (route,) = solve(highway([load("out", 0, 300, pickup=(0, 600), delivery=(2000, 2100))], {})).routes
    assert (span(route)[0], rests(route)) == (0, [("daily", 300, 2000)])


def test_a_sleeping_driver_is_not_woken_for_a_few_minutes():
    run = Run(highway([load("far", 0, 900, pickup=0)], ONE_WAY))
    run.send("clocks.reported", 750, vehicle="V1", clocks={"drive": 15, "shift": 40})
    assert rests(run.route("R1")) == [("daily", 480, 1080)]
