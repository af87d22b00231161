"""The Lagrangian search against the same four-flow model in HiGHS, and the routes made of its flows."""

from itertools import permutations
from random import Random

import highspy
import numpy as np
import pytest

from schemas.parsing import parse_fleet
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.periods import first_world
from solvers.highs import new_model
from solvers.linehaul.eckstein.group import group_of
from solvers.linehaul.eckstein.incumbents import Incumbents
from solvers.linehaul.eckstein.relaxation import Relaxation
from solvers.linehaul.eckstein.search import branch_and_bound
from solvers.options import Options
from solvers.registry import mode_named
from tests.solvers.linehaul.test_kim import example, trailers
from tests.solvers.runs import fleet_document, solve, way, window

BRIEF = Options(iterations=40)


def lagrangian(orders, **fields):
    return fleet_document(orders, method="lagrangian", **fields)


def rough_group(seed, terminals, most):
    """One-way distances that are not triangular, with roads missing."""
    random = Random(seed)
    sites = ["HUB", *(f"T{i}" for i in range(terminals))]
    distance = [[None if random.random() < 0.15 else random.randint(10, 60) for _ in sites] for _ in sites]
    for i in range(len(sites)):
        distance[i][i], distance[i - 1][i] = 0, random.randint(10, 60)
    return lagrangian(
        trailers({site: (random.randint(0, 3), random.randint(1, 3)) for site in sites[1:]}),
        sites=[{"id": site} for site in sites],
        travel={"sites": sites, "distance": distance},
        rules={"trailers_per_tractor": most},
    )


def group_for(document):
    board = Board(first_world(parse_fleet(document), mode_named("linehaul"), 0))
    return group_of(board.world, board.waiting())


def four_flow_optimum(group, distance=None, whole=True, tractors=None):
    """Program 3 with constraints 10. None if the given tractors cannot do the work."""
    distance, sites = group.distance if distance is None else distance, range(len(group.sites))
    arcs = [arc for arc in permutations(sites, 2) if np.isfinite(distance[arc])]
    model = new_model()
    kind = highspy.HighsVarType.kInteger if whole else highspy.HighsVarType.kContinuous
    flows = [{arc: model.addVariable(type=kind) for arc in arcs} for _ in range(4)]
    for site in sites[1:]:
        delivered, collected = int(group.deliveries[site]), int(group.pickups[site])
        for flow, supply in zip(flows, (0, -delivered, collected, delivered - collected), strict=True):
            model.addConstr(sum(flow[arc] * ((arc[0] == site) - (arc[1] == site)) for arc in arcs) == supply)
    for site, least in enumerate(group.node_activity().tolist()):
        model.addConstr(sum(flows[0][arc] for arc in arcs if arc[0] == site) >= least)
    for arc in arcs:
        model.addConstr(sum(flow[arc] for flow in flows[1:]) <= group.trailers_per_tractor * flows[0][arc])
        if tractors is not None:
            model.addConstr(flows[0][arc] == int(tractors[arc]))
    model.minimize(sum(float(distance[arc]) * flows[0][arc] for arc in arcs))
    return model.getObjectiveValue() if model.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


@pytest.mark.parametrize("most", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_search_proves_the_optimum_that_highs_finds_on_the_real_roads(seed, most):
    document = rough_group(seed, 3, most)
    group = group_for(document)
    result = branch_and_bound(group, 0, Budget(0, iterations=5000))
    roads = np.nan_to_num(np.array(document["travel"]["distance"], dtype=float), nan=np.inf)
    assert result.bound == group.cost(result.incumbents[-1]) == pytest.approx(four_flow_optimum(group, roads))


@pytest.mark.parametrize(("seed", "most"), [(0, 2), (1, 2), (2, 3)])
def test_a_search_cut_short_brackets_the_optimum_and_nears_the_linear_bound(seed, most):
    group = group_for(rough_group(seed, 5, most))
    result = branch_and_bound(group, 0, Budget(0, iterations=80))
    assert 0.97 * four_flow_optimum(group, whole=False) <= result.bound <= four_flow_optimum(group) + 1e-6
    assert four_flow_optimum(group, tractors=result.incumbents[-1]) is not None


@pytest.mark.parametrize("most", [2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_each_heuristic_gives_tractors_that_can_do_the_work(seed, most):
    group = group_for(rough_group(seed, 7, most))
    relaxation, heuristics = Relaxation(group), Incumbents(group)
    _, flows = relaxation.lagrangian_bound(relaxation.first_multipliers())
    for step in heuristics.round_up, heuristics.simple_local_improvements, heuristics.cycle_splicing:
        assert four_flow_optimum(group, whole=False, tractors=step(flows.trailers).tractors) is not None


def test_both_heuristics_join_the_two_round_trips_of_figure_1():
    group = group_for(
        lagrangian(trailers({"A": (1, 1), "B": (1, 1)}), places={"HUB": (0, 0), "A": (60, 0), "B": (0, 80)})
    )
    heuristics, direct = Incumbents(group), np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]])
    steps = heuristics.round_up, heuristics.simple_local_improvements, heuristics.cycle_splicing
    assert [group.cost(step(direct).tractors) for step in steps] == [280, 240, 240]


def test_a_chosen_percentage_ends_the_search_before_the_proof():
    summary = solve(rough_group(1, 6, 2) | {"rules": {"gap_percent": 20}}, Options(iterations=10**9)).summary
    assert 0.8 * summary.distance <= summary.bound.value < summary.distance


def test_kims_example_takes_345_miles():
    summary = solve(example() | {"method": "lagrangian"}).summary
    assert (summary.distance, summary.bound.figure) == (345, "distance")


@pytest.mark.parametrize("most", [1, 2, 3])
def test_routes_drive_the_optimal_flow_from_the_hub_and_back(most):
    document = rough_group(0, 3, most)
    plan = solve(document)
    assert plan.summary.distance == pytest.approx(four_flow_optimum(group_for(document)))
    assert {(way(route)[0], way(route)[-1]) for route in plan.routes} == {("HUB", "HUB")}
    assert (plan.unassigned, plan.summary.trailer_imbalance) == ([], {})


def test_kim_serves_what_the_flows_know_nothing_of():
    orders = [
        {"id": "to-a", "to": "A", "delivery_window": window(None, 60)},
        {"id": "to-b", "to": "B", "delivery_window": window(None, 80)},
        {"id": "across", "from": "C", "to": "D"},
    ]
    plan = solve(lagrangian(orders), BRIEF)
    assert plan.unassigned == []
    assert plan.summary.bound.value <= 240 < plan.summary.distance


def test_a_plan_that_leaves_a_load_has_no_bound():
    plan = solve(
        lagrangian([{"id": "a", "to": "A"}, {"id": "b", "to": "B", "delivery_window": window(None, 5)}]), BRIEF
    )
    assert (plan.summary.unassigned, plan.summary.bound) == (1, None)
