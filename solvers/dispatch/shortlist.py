"""The vehicles worth trying first for a few loads. Laying out all of a large fleet would take most of a repair."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from solvers.dispatch.board import Board
from solvers.dispatch.clock import DAY, NEVER
from solvers.dispatch.editing import standing
from solvers.dispatch.layout import lacking
from solvers.dispatch.model import Load, Vehicle
from solvers.dispatch.network import Network

_FOR_EACH_LOAD = 25


def _gaps(board: Board, vehicle: Vehicle, may_open: bool) -> Iterator[tuple[str, str, float, float, float]]:
    """Its empty legs and its last stand: from where to where, from when until when, and the distance to spare."""
    world, duty = board.world, board.duties[vehicle.id]
    for route in (route for route in duty if route.is_open):
        spare = world.limits(vehicle).max_distance - world.drive(route).distance
        for here, there in pairwise(route.stops[max(0, route.locked - 1) :]):
            # A stop that unloads and loads hides an empty leg of no length.
            yield here.site, here.site if here.load else there.site, here.arrive, there.start, spare
    if may_open:
        yield (site := standing(vehicle, duty)), site, duty[-1].ends if duty else 0, NEVER, math.inf


def nearest_vehicles(board: Board, loads: Sequence[Load], network: Network, may_open: bool) -> Iterable[Vehicle]:
    """Those with the least detours at a likely time."""
    index, distance, vehicles, chosen = network.index, network.distance, list(board.vehicles.values()), set[int]()
    if len(loads) * _FOR_EACH_LOAD >= len(vehicles):
        return vehicles
    gaps = [
        (number, index[here], index[there], *terms)
        for number, vehicle in enumerate(vehicles)
        for here, there, *terms in _gaps(board, vehicle, may_open)
    ]
    columns = np.reshape(gaps, (-1, 6)).T
    (numbers, before, after), (leaves, due, spare) = columns[:3].astype(int), columns[3:]
    for order, site, _ in loads:
        origin, goal = index[site], index[order.goal]
        detour = distance[before, origin] + distance[goal, after] - distance[before, after]
        is_unlikely = (leaves > min(order.pickup[1], order.delivery[1])) | (due < order.opens - DAY)
        ranked = numbers[np.lexsort((detour, is_unlikely, detour + distance[origin, goal] > spare + 1e-6))].tolist()
        able = (number for number in dict.fromkeys(ranked) if not lacking(vehicles[number], order.needs))
        chosen.update(islice(able, _FOR_EACH_LOAD))
    return [vehicles[number] for number in sorted(chosen)]
