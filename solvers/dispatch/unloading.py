"""Freight comes off the first time that its truck is at its destination."""

from collections.abc import Iterator, Sequence

from solvers.dispatch.board import Board
from solvers.dispatch.editing import without_idle_stops
from solvers.dispatch.model import Route, added
from solvers.dispatch.progress import first_open_stop
from solvers.dispatch.world import World


def _unloading_sooner(world: World, route: Route) -> Iterator[Route]:
    stops = route.stops
    for i in range(max(1, first_open_stop(world, route)), len(stops) - 1):
        for j in (j for j in range(i + 1, len(stops)) if stops[j].site == stops[i].site and not stops[i].via):
            aboard = added(route.aboard(i), stops[i].unload, -1)
            for name in (name for name in stops[j].unload if name in aboard and not world.orders[name].ready):
                if not any(name in stop.unload or stop.via for stop in stops[i + 1 : j]):
                    moves, edited = {name: min(aboard[name], stops[j].unload[name])}, route.copy()
                    edited.stops[i].unload = added(stops[i].unload, moves)
                    edited.stops[j].unload = added(stops[j].unload, moves, -1)
                    yield from filter(world.arrange, [without_idle_stops(world, edited), edited])


def unload_at_first_call(board: Board, published: Sequence[Route]) -> None:
    """On routes that this step has changed, wherever that is legal, and makes no route longer or later."""
    world, unchanged = board.world, {id(route.stops) for route in published}
    for vehicle, duty in board.duties.items():
        for position in range(len(duty)):
            while (route := board.duties[vehicle][position]).is_open and id(route.stops) not in unchanged:
                if len({stop.site for stop in route.stops[1:]}) == len(route.stops) - 1:
                    break
                edits = (
                    new
                    for new in _unloading_sooner(world, route)
                    if world.distance([new]) <= world.distance([route]) + 1e-6
                )
                duties = filter(None, (board.replacing(route, new) for new in edits))
                better = next(
                    (
                        each
                        for each in duties
                        if each[position].ends <= route.ends + world.service_at(route.home) + _WORTH
                    ),
                    None,
                )
                if better is None:
                    break
                board.duties[vehicle] = better


_WORTH = 3600
"""A stop at a site that was only driven through takes time, and this much is not too much."""
