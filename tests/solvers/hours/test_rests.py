"""Where a plan puts a driver's rests."""

from collections import Counter

import pytest

from tests.solvers.dedicated.weeks import WEEK_HOURS, departures, hours, job, week
from tests.solvers.hours.highway import (
    DAY,
    METHODS,
    MIDNIGHT,
    ONE_WAY,
    carriers,
    delivered,
    driven,
    highway,
    load,
    rests,
    span,
)
from tests.solvers.runs import Run, at, solve, times

US = {"hours_of_service": "us-70-8"}


def only_route(*arguments, **fields):
    plan = solve(highway(*arguments, **fields))
    assert (plan.unassigned, plan.violations) == ([], [])
    (route,) = plan.routes
    return route


@pytest.mark.parametrize(
    ("rule", "miles", "expected", "arrives"),
    [
        ("us-70-8", 480, [], 480),
        ("us-70-8", 660, [("break", 480, 510)], 690),
        ("us-70-8", 1320, [("break", 480, 510), ("daily", 690, 1290), ("break", 1770, 1800)], 1980),
        ("us-60-7", 1320, [("break", 480, 510), ("daily", 690, 1290), ("break", 1770, 1800)], 1980),
        ("eu", 270, [], 270),
        ("eu", 540, [("break", 270, 315)], 585),
        ("eu", 1080, [("break", 270, 315), ("daily", 585, 1245), ("break", 1515, 1560)], 1830),
        (None, 1320, [], 1320),
    ],
)
def test_a_driver_rests_when_his_hours_are_out(rule, miles, expected, arrives):
    route = only_route([load("far", 0, miles)], ONE_WAY, rule=rule)
    assert (rests(route), span(route)) == (expected, (0, arrives))


def test_two_short_days_need_no_break():
    assert rests(only_route([load("far", 0, 960)], ONE_WAY)) == [("daily", 480, 1080)]


def test_a_rest_on_the_road_says_where_it_is():
    route = only_route([load("far", 0, 1320)], ONE_WAY)
    assert [(rest.x, rest.site) for rest in route.rests] == [(480, None), (660, None), (1140, None)]


@pytest.mark.parametrize(("rule", "days"), [("us-70-8", 7), ("us-60-7", 6)])
def test_a_restart_takes_the_place_of_a_daily_rest(rule, days):
    route = only_route([load("far", 0, 660 * days)], ONE_WAY, rule=rule)
    assert Counter(rest.kind for rest in route.rests) == {"break": days, "daily": days - 2, "weekly": 1}
    assert span(route) == (0, 690 * days + 600 * (days - 2) + 2040)


def test_a_vehicles_own_rule_replaces_the_fleets():
    assert rests(only_route([load("far", 0, 400)], ONE_WAY | {"hours_of_service": "eu"})) == [("break", 270, 315)]


def test_loading_counts_as_the_us_break():
    route = only_route([load("out", 0, 300)], {}, service=30)
    assert (rests(route), times(route)) == ([], [30, 360, 660])


def test_loading_is_no_break_in_the_eu():
    route = only_route([load("out", 0, 200)], {}, service=45, rule="eu")
    assert (rests(route), times(route)) == ([("break", 360, 405)], [45, 290, 535])


def test_a_quarter_hours_wait_is_the_first_part_of_an_eu_break():
    route = only_route([load("out", 0, 200, pickup=0, delivery=215)], {}, rule="eu")
    assert (rests(route), span(route)) == ([("break", 200, 215), ("break", 285, 315)], (0, 445))


def test_a_wait_at_the_dock_doubles_as_the_daily_rest():
    route = only_route([load("out", 0, 600, pickup=0, delivery=1300)], {})
    assert rests(route) == [("break", 480, 510), ("daily", 630, 1300), ("break", 1780, 1810)]
    assert (route.rests[1].site, span(route)) == ("600", (0, 1930))


