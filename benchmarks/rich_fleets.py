"""Seeded local fleets whose trucks, depots or orders differ, and the figure of any solver's tours on them.

Miles are driven at 60 an hour. Every customer's site belongs to one order, so a list of sites states a whole tour.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from random import Random

from benchmarks.problems import Document, at

DAY_MINUTES = 12 * 60
SPARE = 1.2
"""The fleet's size, over what its work needs."""

Point = tuple[float, float]


@dataclass(frozen=True)
class Tour:
    """One vehicle's sites, from its home and back."""

    vehicle: str
    sites: list[str]


@dataclass(frozen=True)
class Answer:
    tours: list[Tour]
    seconds: float
    is_feasible: bool = True


class _Region:
    """A square around the first depot. Half of its customers are in towns, and half are scattered."""

    def __init__(self, random: Random, stops: int) -> None:
        self.random, self.stops = random, stops
        # A larger carrier is both wider and denser. The cap keeps a far corner within one shift.
        self.reach = min(50, 25 * (stops / 100) ** 0.25)
        self.towns = [self._anywhere(0.85 * self.reach) for _ in range(3 + stops // 100)]
        self.points: dict[str, Point] = {"S0": (0, 0)}

    def _anywhere(self, reach: float) -> Point:
        return self.random.uniform(-reach, reach), self.random.uniform(-reach, reach)

    def _customer_point(self) -> Point:
        if self.random.random() < 0.5:
            return self._anywhere(self.reach)
        x, y = self.random.choice(self.towns)
        return self.random.gauss(x, self.reach / 12), self.random.gauss(y, self.reach / 12)

    def site(self, point: Point) -> str:
        name = f"S{len(self.points)}"
        self.points[name] = round(point[0], 2), round(point[1], 2)
        return name

    def customer(self, near: str | None = None) -> str:
        if near is None:
            return self.site(self._customer_point())
        candidates = [self._customer_point() for _ in range(3)]
        return self.site(min(candidates, key=lambda point: math.dist(point, self.points[near])))

    def minutes(self, a: str, b: str) -> int:
        return math.ceil(math.dist(self.points[a], self.points[b]))

    def window(self, earliest: int, latest: int) -> tuple[int, int]:
        """One to three hours, around a time between these two, so that the order can always be served alone."""
        middle, half = self.random.randint(earliest, latest), self.random.choice([30, 45, 60, 90])
        return max(0, middle - half), min(DAY_MINUTES, middle + half)

    def deliveries(self) -> list[Document]:
        return [
            {
                "id": f"O{i}",
                "to": self.customer(),
                "weight": self.random.randint(5, 35),
                "delivery_minutes": self.random.randint(5, 20),
            }
            for i in range(1, self.stops + 1)
        ]

    def with_window(self, order: Document, released: int = 0) -> Document:
        drive = self.minutes("S0", order["to"])
        window = self.window(released + drive, DAY_MINUTES - drive - order["delivery_minutes"])
        return order | {"delivery_window": [at(minute) for minute in window]}

    def timed_deliveries(self) -> list[Document]:
        return [self.with_window(order) for order in self.deliveries()]


def _trucks_for(orders: list[Document], max_weight: float) -> int:
    return math.ceil(SPARE * sum(order["weight"] for order in orders) / max_weight)


def _in_turn(types: list[Document], orders: list[Document]) -> list[Document]:
    """One of each type after another, until they carry the orders' weight with some to spare."""
    vehicles, wanted = list[Document](), SPARE * sum(order["weight"] for order in orders)
    while sum(vehicle["max_weight"] for vehicle in vehicles) < wanted:
        vehicles.append(types[len(vehicles) % len(types)])
    return vehicles


def _mixed(region: _Region) -> Document:
    random, orders = region.random, region.deliveries()
    # A larger truck costs more, but less for each unit that it carries.
    types = [
        {
            "max_weight": weight,
            "fixed_cost": round(120 * (weight / 300) ** 0.7 * random.uniform(0.9, 1.1)),
            "cost_per_distance": round(1.5 * (weight / 300) ** 0.5 * random.uniform(0.9, 1.1), 2),
        }
        for weight in sorted(random.sample([160, 220, 280, 360, 460], random.randint(3, 5)))
    ]
    return {"orders": orders, "vehicles": _in_turn(types, orders), "goal": {"minimize": "cost"}}


def _depots(region: _Region) -> Document:
    count, turn = 3 + region.stops // 300, region.random.uniform(0, math.tau)
    angles = [turn + math.tau * i / (count - 1) for i in range(count - 1)]
    ring = 0.65 * region.reach
    depots = ["S0", *(region.site((ring * math.cos(angle), ring * math.sin(angle))) for angle in angles)]
    orders = region.timed_deliveries()
    return {
        "depots": depots,
        "orders": orders,
        "vehicles": [{"home": depots[i % count]} for i in range(_trucks_for(orders, 260))],
        "rules": {"max_weight": 280, "max_route_minutes": 480},
    }


def _equipment(region: _Region) -> Document:
    needs = [[], ["liftgate"], ["reefer"], ["hazmat"], ["liftgate", "reefer"]]
    orders = [
        order | {"needs": region.random.choices(needs, [55, 20, 14, 6, 5])[0]} for order in region.timed_deliveries()
    ]
    types = [
        {"max_weight": 300, "features": ["liftgate", "reefer"]},
        {"max_weight": 380, "features": ["hazmat", "liftgate"]},
        {"max_weight": 240, "features": ["reefer"]},
        {"max_weight": 200, "features": []},
    ]
    return {"orders": orders, "vehicles": _in_turn(types, orders)}


def _reloads(region: _Region) -> Document:
    orders = []
    for order in region.deliveries():
        released = region.random.choice([0, 0, 0, 120, 240, 360])
        release = {"pickup_window": [at(released), None]} if released else {}
        orders.append(region.with_window(order, released) | release)
    # A truck has time for about two full loads a day.
    vehicles = [{}] * _trucks_for(orders, 2 * 220)
    return {"orders": orders, "vehicles": vehicles, "rules": {"max_weight": 220, "max_routes": 20}}


def _pairs(region: _Region) -> Document:
    random, orders = region.random, []
    for i in range(1, region.stops // 2 + 1):
        origin = region.customer()
        goal = region.customer(near=origin)
        loading, unloading = random.randint(5, 15), random.randint(5, 15)
        ride = loading + region.minutes(origin, goal)
        last_unloading = DAY_MINUTES - region.minutes(goal, "S0") - unloading
        pickup = region.window(region.minutes("S0", origin), last_unloading - ride)
        earliest = max(pickup[0], region.minutes("S0", origin)) + ride
        delivery = region.window(earliest, min(earliest + 180, last_unloading))
        orders.append(
            {
                "id": f"O{i}",
                "from": origin,
                "to": goal,
                "weight": random.randint(5, 35),
                "pickup_minutes": loading,
                "delivery_minutes": unloading,
                "pickup_window": [at(minute) for minute in pickup],
                "delivery_window": [at(minute) for minute in delivery],
            }
        )
    # Time, not weight, limits a truck here: to about eleven orders.
    return {"orders": orders, "vehicles": [{}] * math.ceil(SPARE * len(orders) / 11), "rules": {"max_weight": 100}}


def _windows(region: _Region) -> Document:
    orders = region.timed_deliveries()
    return {"orders": orders, "vehicles": [{}] * _trucks_for(orders, 320), "rules": {"max_weight": 320}}


KINDS: dict[str, Callable[[_Region], Document]] = {
    "mixed": _mixed,
    "depots": _depots,
    "equipment": _equipment,
    "reloads": _reloads,
    "pairs": _pairs,
    "windows": _windows,
}


def fleet(kind: str, stops: int, seed: int = 0) -> Document:
    region = _Region(Random(f"{kind} {stops} {seed}"), stops)
    fields = KINDS[kind](region)
    return {
        "id": f"{kind}-{stops}-{seed}",
        "mode": "local",
        "timezone": "America/Chicago",
        "start": at(0),
        "end": at(DAY_MINUTES),
        "clock": "events",
        "depot": "S0",
        "sites": [{"id": name, "x": x, "y": y} for name, (x, y) in region.points.items()],
        **fields,
        "vehicles": [{"id": f"V{i}", **vehicle} for i, vehicle in enumerate(fields["vehicles"], 1)],
        # Neither rival can limit waiting.
        "rules": {"speed": 60, "max_routes": 1, "max_wait_minutes": 20000, **fields.get("rules", {})},
    }


def figure(fleet: Document, tours: list[Tour]) -> float:
    """The cost where vehicles state one, else the distance; from unrounded legs."""
    points = {site["id"]: (site["x"], site["y"]) for site in fleet["sites"]}
    vehicles = {vehicle["id"]: vehicle for vehicle in fleet["vehicles"]}
    fixed = sum(vehicles[name].get("fixed_cost", 0) for name in {tour.vehicle for tour in tours})
    return fixed + sum(
        vehicles[tour.vehicle].get("cost_per_distance", 1) * math.dist(points[a], points[b])
        for tour in tours
        for a, b in pairwise(tour.sites)
    )


def unserved(fleet: Document, tours: list[Tour]) -> int:
    visited = {site for tour in tours for site in tour.sites}
    return sum(order["to"] not in visited for order in fleet["orders"])
