"""A fleet of `rich_fleets`, stated for PyVRP."""

import time
import warnings
from collections import defaultdict

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from benchmarks.problems import Document
from benchmarks.rich_fleets import Answer, Tour
from benchmarks.rich_numbers import Numbers, Truck

UNITS_PER_MILE = 1000
"""Of distance. A unit costs a truck its cents a mile, so a mile costs about 100,000."""
UNITS_PER_WEIGHT = 30
"""PyVRP's penalty is capped at 100,000 a unit: here 30 miles for a unit of weight, and a mile for a second.

With distances ten times finer, the cap is too low for it to find feasible plans of pairs or reloads.
"""
FORBIDDEN_MILES = 10_000
"""Dearer than any detour, and far from `MAX_VALUE`, with which PyVRP can overrun its time."""


def _client(numbers: Numbers, order: Document) -> pyvrp.Client:
    opens, closes = numbers.window(order, "delivery")
    return pyvrp.Client(
        numbers.index[order["to"]],
        delivery=[UNITS_PER_WEIGHT * order["weight"]],
        service_duration=numbers.service(order, "delivery"),
        tw_early=opens,
        tw_late=closes,
        release_time=numbers.window(order, "pickup")[0],
    )


def _shipment(numbers: Numbers, order: Document) -> pyvrp.Shipment:
    return pyvrp.Shipment(
        numbers.index[order["from"]],
        numbers.index[order["to"]],
        *numbers.window(order, "pickup"),
        numbers.service(order, "pickup"),
        *numbers.window(order, "delivery"),
        numbers.service(order, "delivery"),
        amount=[UNITS_PER_WEIGHT * order["weight"]],
    )


def _profile(numbers: Numbers, orders: list[Document], features: frozenset[str]) -> tuple[np.ndarray, np.ndarray]:
    """Distances and durations, in which a site that needs other features cannot be reached within the day."""
    barred = [numbers.index[order["to"]] for order in orders if not features.issuperset(order.get("needs", []))]
    distance, duration = np.rint(UNITS_PER_MILE * numbers.miles).astype(np.int64), numbers.drive_seconds.copy()
    for matrix, forbidden in (distance, UNITS_PER_MILE * FORBIDDEN_MILES), (duration, numbers.end + 1):
        matrix[barred, :] = matrix[:, barred] = forbidden
        np.fill_diagonal(matrix, 0)
    return distance, duration


def _problem(fleet: Document, numbers: Numbers, types: dict[Truck, list[str]]) -> pyvrp.ProblemData:
    orders, rules = fleet["orders"], fleet["rules"]
    depots = [numbers.index[site] for site in fleet.get("depots", [fleet["depot"]])]
    profiles = list(dict.fromkeys(truck.features for truck in types))
    distances, durations = zip(*(_profile(numbers, orders, features) for features in profiles), strict=True)
    shift = {"shift_duration": 60 * rules["max_route_minutes"]} if "max_route_minutes" in rules else {}
    vehicle_types = [
        pyvrp.VehicleType(
            len(names),
            [UNITS_PER_WEIGHT * truck.max_weight],
            start_depot=depots.index(truck.home),
            end_depot=depots.index(truck.home),
            fixed_cost=UNITS_PER_MILE * truck.fixed_cents,
            unit_distance_cost=truck.cents_per_mile,
            tw_late=numbers.end,
            profile=profiles.index(truck.features),
            reload_depots=[depots.index(truck.home)] if rules["max_routes"] > 1 else [],
            max_reloads=rules["max_routes"] - 1,
            **shift,
        )
        for truck, names in types.items()
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(site["x"], site["y"]) for site in fleet["sites"]],
        [_client(numbers, order) for order in orders if "from" not in order],
        [pyvrp.Depot(site) for site in depots],
        vehicle_types,
        list(distances),
        list(durations),
        shipments=[_shipment(numbers, order) for order in orders if "from" in order],
    )


def _location(problem: pyvrp.ProblemData, activity: pyvrp.Activity) -> int:
    if activity.is_shipment():
        shipment = problem.shipment(activity.idx)
        return (shipment.pickup if activity.is_pickup() else shipment.delivery).location
    return (problem.depot if activity.is_depot() else problem.client)(activity.idx).location


def solve(fleet: Document, seconds: float) -> Answer:
    numbers, types = Numbers(fleet), defaultdict[Truck, list[str]](list)
    for name, truck in numbers.trucks.items():
        types[truck].append(name)
    problem, began = _problem(fleet, numbers, types), time.perf_counter()
    # The table says when no plan was feasible.
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        # MaxRuntime would start its clock only after the first solution, which the others make within their time.
        best = pyvrp.solve(problem, lambda _: time.perf_counter() - began > seconds, collect_stats=False).best
    taken, idle = time.perf_counter() - began, [iter(names) for names in types.values()]
    tours = [
        Tour(next(idle[route.vehicle_type()]), [numbers.sites[_location(problem, activity)] for activity in route])
        for route in best.routes()
    ]
    return Answer(tours, taken, best.is_feasible())
