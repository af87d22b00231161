"""Putting better tours in the place of a night's routes, touching as few drivers as it can."""

from collections import defaultdict
from collections.abc import Sequence

import rustworkx

from solvers.dispatch.board import Board
from solvers.dispatch.model import Route
from solvers.dispatch.network import Network
from solvers.linehaul.night import Night, Tour, route_of
from solvers.linehaul.sequencing import sequence_routes

Exchange = tuple[list[Route], list[Route]]
"""Old routes, and new ones that carry the same trailers."""


def exchanges(board: Board, network: Network, night: Night, tours: Sequence[Tour]) -> list[Exchange]:
    """The independent parts of the difference that are legal and shorter, the greatest gain first."""
    world, hub = board.world, board.world.default_homes()[0]
    changed: dict[object, list[Tour]] = defaultdict(list)
    for tour in tours:
        changed[_load_of(tour)].append(tour)
    old = []
    for route, tour in zip(night.routes, night.tours, strict=True):
        alike = changed[_load_of(tour)]
        ahead = world.roads.drive(stop.site for stop in route.stops[max(0, route.locked - 1) :]).distance
        if alike and ahead <= length_of(network, night, alike[-1], hub) + 1e-6:
            alike.pop()
        else:
            old.append((route, tour))
    new = [tour for alike in changed.values() for tour in alike]
    found = []
    for part in _parts([*(tour for _, tour in old), *new]):
        leaving, coming = (
            [old[i][0] for i in part if i < len(old)],
            [new[i - len(old)] for i in part if i >= len(old)],
        )
        routes = [built for tour in coming if (built := route_of(world, tour, network.between))]
        if len(routes) == len(coming) and _gain(board, (leaving, routes)) > 1e-6:
            found.append((leaving, routes))
    return sorted(found, key=lambda exchange: -_gain(board, exchange))


def _load_of(tour: Tour) -> object:
    return tour.under_way and tour.under_way.id, tuple(sorted(tour.trailers))


def length_of(network: Network, night: Night, tour: Tour, hub: str) -> float:
    places = [
        network.index[site] for site in (night.start(tour, hub), *(trailer.site for trailer in tour.trailers), hub)
    ]
    return float(network.distance[places[:-1], places[1:]].sum())


def _parts(tours: Sequence[Tour]) -> list[list[int]]:
    graph: rustworkx.PyGraph[int, None] = rustworkx.PyGraph()
    graph.add_nodes_from(range(len(tours)))
    first: dict[object, int] = {}
    for i, tour in enumerate(tours):
        for shared in [*tour.trailers, *([id(tour.under_way)] if tour.under_way else [])]:
            graph.add_edge(first.setdefault(shared, i), i, None)
    return sorted(map(sorted, rustworkx.connected_components(graph)))


def _gain(board: Board, exchange: Exchange) -> float:
    old, new = (board.world.distance(routes) for routes in exchange)
    return old - new


def make_exchanges(board: Board, found: Sequence[Exchange]) -> None:
    """All at once, or else each that the tractors can take."""
    worthwhile = [each for each in found if _gain(board, each) >= board.gain_per_driver * max(map(len, each))]
    if len(worthwhile) > 1 and _make(
        board, ([r for old, _ in worthwhile for r in old], [r for _, new in worthwhile for r in new])
    ):
        return
    for exchange in worthwhile:
        _make(board, exchange)


def _make(board: Board, exchange: Exchange) -> bool:
    trial, (old, new) = board.copy(), exchange
    tails = {route.id: route for route in new if route.locked}
    for vehicle in dict.fromkeys(route.vehicle for route in old):
        leaving = [route.work() for route in old if route.vehicle == vehicle and not route.locked]
        duty = []
        for route in board.duties[vehicle]:
            if not route.locked and route.work() in leaving:
                leaving.remove(route.work())
            else:
                duty.append(tails.get(route.id, route) if route.locked else route)
        timed = trial.timed(trial.vehicles[vehicle], duty)
        if timed is None or leaving:
            return False
        trial.duties[vehicle] = timed
    trial.released = [route for route in old if not route.locked]
    if sequence_routes(trial, [route for route in new if not route.locked]):
        return False
    board.adopt(trial)
    return True
