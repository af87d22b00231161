"""What a dispatcher is told about hours and equipment."""

import pytest

from solvers import engine
from solvers.dispatch import state
from tests.solvers.hours.highway import METHODS, ONE_WAY, highway, load
from tests.solvers.runs import START, Run, reasons, solve

RUSH = [load("rush", 0, 900, delivery=(None, 1000))]


def why(document):
    (entry,) = solve(document).unassigned
    return entry.reason, entry.detail


@pytest.mark.parametrize(("mode", "method"), METHODS)
def test_a_load_that_rests_make_late_says_so_and_that_a_team_could_make_it(mode, method):
    assert why(highway(RUSH, {}, mode=mode, method=method)) == (
        "hours",
        "it arrives for the delivery Tue 12 Jan 21:00 after a 10-hour rest; the window closes Tue 12 Jan 12:40; "
        "a team could make it",
    )


def test_no_team_is_proposed_in_the_eu():
    reason, detail = why(highway(RUSH, {}, rule="eu"))
    assert (reason, "after an 11-hour rest" in detail, "team" in detail) == ("hours", True, False)


def test_the_hours_are_not_blamed_for_a_window_that_no_truck_could_meet():
    reason, detail = why(highway([load("rush", 0, 900, delivery=(None, 800))], {}))
    assert (reason, "team" in detail) == ("window", False)


def test_a_tired_driver_is_named():
    reason, detail = why(highway([load("out", 0, 100, delivery=(None, 200))], {"clocks": {"drive": 0}}))
    assert (reason, detail.startswith("on V1, "), "rest" in detail) == ("hours", True, True)


@pytest.mark.parametrize(("mode", "method"), METHODS)
def test_a_need_that_no_truck_meets_is_named(mode, method):
    document = highway([load("ice", 0, 60, needs=["reefer"])], {}, mode=mode, method=method)
    assert why(document) == ("needs", "it needs reefer; no vehicle has that")


def test_the_needs_of_an_order_and_its_site_must_meet_in_one_truck():
    trucks = {"features": ["reefer"]}, {"features": ["liftgate"]}
    document = highway([load("ice", 0, 60, needs=["reefer"])], *trucks, site_needs={60: ["liftgate"]})
    assert why(document) == ("needs", "it needs reefer, liftgate; no vehicle has all of these")


def test_the_load_goes_once_a_truck_with_the_feature_is_added():
    run = Run(highway([load("ice", 0, 60, needs=["reefer"])], {}))
    run.send("vehicle.added", 10, id="cold", features=["reefer"])
    assert (reasons(run.plan), [route.vehicle for route in run.plan.routes]) == ({}, ["cold"])


@pytest.mark.parametrize(
    ("miles", "truck", "rule", "warned"),
    [(330, {}, None, False), (335, {}, None, True), (335, {"team": True}, None, False), (335, {}, "eu", False)],
)
def test_over_eleven_hours_of_driving_under_no_rule_is_warned_of(miles, truck, rule, warned):
    plan = solve(highway([load("out", 0, miles)], truck, rule=rule))
    assert [(each.code, each.vehicle, each.route) for each in plan.warnings] == [("no_hours_rule", "V1", "R1")] * warned


def test_a_night_at_the_dock_spares_the_warning():
    assert solve(highway([load("out", 0, 400, pickup=0, delivery=1000)], {}, rule=None)).warnings == []


def hours_left(run, minutes):
    left = engine.hours_left(run.fleet, state.load(run.step.snapshot), int(START.timestamp()) + 60 * minutes)
    return {name: (each.drive, each.shift, each.until_break, each.cycle) for name, each in left.items()}


@pytest.mark.parametrize(
    ("now", "left"),
    [
        (0, (660, 840, 480, 4200)),
        (100, (560, 740, 380, 4100)),
        (495, (180, 345, 0, 3720)),
        (510, (180, 330, 480, 3720)),
        (690, (0, 150, 300, 3540)),
        (1290, (660, 840, 480, 3540)),
        (1980 + 2040, (660, 840, 480, 4200)),
    ],
)
def test_the_hours_left_follow_the_plan(now, left):
    assert hours_left(Run(highway([load("far", 0, 1320)], ONE_WAY)), now) == {"V1": left}


def test_the_hours_left_are_of_each_drivers_own_rule_and_reading():
    trucks = {}, {"hours_of_service": "eu", "clocks": {"drive": 100}}, {"hours_of_service": "us-60-7", "team": True}
    run = Run(highway([], *trucks, rule=None, miles=[60]))
    assert hours_left(run, 0) == {"V2": (100, 780, 270, 3360), "V3": (None, None, None, 7200)}
