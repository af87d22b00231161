"""The days of calls that the benchmarks play: valid, seeded, and fair to the planner."""

import pytest

from benchmarks.busy_days import EARLY_TRUCKS, Driver, busy_day
from benchmarks.call_days import day
from benchmarks.problems import MODES, at
from schemas.parsing import parse_event, parse_fleet
from solvers import engine
from solvers.options import Options

QUICKLY = Options(iterations=20)


@pytest.mark.parametrize("mode", MODES)
def test_a_day_is_seeded_and_nothing_is_ready_before_its_call(mode):
    today = day(mode, 1)
    assert today == day(mode, 1) != day(mode, 2)
    assert 25 <= len(today.calls) <= 35
    assert len(today.fleet["orders"]) / len(today.in_hindsight()["orders"]) == pytest.approx(0.4, abs=0.02)
    assert all(call.order["pickup_window"][0] >= at(call.minutes) for call in today.calls)


@pytest.mark.parametrize("mode", MODES)
def test_a_truck_that_sets_off_at_the_call_can_serve_it(mode):
    today = day(mode, 0)
    for call in today.calls:
        alone = parse_fleet(today.fleet | {"start": at(call.minutes), "orders": [call.order]})
        assert not engine.solve(alone, QUICKLY).unassigned


@pytest.mark.parametrize("mode", MODES)
def test_the_early_trucks_reports_apply(mode):
    busy = busy_day(mode, 0, 20)
    fleet = parse_fleet(busy.fleet)
    drivers = [Driver(route) for route in engine.solve(fleet, QUICKLY).routes]
    assert (len(busy.orders), len(drivers)) == (20, EARLY_TRUCKS)
    reports = ({"id": f"r{now}", "time": at(now), **drivers[0].report(now)} for now in range(1, 240, 12))
    for step in engine.replay(fleet, [parse_event(report, fleet.zone) for report in reports], QUICKLY):
        assert not step.warnings
        assert all(outcome.status == "applied" for outcome in step.outcomes.values())
