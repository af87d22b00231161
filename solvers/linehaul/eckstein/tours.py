"""Dividing a tractor flow into tours from the hub, with the loaded trailers on each leg.

Spare room is a circulation, so empties can fill it: tours that carry the loads can always balance the terminals too.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import highspy
import numpy as np

from solvers.dispatch.budget import Budget
from solvers.highs import new_model
from solvers.linehaul.eckstein.group import Counts, Group

_RELAY_PRICE = 1e-3
"""In distance, so that a relay that saves nothing is not made."""
_MOST_NODES = 200


class Pull(NamedTuple):
    """A tractor at a site, with the loaded trailers that it has on."""

    site: int
    outbound: int
    inbound: int


Tour = list[Pull]
"""As it leaves each site, from the hub to its last terminal."""
_Move = tuple[Pull, Pull]


def divide_into_tours(group: Group, tractors: Counts, relays: bool, budget: Budget) -> list[Tour] | None:
    """Between terminals the tours keep within the flow. To do without a relay, they may make more trips to the hub."""
    moves = list(_moves(group, tractors, relays))
    rows: dict[object, dict[int, int]] = defaultdict(dict)
    limits: dict[object, tuple[float, float]] = {}
    costs = []
    for column, (here, there) in enumerate(moves):
        for pull, sign in (here, -1), (there, 1):
            if pull.site:
                rows[pull][column] = sign
        site, delivered, collected = here.site, here.outbound - there.outbound, there.inbound - here.inbound
        if site == there.site:
            key = ("deliveries" if delivered else "pickups", site)
            needed = (group.deliveries if delivered else group.pickups)[site]
            rows[key][column], limits[key] = delivered + collected, (needed, needed)
            costs.append(_RELAY_PRICE * (delivered + collected < 0))
            continue
        rows["visits", site][column], limits["visits", site] = 1, (0, np.inf)
        if site and there.site:
            rows[site, there.site][column], limits[site, there.site] = 1, (0, tractors[site, there.site])
        costs.append(group.distance[site, there.site])
    limits |= {("visits", site): (least, np.inf) for site, least in enumerate(group.node_activity())}
    model, columns = new_model(), np.arange(len(moves), dtype=np.int32)
    # No move is made more often than trailers pass its terminal, and HiGHS is far slower without a limit.
    passing = group.trailers_per_tractor * tractors.sum(axis=1, dtype=np.float64)
    model.addVars(len(moves), np.zeros(len(moves)), passing[[here.site or there.site for here, there in moves]])
    model.changeColsCost(len(moves), columns, np.array(costs))
    model.changeColsIntegrality(len(moves), columns, np.ones(len(moves), dtype=np.uint8))
    for name, row in rows.items():
        lower, upper = limits.get(name, (0, 0))
        model.addRow(lower, upper, len(row), np.array(list(row), dtype=np.int32), np.array(list(row.values()), float))
    model.setOptionValue("mip_max_nodes", _MOST_NODES)
    model.setOptionValue("mip_rel_gap", 0.0)
    # These cost seconds on a model that branching settles at once.
    for heuristic in "rins", "rens", "root_reduced_cost", "feasibility_jump":
        model.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
    model.setOptionValue("mip_pscost_minreliable", 0)
    if budget.iterations is None:
        model.setOptionValue("time_limit", budget.seconds_left)
    model.run()
    if model.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    onward: dict[Pull, list[Pull]] = defaultdict(list)
    for (here, there), uses in zip(moves, model.getSolution().col_value, strict=True):
        onward[here] += [there] * round(uses)
    return _follow(onward)


def _moves(group: Group, tractors: Counts, relays: bool) -> Iterator[_Move]:
    """Drives, and the hitching or unhitching of one trailer."""
    most = group.trailers_per_tractor
    loadings = [(out, back) for out, back in product(range(most + 1), repeat=2) if out + back <= most]
    for site in (np.flatnonzero(tractors[1:].any(axis=1)) + 1).tolist():
        for count in range(most + 1):
            yield Pull(0, count, 0), Pull(site, count, 0)
            yield Pull(site, 0, count), Pull(0, 0, count)
        for outbound, inbound in loadings:
            here = Pull(site, outbound, inbound)
            for onward in (np.flatnonzero(tractors[site, 1:]) + 1).tolist():
                yield here, Pull(onward, outbound, inbound)
            for there in Pull(site, outbound - 1, inbound), Pull(site, outbound, inbound + 1):
                if there[1:] in loadings:
                    yield here, there
                    if relays:
                        yield there, here


def _follow(onward: dict[Pull, list[Pull]]) -> list[Tour] | None:
    """A loop that misses the hub joins a tour that calls on it, whose tractor parks its trailers meanwhile."""

    def walk(start: Pull) -> Tour:
        here, tour = start, Tour()
        while onward[here] and (here.site or not tour):
            there = onward[here].pop()
            if there.site != here.site:
                tour.append(here)
            here = there
        return tour

    tours, loops = list[Tour](), list[Tour]()
    for start in sorted(onward):
        while onward[start]:
            (loops if start.site else tours).append(walk(start))
    loops = [loop for loop in loops if len({pull[1:] for pull in loop}) > 1]
    while loops:
        calls = {pull.site: (tour, position) for tour in tours for position, pull in enumerate(tour)}
        meeting = next(((loop, i) for loop in loops for i, pull in enumerate(loop) if pull.site in calls), None)
        if meeting is None:
            return None
        loop, first = meeting
        tour, position = calls[loop[first].site]
        tour[position:position] = [*loop[first:], *loop[:first]]
        loops.remove(loop)
    return tours