def test_an_early_rest_meets_a_window_that_driving_on_would_miss():
    # Leaving mile 60 at 500, the shift would end at 840 with 160 miles to go, which would take until 1600.
    orders = [load("near", 0, 60, 0, (500, 700)), load("on", 60, 560, (500, 700), (None, 1200))]
    plan = solve(highway(orders, ONE_WAY))
    assert (delivered(plan)["on"], sum(driven(route, 60, 660) for route in plan.routes)) == (1190, 0)


def test_a_longer_rest_keeps_the_shift_from_running_out_in_a_wait():
    # After ten hours' rest he would wait 470 minutes at mile 700, and his shift would end at 2130.
    orders = [load("first", 0, 700, 0, 1800), load("second", 700, 1300, 1800, (None, 2430))]
    plan = solve(highway(orders, ONE_WAY))
    assert (delivered(plan), rests(plan.routes[0])[1]) == ({"first": 1800, "second": 2430}, ("daily", 690, 1760))


def test_no_driving_after_fourteen_hours_but_unloading_is_allowed():
    route = only_route([load("out", 0, 100)], {}, service=400)
    assert times(route, "start")[1] == 500
    assert (rests(route), span(route)) == ([("daily", 900, 1500)], (0, 1600))


def test_in_the_eu_even_unloading_waits_for_the_next_shift():
    route = only_route([load("out", 0, 100, pickup=0)], ONE_WAY, service=400, rule="eu")
    assert ([(kind, ends - begins) for kind, begins, ends in rests(route)], span(route)) == (
        [("daily", 660)],
        (0, 1560),
    )


@pytest.mark.parametrize(
    ("clock", "rest"),
    [
        ("break", ("break", 100, 130)),
        ("drive", ("daily", 100, 700)),
        ("shift", ("daily", 100, 700)),
        ("cycle", ("weekly", 100, 2140)),
    ],
)
def test_each_clock_at_the_start_calls_for_its_own_rest(clock, rest):
    assert rests(only_route([load("out", 0, 300, pickup=0)], ONE_WAY | {"clocks": {clock: 100}})) == [rest]


@pytest.mark.parametrize(("rule", "leaves"), [("us-70-8", 2040), ("us-60-7", 2040), ("eu", 2700)])
def test_a_driver_whose_cycle_is_used_up_restarts_at_home(rule, leaves):
    route = only_route([load("out", 0, 100)], {"clocks": {"cycle": 0}}, rule=rule)
    assert (rests(route), span(route)) == ([], (leaves, leaves + 200))


def test_the_driver_who_has_the_hours_gets_the_load():
    plan = solve(highway([load("out", 0, 300, delivery=(None, 400))], {"clocks": {"drive": 200}}, {}))
    assert carriers(plan) == {"out": "V2"}


def test_hours_come_back_at_midnight_before_a_restart_would_end():
    # Ten hours a day from Tuesday to Sunday. A restart from Sunday 16:30 would end on Tuesday at 02:30.
    days = [load(f"day-{day}", 0, 300, 600 + day * DAY, 900 + day * DAY) for day in range(6)]
    run, tuesday = Run(highway(days, {}, rule="us-60-7", miles=[60], end=at(10 * DAY))), MIDNIGHT + 7 * DAY
    run.send("job.requested", tuesday - 600, **load("extra", 0, 60, delivery=(None, tuesday + 90)))
    assert delivered(run.plan)["extra"] == tuesday + 60


@pytest.mark.parametrize(("rule", "served"), [("us-70-8", 8), ("eu", 7)])
def test_an_eu_driver_needs_a_weekly_rest_within_six_days_however_little_he_drives(rule, served):
    days = [load(f"day-{day}", 0, 60, day * DAY, day * DAY + 60) for day in range(8)]
    assert len(delivered(solve(highway(days, {}, rule=rule, end=at(9 * DAY))))) == served


def test_an_eu_driver_drives_56_hours_in_a_week_and_90_in_two():
    route = only_route([load("far", 0, 6000)], ONE_WAY, rule="eu")
    mondays = [MIDNIGHT + (7 * number - 1) * DAY for number in range(3)]
    first, second = driven(route, *mondays[:2]), driven(route, *mondays[1:])
    assert max(first, second) <= 56 * 60
    assert first + second == 90 * 60


