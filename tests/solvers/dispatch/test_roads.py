import math
from random import Random

import pytest

from schemas.events import NewSite
from schemas.parsing import parse_fleet
from solvers.dispatch.roads import Roads
from tests.solvers.random_nights import random_fleet


@pytest.mark.parametrize("seed", range(12))
def test_matrices_agree_with_single_legs(seed):
    fleet = parse_fleet(random_fleet(Random(seed), "linehaul"))
    added = NewSite.model_validate({"id": "new", "lanes": [{"from": "new", "to": "T1", "distance": 7, "minutes": 9}]})
    roads = Roads(fleet, [added])
    sites = list(roads.sites)[::-1]
    distance, seconds = roads.matrices(sites)
    for i, origin in enumerate(sites):
        for j, destination in enumerate(sites):
            assert (distance[i, j], seconds[i, j]) == pytest.approx(roads.leg(origin, destination) or (math.inf,) * 2)
