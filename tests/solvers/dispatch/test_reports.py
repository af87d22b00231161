from datetime import timedelta

import pytest

from schemas.parsing import parse_fleet
from solvers import engine
from tests.solvers.runs import REPEATABLE, START, Run, fleet_document, loaded, times, window

VIA = [{"id": "near", "to": "A", "delivery_window": window(None, 100)}, {"id": "far", "to": "C"}]


def states(route):
    return [stop.state for stop in route.stops]


@pytest.mark.parametrize(
    ("now", "freeze", "expected"),
    [
        (0, 0, ["planned"] * 4),
        (30, 0, ["done", "locked", "planned", "planned"]),
        (30, 100, ["done", "locked", "locked", "planned"]),
        (241, 0, ["done"] * 4),
    ],
)
def test_the_clock_makes_stops_done_and_locked(now, freeze, expected):
    run = Run(fleet_document(VIA, rules={"freeze_minutes": freeze}))
    run.send("clock.advanced", now)
    assert (states(run.route("R1")), run.changes.vehicles) == (expected, [])
    fleet = parse_fleet(fleet_document(VIA, rules={"freeze_minutes": freeze}, clock="wall"))
    plan = engine.first_plan(fleet, START - timedelta(days=1), REPEATABLE).plan
    assert states(engine.plan_as_of(plan, fleet, START + timedelta(minutes=now)).routes[0]) == expected


def test_only_a_report_makes_a_stop_done_when_progress_is_reported():
    run = Run(fleet_document(VIA, progress="reported"))
    run.send("clock.advanced", 70)
    assert "done" not in states(run.route("R1"))
    assert [warning.code for warning in run.plan.warnings] == ["report_overdue"]
    run.send("stop.completed", 75, stop="R1-2")
    assert (states(run.route("R1")), run.plan.warnings) == (["done", "done", "locked", "planned"], [])


def test_a_late_arrival_corrects_what_the_clock_had_assumed():
    run = Run(fleet_document(VIA))
    run.send("stop.arrived", 130, stop="R1-2")
    assert times(run.route("R1")) == [0, 130, 190, 310]
    (late,) = run.plan.violations
    assert (late.route, late.rule, late.order, late.amount, late.cause) == (
        "R1",
        "delivery_window",
        "near",
        30,
        "stop.arrived e1",
    )


def test_reports_give_the_same_times_in_any_order():
    reports = [
        ("stop.completed", 5, "R1-1"),
        ("stop.arrived", 70, "R1-2"),
        ("stop.completed", 80, "R1-2"),
        ("stop.arrived", 135, "R1-3"),
    ]
    for ordered in reports, reports[::-1]:
        run = Run(fleet_document(VIA, progress="reported"))
        assert {run.send(kind, minutes, stop=stop).status for kind, minutes, stop in ordered} == {"applied"}
        assert (times(run.route("R1"), "arrive")[1:], times(run.route("R1"))) == ([70, 135, 255], [5, 80, 135, 255])


def test_a_repeated_report_is_ignored_and_a_contradiction_rejected():
    run = Run(fleet_document(VIA))
    run.send("stop.completed", 80, stop="R1-2")
    assert run.send("stop.completed", 85, stop="R1-2").status == "ignored"
    outcome = run.send("stop.arrived", 70, stop="R1-3")
    assert (outcome.status, run.changes.vehicles) == ("rejected", [])
    assert outcome.reason == "Mon 11 Jan 21:10 is before Mon 11 Jan 21:20, which was reported for an earlier step"


def test_a_driver_reports_only_on_the_own_vehicle():
    run = Run(fleet_document(VIA))
    assert run.send("stop.completed", 5, only_vehicle="V2", stop="R1-1").status == "rejected"
    assert run.send("stop.completed", 5, only_vehicle="V1", stop="R1-1").status == "applied"


def test_lateness_that_a_delay_forces_is_shown():
    run = Run(fleet_document(VIA))
    run.send("vehicle.delayed", 30, vehicle="V1", minutes=55)
    assert times(run.route("R1")) == [0, 115, 175, 295]
    assert [(late.order, late.amount, late.cause) for late in run.plan.violations] == [
        ("near", 15, "vehicle.delayed e1")
    ]
    assert [(change.kind, change.detail) for change in run.changes.routes] == [("retimed", "home 55 min later")]


def test_a_delayed_vehicles_next_route_goes_to_one_that_is_on_time():
    second = {"id": "second", "to": "B", "quantity": 2, "pickup_window": window(130, 140)}
    run = Run(fleet_document([{"id": "first", "to": "A", "delivery_window": window(0, 60)}, second], vehicles=2))
    assert run.route("R2").vehicle == "V1"
    run.send("vehicle.delayed", 70, vehicle="V1", minutes=60)
    assert (run.route("R2").vehicle, loaded(run.route("R2")), run.plan.violations) == ("V2", {"second": 2}, [])
