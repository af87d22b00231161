import re

import pytest

from tests.solvers.dispatch.written_plans import DAY, HOUR, MONDAY, faults, route, violation
from tests.solvers.runs import at

US, SEVEN_DAYS, EU = "us-70-8", "us-60-7", "eu"
DRIVE, SHIFT, BREAK = "driving between daily rests", "the length of a shift", "driving without a break"
CYCLE = "time on duty in 8 days"
TUESDAY = MONDAY + DAY
EU_DAY = "to 270, break 45, to 0"


def over(rule, *routes, truck=None, rules=None, **fields):
    """By limit, the most minutes over it."""
    rules = {"hours_of_service": rule, **(rules or {})}
    found = faults(*routes, truck={"returns": False, **(truck or {})}, rules=rules, **fields)
    read = [re.fullmatch(r"V1 is (\S+) minutes over the \S+ limit on (.*), in \w+", fault) for fault in found]
    assert all(read), found
    return {limit: minutes for minutes, limit in sorted((float(match[1]), match[2]) for match in read)}


def daily(steps, days):
    return [route(TUESDAY + day * DAY, steps, f"D{day}") for day in days]


def reported(time, **clocks):
    return {"type": "clocks.reported", "time": at(time), "data": {"vehicle": "V1", "clocks": clocks}}


@pytest.mark.parametrize(
    ("rule", "steps", "found"),
    [
        (US, "to 481", {}),
        (US, "to 482", {BREAK: 2}),
        (US, "via 480, break 30, to 660", {}),
        (US, "via 480, break 29, to 660", {BREAK: 180}),
        (US, "to 480, work 20, break 10, to 660", {}),
        (US, "to 480, work 30, to 670", {DRIVE: 10}),
        (US, "to 480, work 30, via 660, daily 600, to 1100", {}),
        (US, "to 480, work 30, via 660, break 599, to 670", {DRIVE: 10, SHIFT: 459}),
        (US, "to 480, work 30, to 660, break 300, work 1, break 300, to 670", {DRIVE: 10, SHIFT: 461}),
        (US, "work 400, to 440, work 300", {}),
        (US, "work 400, to 450", {SHIFT: 10}),
        (EU, "to 270, break 45, to 540, daily 660, to 810", {}),
        (EU, "to 270, work 45, to 300", {BREAK: 30}),
        (EU, "to 100, break 15, to 270, break 30, to 540", {}),
        (EU, "to 100, break 30, to 270, break 15, to 300", {BREAK: 30}),
        (EU, "work 5, break 15, to 270, break 30, to 300", {BREAK: 30}),
        (EU, "to 270, break 45, to 500, break 45, to 550", {DRIVE: 10}),
        (EU, "to 200, work 590", {SHIFT: 10}),
    ],
)
def test_the_limits_of_one_shift(rule, steps, found):
    assert over(rule, route(0, steps)) == found


def test_a_vehicle_has_its_own_rule_and_a_fault_names_it():
    found = faults(route(0, "to 150, to 0"), truck={"hours_of_service": EU}, rules={"hours_of_service": US})
    assert found == ["V1 is 30 minutes over the eu limit on driving without a break, in R1"]


def test_the_turnaround_is_on_duty_if_another_route_follows():
    first, rules = route(0, "to 240, work 30, to 0"), {"turnaround_minutes": 60}
    assert over(US, first, route(510 + 660, "to 200", "R2"), rules=rules) == {}
    assert over(US, first, route(510 + 650, "to 200", "R2"), rules=rules) == {DRIVE: 20, SHIFT: 520}
    long_day, rules = route(0, "to 50, work 680, to 0"), rules | {"hours_of_service": EU}
    assert faults(long_day, rules=rules) == []
    assert faults(long_day, route(2 * DAY, "to 5, to 0", "R2"), rules=rules) == [
        "V1 is 60 minutes over the eu limit on the length of a shift, in R1"
    ]


@pytest.mark.parametrize(
    ("rule", "hours", "days", "found"),
    [
        (US, 14, range(5), {}),
        (US, 12, range(6), {CYCLE: 120}),
        (US, 12, [0, 1, 2, 3, 4, 6, 7], {}),
        (US, 8.75, range(12), {}),
        (US, 9, range(12), {CYCLE: 120}),
        (SEVEN_DAYS, 8.5, range(12), {}),
        (SEVEN_DAYS, 9, range(12), {"time on duty in 7 days": 180}),
    ],
)
def test_the_us_cycle_rolls_by_calendar_day_and_restarts(rule, hours, days, found):
    assert over(rule, *daily(f"work {hours * HOUR - 20}, to 10, to 0", days)) == found


def test_hours_that_come_back_at_midnight_do_not_cover_the_driving_before_it():
    week = daily("work 500, to 10, to 0", range(7))
    evening = route(TUESDAY + 8 * DAY - 600, "work 500, to 200")
    assert over(US, *week, route(TUESDAY + 8 * DAY - 560, "work 500, to 200")) == {}
    assert over(US, *week, evening) == {CYCLE: 40}


def test_a_team_is_bound_only_by_twice_the_cycle():
    assert over(US, route(0, "to 8400"), truck={"team": True}) == {}
    assert over(US, route(0, "to 8410"), truck={"team": True}) == {CYCLE: 10}


