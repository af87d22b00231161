"""The tours of least reduced cost from one home, by dynamic programming over the resource used so far."""

import math
from typing import NamedTuple

from solvers.compiled import kernel
from solvers.rules.tables import Floats, Ints

ORIGIN, GOAL, SIZE, OPENS, CLOSES, DELIVERY_OPENS, DELIVERY_CLOSES = range(7)


class Labels(NamedTuple):
    """By resource used and site: the least cost of being there after a delivery, and of being ready to load."""

    delivered: Floats
    by_lane: Ints
    by_start: Ints
    ready: Floats
    ready_from: Ints
    ready_since: Ints
    endings: Floats
    """By lane: the least reduced cost of a tour that ends with it."""
    ending_starts: Ints


@kernel
def price(home: int, distance: Floats, sizes: Ints, lanes: Ints, costs: Floats, labels: Labels) -> None:
    steps, sites = labels.delivered.shape
    for used in range(steps):
        for site in range(sites):
            labels.delivered[used, site] = labels.ready[used, site] = math.inf
    for lane in range(len(lanes)):
        labels.endings[lane] = math.inf
    labels.delivered[0, home], labels.by_lane[0, home] = 0, -1
    for used in range(steps):
        for site in range(sites):
            cost = labels.delivered[used, site]
            for onward in range(sites if cost < math.inf else 0):
                then = used + sizes[site, onward]
                if then < steps and cost + distance[site, onward] < labels.ready[then, onward]:
                    labels.ready[then, onward] = cost + distance[site, onward]
                    labels.ready_from[then, onward], labels.ready_since[then, onward] = site, used
        for lane in range(len(lanes)):
            origin, goal = lanes[lane, ORIGIN], lanes[lane, GOAL]
            cost = labels.ready[used, origin] + costs[lane]
            then = max(max(used, lanes[lane, OPENS]) + lanes[lane, SIZE], lanes[lane, DELIVERY_OPENS])
            if cost == math.inf or used > lanes[lane, CLOSES] or then > lanes[lane, DELIVERY_CLOSES]:
                continue
            if then + sizes[goal, home] < steps:
                if cost < labels.delivered[then, goal]:
                    labels.delivered[then, goal] = cost
                    labels.by_lane[then, goal], labels.by_start[then, goal] = lane, used
                if cost + distance[goal, home] < labels.endings[lane]:
                    labels.endings[lane], labels.ending_starts[lane] = cost + distance[goal, home], used
