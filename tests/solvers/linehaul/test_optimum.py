import math
from functools import cache
from itertools import combinations, permutations
from random import Random

import pytest

from solvers import engine
from solvers.options import Options
from tests.solvers.linehaul.test_kim import random_group, trailers
from tests.solvers.runs import REPEATABLE, Run, fleet_document, solve, window


def least_by_exhaustion(distance, calls, most, limit):
    """Each call is one trailer: its terminal, whether it is a pickup, and its window."""

    def length(order):
        aboard, time, driven, site = sum(not is_pickup for _, is_pickup, *_ in order), 0, 0, 0
        heaviest = aboard
        for onward, is_pickup, opens, closes in order:
            driven, time, site = driven + distance[site][onward], max(opens, time + distance[site][onward]), onward
            aboard += 1 if is_pickup else -1
            heaviest = max(heaviest, aboard)
            if time > closes:
                return math.inf
        return driven + distance[site][0] if heaviest <= most and driven + distance[site][0] <= limit else math.inf

    @cache
    def tour(team):
        return min(length(order) for order in permutations(calls[i] for i in team))

    @cache
    def least(left):
        teams = (
            (left[0], *others) for size in range(min(len(left), 2 * most)) for others in combinations(left[1:], size)
        )
        return min((tour(team) + least(tuple(i for i in left if i not in team)) for team in teams), default=0)

    return least(tuple(range(len(calls))))


@pytest.mark.parametrize("most", [1, 2, 3])
@pytest.mark.parametrize("seed", range(8))
def test_small_nights_agree_with_exhaustive_search(seed, most):
    random, is_limited = Random(seed), seed % 2
    points = [(0, 0, 0), *((random.randint(-30, 30), random.randint(-30, 30), random.randint(0, 9)) for _ in range(4))]
    # Uphill costs more, so the distances are one-way.
    distance = [[abs(a[0] - b[0]) + abs(a[1] - b[1]) + max(0, b[2] - a[2]) for b in points] for a in points]
    opens = [is_limited * random.randrange(70, 200) for _ in range(7)]
    calls = [(random.randint(1, 4), random.random() < 0.5, each, each + 60 if is_limited else 600) for each in opens]
    orders = [
        {
            "id": f"o{i}",
            "from" if is_pickup else "to": f"T{site}",
            "pickup_window" if is_pickup else "delivery_window": window(*times),
        }
        for i, (site, is_pickup, *times) in enumerate(calls)
    ]
    sites, limit = ["HUB", "T1", "T2", "T3", "T4"], 170 if is_limited else 9999
    rules = {"trailers_per_tractor": most, "max_route_distance": limit}
    summary = solve(
        fleet_document(
            orders, rules=rules, sites=[{"id": s} for s in sites], travel={"sites": sites, "distance": distance}
        )
    ).summary
    assert summary.bound.value <= summary.distance == least_by_exhaustion(distance, calls, most, limit)
    assert is_limited or summary.bound.gap == 0


def test_a_terminals_two_trailers_go_on_two_tractors_where_that_pays():
    """The case of Kim's Figure 2.2: the terminal lies on the way to two others."""
    places = {"HUB": (0, 0), "NEAR": (100, 0), "A": (110, 150), "B": (110, -150)}
    document = fleet_document(trailers({"NEAR": (0, 2), "A": (2, 1), "B": (2, 1)}), places=places)
    plan, kim = solve(document), solve(document | {"method": "classic"})
    assert [sum(move.quantity for move in route.stops[1].unload) for route in plan.routes] == [1, 1]
    assert (
        plan.summary.distance == pytest.approx(plan.summary.bound.value, abs=0.01)
        and plan.summary.distance < kim.summary.distance
    )


def test_twenty_terminals_are_solved_with_proof():
    document = random_group(2, 20) | {"travel": {"rounding": "nearest"}}
    best, kim = solve(document | {"method": "best"}).summary, solve(document).summary
    assert best.bound.gap < 0.002
    assert best.distance < kim.distance


def test_with_no_time_the_plan_is_still_no_worse_than_kims_and_has_a_bound():
    document = random_group(2, 40)
    hurried = solve(document | {"method": "best"}, Options(time_limit_seconds=1e-6)).summary
    assert 0 < hurried.bound.value <= hurried.distance <= solve(document).summary.distance


def after_a_poor_repair(**rules):
    """A and B share a route that is pinned when C, which lies beyond A, comes and gets one of its own."""
    later = {"pickup_window": window(100, None)}
    orders = [{"id": site, "to": site, **later} for site in "AB"] + [
        {"id": "gone", "to": "D", "quantity": 2, "pickup_window": window(0, 0)}
    ]
    run = Run(fleet_document(orders, rules=rules))
    run.send("route.pinned", 5, route=(shared := run.carriers("A")[0].id))
    run.send("job.requested", 10, id="C", to="C", **later)
    run.send("route.unpinned", 10, route=shared)
    return run


def test_a_repair_has_a_bound_that_says_what_it_is_on_and_an_improvement_closes_the_gap():
    run = after_a_poor_repair()
    bound = run.plan.summary.bound
    assert (run.plan.summary.distance, bound.scope) == (
        580,
        "the trailers that this plan carries, with what is done, locked or pinned kept",
    )
    improved = engine.improve(run.fleet, run.step.snapshot, None, REPEATABLE).plan.summary
    assert bound.value <= improved.bound.value == improved.distance == 500


@pytest.mark.parametrize(("gain", "drivers"), [(40, 2), (41, 0)])
def test_an_improvement_must_be_worth_what_it_asks_of_drivers(gain, drivers):
    run = after_a_poor_repair(gain_per_driver=gain)
    step = engine.improve(run.fleet, run.step.snapshot, None, REPEATABLE)
    assert len(step.changes.vehicles if step else []) == drivers
