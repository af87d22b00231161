"""Finding the tours whose loads' prices exceed their empty miles.

Limits and times are rounded down, and only the tightest limit is kept, so every legal tour is found, and some others.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvers.dispatch.clock import NEVER
from solvers.dispatch.model import Load
from solvers.dispatch.network import Network, shortest
from solvers.dispatch.pieces import Piece
from solvers.dispatch.roads import Matrix
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World
from solvers.rules.tables import Floats, Ints
from solvers.truckload.kernels import labelling, pricing

STEPS = 1000
_CLOCK_STEPS = 4000
_MOST_LABELS = 10**6
_QUICK_STEPS = 12


class Resource(NamedTuple):
    steps: int
    empty: Ints
    lanes: Ints


class Pricer:
    """Under one resource. `lanes` must be sorted by origin."""

    def __init__(self, distance: Matrix, resource: Resource) -> None:
        self.distance, self.resource = distance, resource
        self.endings, self._ending_at = np.zeros(len(resource.lanes)), np.zeros(len(resource.lanes), dtype=np.int64)
        floats, ints = (
            np.zeros((2, resource.steps, len(distance))),
            np.zeros((4, resource.steps, len(distance)), dtype=np.int64),
        )
        self._labels = pricing.Labels(
            floats[0], ints[0], ints[1], floats[1], ints[2], ints[3], self.endings, self._ending_at
        )

    def price(self, home: int, costs: Floats, exact: bool) -> bool:
        """Sets `endings`, by last lane the least reduced cost, and says whether these are exact."""
        pricing.price(home, self.distance, self.resource.empty, self.resource.lanes, costs, self._labels)
        return True

    def lanes_back_from(self, lane: int) -> Iterator[int]:
        labels, used = self._labels, self._ending_at[lane]
        while lane >= 0:
            yield lane
            origin = self.resource.lanes[lane, pricing.ORIGIN]
            label = labels.ready_since[used, origin], labels.ready_from[used, origin]
            lane, used = int(labels.by_lane[label]), labels.by_start[label]


class WindowPricer(Pricer):
    def __init__(self, distance: Matrix, resource: Resource, clock: Resource) -> None:
        super().__init__(distance, resource)
        self._clock, sites = clock, len(distance)
        self._work = labelling.Labelling(
            labels=np.zeros((_MOST_LABELS, 5), dtype=np.int64),
            costs=np.zeros(_MOST_LABELS),
            queue=np.zeros(clock.steps, dtype=np.int64),
            best=np.zeros((2, sites, resource.steps)),
            onward=np.zeros((2, resource.steps, sites)),
            first_lane=np.searchsorted(resource.lanes[:, pricing.ORIGIN], np.arange(sites + 1)),
            endings=self.endings,
            ending_labels=self._ending_at,
        )

    def price(self, home: int, costs: Floats, exact: bool) -> bool:
        limit, clock, grain = self.resource, self._clock, 1 if exact else 1 + self.resource.steps // _QUICK_STEPS
        arrays = self.distance, limit.empty, limit.lanes, clock.empty, clock.lanes
        return labelling.price_with_windows(home, *arrays, costs, grain, self._work) and exact

    def lanes_back_from(self, lane: int) -> Iterator[int]:
        label = self._ending_at[lane]
        while label:
            if (last := self._work.labels[label, labelling.LANE]) >= 0:
                yield int(last)
            label = self._work.labels[label, labelling.PARENT]


def pricer_for(world: World, network: Network, lanes: Sequence[Load]) -> Pricer | None:
    """None if nothing bounds a tour, or a load is too short to count against what does."""
    ends = np.array([(network.index[lane.site], network.index[lane.order.goal]) for lane in lanes]).T
    distance, seconds = shortest(network.direct), shortest(network.direct_seconds)
    carried, driven = distance[ends[0], ends[1]], seconds[ends[0], ends[1]]
    # A stop may both unload and load, so only the loading is sure to take time of its own.
    worked = driven + np.array([world.service_at(lane.site) for lane in lanes])

    def resource(
        limit: float, empty: Matrix, loaded: Floats, most: int = STEPS, spans: Floats | None = None
    ) -> Resource | None:
        unit = 1 if limit <= most and np.array_equal(empty, np.floor(empty)) else limit / most
        steps = int(limit / unit + 1e-9) + 1
        spans = np.tile([0.0, math.inf], (len(lanes), 2)) if spans is None else spans
        # A window's close is rounded up, so that times rounded down never miss it.
        parts = empty / unit, loaded / unit, spans / unit + [0, 1, 0, 1]
        sizes = [np.floor(np.clip(part, 0, steps)).astype(np.int64) for part in parts]
        table = np.ascontiguousarray(np.column_stack([*ends, *sizes[1:]]))
        return Resource(steps, sizes[0], table) if sizes[1].min() > 0 else None

    limits = [
        (world.longest_route_distance, distance, carried),
        (min(world.max_route_seconds, world.max_shift_seconds, world.end - world.earliest), seconds, worked),
        (world.max_shift_driving, seconds, driven),
    ]
    limits = [each for each in limits if 0 < each[0] < NEVER // 2]
    limit = resource(*min(limits, key=lambda each: each[0] / max(1e-9, each[2].mean()))) if limits else None
    calls = ((Piece(lane).pickup(), Piece(lane).delivery()) for lane in lanes)
    spans = np.array([[time for stop in stops for time in hours(world, stop)[:2]] for stops in calls], dtype=np.float64)
    last = (
        np.minimum(spans[:, 3], np.maximum(spans[:, 1] + worked, spans[:, 2])).max()
        + seconds[np.isfinite(seconds)].max()
    )
    if limit and last > NEVER // 2 and (dated := spans[(spans > 0) & (spans < NEVER // 2)]).size:
        # After its last window, a tour can go on only for as long as its limit lasts.
        paces = seconds / np.maximum(1, limit.empty)
        pace = max(paces[np.isfinite(paces)].max(), (worked / limit.lanes[:, pricing.SIZE]).max())
        last = dated.max() + 2 * pace * limit.steps + seconds[np.isfinite(seconds)].max()
    horizon, clock = min(world.end, last) - world.earliest, None
    if 0 < horizon < NEVER // 2 and any(lane.order.has_deadline for lane in lanes):
        clock = resource(horizon, seconds, worked, _CLOCK_STEPS, spans - world.earliest)
    if limit and clock:
        return WindowPricer(distance, limit, clock)
    return Pricer(distance, only) if (only := limit or clock) else None
