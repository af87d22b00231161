"""The benchmark beside the rivals: its fleets are valid, and its means hide no failure."""

import math

import pytest

from benchmarks.rich import Outcome, Run, mean_gap
from benchmarks.rich_fleets import KINDS, Tour, figure, fleet, unserved
from schemas.parsing import parse_fleet


@pytest.mark.parametrize("kind", KINDS)
def test_a_fleet_is_valid_seeded_and_of_the_size_asked(kind):
    document = fleet(kind, 100, 1)
    parse_fleet(document)
    assert document == fleet(kind, 100, 1)
    assert document["sites"] != fleet(kind, 100, 2)["sites"]
    assert sum(1 + ("from" in order) for order in document["orders"]) == 100


def test_a_vehicle_pays_its_fixed_cost_once_and_for_unrounded_legs():
    document = {
        "sites": [{"id": "S0", "x": 0, "y": 0}, {"id": "S1", "x": 1, "y": 1}, {"id": "S2", "x": 5, "y": 5}],
        "vehicles": [{"id": "V1", "fixed_cost": 100, "cost_per_distance": 2}, {"id": "V2", "fixed_cost": 900}],
        "orders": [{"to": "S1"}, {"to": "S2"}],
    }
    tours = [Tour("V1", ["S0", "S1", "S0"])] * 2
    assert figure(document, tours) == pytest.approx(100 + 8 * math.sqrt(2))
    assert unserved(document, tours) == 1


def test_a_rivals_failure_is_left_out_of_the_mean_and_hostlers_replaces_it():
    def run(hostler, pyvrp):
        return Run("windows", 100, 0, 1, {"Hostler": hostler, "PyVRP": pyvrp, "VROOM": None})

    runs = [run(Outcome(102, 0, 1), Outcome(100, 0, 1)), run(Outcome(50, 0, 1), Outcome(math.inf, 0, 1))]
    assert mean_gap(runs, "Hostler") == "+2.00% (1)"
    assert mean_gap(runs, "VROOM") == "-"
    assert mean_gap([*runs, run(Outcome(10, 3, 1), Outcome(100, 0, 1))], "Hostler") == "!! 1 FAILED"
