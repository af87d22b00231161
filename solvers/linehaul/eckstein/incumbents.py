"""From the relaxation's trailer flows to flows that tractors can really pull.

A trailer is only ever sent round between the two ends of an arc, so its kind does not matter here.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from solvers.linehaul.eckstein.group import Counts, Group
from solvers.linehaul.eckstein.network import Network
from solvers.linehaul.eckstein.relaxation import Flows

Way = Sequence[int]
"""A detour for trailers on the arc from its first site to its last."""


class SlackCycle(NamedTuple):
    sites: list[int]
    room: int


class Splice(NamedTuple):
    """`guest` goes into the arc of `host` that leaves its site `position`. Both start and end at one site."""

    saving: float
    host: list[int]
    guest: list[int]
    position: int


class Incumbents:
    def __init__(self, group: Group) -> None:
        self._group = group
        self._circulation = Network(np.zeros_like(group.pickups))
        self._circulation.price(group.distance)

    def round_up(self, trailers: Counts) -> Flows:
        """The cheapest circulation of tractors that can pull the trailers (program 17)."""
        needed = self._group.tractors_for(trailers).astype(np.float64)
        self._circulation.limit(needed, np.full_like(needed, np.inf))
        tractors = self._circulation.cheapest_flow()
        assert tractors is not None, "every pair of sites has an arc without a limit"
        return Flows(tractors, trailers)

    def simple_local_improvements(self, trailers: Counts) -> Flows:
        """Method 1: part-filled tractors to and from the hub give their trailers to others, best saving first."""
        most, trailers = self._group.trailers_per_tractor, trailers.copy()
        for _, ways in sorted(self._patterns(trailers % most), key=lambda pattern: -pattern[0]):
            counts = [int(trailers[way[0], way[-1]]) % most for way in ways]
            if not all(counts):
                continue
            moved = trailers.copy()
            for way, count in zip(ways, counts, strict=True):
                _send_round(moved, way, count)
            # Each detour frees a tractor. Only the third pattern may add one, between its two terminals.
            more = self._group.tractors_for(moved) - self._group.tractors_for(trailers)
            if max(more[0].max(), more[:, 0].max()) <= 0 and more.sum() < 0:
                trailers = moved
        return self.round_up(trailers)

    def _patterns(self, part_filled: Counts) -> Iterator[tuple[float, list[Way]]]:
        """Figure 12's three, each with its saving."""
        distance, outward, homeward = self._group.distance, part_filled[0] > 0, part_filled[:, 0] > 0
        for first, second in np.argwhere(part_filled[1:, 1:]) + 1:
            if outward[first] and outward[second]:
                yield distance[0, second], [(0, first, second)]
            if homeward[first] and homeward[second]:
                yield distance[first, 0], [(first, second, 0)]
        both_ways = np.flatnonzero(outward & homeward).tolist()
        for first in both_ways:
            for second in both_ways:
                saving = distance[first, 0] + distance[0, second] - distance[first, second]
                if first != second and saving > 0:
                    yield saving, [(0, first, second), (first, second, 0)]

    def cycle_splicing(self, trailers: Counts) -> Flows:
        """Method 2: joins cycles of spare room in pairs, best saving first, and again while that pays."""
        group, flows = self._group, self.round_up(trailers)
        while True:
            cycles = slack_cycles(group.trailers_per_tractor * flows.tractors - flows.trailers)
            splices = [
                (splice, {one, other})
                for one, other in combinations(range(len(cycles)), 2)
                if (splice := self._best_splice(cycles[one], cycles[other]))
            ]
            spliced, used = flows, set[int]()
            for splice, pair in sorted(splices, key=lambda entry: -entry[0].saving):
                if not pair & used and (joined := self._spliced(spliced, splice)):
                    spliced, used = joined, used | pair
            if not used:
                return flows
            flows = self.round_up(spliced.trailers)

    def _best_splice(self, one: SlackCycle, other: SlackCycle) -> Splice | None:
        """By equation 22. The cycles meet at the hub, or else at a terminal."""
        shared = set(one.sites) & set(other.sites)
        if not shared or one.room + other.room < self._group.trailers_per_tractor:
            return None
        distance, meeting, best = self._group.distance, min(shared), None
        first, second = _starting_at(one.sites, meeting), _starting_at(other.sites, meeting)
        for host, guest in (first, second), (second, first):
            freed = distance[meeting, guest[1]] + distance[guest[-2], meeting]
            for position, (here, there) in enumerate(pairwise(host)):
                saving = freed + distance[here, there] - distance[here, guest[1]] - distance[guest[-2], there]
                if saving > (best.saving if best else 1e-9):
                    best = Splice(saving, host, guest, position)
        return best

    def _spliced(self, flows: Flows, splice: Splice) -> Flows | None:
        """None if the room is gone, as it can be on an arc that a third cycle shares."""
        most, tractors, trailers = self._group.trailers_per_tractor, flows.tractors.copy(), flows.trailers.copy()
        before, after = splice.host[: splice.position + 1], splice.host[splice.position + 1 :]
        calls = splice.guest[1:-1]
        for cycle, change in (splice.host, -1), (splice.guest, -1), ([*before, *calls, *after], 1):
            for arc in pairwise(cycle):
                tractors[arc] += change
        for way in [*before, calls[0]], [before[-1], *calls, after[0]], [calls[-1], *after]:
            _send_round(trailers, way, max(0, int((trailers - most * tractors)[way[0], way[-1]])))
        np.fill_diagonal(tractors, 0)
        np.fill_diagonal(trailers, 0)
        return Flows(tractors, trailers) if (trailers <= most * tractors).all() and trailers.min() >= 0 else None


def slack_cycles(slack: Counts) -> list[SlackCycle]:
    """Spare room is a circulation (equation 20), so it falls into simple cycles."""
    slack, cycles = slack.copy(), []
    for start in range(len(slack)):
        while slack[start].any():
            path = [start]
            while not (closing := [site for site in path if slack[path[-1], site]]):
                path.append(int(slack[path[-1]].argmax()))
            sites = path[path.index(closing[0]) :]
            arcs = sites, [*sites[1:], sites[0]]
            cycles.append(SlackCycle(sites, int(slack[arcs].min())))
            slack[arcs] -= cycles[-1].room
    return cycles


def _starting_at(sites: list[int], first: int) -> list[int]:
    position = sites.index(first)
    return [*sites[position:], *sites[: position + 1]]


def _send_round(trailers: Counts, way: Way, count: int) -> None:
    trailers[way[0], way[-1]] -= count
    for arc in pairwise(way):
        trailers[arc] += count
