"""Line-haul beside PyVRP and VROOM, each given one client for each trailer, one core, and the same time."""

from datetime import timedelta

import numpy as np
import pyvrp
import vroom
from pyvrp.stop import MaxRuntime

from benchmarks.problems import Document, linehaul
from schemas.parsing import parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options

SECONDS = 2


def _trailers(fleet: Document) -> list[tuple[int, bool]]:
    """Each trailer's terminal, and whether it is a pickup."""
    return [
        (int((order.get("to") or order["from"])[1:]), "from" in order)
        for order in fleet["orders"]
        for _ in range(order["quantity"])
    ]


def by_pyvrp(fleet: Document) -> int:
    distance = np.array(fleet["travel"]["distance"])
    clients = [pyvrp.Client(site, [int(not is_pickup)], [int(is_pickup)]) for site, is_pickup in _trailers(fleet)]
    places, tractors = [pyvrp.Location(0, 0) for _ in distance], pyvrp.VehicleType(len(clients), [2])
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [tractors], [distance], [0 * distance])
    return pyvrp.solve(data, MaxRuntime(SECONDS), collect_stats=False).best.distance()


def by_vroom(fleet: Document) -> int:
    trailers, problem = _trailers(fleet), vroom.Input()
    problem.set_durations_matrix("car", np.array(fleet["travel"]["distance"], dtype=np.uint32))
    problem.add_vehicle([vroom.Vehicle(i, start=0, end=0, capacity=[2]) for i in range(len(trailers) // 3 + 5)])
    for i, (site, is_pickup) in enumerate(trailers):
        problem.add_job(vroom.Job(i, location=site, delivery=[int(not is_pickup)], pickup=[int(is_pickup)]))
    summary = problem.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=SECONDS)).summary
    if summary.unassigned:
        raise RuntimeError("VROOM needs more tractors")
    return int(summary.cost)


def main() -> None:
    sections = []
    for terminals in 50, 100:
        rows = []
        for seed in range(5):
            fleet = linehaul(terminals, seed)
            ours = engine.solve(parse_fleet(fleet), Options("best", SECONDS)).summary
            rows.append((terminals, seed, ours.bound.value, ours.distance, by_pyvrp(fleet), by_vroom(fleet)))
        rows.append((terminals, "all", *(sum(column) for column in list(zip(*rows, strict=True))[2:])))
        sections.append(
            [
                (*row[:2], f"{row[2]:g}", f"{row[3]:g}", *(f"{each} ({each / row[3] - 1:+.2%})" for each in row[4:]))
                for row in rows
            ]
        )
    Screen().table((">Terminals", ">Seed", ">Bound", ">Hostler", ">PyVRP", ">VROOM"), sections)
