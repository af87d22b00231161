"""Hours of service as the day departs from its plan."""

import pytest

from tests.solvers.hours.highway import DAY, METHODS, ONE_WAY, carriers, delivered, highway, load, rests, span
from tests.solvers.runs import Run, reasons, times

BREAK, NIGHT = ("break", 480, 510), ("daily", 690, 1290)


def long_haul(**terms):
    """A break, a night, and a break at 1770; there at 1980."""
    return Run(highway([load("far", 0, 1320, **terms)], ONE_WAY))


def violations(run):
    return [(each.rule, each.order, each.amount, each.cause) for each in run.plan.violations]


def test_a_delay_on_the_road_is_driving_and_calls_for_a_break():
    run = Run(highway([load("out", 0, 450)], ONE_WAY))
    run.send("vehicle.delayed", 100, vehicle="V1", minutes=60)
    assert (rests(run.route("R1")), delivered(run.plan)) == ([BREAK], {"out": 540})


def test_a_short_delay_can_cost_a_night_and_the_window():
    run = Run(highway([load("out", 0, 650, delivery=(None, 800))], ONE_WAY))
    run.send("vehicle.delayed", 600, vehicle="V1", minutes=20)
    assert (rests(run.route("R1")), delivered(run.plan)) == ([BREAK, NIGHT], {"out": 1300})
    assert violations(run) == [("delivery_window", "out", 500, "vehicle.delayed e1")]


def test_a_delay_before_leaving_moves_every_rest():
    run = long_haul()
    run.send("vehicle.delayed", 0, vehicle="V1", minutes=45)
    assert rests(run.route("R1")) == [("break", 525, 555), ("daily", 735, 1335), ("break", 1815, 1845)]


def test_a_long_stay_at_the_dock_uses_up_the_shift():
    run = Run(highway([load("out", 0, 200)], {}))
    run.send("stop.arrived", 200, stop="R1-2")
    run.send("stop.completed", 740, stop="R1-2")
    assert ([(kind, b - a) for kind, a, b in rests(run.route("R1"))], span(run.route("R1"))) == (
        [("daily", 600)],
        (0, 1540),
    )


def test_a_reading_brings_the_rest_forward():
    run = Run(highway([load("out", 0, 400)], ONE_WAY))
    assert run.send("clocks.reported", 100, vehicle="V1", clocks={"drive": 50}).status == "applied"
    assert (rests(run.route("R1")), delivered(run.plan)) == ([("daily", 150, 750)], {"out": 1000})
    assert run.changes.vehicles == ["V1"]


def test_a_reading_with_more_hours_takes_a_rest_away():
    run = Run(highway([load("out", 0, 400, pickup=0)], ONE_WAY | {"clocks": {"drive": 200}}))
    assert delivered(run.plan) == {"out": 1000}
    run.send("clocks.reported", 100, vehicle="V1", clocks={"drive": 300})
    assert (rests(run.route("R1")), delivered(run.plan)) == ([], {"out": 400})


def test_a_reading_that_agrees_with_the_plan_changes_nothing():
    run = long_haul()
    run.send("clocks.reported", 100, vehicle="V1", clocks={"drive": 560, "shift": 740, "break": 380, "cycle": 4100})
    assert (rests(run.route("R1")), run.changes.routes) == ([BREAK, NIGHT, ("break", 1770, 1800)], [])


def test_an_older_reading_is_ignored():
    run = Run(highway([load("out", 0, 400)], ONE_WAY))
    run.send("clocks.reported", 100, vehicle="V1", clocks={"drive": 50})
    assert run.send("clocks.reported", 90, vehicle="V1", clocks={"drive": 500}).status == "ignored"
    assert rests(run.route("R1")) == [("daily", 150, 750)]


def test_a_reading_of_more_than_the_law_allows_is_rejected():
    assert long_haul().send("clocks.reported", 100, vehicle="V1", clocks={"drive": 700}).status == "rejected"


@pytest.mark.parametrize("now", [490, 700, 1289, 1400])
def test_the_passing_of_time_moves_no_rest(now):
    run = long_haul()
    run.send("clock.advanced", now)
    assert (rests(run.route("R1")), run.changes.routes) == ([BREAK, NIGHT, ("break", 1770, 1800)], [])


def test_rests_already_taken_stay_where_they_were():
    run = long_haul()
    run.send("clocks.reported", 1400, vehicle="V1", clocks={"break": 100})
    assert rests(run.route("R1")) == [BREAK, NIGHT, ("break", 1500, 1530)]


