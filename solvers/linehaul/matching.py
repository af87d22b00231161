"""Kim's Match and Re-Match.

A perfect matching of least weight, with a copy of each node for going alone, is the matching of most savings on the
nodes themselves. That network is half the size, and has only the links that save something.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations, count

import numpy as np
import rustworkx

from solvers.dispatch.board import Board
from solvers.linehaul.merging import Node, can_merge, is_planned, merged, shortest_possible

ALL_PAIRS_UP_TO = 300
NEIGHBOURS = 24
MATCHING_SHARE = 0.7
"""Of a step's time. The rest is for finding tractors."""
_LEAST_SAVING = 1e-6
_HOPEFUL_ROUNDS = 3

Pair = tuple[int, int]


def match(board: Board, nodes: Sequence[Node], settled: Collection[int] = ()) -> list[tuple[Node, list[Node]]]:
    """Each route after matching, with the nodes that it is made of. Two `settled` nodes are never linked."""
    # Serving work that cannot go alone outweighs any distance.
    unserved = 1 + 2 * sum(node.distance for node in nodes if node.distance < math.inf)
    costs = [node.distance if node.is_legal else unserved for node in nodes]
    weights = dict(_links(board, nodes, costs, settled))
    legal: dict[Pair, Node] = {}
    # A link is first weighed with no regard to time. If those chosen all prove legal as weighed, none is better.
    for attempt in count():
        pairs = _most_savings(len(nodes), {(i, j): costs[i] + costs[j] - weights[i, j] for i, j in weights})
        hoped = sum(weights[pair] for pair in pairs)
        for i, j in [pair for pair in (pairs if attempt < _HOPEFUL_ROUNDS else weights) if pair not in legal]:
            has_time = not board.world.is_pressed(MATCHING_SHARE) or not attempt
            if has_time and (node := merged(board, nodes[i], nodes[j], costs[i] + costs[j] - _LEAST_SAVING)):
                legal[i, j], weights[i, j] = node, node.distance
            else:
                del weights[i, j]
        if sum(weights.get(pair, math.inf) for pair in pairs) <= hoped + _LEAST_SAVING * len(pairs):
            break
        if board.world.is_pressed(MATCHING_SHARE):
            weights = {pair: weights[pair] for pair in legal}
    paired = {i for pair in pairs for i in pair}
    routes = [(min(i, j), legal[i, j], [nodes[i], nodes[j]]) for i, j in pairs]
    routes += [(i, node, [node]) for i, node in enumerate(nodes) if i not in paired]
    return [(node, parts) for _, node, parts in sorted(routes, key=lambda route: route[0])]


def _most_savings(size: int, savings: Mapping[Pair, float]) -> list[Pair]:
    network: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    network.add_nodes_from(range(size))
    network.add_edges_from([(i, j, round(saving / _LEAST_SAVING)) for (i, j), saving in savings.items()])
    matching = rustworkx.max_weight_matching(network, weight_fn=int)
    return sorted((i, j) if (i, j) in savings else (j, i) for i, j in matching)


def _links(
    board: Board, nodes: Sequence[Node], costs: Sequence[float], settled: Collection[int]
) -> Iterator[tuple[Pair, float]]:
    """The pairs that could save something. The first of each is the one whose place the merged route takes."""
    world, most = board.world, board.world.most_trailers
    ranks = [(not node.route.locked, not is_planned(board, node.route)) for node in nodes]
    for number, pair in enumerate(_pairs(board, nodes, settled)):
        if number % 1000 == 999 and world.is_pressed(MATCHING_SHARE):
            return
        i, j = sorted(pair, key=ranks.__getitem__)
        if not nodes[j].route.locked and can_merge(nodes[i], nodes[j], most):
            under = costs[i] + costs[j] - _LEAST_SAVING
            if (distance := shortest_possible(world, nodes[i], nodes[j], under)) < under:
                yield (i, j), distance


def _pairs(board: Board, nodes: Sequence[Node], settled: Collection[int]) -> Iterator[Pair]:
    unsettled = [i for i in range(len(nodes)) if i not in settled]
    if len(unsettled) * len(nodes) <= ALL_PAIRS_UP_TO**2:
        yield from combinations(unsettled, 2)
        yield from ((i, j) for i in unsettled for j in settled)
    else:
        yield from sorted(_promising_pairs(board, nodes, unsettled))


def _promising_pairs(board: Board, nodes: Sequence[Node], unsettled: Sequence[int]) -> set[Pair]:
    """In a large network, each node's partners with the greatest savings between their farthest terminals."""
    reach, hub, most = board.world.roads.reach, nodes[0].route.home, board.world.most_trailers
    farthest = [max(node.sites, key=lambda site: reach(hub, site)) for node in nodes]
    sites = list(Counter(farthest))
    row = {site: i for i, site in enumerate(sites)}
    rows = np.array([row[site] for site in farthest])
    distance = np.nan_to_num(board.world.roads.matrices([*sites, hub])[0], posinf=1e12)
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
