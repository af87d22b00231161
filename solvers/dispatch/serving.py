"""Putting waiting loads on routes by the smallest change: the method's own repair first."""

from collections.abc import Sequence

from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.choosing import rank_of, serve_by_patience, serve_by_priority
from solvers.dispatch.clock import NEVER
from solvers.dispatch.economizing import economize
from solvers.dispatch.handovers import note_ready_times
from solvers.dispatch.insertion import road_distance
from solvers.dispatch.leftovers import serve_the_rest
from solvers.dispatch.model import Load
from solvers.dispatch.planner import Planner
from solvers.dispatch.unassigned import is_beyond_the_fleet

_GRACE_SECONDS = (15 * 60, 60 * 60, 240 * 60, NEVER)


def serve(board: Board, planner: Planner, loads: Sequence[Load], budget: Budget) -> None:
    loads = [load for load in loads if not is_beyond_the_fleet(board.world, load)]
    ranks = [rank_of(board.world, load.order) for load in loads]
    for rank in sorted(set(ranks) or {0}, reverse=True):
        own = [load for load, its in zip(loads, ranks, strict=True) if its == rank]
        planner.repair(board, own, budget)
        if own:
            serve_the_rest(board, planner, budget, {load.order.id for load in own})


def serve_promised(board: Board, planner: Planner, budget: Budget) -> None:
    """What was planned before, and an event has freed."""
    if promised := [load for load in board.waiting() if load.order.promised]:
        serve(board, planner, promised, budget)
        _fetch_stranded_late(board, planner, budget)
        _fetch_stranded_by_way_of_home(board, planner, budget)


def settle_choices(board: Board, planner: Planner, budget: Budget) -> None:
    """What is served, where not all can be or is worth it."""
    for choose in serve_by_patience, serve_by_priority:
        choose(board, lambda trial, loads: serve(trial, planner, loads, budget))
    economize(board, budget)


def _fetch_stranded_late(board: Board, planner: Planner, budget: Budget) -> None:
    """A load at the roadside is better delivered late than left there."""
    for grace in _GRACE_SECONDS:
        stranded = [load for load in board.waiting() if load.order.stranded and load.order.delivery[1] < NEVER]
        if not stranded:
            break
        board.grace = {load.order.id: grace for load in stranded}
        serve(board, planner, stranded, budget)
        board.grace = {}
        board.allow_present_breaches()


def _fetch_stranded_by_way_of_home(board: Board, planner: Planner, budget: Budget) -> None:
    """Where no one route can fetch a load and deliver it, one brings it home and another takes it on."""
    homes = board.world.homes()
    stuck = [load for load in board.waiting() if load.order.stranded and homes and load.site not in homes]
    if not (stuck := [load for load in stuck if load.order.goal not in homes]):
        return
    for load in stuck:
        load.order.by_way_of = min(homes, key=lambda home: road_distance(board.world, home, load.site))
    planner.repair(board, stuck, budget)
    for load in stuck:
        load.order.by_way_of = None
    note_ready_times(board)
    planner.repair(board, [load for load in board.waiting() if load.order.stranded], budget)
    _fetch_stranded_late(board, planner, budget)
