"""How soon line-haul is within 0.1% of the optimum, beside the time that HiGHS takes to prove it on the plain model."""

import math
import time
from collections import defaultdict
from itertools import permutations, product

import highspy

from benchmarks.problems import Document, linehaul
from schemas.parsing import parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.highs import new_model
from solvers.options import Options

_LIMITS = 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1.2, 2, 3, 5


def plain_model(fleet: Document, most: int = 2) -> highspy.Highs:
    """Tractors flow over (terminal, outbound, inbound), with the least visits at each terminal and at the hub."""
    distance, needs = fleet["travel"]["distance"], defaultdict[tuple[int, bool], int](int)
    for order in fleet["orders"]:
        needs[int((order.get("to") or order["from"])[1:]), "from" in order] += order["quantity"]
    model, rows = new_model(), defaultdict(list)
    states = [state for state in product(range(most + 1), repeat=2) if sum(state) <= most]
    for (a, b), state in product(permutations(range(len(distance)), 2), states):
        if (a or not state[1]) and (b or not state[0]):
            leg = model.addIntegral(obj=distance[a][b])
            rows["leave", a, state].append(leg)
            rows["arrive", b, state].append(leg)
            rows["enter", b].append(leg)
    for site in range(1, len(distance)):
        for before, after in permutations(states, 2):
            if before[0] >= after[0] and before[1] <= after[1]:
                visit = model.addIntegral()
                rows["arrive", site, before].append(-visit)
                rows["leave", site, after].append(-visit)
                rows[site, False].append((before[0] - after[0]) * visit)
                rows[site, True].append((after[1] - before[1]) * visit)
        for kind, state in product(("arrive", "leave"), states):
            model.addConstr(model.qsum(rows[kind, site, state]) == 0)
        for way in False, True:
            model.addConstr(model.qsum(rows[site, way]) == needs[site, way])
            needs[0, way] += needs[site, way]
    for site in range(len(distance)):
        model.addConstr(model.qsum(rows["enter", site]) >= math.ceil(max(needs[site, False], needs[site, True]) / most))
    model.setOptionValue("mip_rel_gap", 0)
    model.setOptionValue("time_limit", 120)
    return model


def main() -> None:
    rows = []
    for seed in range(5):
        document = linehaul(50, seed)
        fleet, model = parse_fleet(document), plain_model(document)
        model.run()
        optimum, proof = model.getObjectiveValue(), model.getRunTime()
        for limit in _LIMITS:
            began = time.perf_counter()
            is_near = engine.solve(fleet, Options("best", limit)).summary.distance <= 1.001 * optimum
            took = time.perf_counter() - began
            if is_near:
                break
        rows.append(
            (seed, f"{optimum:g}", f"{proof:.2f}", f"{took:.2f}" if is_near else "never", f"{proof / took:.1f}")
        )
    Screen().table((">Seed", ">Optimum", ">HiGHS proves, s", ">Within 0.1%, s", ">Times sooner"), [rows])
