"""What a truck has, where it stands, and how it may be used."""

import pytest

from tests.solvers.hours.highway import DAY, METHODS, ONE_WAY, carriers, delivered, highway, load, span
from tests.solvers.runs import Run, at, fleet_document, reasons, solve, way

REEFER = {"features": ["reefer"]}
every_method = pytest.mark.parametrize(("mode", "method"), METHODS)


@every_method
def test_an_order_goes_on_the_truck_that_has_all_it_needs(mode, method):
    orders, both = [load("ice", 0, 60, needs=["reefer", "liftgate"])], {"features": ["liftgate", "reefer"]}
    assert carriers(solve(highway(orders, {}, REEFER, both, mode=mode, method=method))) == {"ice": "V3"}


@every_method
@pytest.mark.parametrize("mile", [0, 60])
def test_a_site_is_served_by_a_truck_that_has_what_it_needs(mode, method, mile):
    document = highway([load("out", 0, 60)], {}, REEFER, site_needs={mile: ["reefer"]}, mode=mode, method=method)
    assert carriers(solve(document)) == {"out": "V2"}


def test_a_truck_may_be_based_at_a_site_whose_needs_it_lacks():
    assert carriers(solve(highway([load("away", 30, 60)], {}, site_needs={0: ["reefer"]}))) == {"away": "V1"}


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload", "local"])
def test_the_only_reefer_is_kept_for_the_load_that_needs_it(mode):
    orders = [load("dry", 0, 100, 0, 100), load("ice", 0, -60, 0, 60, needs=["reefer"])]
    assert carriers(solve(highway(orders, REEFER, {}, mode=mode))) == {"dry": "V2", "ice": "V1"}


@every_method
def test_a_first_route_begins_where_the_truck_stands(mode, method):
    plan = solve(highway([load("out", 0, 60)], {"at": "-40"}, miles=[-40], mode=mode, method=method))
    assert (way(plan.routes[0])[0], way(plan.routes[-1])[-1]) == ("-40", "0")
    assert (delivered(plan), plan.summary.distance) == ({"out": 100}, 160)


def test_the_truck_that_stands_by_the_load_takes_it():
    plan = solve(highway([load("in", 200, 0)], {}, {"at": "200"}))
    assert [(route.vehicle, way(route)) for route in plan.routes] == [("V2", ["200", "0"])]


@pytest.mark.parametrize(("mode", "method"), [each for each in METHODS if each[0] != "linehaul"])
def test_a_truck_that_does_not_return_ends_at_its_last_unloading(mode, method):
    plan = solve(highway([load("out", 0, 60)], ONE_WAY, mode=mode, method=method))
    assert [way(route) for route in plan.routes] == [["0", "60"]]


@pytest.mark.parametrize("later", [100, 9 * DAY])
def test_its_next_route_begins_there_even_in_a_later_period(later):
    run = Run(highway([load("out", 0, 60)], ONE_WAY, miles=[100, 150]))
    run.send("job.requested", later, **load("on", 100, 150))
    (route,) = run.carriers("on")
    assert (way(route), span(route)) == (["60", "100", "150"], (later, later + 90))


@every_method
@pytest.mark.parametrize(("of_fleet", "of_truck", "routes"), [(1, None, 1), (2, None, 2), (1, 3, 3), (3, 1, 1)])
def test_a_truck_runs_no_more_than_max_routes(mode, method, of_fleet, of_truck, routes):
    orders = [load(f"full-{number}", 0, 50, weight=10) for number in range(3)]
    rules = {"max_routes": of_fleet, "max_weight": 10, "max_route_distance": 100}
    plan = solve(highway(orders, {"max_routes": of_truck}, rules=rules, mode=mode, method=method, end=at(DAY)))
    assert (len(plan.routes), len(plan.unassigned)) == (routes, 3 - routes)


MORNING_AND_EVENING = [load("first", 0, 50, delivery=50), load("second", 0, 60, pickup=(0, 600), delivery=400)]


@pytest.mark.parametrize("method", ["best", "classic"])
@pytest.mark.parametrize(("most", "routes"), [(340, 1), (335, 2)])
def test_a_second_truck_goes_out_rather_than_one_standing_idle_too_long(method, most, routes):
    rules = {"max_wait_minutes": most}
    plan = solve(highway(MORNING_AND_EVENING, {}, {}, rule=None, rules=rules, mode="local", method=method))
    assert (len(plan.routes), delivered(plan)) == (routes, {"first": 50, "second": 400})


@pytest.mark.parametrize(("mode", "method"), [each for each in METHODS if each[0] != "dedicated"])
def test_the_longest_wait_gives_way_when_the_work_cannot_be_served_otherwise(mode, method):
    orders, rules = [load("out", 0, 50, pickup=0, delivery=400)], {"max_wait_minutes": 60}
    plan = solve(highway(orders, {}, rule=None, rules=rules, mode=mode, method=method))
    assert (delivered(plan), plan.violations) == ({"out": 400}, [])


def test_a_daily_rest_is_not_standing_idle():
    orders = [load("first", 0, 50, delivery=50), load("second", 0, 60, delivery=700)]
    plan = solve(highway(orders, {}, {}, rules={"max_wait_minutes": 60}, mode="local"))
    assert [way(route) for route in plan.routes] == [["0", "50", "60", "0"]]


@pytest.mark.parametrize(("mode", "method"), [each for each in METHODS if each[0] in ("local", "linehaul")])
@pytest.mark.parametrize(("legs", "distance"), [(3, 240), (2, 360)])
def test_a_limit_on_legs_splits_a_route(mode, method, legs, distance):
    orders = [{"id": "near", "to": "A"}, {"id": "far", "to": "C"}]
    plan = solve(fleet_document(orders, rules={"max_route_legs": legs}, mode=mode, method=method))
    assert (reasons(plan), plan.summary.distance) == ({}, distance)
