"""Seeded fleets of each mode, at any size."""

import math
from collections.abc import Callable
from datetime import datetime, timedelta
from random import Random
from typing import Any

Document = dict[str, Any]

START = datetime.fromisoformat("2027-01-10T00:00:00-06:00")


def at(minutes: float) -> str:
    return (START + timedelta(minutes=minutes)).isoformat()


def _fleet(mode: str, random: Random, sites: int, radius: int, **fields: Any) -> Document:
    points = [(0, 0), *((random.randint(-radius, radius), random.randint(-radius, radius)) for _ in range(sites))]
    places = [{"id": f"S{i}", "x": x, "y": y} for i, (x, y) in enumerate(points)]
    return {
        "id": mode,
        "mode": mode,
        "timezone": "America/Chicago",
        "start": at(0),
        "clock": "events",
        "depot": "S0",
        "sites": places,
        **fields,
    }


def _with_matrix(fleet: Document) -> Document:
    """Rounded up, which keeps the triangle inequality."""
    points = [(site["x"], site["y"]) for site in fleet["sites"]]
    distance = [[math.ceil(math.dist(a, b)) for b in points] for a in points]
    return fleet | {"travel": {"sites": [site["id"] for site in fleet["sites"]], "distance": distance}}


def linehaul(terminals: int, seed: int) -> Document:
    """Trailers each way by Eckstein and Sheffi's equation 27."""
    random = Random(seed)
    orders = [
        {"id": f"{way}-{i}", way: f"S{i}", "quantity": random.choices([1, 2, 3, 4], [4, 4, 1, 1])[0]}
        for i in range(1, terminals + 1)
        for way in ("to", "from")
    ]
    return _with_matrix(_fleet("linehaul", random, terminals, 150, orders=orders))


def dedicated(jobs: int, seed: int) -> Document:
    """Windows of up to a day around a random departure, as in Riego's section 7.1."""
    random, orders = Random(seed), []
    for i in range(jobs):
        opens = 30 * random.randrange(2 * 168)
        window = [at(opens), at(opens + 60 * random.randint(0, 24))]
        orders.append({"id": f"J{i}", "to": f"S{random.randint(1, 30)}", "pickup_window": window, "repeat": "weekly"})
    rules = {"speed": 42, "max_week_distance": 5500, "turnaround_minutes": 240}
    return _fleet("dedicated", random, 30, 900, orders=orders, rules=rules, travel={"rounding": "nearest"})


def truckload(loads: int, seed: int) -> Document:
    random, lanes = Random(seed), dict[tuple[int, ...], int]()
    for _ in range(loads):
        lane = tuple(random.sample(range(40), 2))
        lanes[lane] = lanes.get(lane, 0) + 1
    orders = [{"id": f"{a}-{b}", "from": f"S{a}", "to": f"S{b}", "quantity": count} for (a, b), count in lanes.items()]
    rules = {"homes": [f"S{i}" for i in range(5)], "max_route_distance": 500}
    return _with_matrix(_fleet("truckload", random, 39, 80, orders=orders, rules=rules))


def carrier(trucks: int, seed: int) -> Document:
    """A truckload week of four loads a truck, between 150 towns in a square of 800 miles. One in ten is a team."""
    random, orders = Random(seed), []
    fleet = _fleet("truckload", random, 149, 400, end=at(7 * 1440), rules={"speed": 55})
    sites = [site | {"service_minutes": 60} for site in fleet["sites"]]
    for i in range(4 * trucks):
        origin, goal = random.sample(sites, 2)
        opens, miles = 60 * random.randrange(6, 96), math.dist(*((site["x"], site["y"]) for site in (origin, goal)))
        windows = {
            "pickup_window": [at(opens), at(opens + 60 * random.randint(4, 12))],
            "delivery_window": [at(opens + miles), at(opens + 2 * miles + 60 * random.randint(16, 30))],
        }
        orders.append({"id": f"L{i}", "from": origin["id"], "to": goal["id"], **windows})
    vehicles = [{"id": f"T{i}", "home": random.choice(sites)["id"], "team": i % 10 == 9} for i in range(trucks)]
    return fleet | {"sites": sites, "vehicles": vehicles, "orders": orders}


def local(stops: int, seed: int) -> Document:
    random = Random(seed)
    orders = [{"id": f"O{i}", "to": f"S{i}", "weight": random.randint(5, 30)} for i in range(1, stops + 1)]
    return _fleet("local", random, stops, 100, orders=orders, rules={"max_weight": 250}, travel={"rounding": "nearest"})


MODES: dict[str, tuple[Callable[[int, int], Document], int, str]] = {
    "linehaul": (linehaul, 50, "distance"),
    "dedicated": (dedicated, 150, "vehicles"),
    "truckload": (truckload, 600, "empty_distance"),
    "local": (local, 200, "distance"),
}
"""Each mode's generator, its usual size, and the figure that it minimizes."""


def new_order(fleet: Document, number: int, minutes: float = 0) -> Document:
    """The event for one more order, of the kind that the mode gets most."""
    random, sites = Random(number), [site["id"] for site in fleet["sites"][1:]]
    origin, goal = random.sample(sites, 2)
    leaves = minutes + 60 * random.randrange(24, 140)
    terms = {
        "linehaul": {"from": origin},
        "dedicated": {"to": goal, "pickup_window": [at(leaves), at(leaves + 12 * 60)]},
        "truckload": {"from": origin, "to": goal},
        "local": {"from": origin, "weight": 10},
    }
    return {
        "id": f"e{number}",
        "type": "job.requested",
        "time": at(minutes),
        "data": {"id": f"new-{number}", **terms[fleet["mode"]]},
    }
