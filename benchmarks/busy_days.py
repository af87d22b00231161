"""A stream of orders for tomorrow, and the ticks and reports of two trucks that are on the road today."""

from collections import deque
from dataclasses import dataclass
from datetime import datetime
from random import Random

from benchmarks.call_days import HOUR, Call, day, miles
from benchmarks.problems import START, Document, at
from schemas.plan import Route

EARLY_TRUCKS = 2
_SHIFT = 24 * HOUR
"""The early trucks are home long before any other has to leave."""


@dataclass(frozen=True)
class BusyDay:
    fleet: Document
    """With the early trucks' orders alone."""
    orders: list[Call]
    """Tomorrow's, in the order that they come."""

    def in_peace(self, orders: int) -> Document:
        return self.fleet | {"orders": [call.order for call in self.orders[:orders]]}


def busy_day(mode: str, seed: int, orders: int, rules: Document | None = None) -> BusyDay:
    # A day knows two orders at its start for every three calls.
    tomorrow = day(mode, seed, rules, calls=3 * orders // 5 + 1, shift=_SHIFT)
    coming = Random(seed).sample(tomorrow.in_hindsight()["orders"], orders)
    fleet = tomorrow.fleet | {"start": at(0), "orders": _early_orders(tomorrow.fleet)}
    return BusyDay(fleet, [Call(0, order) for order in coming])


def _early_orders(fleet: Document) -> list[Document]:
    """Full trucks to the farthest sites, so that they stay on the road."""
    home, *others = fleet["sites"]
    others.sort(key=lambda site: -miles(home, site))
    stops = 8 if fleet["mode"] == "local" else 1
    load = {"quantity": 2} if fleet["mode"] == "linehaul" else {"weight": fleet["rules"].get("max_weight", 0) // stops}
    return [
        {"id": f"early-{i}", "from": home["id"], "to": site["id"], "pickup_window": [at(0), at(0)], **load}
        for i, site in enumerate(others[: EARLY_TRUCKS * stops])
    ]


class Driver:
    """Reports each arrival and departure once it is due, and between them a minute's delay."""

    def __init__(self, route: Route) -> None:
        def minutes(moment: datetime) -> float:
            return (moment - START).total_seconds() / 60

        steps = [
            (minutes(moment), kind, stop.id)
            for stop in route.stops
            for moment, kind in ((stop.arrive, "stop.arrived"), (stop.depart, "stop.completed"))
        ]
        self._vehicle, self._steps, self._behind = route.vehicle, deque(steps[1:]), 0.0

    def report(self, now: float) -> Document | None:
        """None once the truck is home."""
        if not self._steps:
            return None
        planned, kind, stop = self._steps[0]
        if now < planned + self._behind:
            self._behind += 1
            return {"type": "vehicle.delayed", "data": {"vehicle": self._vehicle, "minutes": 1}}
        self._steps.popleft()
        self._behind = now - planned
        return {"type": kind, "data": {"stop": stop}}