@pytest.mark.parametrize(
    ("steps", "days", "found"),
    [
        (EU_DAY, range(6), {}),
        ("to 10, to 0", range(7), {"time between weekly rests": 20}),
        (EU_DAY, [*range(5), *range(7, 12)], {}),
        (EU_DAY, [*range(5), *range(6, 12)], {"time between weekly rests": 5 * DAY + 585} | {
            "driving between weekly rests": 43 * HOUR, "driving in two calendar weeks": 9 * HOUR}),
        (EU_DAY, [*range(6), *range(8, 13)], {"driving in two calendar weeks": 9 * HOUR}),
    ],
)  # fmt: skip
def test_the_eu_weeks(steps, days, found):
    assert over(EU, *daily(steps, days)) == found


def test_an_eu_calendar_week_counts_across_a_weekly_rest():
    starts = [MONDAY + 7 * DAY + shift * 21 * HOUR + 34 * HOUR * (shift > 3) - HOUR * shift // 4 for shift in range(7)]
    week = [route(start, EU_DAY, f"R{start}") for start in starts[:6]] + [route(starts[6], "to 130")]
    assert over(EU, *week) == {"driving in a calendar week": 10}


@pytest.mark.parametrize(
    ("clocks", "start", "found"),
    [
        ({"drive": 90}, 0, {DRIVE: 10}),
        ({"drive": 90}, 599, {DRIVE: 10}),
        ({"drive": 90}, 600, {}),
        ({"shift": 200}, 100, {}),
        ({"shift": 200}, 110, {SHIFT: 10}),
        ({"break": 90}, 29, {BREAK: 10}),
        ({"break": 90}, 30, {}),
        ({"cycle": 90}, 34 * HOUR - 1, {CYCLE: 10}),
        ({"cycle": 90}, 34 * HOUR, {}),
    ],
)
def test_the_clocks_at_the_start_bind_until_a_rest_fills_them(clocks, start, found):
    assert over(US, route(start, "to 100"), truck={"clocks": clocks}) == found


@pytest.mark.parametrize("listed", [True, False])
def test_a_reading_splits_a_leg_and_nothing_before_it_is_judged(listed):
    far = route(0, "to 400, to 0")
    assert over(US, far, listed=listed) == {DRIVE: 140, BREAK: 320}
    assert over(US, far, listed=listed, events=[reported(700)]) == {}
    assert over(US, far, listed=listed, events=[reported(700, drive=60), reported(600)]) == {DRIVE: 40}


@pytest.mark.parametrize(
    ("time", "clocks", "start", "found"),
    [
        (500, {"drive": 0}, 600, {}),
        (700, {"drive": 0}, 1299, {DRIVE: 100}),
        (700, {"drive": 0}, 1300, {}),
        (700, {"cycle": 0}, 34 * HOUR, {}),
        (35 * HOUR, {"cycle": 0}, 36 * HOUR, {CYCLE: 100}),
    ],
)
def test_time_off_goes_on_across_a_reading_unless_that_belies_it(time, clocks, start, found):
    assert over(US, route(start, "to 100"), events=[reported(time, **clocks)]) == found


def test_the_eu_six_days_go_on_across_a_reading():
    found = over(EU, *daily("to 10, to 0", range(7)), events=[reported(TUESDAY + 5 * DAY)])
    assert found == {"time between weekly rests": 20}


@pytest.mark.parametrize("listed", [True, False])
def test_archived_work_counts_and_is_not_judged(listed):
    log = [{"start": at(DAY - 700), "end": at(DAY - 30), "driving": True}]
    plan = {"carried_over": {"since": at(DAY), "through": 1, "duty_logs": {"V1": log}}}
    assert over(US, route(DAY, "to 10, to 0"), listed=listed, plan=plan) == {DRIVE: 30}
    assert over(US, route(DAY + 570, "to 10, to 0"), listed=listed, plan=plan) == {}
    assert over(US, route(DAY, "to 10, to 0"), listed=listed, plan=plan, events=[reported(DAY - 10)]) == {}


@pytest.mark.parametrize(("last_starts", "found"), [(6 * DAY, {}), (7 * DAY - 500, {DRIVE: 140, SHIFT: 60})])
def test_a_standing_week_must_fit_when_it_is_repeated(last_starts, found):
    jobs = [{"id": name, "to": "200", "repeat": "weekly"} for name in "ab"]
    first = route(0, "load a, to 200, unload a, to 0")
    last = route(last_starts, "load b, to 200, unload b, to 0", "R2")
    assert over(US, first, last, orders=jobs, mode="dedicated") == found


@pytest.mark.parametrize(
    ("listed", "found"),
    [
        (violation("hours_of_service", 19), {}),
        (violation("hours_of_service", 18), {BREAK: 20}),
        (violation("hours_of_service", 20, cause=""), {BREAK: 20}),
        (violation("hours_of_service", 20, name="R2"), {BREAK: 20}),
    ],
)
def test_a_breach_is_accepted_only_as_a_listed_violation(listed, found):
    assert over(US, route(0, "to 500"), plan={"violations": [listed]}) == found
