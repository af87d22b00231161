"""Pricing under a limit and windows together: labels in order of time, each kept only if no earlier one is as good."""

import math
from typing import NamedTuple

from solvers.compiled import inner, kernel
from solvers.rules.tables import Floats, Ints
from solvers.truckload.kernels.pricing import CLOSES, DELIVERY_CLOSES, DELIVERY_OPENS, GOAL, OPENS, ORIGIN, SIZE

SITE, USED, LANE, PARENT, NEXT = range(5)
READY, AT_HOME = -1, -2
"""In place of the lane just delivered."""


class Labelling(NamedTuple):
    labels: Ints
    costs: Floats
    queue: Ints
    """By time, the first label of a list."""
    best: Floats
    """By kind of label, site and limit used."""
    onward: Floats
    """By kind of label, limit left and site: the least cost of getting home, windows apart."""
    first_lane: Ints
    """Lanes are sorted by origin."""
    endings: Floats
    ending_labels: Ints


@inner
def _bound_onward(home: int, distance: Floats, sizes: Ints, lanes: Ints, costs: Floats, onward: Floats) -> None:
    for left in range(onward.shape[1]):
        for site in range(onward.shape[2]):
            onward[1, left, site] = math.inf
        for lane in range(len(lanes)):
            if lanes[lane, SIZE] <= left:
                cost = costs[lane] + onward[0, left - lanes[lane, SIZE], lanes[lane, GOAL]]
                onward[1, left, lanes[lane, ORIGIN]] = min(cost, onward[1, left, lanes[lane, ORIGIN]])
        for site in range(onward.shape[2]):
            least = distance[site, home] if sizes[site, home] <= left else math.inf
            for other in range(onward.shape[2]):
                if sizes[site, other] <= left:
                    least = min(least, distance[site, other] + onward[1, left - sizes[site, other], other])
            onward[0, left, site] = least


@kernel
def price_with_windows(
    home: int,
    distance: Floats,
    sizes: Ints,
    lanes: Ints,
    times: Ints,
    clock: Ints,
    costs: Floats,
    grain: int,
    work: Labelling,
) -> bool:
    """Exact if `grain` is one and the answer is True: there was room for every label."""
    labels, best, onward, most = work.labels, work.best, work.onward, work.onward.shape[1] - 1
    _bound_onward(home, distance, sizes, lanes, costs, onward)
    for kind in range(2):
        for site in range(best.shape[1]):
            for used in range(most // grain + 1):
                best[kind, site, used] = math.inf
    for time in range(len(work.queue)):
        work.queue[time] = -1
    for lane in range(len(lanes)):
        work.endings[lane] = math.inf
    labels[0, SITE], labels[0, USED], labels[0, LANE], labels[0, NEXT] = home, 0, AT_HOME, -1
    work.costs[0], work.queue[0], count = 0, 0, 1
    for time in range(len(work.queue)):
        while work.queue[time] >= 0:
            label = work.queue[time]
            work.queue[time] = labels[label, NEXT]
            site, used, cost, kind = (
                labels[label, SITE],
                labels[label, USED],
                work.costs[label],
                int(labels[label, LANE] == READY),
            )
            step = used // grain
            if cost >= best[kind, site, step] - 1e-9:
                continue
            while step <= most // grain and cost < best[kind, site, step]:
                best[kind, site, step], step = cost, step + 1
            first, end = (work.first_lane[site], work.first_lane[site + 1]) if kind else (0, best.shape[1])
            for move in range(first, end):
                if kind:
                    there, more, worth = lanes[move, GOAL], used + lanes[move, SIZE], cost + costs[move]
                    then = max(max(time, clock[move, OPENS]) + clock[move, SIZE], clock[move, DELIVERY_OPENS])
                    if time > clock[move, CLOSES] or then > clock[move, DELIVERY_CLOSES]:
                        continue
                else:
                    there, more, worth, then = (
                        move,
                        used + sizes[site, move],
                        cost + distance[site, move],
                        time + times[site, move],
                    )
                if more > most or then + times[there, home] >= len(work.queue):
                    continue
                if (
                    worth + onward[1 - kind, most - more, there] > -1e-6
                    or worth >= best[1 - kind, there, more // grain]
                ):
                    continue
                if count == len(labels):
                    return False
                labels[count, SITE], labels[count, USED], labels[count, PARENT] = there, more, label
                labels[count, LANE], labels[count, NEXT] = move if kind else READY, work.queue[then]
                work.costs[count], work.queue[then] = worth, count
                if kind and more + sizes[there, home] <= most and worth + distance[there, home] < work.endings[move]:
                    work.endings[move], work.ending_labels[move] = worth + distance[there, home], count
                count += 1
    return True
