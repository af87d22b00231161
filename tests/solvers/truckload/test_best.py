import math
from functools import cache
from itertools import combinations, permutations
from random import Random

import pytest

from solvers.options import Options
from solvers.truckload.columns import Master
from tests.solvers.runs import at, fleet_document, loaded, reasons, solve, times, way, window
from tests.solvers.truckload.ten_points import ten_points


def fleet(orders, **fields):
    return fleet_document(orders, **{"mode": "truckload", "depot": None, **fields})


def load(name, origin, goal, **fields):
    return {"id": name, "from": origin, "to": goal, **fields}


@pytest.mark.parametrize("homes", [[], ["A"]])
def test_without_limits_the_ten_points_are_solved_with_proof(homes):
    summary = solve(ten_points(rules={"homes": homes})).summary
    assert (summary.empty_distance, summary.bound.figure, summary.bound.value) == (4825, "empty_distance", 4825)


def test_with_homes_and_a_limit_the_ten_points_are_within_a_percent_of_the_bound():
    summary = solve(
        ten_points(rules={"homes": ["B", "E", "H"], "max_route_distance": 700}), Options(iterations=60)
    ).summary
    assert summary.unassigned == 0
    assert summary.empty_distance - summary.bound.value <= 0.01 * (
        summary.distance - summary.empty_distance + summary.bound.value
    )


def least_by_exhaustion(places, loads, homes, limit):
    def empty_part(home, order):
        time, empty, site = 0, 0, home
        for origin, goal, opens, closes in order:
            time, empty = max(time + gap(site, origin), opens), empty + gap(site, origin)
            if time > closes:
                return math.inf
            time, site = time + gap(origin, goal), goal
        empty += gap(site, home)
        return empty if empty + sum(gap(*each[:2]) for each in order) <= limit else math.inf

    def gap(a, b):
        return abs(places[a][0] - places[b][0]) + abs(places[a][1] - places[b][1])

    @cache
    def least(left):
        teams = ((left[0], *others) for size in range(len(left)) for others in combinations(left[1:], size))
        costs = (
            min(empty_part(home, order) for home in homes for order in permutations(loads[i] for i in team))
            + least(tuple(i for i in left if i not in team))
            for team in teams
        )
        return min(costs, default=0)

    return least(tuple(range(len(loads)))), [[gap(a, b) for b in places] for a in places]


@pytest.mark.parametrize("seed", range(12))
def test_small_problems_agree_with_exhaustive_search_and_the_bound_is_below_it(seed):
    random = Random(seed)
    places = {f"P{i}": (random.randint(0, 50), random.randint(0, 50)) for i in range(6)}
    opens = [100 + random.randrange(200) for _ in range(6)]
    loads = [(*random.sample(list(places), 2), each, each + 60 if seed % 2 else 5000) for each in opens]
    least, distance = least_by_exhaustion(places, loads, ["P0", "P1"], 220)
    orders = [load(f"L{i}", a, b, pickup_window=window(*times)) for i, (a, b, *times) in enumerate(loads)]
    rules, travel = {"homes": ["P0", "P1"], "max_route_distance": 220}, {"sites": list(places), "distance": distance}
    summary = solve(fleet(orders, places=places, rules=rules, travel=travel)).summary
    assert 0.8 * least <= summary.bound.value <= summary.empty_distance == least


def test_dropping_dear_columns_leaves_the_bound_as_it_is(monkeypatch):
    random = Random(0)
    places = {f"P{i}": (random.randint(0, 100), random.randint(0, 100)) for i in range(20)}
    orders = [load(f"L{i}", *random.sample(list(places), 2)) for i in range(80)]
    document = fleet(orders, places=places, rules={"homes": ["P0", "P1"], "max_route_distance": 400})
    pruned = solve(document, Options(iterations=40)).summary
    monkeypatch.setattr(Master, "_prune", lambda _: None)
    whole = solve(document, Options(iterations=40)).summary
    assert pruned.unassigned == 0
    assert pruned.empty_distance >= pruned.bound.value == pytest.approx(whole.bound.value, abs=0.002)


def test_a_tour_may_start_empty_and_a_load_that_no_home_can_reach_has_its_reason():
    plan = solve(
        fleet([load("near", "A", "D"), load("far", "B", "C")], rules={"homes": ["HUB"], "max_route_distance": 250})
    )
    assert (way(plan.routes[0]), reasons(plan)) == (["HUB", "A", "D", "HUB"], {"far": "limit"})


def test_an_empty_leg_goes_through_another_site_where_that_is_shorter():
    places, travel = (
        dict.fromkeys("HAB", (0, 0)),
        {"sites": list("HAB"), "distance": [[0, 50, 10], [50, 0, 10], [10, 10, 0]]},
    )
    plan = solve(fleet([load("out", "H", "A")], places=places, travel=travel, rules={"homes": ["H"]}))
    assert (way(plan.routes[0]), plan.summary.empty_distance) == (["H", "B", "A", "B", "H"], 20)


@pytest.mark.parametrize("method", ["classic", "best"])
@pytest.mark.parametrize(("rules", "tours"), [({}, 1), ({"max_route_legs": 2}, 2), ({"max_route_minutes": 239}, 2)])
def test_a_tour_keeps_its_limits(method, rules, tours):
    orders = [load("out", "HUB", "A"), load("back", "B", "HUB")]
    plan = solve(fleet(orders, rules={"homes": ["HUB", "B"], **rules}, method=method))
    assert len(plan.routes) == tours


def test_each_home_has_only_its_own_trucks_and_reuses_them_after_the_turnaround():
    document = fleet([load("x", "A", "C", quantity=3)], rules={"max_route_distance": 200, "turnaround_minutes": 30})
    plan = solve(document | {"vehicles": [{"id": "at-A", "home": "A"}, {"id": "at-B", "home": "B"}]})
    assert [(route.vehicle, times(route)[0]) for route in plan.routes] == [("at-A", 0), ("at-A", 150), ("at-A", 300)]


def test_a_further_home_helps_out_and_the_loads_that_waited_longest_go_first():
    orders = [load(name, "A", "C") for name in ("oldest", "older", "newer", "newest")]
    vehicles = [{"id": "at-A", "home": "A"}, {"id": "at-HUB", "home": "HUB"}]
    plan = solve(fleet(orders, end=at(240)) | {"vehicles": vehicles})
    assert ({name for route in plan.routes for name in loaded(route)}, reasons(plan)) == (
        {"oldest", "older", "newer"},
        {"newest": "no_vehicle"},
    )
