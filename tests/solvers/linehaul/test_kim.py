"""Figures from Kim (1994): Example I (Tables 2.1 to 2.4) and Table 2.6."""

import math
from itertools import combinations
from random import Random

import networkx
import pytest

from schemas.parsing import parse_fleet
from solvers.dispatch.board import Board
from solvers.dispatch.periods import first_world
from solvers.linehaul import matching
from solvers.linehaul.kim import first_nodes
from solvers.linehaul.merging import can_merge, merged
from solvers.registry import mode_named
from tests.solvers.runs import Run, fleet_document, loaded, reasons, solve, times, way, window

EXAMPLE_DISTANCES = [
    [0, 37, 50, 8, 26],
    [37, 0, 15, 30, 22],
    [50, 15, 0, 44, 31],
    [8, 30, 44, 0, 20],
    [26, 22, 31, 20, 0],
]


def trailers(counts):
    """Orders for each terminal's pickups and deliveries."""
    orders = []
    for site, (pickups, deliveries) in counts.items():
        orders += [{"id": f"in-{site}", "from": site, "quantity": pickups}] if pickups else []
        orders += [{"id": f"out-{site}", "to": site, "quantity": deliveries}] if deliveries else []
    return orders


def classic(orders, **fields):
    return fleet_document(orders, method="classic", **fields)


def example():
    sites = ["HUB", "1", "2", "3", "4"]
    orders = trailers({"1": (2, 3), "2": (3, 3), "3": (3, 1), "4": (2, 2)})
    return classic(
        orders, sites=[{"id": site} for site in sites], travel={"sites": sites, "distance": EXAMPLE_DISTANCES}
    )


def random_group(seed, terminals):
    random = Random(seed)
    places = {"HUB": (0, 0)} | {f"T{i}": (random.randint(-99, 99), random.randint(-99, 99)) for i in range(terminals)}
    return classic(
        trailers({site: (random.randint(0, 4), random.randint(0, 4)) for site in list(places)[1:]}), places=places
    )


def preprocessed(document):
    board = Board(first_world(parse_fleet(document), mode_named("linehaul"), 0))
    return board, *first_nodes(board, board.waiting())


def test_preprocess_gives_the_loaded_directs_and_maximal_sets_of_example_one():
    board, directs, sets = preprocessed(example())
    assert sum(board.world.drive(route).distance for route in directs) == 226
    assert [(node.calls[0].site, node.inbound, node.outbound) for node in sets] == [
        ("1", 0, 1),
        ("2", 1, 1),
        ("3", 2, 1),
        ("3", 1, 0),
    ]


def test_pairs_have_the_weights_of_table_2_4():
    board, _, sets = preprocessed(example())
    weights = [merged(board, a, b).distance if can_merge(a, b, 2) else math.inf for a, b in combinations(sets, 2)]
    assert weights == [102, 75, 75, math.inf, 102, math.inf]


def test_match_gives_134_and_rematch_119():
    board, _, sets = preprocessed(example())
    matched = [node for node, _ in matching.match(board, sets)]
    assert sum(node.distance for node in matched) == 134
    assert sum(node.distance for node, _ in matching.match(board, matched)) == 119


def test_example_one_is_345_miles_with_one_empty_at_the_hub():
    plan = solve(example())
    assert (plan.summary.distance, plan.summary.empties_needed, plan.summary.trailer_imbalance) == (345, 1, {})
    assert sorted(map(way, plan.routes), key=len)[-1] == ["HUB", "2", "1", "3", "HUB"]


@pytest.mark.parametrize("seed", range(5))
def test_match_equals_the_perfect_matching_on_the_network_with_copies(seed):
    board, _, sets = preprocessed(random_group(seed, 12))
    network = networkx.Graph()
    network.add_weighted_edges_from((i, -i - 1, node.distance) for i, node in enumerate(sets))
    for (i, a), (j, b) in combinations(enumerate(sets), 2):
        network.add_edge(-i - 1, -j - 1, weight=0)
        if can_merge(a, b, 2):
            network.add_edge(i, j, weight=merged(board, a, b).distance)
    least = sum(network.edges[pair]["weight"] for pair in networkx.min_weight_matching(network))
    assert sum(node.distance for node, _ in matching.match(board, sets)) == pytest.approx(least)


def test_a_thinned_network_stays_within_a_percent_of_the_whole_one(monkeypatch):
    whole = solve(random_group(1, 60)).summary.distance
    monkeypatch.setattr(matching, "ALL_PAIRS_UP_TO", 10)
    assert solve(random_group(1, 60)).summary.distance <= 1.01 * whole


@pytest.mark.parametrize(
    ("imbalances", "needed"), [([-1, 0, 2, 1, -1, 0, 0, 2, -2, 1], 2), ([0, -1, 1, -2, -2, 2, 0, -1, 1, 0], 0)]
)
def test_sequencing_needs_the_empties_of_table_2_6(imbalances, needed):
    sites = ["HUB", *(f"T{i}" for i in range(10))]
    # Terminals are too far from each other to share a route.
    distance = [[0 if a == b else 10 if "HUB" in (a, b) else 99 for b in sites] for a in sites]
    counts = {site: (2 + min(0, gap), 2 - max(0, gap)) for site, gap in zip(sites[1:], imbalances, strict=True)}
    plan = solve(
        classic(trailers(counts), sites=[{"id": s} for s in sites], travel={"sites": sites, "distance": distance})
    )
    assert (plan.summary.empties_needed, len(plan.routes)) == (needed, 10)