def test_a_reading_during_the_night_does_not_start_it_again():
    run = long_haul()
    run.send("clocks.reported", 1000, vehicle="V1", clocks={"drive": 0, "shift": 0, "cycle": 3540})
    assert (rests(run.route("R1"))[:2], delivered(run.plan)) == ([BREAK, NIGHT], {"far": 1980})


def test_an_arrival_during_a_planned_rest_is_taken_as_it_is_reported():
    run = Run(highway([load("out", 0, 500, pickup=0)], ONE_WAY))
    assert rests(run.route("R1")) == [BREAK]
    run.send("stop.arrived", 490, stop="R1-2")
    assert (times(run.route("R1"), "arrive"), delivered(run.plan)) == ([0, 490], {"out": 490})
    assert all(ends <= 490 for _, _, ends in rests(run.route("R1")))


@pytest.mark.parametrize(("mode", "method"), METHODS)
def test_a_driver_who_can_no_longer_make_a_load_hands_it_to_one_who_can(mode, method):
    run = Run(highway([load("out", 0, 200, (100, 150), (None, 400))], {}, {}, mode=mode, method=method))
    tired = carriers(run.plan)["out"]
    run.send("clocks.reported", 50, vehicle=tired, clocks={"drive": 60})
    assert ({tired, carriers(run.plan)["out"]}, delivered(run.plan)) == ({"V1", "V2"}, {"out": 300})
    assert violations(run) == []


def test_a_load_on_board_is_late_with_the_reading_as_its_cause():
    run = Run(highway([load("out", 0, 200, delivery=(None, 400))], {}, {}))
    run.send("clocks.reported", 50, vehicle=carriers(run.plan)["out"], clocks={"drive": 60})
    assert violations(run) == [("delivery_window", "out", 400, "clocks.reported e1")]


def test_a_load_that_nobody_else_can_take_is_late_with_the_reading_as_its_cause():
    run = Run(highway([load("out", 0, 200, (100, 150), (None, 400))], {}))
    run.send("clocks.reported", 50, vehicle="V1", clocks={"drive": 60})
    assert ({cause for *_, cause in violations(run)}, reasons(run.plan)) == ({"clocks.reported e1"}, {})


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload", "local"])
def test_a_rescue_goes_to_the_truck_that_has_the_hours(mode):
    trucks = {}, {"clocks": {"drive": 30}}, {}
    run = Run(highway([load("out", 0, 200, 0, (None, 500))], *trucks, miles=[100], mode=mode))
    broken = carriers(run.plan)["out"]
    run.send("vehicle.broke_down", 100, vehicle=broken, site="100")
    assert ({broken, carriers(run.plan)["out"]}, delivered(run.plan)) == ({"V1", "V3"}, {"out": 300})


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload", "local"])
def test_the_clocks_carry_across_the_close_of_a_period(mode):
    # Home at 1430 with eleven hours driven, ten minutes before the period closes.
    run = Run(highway([load("first", 0, 330, pickup=740)], {}, rules={"period_minutes": DAY}, mode=mode))
    run.send("clock.advanced", DAY + 1)
    assert ([route.id for route in run.step.archived], run.plan.routes) == (["R1"], [])
    run.send("job.requested", DAY + 2, **load("second", 0, 330, pickup=(DAY, DAY + 700)))
    assert delivered(run.plan) == {"second": 1430 + 600 + 330}


def test_a_reading_carries_across_the_close_of_a_period():
    run = Run(highway([], {}, miles=[100], mode="linehaul"))
    run.send("clocks.reported", 3 * DAY - 40, vehicle="V1", clocks={"cycle": 0})
    run.send("job.requested", 3 * DAY + 10, **load("out", 0, 100))
    assert delivered(run.plan) == {"out": 3 * DAY - 40 + 2040 + 100}


def test_a_late_reading_that_moves_no_stop_is_the_cause_of_what_it_shows():
    run = Run(highway([load("out", 0, 100, pickup=0)], {}))
    run.send("clock.advanced", 210)
    assert run.send("clocks.reported", 150, vehicle="V1", clocks={"drive": 20}).status == "applied"
    assert [(v.rule, v.amount, v.cause) for v in run.plan.violations] == [
        ("hours_of_service", 30, "clocks.reported e2")
    ]
