"""Kim's Match and Re-Match.

A perfect matching of least weight, with a copy of each node for going alone, is the matching of most savings on the
nodes themselves. That network is half the size, and has only the links that save something.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

import numpy as np
import rustworkx

from solvers.dispatch.board import Board
from solvers.linehaul.merging import Node, can_merge, is_planned, merged, shortest_possible

ALL_PAIRS_UP_TO = 300
NEIGHBOURS = 24
_WEIGHT_SCALE = 10**6


def match(board: Board, nodes: Sequence[Node], settled: Collection[int] = ()) -> list[tuple[Node, list[Node]]]:
    """Each route after matching, with the nodes that it is made of. Two `settled` nodes are never linked."""
    links = {(i, j): (saving, node) for i, j, saving, node in _links(board, nodes, settled)}
    network: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    network.add_nodes_from(range(len(nodes)))
    network.add_edges_from([(i, j, round(saving * _WEIGHT_SCALE)) for (i, j), (saving, _) in links.items()])
    pairs = sorted(
        pair if pair in links else pair[::-1] for pair in rustworkx.max_weight_matching(network, weight_fn=int)
    )
    paired = {i for pair in pairs for i in pair}
    routes = [(min(i, j), links[i, j][1], [nodes[i], nodes[j]]) for i, j in pairs]
    routes += [(i, node, [node]) for i, node in enumerate(nodes) if i not in paired]
    return [(node, parts) for _, node, parts in sorted(routes, key=lambda route: route[0])]


def _links(board: Board, nodes: Sequence[Node], settled: Collection[int]) -> Iterator[tuple[int, int, float, Node]]:
    world, most = board.world, board.world.fleet.rules.trailers_per_tractor
    planned = [is_planned(board, node.route) for node in nodes]
    # Serving work that cannot go alone outweighs any distance.
    unserved = 1 + 2 * sum(node.distance for node in nodes if node.distance < math.inf)
    costs = [node.distance if node.is_legal else unserved for node in nodes]
    for pair in _pairs(board, nodes, settled):
        i, j = sorted(pair, key=lambda k: (not nodes[k].route.locked, not planned[k], not nodes[k].route.id))
        first, second = nodes[i], nodes[j]
        if second.route.locked or not can_merge(first, second, most):
            continue
        under = costs[i] + costs[j] - 1e-6
        if shortest_possible(world, first, second, under) < under and (node := merged(board, first, second, under)):
            yield i, j, costs[i] + costs[j] - node.distance, node


def _pairs(board: Board, nodes: Sequence[Node], settled: Collection[int]) -> Iterator[tuple[int, int]]:
    unsettled = [i for i in range(len(nodes)) if i not in settled]
    if len(unsettled) * len(nodes) <= ALL_PAIRS_UP_TO**2:
        yield from combinations(unsettled, 2)
        yield from ((i, j) for i in unsettled for j in settled)
    else:
        yield from sorted(_promising_pairs(board, nodes, unsettled))


def _promising_pairs(board: Board, nodes: Sequence[Node], unsettled: Sequence[int]) -> set[tuple[int, int]]:
    """In a large network, each node's partners with the greatest savings between their farthest terminals."""
    reach, hub, most = board.world.roads.reach, nodes[0].route.home, board.world.fleet.rules.trailers_per_tractor
    farthest = [max(node.sites, key=lambda site: reach(hub, site)) for node in nodes]
    sites = list(Counter(farthest))
    row = {site: i for i, site in enumerate(sites)}
    rows = np.array([row[site] for site in farthest])
    distance = np.nan_to_num(board.world.roads.matrix([*sites, hub]), posinf=1e12)
    savings = distance[:-1, -1:] + distance[-1:, :-1] - distance[:-1, :-1]
    outbound, inbound = np.array([(node.outbound, node.inbound) for node in nodes]).T
    # Without a random nudge, the many like sets of one terminal would all pick the same few partners.
    nudges = np.random.default_rng(0)
    pairs = set()
    for i in unsettled:
        fits = np.flatnonzero((outbound + outbound[i] <= most) & (inbound + inbound[i] <= most))
        gains = savings[rows[i], rows[fits]] + nudges.random(len(fits)) * 1e-6
        best = fits[np.argpartition(-gains, NEIGHBOURS)[:NEIGHBOURS]] if len(fits) > NEIGHBOURS else fits
        pairs |= {(min(i, j), max(i, j)) for j in best.tolist() if j != i}
    return pairs
