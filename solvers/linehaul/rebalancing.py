"""Calling off a trailer move that later events have made needless."""

from solvers.dispatch.board import Board
from solvers.dispatch.editing import has_purpose, without_idle_stops
from solvers.dispatch.model import Route
from solvers.dispatch.stock import trailers_gained
from solvers.linehaul.trailers import assign_empties


def drop_needless_gains(board: Board) -> None:
    """Where a planned stop adds to a terminal's imbalance, it exchanges trailers one for one instead."""
    gained = trailers_gained(board.world, board.routes())
    for vehicle in board.duties if gained else ():
        for position in range(len(board.duties[vehicle]) - 1, -1, -1):
            while position < len(board.duties[vehicle]) and _drop_one(board, board.duties[vehicle][position], gained):
                pass


def _drop_one(board: Board, route: Route, gained: dict[str, int]) -> bool:
    for i in range(route.locked, len(route.stops) if route.is_open else 0):
        stop = route.stops[i]
        if stop.trailer_gain * gained.get(stop.site, 0) > 0:
            step = 1 if stop.trailer_gain > 0 else -1
            edited = route.copy()
            edited.stops[i].trailer_gain -= step
            edited = without_idle_stops(board.world, edited)
            duty = [edited if other is route else other for other in board.duties[route.vehicle]]
            if assign_empties(board.world, edited):
                timed = board.timed(board.vehicles[route.vehicle], list(filter(has_purpose, duty)))
                if timed is not None:
                    board.duties[route.vehicle] = timed
                    gained[stop.site] -= step
                    return True
    return False
