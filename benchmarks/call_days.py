"""Seeded days on which most orders come as calls, for each mode.

Every call can be served by a truck that sets off when it comes, and there are as many trucks as needed. So an
unassigned order is the planner's doing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from benchmarks.problems import Document, at

HOUR = 60


class Call(NamedTuple):
    minutes: int
    order: Document

    def event(self, minutes: float | None = None) -> Document:
        kind = "job.requested" if "to" in self.order else "pickup.requested"
        time = at(self.minutes if minutes is None else minutes)
        return {"id": f"call-{self.order['id']}", "type": kind, "time": time, "data": self.order}


@dataclass(frozen=True)
class Day:
    fleet: Document
    """With the orders that are known at the start."""
    calls: list[Call]

    def in_hindsight(self) -> Document:
        """No pickup window opens before its call, so the orders need no change."""
        return self.fleet | {"orders": [*self.fleet["orders"], *(call.order for call in self.calls)]}


class _Setting(NamedTuple):
    """Its times are in minutes from the midnight before the day."""

    start: int
    last_call: int
    end: int
    sites: list[Document]
    fields: Document
    order: Callable[[int], Document]
    """The terms of an order that becomes known at that time."""


Clock = Callable[[float], str]


def _sites(random: Random, number: int, radius: int, service_minutes: int) -> list[Document]:
    """S0 is in the middle. Half of the others lie in five clusters, as customers do in towns."""

    def anywhere(reach: float) -> complex:
        angle = random.uniform(0, math.tau)
        return reach * math.sqrt(random.random()) * complex(math.cos(angle), math.sin(angle))

    towns = [anywhere(0.8 * radius) for _ in range(5)]
    points = [random.choice(towns) + anywhere(0.2 * radius) if i % 2 else anywhere(radius) for i in range(number)]
    return [
        {"id": f"S{i}", "x": round(point.real, 1), "y": round(point.imag, 1), "service_minutes": service_minutes}
        for i, point in enumerate([0j, *points])
    ]


def miles(a: Document, b: Document) -> float:
    return math.dist((a["x"], a["y"]), (b["x"], b["y"]))


def _local(random: Random, orders: int, clock: Clock) -> _Setting:
    """Pickups in a city, in the manner of Kilby, Prosser and Shaw."""
    # With twice as many sites as orders, the list of sites does not tell a planner who will call.
    sites = _sites(random, 2 * orders, 20, 10)
    silent, heard = random.sample(sites[1:], len(sites) - 1), list[Document]()

    def order(called: int) -> Document:
        heard.append(random.choice(heard) if heard and random.random() < 0.15 else silent.pop())
        return {"from": heard[-1]["id"], "weight": 50 * random.randint(2, 16), "pickup_window": [clock(called), None]}

    fields = {"depot": "S0", "rules": {"speed": 25, "max_weight": 5000}}
    return _Setting(8 * HOUR, 13 * HOUR, 18 * HOUR, sites, fields, order)


def _linehaul(random: Random, orders: int, clock: Clock) -> _Setting:
    """Trailers close at the hub and at its terminals through the evening, and are due by seven."""
    sites = _sites(random, max(2, orders // 2), 150, 20)

    def order(called: int) -> Document:
        return {
            random.choice(("from", "to")): random.choice(sites[1:])["id"],
            "quantity": random.choices([1, 2], [4, 1])[0],
            "pickup_window": [clock(called), None],
            "delivery_window": [None, clock(31 * HOUR)],
        }

    return _Setting(17 * HOUR, 23 * HOUR, 34 * HOUR, sites, {"depot": "S0", "rules": {"speed": 50}}, order)


def _truckload(random: Random, orders: int, clock: Clock) -> _Setting:
    """A regional carrier with three homes. A load is tendered some hours before it is ready."""
    sites, speed, service = _sites(random, 30, 100, 30), 50, 30
    homes = sites[:3]

    def order(called: int) -> Document:
        origin, goal = random.sample(sites, 2)
        opens = called + random.randint(0, 6 * HOUR)
        reached = called + HOUR * min(miles(home, origin) for home in homes) / speed
        closes = math.ceil(max(opens, reached)) + random.randint(2 * HOUR, 4 * HOUR)
        drive = service + math.ceil(HOUR * miles(origin, goal) / speed)
        return {
            "from": origin["id"],
            "to": goal["id"],
            "pickup_window": [clock(opens), clock(closes)],
            "delivery_window": [clock(opens + drive), clock(closes + drive + random.randint(HOUR, 3 * HOUR))],
        }

    rules = {"speed": speed, "homes": [home["id"] for home in homes], "max_route_minutes": 14 * HOUR}
    return _Setting(5 * HOUR, 14 * HOUR, 36 * HOUR, sites, {"rules": rules}, order)


def _dedicated(random: Random, orders: int, clock: Clock) -> _Setting:
    """Two days of a plant's one-time jobs, and part loads from its suppliers."""
    sites, speed, start = _sites(random, 30, 180, 30), 45, 5 * HOUR

    def order(called: int) -> Document:
        site = random.choice(sites[1:])
        # Known work is spread over both days. If it all came at first, it alone would decide the number of trucks.
        opens = called + random.randint(0, 30 * HOUR if called == start else 4 * HOUR)
        if random.random() < 0.7:
            window = [clock(opens), clock(opens + random.randint(2 * HOUR, 8 * HOUR))]
            return {"to": site["id"], "weight": 40_000, "pickup_window": window}
        # With `revenue` it would be an offer, and a day that declined more would look shorter.
        window = [clock(opens), clock(opens + random.randint(6 * HOUR, 14 * HOUR))]
        return {"from": site["id"], "weight": 1000 * random.randint(8, 22), "pickup_window": window}

    fields = {"depot": "S0", "rules": {"speed": speed, "max_weight": 44_000, "turnaround_minutes": 45}}
    return _Setting(start, 26 * HOUR, 54 * HOUR, sites, fields, order)


_SETTINGS = {"linehaul": _linehaul, "dedicated": _dedicated, "truckload": _truckload, "local": _local}


def day(mode: str, seed: int, rules: Document | None = None, calls: int | None = None, shift: int = 0) -> Day:
    """25 to 35 calls unless a number is given, after two thirds as many known orders. `shift` puts off every time."""
    random = Random(f"{mode} {seed}")
    calls = random.randint(25, 35) if calls is None else calls
    known = round(2 * calls / 3)

    def clock(minutes: float) -> str:
        return at(shift + minutes)

    setting = _SETTINGS[mode](random, known + calls, clock)
    times = [setting.start] * known + sorted(random.randint(setting.start + 1, setting.last_call) for _ in range(calls))
    orders = [Call(shift + time, {"id": f"O{i}", **setting.order(time)}) for i, time in enumerate(times, 1)]
    fleet = {
        "id": f"{mode}-{seed}",
        "mode": mode,
        "timezone": "America/Chicago",
        "clock": "events",
        "start": clock(setting.start),
        "end": clock(setting.end),
        "sites": setting.sites,
        **setting.fields,
        "rules": setting.fields["rules"] | (rules or {}),
        "orders": [call.order for call in orders[:known]],
    }
    return Day(fleet, orders[known:])
