from collections import Counter
from itertools import islice
from random import Random

import pytest

from schemas.parsing import parse_fleet
from solvers.dispatch.board import Board
from solvers.dispatch.periods import first_world
from solvers.registry import mode_named
from solvers.truckload.savings import Savings
from solvers.truckload.smith import savings_for
from tests.solvers.runs import fleet_document, reasons, solve, way
from tests.solvers.truckload.ten_points import INITIAL_SAVINGS, INITIAL_TOURS, PAIRED_TOURS, SITES, rows, ten_points


@pytest.fixture
def paired() -> Savings:
    board = Board(first_world(parse_fleet(ten_points()), mode_named("truckload"), 0))
    savings = savings_for(board, board.waiting())
    savings.pair()
    return savings


def test_pairing_gives_table_8(paired):
    # Route 12 is printed as F-B-E. Its length, and Table 16, show that it is E-B-E.
    printed = {frozenset(tour[:2]): int(tour[3:]) for tour in PAIRED_TOURS.replace("FBE", "EBE").split()}
    assert Counter(frozenset(load.site for load in tour.loads) for tour in paired.formed.values()) == printed


def test_the_loads_left_have_the_two_link_routes_of_table_10(paired):
    alone = Counter(tour.loads[0].order.id for tour in paired.tours() if len(tour.loads) == 1)
    assert alone == {tour[:2]: int(tour[3:]) for tour in INITIAL_TOURS.split()}


def test_the_initial_savings_are_those_of_table_11(paired):
    different = {}
    for i, row in enumerate(rows(INITIAL_SAVINGS)):
        for j, printed in enumerate(row):
            if printed != "0" and (saving := paired.saving((i, j), [2])).miles != int(printed[1:]):
                different[SITES[i] + SITES[j]] = printed, f"{SITES[saving.through[0]]}{saving.miles:g}"
    assert different == {}


def test_the_first_three_iterations_are_as_printed(paired):
    steps = [
        (SITES[link[0]] + SITES[link[1]], SITES[saving.through[0]], saving.miles, loads)
        for link, saving, loads in islice(paired.iterations([2]), 3)
    ]
    assert steps == [("DJ", "H", 675, 2), ("BD", "J", 620, 2), ("DJ", "E", 615, 2)]


@pytest.mark.parametrize(("variant", "empty"), [("pairing", 4980), ("two_link", 4880), ("three_link", 4825)])
def test_each_variant_on_the_ten_points(variant, empty):
    summary = solve(ten_points(method="classic", rules={"savings": variant})).summary
    assert (summary.empty_distance, summary.distance - summary.empty_distance) == (empty, 48450)


def twenty_five_points():
    random = Random(1)
    places = {f"P{i}": (random.randint(0, 300), random.randint(0, 300)) for i in range(25)}
    orders = [
        {"id": a + b, "from": a, "to": b, "quantity": random.randint(1, 3)} for a in places for b in places if a != b
    ]
    return fleet_document(
        orders, places=places, mode="truckload", depot=None, method="classic", rules={"savings": "three_link"}
    )


def test_the_third_variant_finishes_on_twenty_five_points():
    plan = solve(twenty_five_points())
    assert (plan.unassigned, max(len(route.stops) for route in plan.routes) > 4) == ([], True)


def test_a_load_away_from_the_homes_is_routed_only_on_an_empty_leg():
    orders = [{"id": "out", "to": "C"}, {"id": "back", "from": "A"}, {"id": "apart", "from": "B", "to": "D"}]
    plan = solve(fleet_document(orders, mode="truckload", method="classic"))
    assert ([way(route) for route in plan.routes], reasons(plan)) == ([["HUB", "C", "A", "HUB"]], {"apart": "no_tour"})