def test_a_route_does_not_wait_for_empties_that_would_make_it_late():
    orders = [{"id": "out", "to": "A", "quantity": 2}, {"id": "in", "from": "D", "quantity": 2}]
    rules = {"max_route_minutes": 130}
    patient = solve(classic(orders, rules=rules))
    assert ([times(route)[0] for route in patient.routes], patient.summary.empties_needed) == ([0, 120], 0)
    assert patient.summary.vehicles == 1
    orders[1]["pickup_window"] = window(None, 100)
    urgent = solve(classic(orders, rules=rules))
    assert ([times(route)[0] for route in urgent.routes], urgent.summary.empties_needed) == ([0, 0], 2)


def test_a_window_that_forces_the_pickup_first_takes_an_empty_out_and_back():
    orders = [
        {"id": "in", "from": "A", "pickup_window": window(None, 60)},
        {"id": "out", "to": "C", "delivery_window": window(None, 120)},
    ]
    (route,) = solve(classic(orders)).routes
    assert (way(route), [stop.empties for stop in route.stops]) == (["HUB", "A", "C", "HUB"], [1, 0, 1, 0])


def test_a_set_that_its_windows_forbid_is_split():
    orders = [
        {"id": "early", "to": "A", "delivery_window": window(None, 70)},
        {"id": "late", "to": "A", "pickup_window": window(200, None)},
    ]
    plan = solve(classic(orders))
    assert [(list(loaded(route)), times(route)[0]) for route in plan.routes] == [(["early"], 0), (["late"], 200)]


@pytest.mark.parametrize(("most", "distance"), [(1, 360), (2, 240), (3, 120)])
def test_tractors_pull_as_many_trailers_as_the_rules_allow(most, distance):
    plan = solve(classic(trailers({"A": (3, 3)}), rules={"trailers_per_tractor": most}))
    assert plan.summary.distance == distance


def test_a_terminal_without_a_direct_road_is_reached_through_another():
    lanes = [{"from": a, "to": b, "distance": 60, "both_ways": True} for a, b in [("HUB", "A"), ("A", "C")]]
    plan = solve(classic([{"id": "far", "to": "C"}, {"id": "cut-off", "to": "B"}], travel={"lanes": lanes}))
    assert (way(plan.routes[0]), reasons(plan)) == (["HUB", "A", "C", "A", "HUB"], {"cut-off": "no_road"})


def test_a_late_pickup_joins_the_rest_of_a_route_under_way():
    run = Run(classic([{"id": "out", "to": "C"}]))
    run.send("pickup.requested", 30, id="late", **{"from": "A"})
    assert [(way(route), route.distance) for route in run.plan.routes] == [(["HUB", "C", "A", "HUB"], 240)]


def test_a_pickup_at_the_terminal_ahead_needs_no_second_stop():
    run = Run(classic([{"id": "out", "to": "C"}]))
    run.send("pickup.requested", 30, id="late", **{"from": "C"})
    assert [way(route) for route in run.plan.routes] == [["HUB", "C", "HUB"]]


def test_a_tractor_on_the_road_takes_no_more_trailers_than_it_can_give_in_exchange():
    run = Run(classic([{"id": "out", "to": "C"}]))
    run.send("pickup.requested", 30, id="late", quantity=2, **{"from": "A"})
    assert (run.plan.unassigned, run.plan.summary.trailer_imbalance) == ([], {})
    assert loaded(run.route("R1"))["late"] <= 1


def test_routes_that_a_cancellation_leaves_half_empty_are_matched_again():
    opens = {"pickup_window": window(100, None), "quantity": 1}
    orders = [{"id": name, "to": name[0], **opens} for name in ("A1", "A2", "C1", "C2")]
    run = Run(classic(orders))
    run.burst([{"type": "order.cancelled", "data": {"order": name}} for name in ("A2", "C2")])
    assert [(route.id in ("R1", "R2"), route.distance) for route in run.plan.routes] == [(True, 240)]


def test_a_listed_fleet_is_a_limit_and_its_tractors_are_reused():
    plan = solve(
        classic(trailers({"A": (2, 2), "B": (2, 2), "C": (2, 2)}), vehicles=1, rules={"turnaround_minutes": 30})
    )
    spans = sorted((times(route)[0], times(route)[-1]) for route in plan.routes)
    assert (plan.summary.vehicles, spans) == (1, [(0, 120), (150, 310), (340, 580)])


def test_next_weeks_trailers_do_not_hold_up_tonights():
    plan = solve(classic([{"id": "now", "to": "A"}, {"id": "later", "to": "A", "pickup_window": window(9000, None)}]))
    assert [times(route)[0] for route in plan.routes] == [0, 9000]
