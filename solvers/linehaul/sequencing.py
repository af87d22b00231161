"""Kim's Sequence Routes: which route waits for another's empties, and which tractor runs each."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.dispatch.board import Board
from solvers.dispatch.identity import predecessors
from solvers.dispatch.model import Route
from solvers.dispatch.placing import place
from solvers.dispatch.stock import empties_drawn
from solvers.dispatch.timing import latest_start


def sequence_routes(board: Board, routes: Sequence[Route]) -> list[Route]:
    """Puts the routes on tractors, and returns those for which there is none."""
    world, routes = board.world, list(routes)
    for i, former in predecessors(routes, board.released).items():
        routes[i] = replace(routes[i], vehicle=former.vehicle)
    # The most urgent go first, and the longest of those, so that short routes fill what hours remain.
    longest = sorted(routes, key=lambda route: (not route.vehicle, -world.drive(route).seconds))
    urgent = sorted(longest, key=lambda route: latest_start(world, route))
    attempts = []
    for ordered, holds in (urgent, True), (urgent, False), (longest, False), (longest[::-1], False):
        trial = board.copy()
        left = _place_with_holds(trial, ordered) if holds else [route for route in ordered if not place(trial, route)]
        attempts.append((sum(route.carried().total() for route in left), trial, left))
        if not left or world.is_pressed(0.8):
            break
    _, trial, left = min(attempts, key=lambda attempt: attempt[0])
    board.adopt(trial)
    return left


def _draws_empties(route: Route) -> bool:
    return route.stops[0].empties > 0 and not route.stops[-2].empties


def _place_with_holds(board: Board, routes: Sequence[Route]) -> list[Route]:
    left = [route for route in routes if not _draws_empties(route) and not place(board, route)]
    takers = [route for route in routes if _draws_empties(route)]
    for route, hold in zip(takers, _holds(board, takers), strict=True):
        if not place(board, replace(route, held_until=hold)) and not (hold and place(board, route)):
            left.append(route)
    return left


def _holds(board: Board, takers: Sequence[Route]) -> list[int]:
    """For each route that needs empties, the earliest time that keeps the hub's need at its least."""
    drawn = empties_drawn(board.world, board.routes())
    returns = sorted({time for time, count in drawn if count < 0})
    natural = [(board.alone(route) or route).begins for route in takers]
    times = np.array(sorted({*natural, *(time for time, _ in drawn)}))
    need = np.zeros(len(times), dtype=int)
    for time, count in drawn:
        need[np.searchsorted(times, time) :] += count
    latest = [_last_hold(board, route, begins, returns) for route, begins in zip(takers, natural, strict=True)]
    for route, time in zip(takers, latest, strict=True):
        need[np.searchsorted(times, time) :] += route.stops[0].empties
    least, holds = need.max(initial=0), []
    for route, begins, time in zip(takers, natural, latest, strict=True):
        first, last = np.searchsorted(times, (begins, time))
        too_many = np.flatnonzero(need[first:last] + route.stops[0].empties > least)
        start = first + too_many[-1] + 1 if len(too_many) else first
        need[start:last] += route.stops[0].empties
        holds.append(int(times[start]) if start > first else 0)
    return holds


def _last_hold(board: Board, route: Route, begins: int, returns: Sequence[int]) -> int:
    deadline = latest_start(board.world, route)
    for time in reversed(returns):
        if begins < time <= deadline and board.alone(replace(route, held_until=time)):
            return time
    return begins
