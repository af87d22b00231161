"""A fleet of `rich_fleets`, stated for VROOM."""

import time
from datetime import timedelta

import numpy as np
import vroom

from benchmarks.problems import Document
from benchmarks.rich_fleets import Answer, Tour
from benchmarks.rich_numbers import Numbers

UNITS_PER_MILE = 1000
"""So that VROOM's cost for a kilometer is that for a mile."""


def can_state(fleet: Document) -> bool:
    """VROOM can limit a route's driving, but not its whole time with waiting and unloading."""
    return "max_route_minutes" not in fleet["rules"]


def _problem(fleet: Document, numbers: Numbers) -> vroom.Input:
    features = {need for order in fleet["orders"] for need in order.get("needs", [])}
    skill = {name: i for i, name in enumerate(sorted(features))}
    problem = vroom.Input()
    problem.set_durations_matrix("car", numbers.drive_seconds)
    problem.set_distances_matrix("car", np.rint(UNITS_PER_MILE * numbers.miles))
    for i, truck in enumerate(numbers.trucks.values()):
        problem.add_vehicle(
            vroom.Vehicle(
                i,
                start=truck.home,
                end=truck.home,
                capacity=[truck.max_weight],
                skills={skill[name] for name in truck.features & features},
                time_window=vroom.TimeWindow(0, numbers.end),
                costs=vroom.VehicleCosts(fixed=truck.fixed_cents, per_hour=0, per_km=truck.cents_per_mile),
            )
        )

    def terms(order: Document, side: str) -> Document:
        windows = [vroom.TimeWindow(*numbers.window(order, side))] if f"{side}_window" in order else []
        return {"default_service": numbers.service(order, side), "time_windows": windows}

    for i, order in enumerate(fleet["orders"]):
        origin, goal = numbers.index[order.get("from", fleet["depot"])], numbers.index[order["to"]]
        weight, skills = vroom.Amount([order["weight"]]), {skill[name] for name in order.get("needs", [])}
        # VROOM has no reloads. A shipment from the depot lets a truck come back for it, and states its release.
        if "from" in order or fleet["rules"]["max_routes"] > 1:
            pickup = vroom.ShipmentStep(i, origin, **terms(order, "pickup"))
            problem.add_shipment(pickup, vroom.ShipmentStep(i, goal, **terms(order, "delivery")), weight, skills)
        else:
            problem.add_job(vroom.Job(i, goal, delivery=weight, skills=skills, **terms(order, "delivery")))
    return problem


def solve(fleet: Document, seconds: float) -> Answer:
    numbers = Numbers(fleet)
    problem, began = _problem(fleet, numbers), time.perf_counter()
    solution = problem.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=seconds))
    taken, names = time.perf_counter() - began, list(numbers.trucks)
    tours = [
        Tour(names[vehicle], [numbers.sites[site] for site in steps["location_index"]])
        for vehicle, steps in solution.routes.groupby("vehicle_id")
    ]
    return Answer(tours, taken)
