"""One small fleet under every mode and method. It starts on a Monday at 20:00, and a mile takes a minute."""

from dataclasses import dataclass

import pytest

from solvers.options import Options
from tests.solvers.runs import PLACES, Run, at, fleet_document, minute, window

DAY = 1440
QUICK = Options(iterations=10)
FULL = {"max_weight": 10}
"""Rules under which an order made by `load` fills a truck in every mode."""


def load(name, to="A", by=None, opens=None, **fields):
    due = {"delivery_window": window(opens, by)} if by or opens else {}
    return {"id": name, "to": to, "weight": 10, **due, **fields}


@dataclass(frozen=True)
class Yard:
    mode: str
    method: str = "best"
    by_event: bool = False
    """Whether the orders come after the first plan."""

    def __str__(self):
        return f"{self.mode}-{self.method}" + "-event" * self.by_event

    def document(self, orders, vehicles=None, rules=None, sites=None, places=PLACES, **fields):
        """`vehicles` and `sites` give each one's own fields, by its id."""
        document = fleet_document(orders, None, rules, 0, places, mode=self.mode, method=self.method, **fields)
        for site in document["sites"]:
            site |= (sites or {}).get(site["id"], {})
        return document | ({"vehicles": [{"id": name, **own} for name, own in vehicles.items()]} if vehicles else {})

    def run(self, orders, *arguments, **fields):
        run = Run(self.document([] if self.by_event else orders, *arguments, **fields), QUICK)
        if self.by_event:
            run.burst([{"type": "pickup.requested", "time": at(0), "data": order} for order in orders])
        assert not run.plan.violations
        return run


def yards(*modes, by_event=(False, True)):
    modes = modes or ("linehaul", "dedicated", "truckload", "local")
    methods = [
        (mode, method) for mode in modes for method in ("best", "classic", "lagrangian")[: 2 + (mode == "linehaul")]
    ]
    return pytest.mark.parametrize("yard", [Yard(*each, event) for each in methods for event in by_event], ids=str)


everywhere = yards()
every_method = yards(by_event=[False])


def trucks(run):
    """By order, the vehicle that loads it."""
    return {move.order: route.vehicle for route in run.plan.routes for stop in route.stops for move in stop.load}


def delivery(routes, order):
    return next(stop for route in routes for stop in route.stops if any(move.order == order for move in stop.unload))


def delivered(run, order):
    return minute(delivery(run.plan.routes, order).start)


def why(run):
    return {entry.order: (entry.reason, entry.detail) for entry in run.plan.unassigned}
