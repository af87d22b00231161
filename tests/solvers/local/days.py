"""Local fleets on a plane, where a mile takes a minute."""

import json
import math
from itertools import pairwise, permutations
from pathlib import Path
from random import Random

from tests.solvers.runs import fleet_document, way


def day(orders, **fields):
    return fleet_document(orders, mode="local", **fields)


def scattered(seed, customers=12, **fields):
    random = Random(seed)
    places = {"HUB": (0, 0)} | {f"C{i}": (random.randint(-40, 40), random.randint(-40, 40)) for i in range(customers)}
    orders = [{"id": f"to-{site}", "to": site, "weight": random.randint(5, 15)} for site in list(places)[1:]]
    return day(orders, places=places, rules={"max_weight": 45}, **fields)


def thirty_three(**fields):
    """Allison's example of chapter V."""
    return json.loads((Path(__file__).parents[3] / "examples" / "local-day.json").read_text()) | {"goal": None} | fields


def is_in_shortest_order(document, route):
    places = {site["id"]: (site["x"], site["y"]) for site in document["sites"]}
    depot, *calls, _ = way(route)
    orders = ((depot, *order, depot) for order in permutations(calls))
    return (
        route.distance
        <= min(sum(math.dist(places[a], places[b]) for a, b in pairwise(order)) for order in orders) + 1e-5
    )
