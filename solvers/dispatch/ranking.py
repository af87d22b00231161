"""The one ranking of plans, for every mode and method."""

import math
from collections import Counter
from collections.abc import Sequence

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.breaches import UNTIMED_RULES
from solvers.dispatch.choosing import keeps_promises, unserved
from solvers.dispatch.model import Route
from solvers.dispatch.planner import Planner
from solvers.dispatch.stakes import STRANDED

LONG_WAIT_SECONDS = 3600
"""For a stranded load. Below this, the fleet's figure decides."""


def lateness(board: Board) -> float:
    """In whole minutes, with what is over any other limit."""
    breaches = board.breaches() if board.allowances else ()
    return sum(each.amount if each.rule in UNTIMED_RULES else math.ceil(each.amount / 60) for each in breaches)


def shortfall(board: Board) -> tuple[tuple[int, ...], int, float]:
    """What comes before the fleet's figure: work not served, trailers out of balance, and lateness."""
    return unserved(board), stock.trailers_out_of_balance(board.world, board.routes()), lateness(board)


def best_of(planner: Planner, *boards: Board) -> Board:
    """For a method's choice among its own attempts. Of those that are as good, the first."""

    def rank(board: Board) -> tuple[object, ...]:
        return shortfall(board), *(round(figure, 4) for figure in planner.rank(board))

    return min(boards, key=rank) if boards[1:] else boards[0]


def left(board: Board) -> Counter[tuple[str, str]]:
    """All that is on no route, offers too."""
    return stock.tally(stock.waiting(board.world, board.routes()))


def drivers_changed(before: Board, after: Board) -> int:
    def feed(duty: Sequence[Route]) -> list[object]:
        return [(route.begins, route.work()) for route in duty]

    duties = ((before.duties.get(name, []), duty) for name, duty in after.duties.items())
    return sum(old is not new and feed(old) != feed(new) for old, new in duties)


def _stranded_until(board: Board) -> Counter[str]:
    orders, delivered = board.world.orders, Counter[str]()
    for route in board.routes() if any(order.stranded for order in orders.values()) else ():
        for stop in route.stops[route.done :]:
            for name in (name for name in stop.unload if orders[name].stranded):
                delivered[name] = max(delivered[name], stop.start)
    return delivered


def _rescue_gain(before: Board, after: Board) -> int:
    """1 if stranded loads arrive hours sooner, for no more driving than that is worth; -1 if hours later; else 0."""
    old, new = _stranded_until(before), _stranded_until(after)
    sooner = sum(old[name] - new[name] for name in old.keys() & new.keys())
    if abs(sooner) < LONG_WAIT_SECONDS:
        return 0
    further = before.world.distance(after.routes()) - before.world.distance(before.routes())
    sign = 1 if sooner > 0 else -1
    return sign * (sign * further <= STRANDED * abs(sooner))


def compare(before: Board, after: Board, planner: Planner, serves_alike: bool = False) -> float:
    """What `after` gains, in the unit of `gain_per_driver`. Infinite either way where more than the figure differs.

    Boards that are known to serve alike may hold only some of the fleet's duties.
    """
    old, new = (((), 0, lateness(each)) if serves_alike else shortfall(each) for each in (before, after))
    if not (serves_alike or keeps_promises(before, after)) or new > old:
        return -math.inf
    if new < old or (rescue := _rescue_gain(before, after)) > 0:
        return math.inf
    if rescue:
        return -math.inf
    was, now = (
        [*(round(figure, 4) for figure in planner.rank(each)), 0 if serves_alike else left(each).total()]
        for each in (before, after)
    )
    if was == now:
        return 0
    return max(1e-9, planner.gained(before, after)) if now < was else -max(1e-9, planner.gained(after, before))


def is_better(before: Board, after: Board, planner: Planner, serves_alike: bool = False) -> bool:
    """By enough for the drivers whose work it changes."""
    gain = compare(before, after, planner, serves_alike)
    return gain > 0 and gain >= before.gain_per_driver * drivers_changed(before, after)
