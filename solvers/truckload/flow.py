"""With no limit on a tour, the fewest empty miles are a min-cost flow from where loads end to where they begin."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import networkx
import numpy as np

from solvers.dispatch.model import Load
from solvers.dispatch.network import Network
from solvers.dispatch.roads import Matrix
from solvers.truckload.tours import Tour

_SCALE = 10**6
MOST_LANES = 40_000

Empties = dict[tuple[int, int], int]


def empty_moves(network: Network, distance: Matrix, loads: Sequence[Load]) -> Empties | None:
    """How many trucks go empty between each two sites; None if the roads do not allow it, or the flow is too large."""
    spare = Counter(network.index[load.order.goal] for load in loads)
    spare.subtract(network.index[load.site] for load in loads)
    lanes = [(a, b) for a in +spare for b in -spare if np.isfinite(distance[a, b])]
    if len(lanes) > MOST_LANES:
        return None
    graph: networkx.DiGraph[int] = networkx.DiGraph()
    graph.add_nodes_from((site, {"demand": -count}) for site, count in spare.items())
    graph.add_weighted_edges_from((a, b, int(distance[a, b] * _SCALE)) for a, b in lanes)
    try:
        flows = networkx.min_cost_flow(graph)
    except networkx.NetworkXUnfeasible:
        return None
    return {(a, b): count for a, onward in flows.items() for b, count in onward.items() if count}


def least_empty_distance(distance: Matrix, empties: Empties) -> float:
    """Rounded down as the flow's weights were, so that it is a bound."""
    return sum(int(distance[lane] * _SCALE) * count for lane, count in empties.items()) / _SCALE


def closed_tours(network: Network, loads: Sequence[Load], empties: Empties, homes: Sequence[str]) -> list[Tour] | None:
    """The loads and the empty moves as cycles. One that touches no home is spliced into one that does, if it can be."""
    leaving: dict[str, list[tuple[str, Load | None]]] = defaultdict(list)
    for (a, b), count in empties.items():
        leaving[network.sites[a]] += [(network.sites[b], None)] * count
    for load in reversed(loads):
        leaving[load.site].append((load.order.goal, load))
    cycles, bases = _cycles(leaving), set(homes)
    based = [cycle for cycle in cycles if any(site in bases for site, _ in cycle)]
    adrift = [cycle for cycle in cycles if not any(site in bases for site, _ in cycle)]
    while adrift:
        hosts = {site: cycle for cycle in sorted(based, key=len, reverse=True) for site, _ in cycle}
        meeting = next(((i, site) for i, cycle in enumerate(adrift) for site, _ in cycle if site in hosts), None)
        if meeting is None:
            return None
        cycle, host = adrift.pop(meeting[0]), hosts[meeting[1]]
        position = next(i for i, (site, _) in enumerate(host) if site == meeting[1])
        host[position:position] = _from(cycle, next(i for i, (site, _) in enumerate(cycle) if site == meeting[1]))
    tours = []
    for cycle in based:
        first = min((i for i, (site, _) in enumerate(cycle) if site in bases), key=lambda i: cycle[i][1] is None)
        tours.append(Tour(cycle[first][0], tuple(load for _, load in _from(cycle, first) if load)))
    return tours


_Cycle = list[tuple[str, Load | None]]
"""Each site, with the load that leaves it."""


def _from(cycle: _Cycle, first: int) -> _Cycle:
    return [*cycle[first:], *cycle[:first]]


def _cycles(leaving: dict[str, list[tuple[str, Load | None]]]) -> list[_Cycle]:
    cycles = []
    for site in list(leaving):
        path: _Cycle = []
        while leaving[site]:
            # Closing a cycle as soon as one can keeps the tours short.
            visited = {earlier: i for i, (earlier, _) in enumerate(path)}
            options = leaving[site]
            onward, load = options.pop(max(range(len(options)), key=lambda i: (visited.get(options[i][0], -1), i)))
            path.append((site, load))
            site = onward
            if onward in visited:
                cycles.append(path[visited[onward] :])
                del path[visited[onward] :]
    return cycles