@pytest.mark.parametrize(
    ("rule", "miles", "expected"),
    [
        ("us-70-8", 8400, []),
        ("us-70-8", 9000, [("weekly", 8400, 10440)]),
        ("us-60-7", 9000, [("weekly", 7200, 9240)]),
    ],
)
def test_only_twice_the_cycle_stops_a_team(rule, miles, expected):
    assert rests(only_route([load("far", 0, miles)], ONE_WAY | {"team": True}, rule=rule)) == expected


def test_the_team_gets_the_load_that_one_driver_cannot_make():
    plan = solve(highway([load("rush", 0, 1000, delivery=(None, 1100))], {}, {"team": True}))
    assert (carriers(plan), delivered(plan)) == ({"rush": "V2"}, {"rush": 1000})


def test_the_hours_run_on_from_one_route_to_the_next():
    orders = [load("first", 0, 300, pickup=0), load("second", 0, 200)]
    plan = solve(highway(orders, {}, rules={"max_route_distance": 600}))
    assert delivered(plan) == {"first": 300, "second": 630 + 600 + 200}


@pytest.mark.parametrize(("rule", "back"), [("us-70-8", 800 + 600), ("eu", 800 + 45 + 660)])
@pytest.mark.parametrize(("mode", "method"), METHODS)
def test_every_method_plans_the_rests(mode, method, rule, back):
    assert span(only_route([load("out", 0, 400)], {}, rule=rule, mode=mode, method=method)) == (0, back)


@pytest.mark.parametrize(("rule", "trucks"), [(None, 1), ("us-70-8", 2)])
@pytest.mark.parametrize(("mode", "method"), METHODS)
def test_no_method_gives_one_driver_two_loads_that_only_a_sleepless_one_could_make(mode, method, rule, trucks):
    orders = [load("east", 0, 300, 0, (None, 300)), load("west", 0, -300, delivery=(None, 1000))]
    plan = solve(highway(orders, *[{}] * trucks, rule=rule, mode=mode, method=method, rules={"max_routes": 2}))
    assert (plan.unassigned, plan.violations, plan.summary.vehicles) == ([], [], trucks)


def across_the_weeks_end(weekly=True):
    """The late job is home three and a half hours before the week ends, with one hour of driving left."""
    return [job("early", 10, 0, weekly=weekly, delivery_window=hours(0, 5)), job("late", 10, 154, weekly=weekly)]


@pytest.mark.parametrize("method", ["best", "classic"])
@pytest.mark.parametrize(("weekly", "rules", "trucks"), [(True, US, 2), (False, US, 1), (True, None, 1)])
def test_a_repeating_week_is_legal_across_its_end(method, weekly, rules, trucks):
    plan = solve(week(across_the_weeks_end(weekly), rules=rules, method=method))
    assert (plan.unassigned, plan.violations, plan.summary.vehicles) == ([], [], trucks)


@pytest.mark.parametrize("method", ["best", "classic"])
@pytest.mark.parametrize(("days", "trucks"), [(6, 1), (7, 2)])
def test_a_repeating_week_of_long_days_needs_room_for_a_restart(method, days, trucks):
    jobs = [job(f"day-{day}", 10, 24 * day, delivery_window=hours(0, 24 * day + 5)) for day in range(days)]
    plan = solve(week(jobs, rules=US, method=method))
    assert (plan.unassigned, plan.violations, plan.summary.vehicles) == ([], [], trucks)


@pytest.mark.parametrize("method", ["best", "classic"])
def test_the_dated_weeks_keep_the_hours_as_they_roll_on(method):
    run = Run(week(across_the_weeks_end(), vehicles=2, rules=US, method=method))
    for number, monday in enumerate(["2027-01-18", "2027-01-25", "2027-02-01"], 1):
        leaves = departures(run.plan)
        assert (run.plan.unassigned, run.plan.violations) == ([], [])
        assert [leaves[f"{name}@{monday}"][1] - number * WEEK_HOURS for name in ("early", "late")] == [0, 154]
        run.send("clock.advanced", 60 * number * WEEK_HOURS + 1)
