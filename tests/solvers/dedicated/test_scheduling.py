from functools import cache
from itertools import combinations, permutations
from random import Random

import pytest

from schemas.parsing import parse_fleet
from solvers.dedicated import bounds, packing
from solvers.dedicated.dated import jobs_for
from solvers.dedicated.jobs import problem_of
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.periods import first_world
from solvers.registry import mode_named
from tests.solvers.dedicated.weeks import WEEK_HOURS, departures, hours, job, week
from tests.solvers.runs import reasons, solve, times

METHODS = ["classic", "best"]


@pytest.mark.parametrize("method", METHODS)
def test_only_the_wrap_around_admits_a_job_behind_one_that_runs_into_the_next_week(method):
    plan = solve(week([job("late", 40, 150), job("early", 100, 10, 30)], method=method))
    assert departures(plan) == {"late": ("V1", 150), "early": ("V1", 22)}


@pytest.mark.parametrize("method", METHODS)
def test_a_week_that_would_run_into_its_own_start_needs_another_truck(method):
    assert solve(week([job("late", 40, 150), job("early", 100, 10, 21)], method=method)).summary.vehicles == 2


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("rules", "trucks"),
    [
        ({}, 1),
        ({"max_week_distance": 5000}, 2),
        ({"max_week_minutes": 90 * 60}, 2),
        ({"turnaround_minutes": 61 * 60}, 4),
    ],
)
def test_weekly_limits_and_turnaround_set_the_number_of_trucks(method, rules, trucks):
    plan = solve(week([job(name, 24) for name in "abcd"], rules=rules, method=method))
    assert plan.summary.vehicles == trucks


def test_a_fixed_job_waits_out_an_exclusion_period_and_a_free_one_leaves_after_it():
    closed = {"no_delivery": [hours(0, 30)]}
    fixed, free = (solve(week([order])).routes[0] for order in (job("j", 20, 5, **closed), job("j", 20, **closed)))
    assert (times(fixed, "start"), times(free, "start")) == ([300, 1800, 2400], [1200, 1800, 2400])


@pytest.mark.parametrize(("rule", "second"), [("earliest", "soon"), ("longest", "long"), ("shortest", "short")])
def test_each_selection_rule_picks_its_job_to_follow_the_first(rule, second):
    world, jobs = jobs_of(week([job("first", 10, 0), job("soon", 20, 11), job("long", 30, 12), job("short", 4, 13)]))
    runs = (
        packing.earliest_forward(problem_of(world, jobs, None), 1, [rule], 1, Budget(1, seed)) for seed in range(30)
    )
    assert {jobs[row[1]].name for (row,) in runs if jobs[row[0]].name == "first"} == {second}


def jobs_of(document):
    board = Board(first_world(parse_fleet(document), mode_named("dedicated"), 0, repeats=True))
    return board.world, jobs_for(board, board.waiting())


def test_the_three_bounds():
    orders = [job("a", 40, 160), job("b", 40, 10, 20), job("c", 40, 25), job("d", 100), job("e", 100)]
    world, jobs = jobs_of(week(orders, rules={"max_week_distance": 6000}))
    found = [
        bound(world, jobs, True) for bound in (bounds.distance_bound, bounds.hours_bound, bounds.active_tractors_bound)
    ]
    assert found == [4, 2, 3]


def test_the_bound_over_whole_weeks_proves_what_the_three_cannot():
    orders = [job(name, 60) for name in "abcde"]
    assert [solve(week(orders, method=method)).summary.bound.value for method in METHODS] == [2, 3]


def fewest_by_exhaustion(jobs, most_hours):
    """Each job is its length and its first and last hour of departure."""

    def can_run(subset):
        first, *others = subset
        if sum(length for length, *_ in subset) > most_hours:
            return False
        for start in range(first[1], first[2] + 1):
            for order in permutations(others):
                hour = start + first[0]
                for length, opens, closes in order:
                    hour += min((allowed - hour) % WEEK_HOURS for allowed in range(opens, closes + 1)) + length
                if hour <= start + WEEK_HOURS:
                    return True
        return False

    @cache
    def fewest(left):
        if not left:
            return 0
        teams = ((left[0], *others) for size in range(5) for others in combinations(left[1:], size))
        runnable = (team for team in teams if can_run([jobs[i] for i in team]))
        return 1 + min(fewest(tuple(i for i in left if i not in team)) for team in runnable)

    return fewest(tuple(range(len(jobs))))


@pytest.mark.parametrize("seed", range(15))
def test_best_agrees_with_exhaustive_search_on_small_weeks(seed):
    random = Random(seed)
    starts = [random.randrange(WEEK_HOURS) for _ in range(8)]
    jobs = [(2 * random.randint(12, 35), start, start + random.choice([0, 6, 24])) for start in starts]
    plan = solve(week([job(f"j{i}", *each) for i, each in enumerate(jobs)], rules={"max_week_distance": 60 * 140}))
    assert plan.summary.vehicles == plan.summary.bound.value == fewest_by_exhaustion(jobs, 140)


def test_among_equally_few_trucks_the_weeks_are_even():
    plan = solve(
        week([job(f"j{length}", length) for length in (50, 40, 30, 26, 20, 14)], rules={"max_week_distance": 7200})
    )
    totals = [sum(route.distance for route in plan.routes if route.vehicle == truck) for truck in ("V1", "V2")]
    assert totals == [5400, 5400]


@pytest.mark.parametrize("method", METHODS)
def test_a_job_that_no_truck_could_run_is_unassigned_and_the_rest_is_planned(method):
    orders = [job("fine", 10), job("far", 120), job("endless", 200), job("heavy", 10, weight=9)]
    plan = solve(week(orders, rules={"max_week_distance": 7000, "max_weight": 5}, method=method))
    assert (reasons(plan), list(departures(plan))) == (
        {"far": "limit", "endless": "limit", "heavy": "weight"},
        ["fine"],
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_listed_fleet_serves_what_it_can_and_claims_no_bound(method):
    plan = solve(week([job(name, 60) for name in "abc"], vehicles=1, method=method))
    assert (list(reasons(plan).values()), plan.summary.bound) == (["no_vehicle"], None)


def test_a_week_of_one_time_jobs_is_planned_on_the_fewest_trucks_too():
    orders = [job("a", 10, 0, weekly=False), job("b", 10, 5, 20, weekly=False), job("c", 10, 10, weekly=False)]
    plan = solve(week(orders))
    assert (departures(plan), plan.summary.bound.value) == ({"a": ("V1", 0), "c": ("V1", 10), "b": ("V1", 20)}, 1)


def test_rests_are_kept_across_the_end_of_the_week():
    rules = {"max_shift_minutes": 40 * 60, "rest_minutes": 20 * 60}
    assert [
        solve(week([job(f"j{i}", 36) for i in range(count)], rules=rules)).summary.vehicles for count in (3, 4)
    ] == [1, 2]
