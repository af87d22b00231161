from datetime import timedelta

import pytest

from schemas.events import LoggedEvent
from schemas.parsing import parse_event, parse_fleet
from solvers import engine
from tests.solvers.runs import REPEATABLE, START, Run, fleet_document, reasons, times, way, window

METHODS = ["classic", "best"]
OUT, BACK = [{"id": "out", "to": "C"}], {"id": "back", "from": "A"}


def fleet(**fields):
    return fleet_document(OUT, mode="truckload", **fields)


@pytest.mark.parametrize("method", METHODS)
def test_without_periods_a_new_load_joins_an_empty_leg_at_once(method):
    run = Run(fleet(method=method))
    run.send("pickup.requested", 30, **BACK)
    assert [way(route) for route in run.plan.routes] == [["HUB", "C", "A", "HUB"]]


@pytest.mark.parametrize("method", METHODS)
def test_a_load_waits_for_its_period_and_then_improves_an_in_process_route(method):
    run = Run(fleet(method=method, rules={"period_minutes": 100}))
    run.send("pickup.requested", 30, **BACK)
    assert (reasons(run.plan), run.changes.routes) == ({"back": "next_period"}, [])
    run.send("clock.advanced", 100)
    assert [way(route) for route in run.plan.routes] == [["HUB", "C", "A", "HUB"]]


def test_a_load_that_cannot_wait_for_the_period_is_planned_at_once():
    run = Run(fleet(rules={"period_minutes": 500}))
    run.send("pickup.requested", 30, **BACK, pickup_window=window(0, 200))
    assert run.plan.unassigned == []


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("variation", "leaves", "tour"), [(0, 120, "HUB C HUB"), (40, 151, "HUB C A HUB")])
def test_the_variation_holds_a_truck_before_an_empty_leg_near_the_periods_end(method, variation, leaves, tour):
    run = Run(fleet(method=method, rules={"period_minutes": 150, "variation_minutes": variation}))
    run.send("pickup.requested", 30, **BACK)
    run.send("clock.advanced", 150)
    assert (times(run.route("R1"))[1], way(run.route("R1"))) == (leaves, tour.split())


def test_a_reported_position_keeps_open_a_leg_that_the_estimate_had_begun():
    run = Run(fleet(rules={"period_minutes": 150}))
    run.send("pickup.requested", 30, **BACK)
    run.send("stop.completed", 60, stop="R1-1")
    run.send("clock.advanced", 150)
    assert way(run.route("R1")) == ["HUB", "C", "A", "HUB"]


def test_an_unrouted_load_is_carried_on_until_a_tour_passes():
    run = Run(fleet_document([BACK], mode="truckload", method="classic", rules={"period_minutes": 100}))
    run.send("job.requested", 130, **OUT[0])
    assert reasons(run.plan) == {"back": "no_tour", "out": "next_period"}
    run.send("clock.advanced", 200)
    assert run.plan.unassigned == []


def test_periods_turn_by_themselves_on_the_wall_clock():
    wall = parse_fleet(fleet(clock="wall", rules={"period_minutes": 100}))
    event = LoggedEvent(1, parse_event({"id": "e1", "type": "pickup.requested", "data": BACK}, wall.zone))
    step = engine.first_plan(wall, START, REPEATABLE)
    step = engine.advance(wall, step.snapshot, [event], START + timedelta(minutes=30), REPEATABLE)
    assert (reasons(step.plan), step.wake_at) == ({"back": "next_period"}, START + timedelta(minutes=100))
    assert (
        engine.advance(wall, step.snapshot, [], step.wake_at + timedelta(seconds=1), REPEATABLE).plan.unassigned == []
    )


@pytest.mark.parametrize("method", METHODS)
def test_an_offer_rides_on_an_empty_leg_and_a_breakdowns_load_is_fetched(method):
    run = Run(fleet(method=method))
    run.send("backhaul.offered", 10, **BACK, revenue=100)
    assert run.plan.offers[0].routes == ["R1"]
    run.send("vehicle.broke_down", 70, vehicle="V1", site="A")
    assert (run.plan.unassigned, {route.vehicle for route in run.carriers("back")} & {"V1"}) == ([], set())


@pytest.mark.parametrize("method", METHODS)
def test_a_truck_of_another_home_fetches_a_breakdowns_load(method):
    run = Run(fleet(method=method) | {"vehicles": [{"id": "V1"}, {"id": "V2", "home": "B"}]})
    run.send("vehicle.broke_down", 70, vehicle="V1", site="A")
    assert way(run.plan.routes[-1]) == ["B", "A", "C", "B"]
