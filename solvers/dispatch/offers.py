"""Backhaul offers: they ride on routes that run anyway, if they fit and pay for their detour."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, count

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.editing import connected
from solvers.dispatch.insertion import insertions
from solvers.dispatch.margins import (
    CENT,
    detour_cost,
    driving_cost,
    drop_losses,
    in_question,
    past_calling_off,
    yielding,
)
from solvers.dispatch.margins import withdraw as withdraw
from solvers.dispatch.model import Load, Order, Route
from solvers.dispatch.orders import has_lapsed
from solvers.dispatch.planner import Planner
from solvers.dispatch.refusals import refusal
from solvers.dispatch.unassigned import Reason

_LATER_CALLS_TRIED = 3
_NEWEST_TRIED = 8
"""Of the offers that might open a shared detour, or ride cheaper elsewhere. Older ones had their turn as they came."""


def _undecided(board: Board) -> list[Order]:
    return [order for order in board.world.orders.values() if order.offer == "provisional"]


def unplaced(board: Board) -> list[Load]:
    if not _undecided(board):
        return []
    return [load for load in stock.waiting(board.world, board.routes()) if load.order.offer == "provisional"]


def riding(board: Board) -> list[Order]:
    left = {load.order.id for load in unplaced(board)}
    return [order for order in _undecided(board) if order.id not in left]


def net_revenue(board: Board) -> float:
    """Of the provisional offers, less the cost of all driving: only differences between boards mean anything."""
    return sum(order.revenue or 0 for order in riding(board)) - driving_cost(board)


def _board_whole(board: Board, planner: Planner, load: Load, credit: float = 0) -> float | None:
    """An offer rides whole or not at all. Returns what it leaves after its detour, of which others may pay `credit`."""
    cost, net = board.world.dearest_distance, load.order.revenue or 0
    trial = board.copy()
    for _ in range(load.quantity):
        under = (net + credit) / cost + 1e-6 if cost else math.inf
        if (detour := _carry(trial, planner, load._replace(quantity=1), under)) is None:
            return None
        net -= detour * cost
    board.adopt(trial)
    return net


def _carry(board: Board, planner: Planner, unit: Load, under: float) -> float | None:
    """A truck that collects at the site anyway may have no room there until it has made its deliveries."""
    if (detour := planner.carry_offer(board, unit, under)) is not None:
        return detour
    options = sorted(_calling_later(board, unit.site), key=lambda option: option[0])
    for added, old, new in options[:_LATER_CALLS_TRIED]:
        if added < under and board.world.arrange(new) and (duty := board.replacing(old, new)):
            trial = board.copy()
            trial.duties[old.vehicle] = duty
            if (detour := planner.carry_offer(trial, unit, under - added)) is not None:
                board.adopt(trial)
                return added + detour
    return None


def _calling_later(board: Board, site: str) -> Iterator[tuple[float, Route, Route]]:
    """Routes with a pickup at the site put off until after a delivery, each with the detour that this adds."""
    world = board.world
    for route in (route for route in board.routes() if route.is_open):
        stops = route.stops
        for i in range(max(1, route.locked), len(stops) - 2):
            if stops[i].site != site or stops[i].unload or not stops[i].load:
                continue
            for j in range(i + 1, len(stops) - 1):
                if stops[j].via or stops[j].unload.keys() & stops[i].load.keys():
                    break
                later = [*stops[:i], *stops[i + 1 : j + 1], stops[i], *stops[j + 1 :]]
                if stops[j].unload and (new := connected(world, route.copy(later))):
                    yield world.dearness(route) * (world.distance([new]) - world.distance([route])), route, new


def board_offers(board: Board, planner: Planner, loads: Sequence[Load] | None = None) -> None:
    """Those that pay get on, and those that no longer do get off. Given `loads`, only these are tried."""
    if loads is not None:
        _board_each(board, planner, loads)
        return
    drop_losses(board)
    # A newcomer can take the cheap place of one that rides, which may then pay on another truck.
    for _ in range(2):
        has_boarded = _board_each(board, planner, unplaced(board))
        if planner.chooses_offers and board.world.dearest_distance:
            has_boarded |= _board_together(board, planner)
        if not (has_boarded and drop_losses(board)):
            return


def _board_each(board: Board, planner: Planner, loads: Sequence[Load]) -> bool:
    """Those that leave the most first, or in the order that they came if the planner does not choose."""
    left = list(loads)
    while left:
        tried = left
        if planner.chooses_offers and len(left) > 1:
            worth = [(_board_whole(board.copy(), planner, load), load) for load in left]
            tried = [load for net, load in sorted(worth, key=lambda pair: -(pair[0] or 0)) if net is not None]
        boarded = {
            load.order.id
            for load in tried
            if (load.order.answer_by or _pays_by_itself(board, planner, load))
            and _board_whole(board, planner, load) is not None
        }
        left = [load for load in left if load.order.id not in boarded]
        # One's detour may have made another's short enough.
        if not boarded:
            break
    return len(left) < len(loads)


def _board_together(board: Board, planner: Planner) -> bool:
    """Offers of which none pays for a detour alone may do so between them."""
    world, left, has_boarded = board.world, unplaced(board), False
    if any(order.answer_by for order in riding(board)):
        left = [load for load in left if load.order.answer_by]
    for first in left[-_NEWEST_TRIED:]:
        # One that is answered at once cannot count on one that may yet be dropped.
        others = [
            each for each in left if each is not first and bool(each.order.answer_by) == bool(first.order.answer_by)
        ]
        trial, credit = board.copy(), sum(each.order.revenue or 0 for each in others)
        if not credit or first not in left or _board_whole(trial, planner, first, credit) is None:
            continue
        routes = [route for name, duty in trial.duties.items() if duty is not board.duties[name] for route in duty]
        nearest = ((each, next(insertions(world, routes, each), None)) for each in others)
        near = [
            each for each, way in nearest if way and way.detour * world.dearest_distance <= (each.order.revenue or 0)
        ]
        if _board_each(trial, planner, near) and net_revenue(trial) > net_revenue(board) - 1e-6:
            board.adopt(trial)
            left, has_boarded = [load for load in unplaced(board) if load in left], True
    return has_boarded


def _without_provisional(board: Board) -> Board:
    bare = board.copy()
    withdraw(bare, [order for order in riding(board) if order.answer_by])
    return bare


def _pays_by_itself(board: Board, planner: Planner, load: Load) -> bool:
    """An offer that is answered at once cannot count on a detour made for one that may yet be dropped."""
    has_company = board.world.dearest_distance and any(order.answer_by for order in riding(board))
    return not has_company or _board_whole(_without_provisional(board), planner, load) is not None


def prefer_better_offers(board: Board, planner: Planner, budget: Budget) -> None:
    """Lets one provisional offer, or all on one vehicle, yield to others that leave more after their detours."""
    for attempt in count():
        if not _undecided(board) or (attempt and budget.is_spent(attempt)):
            return
        present = net_revenue(board)
        for trial in chain(_exchanges(board, planner, unplaced(board), budget), _displacements(board, planner, budget)):
            if net_revenue(trial) > present + 1e-6:
                board.adopt(trial)
                break
        else:
            return


def _rival_groups(board: Board, rivals: Sequence[Order]) -> list[list[Order]]:
    groups = [[rival] for rival in rivals]
    for duty in board.duties.values():
        aboard = {name for route in duty for name in route.carried(route.locked)}
        groups += [group] if len(group := [rival for rival in rivals if rival.id in aboard]) > 1 else []
    return groups


def _exchanges(board: Board, planner: Planner, left: Sequence[Load], budget: Budget) -> Iterator[Board]:
    for group in _rival_groups(board, riding(board)) if left else ():
        trial = board.copy()
        withdraw(trial, group)
        board_offers(trial, planner, left)
        if len(unplaced(trial)) < len(left) + len(group):
            board_offers(trial, planner)
            yield trial
        if budget.iterations is None and budget.is_spent():
            return


def _displacements(board: Board, planner: Planner, budget: Budget) -> Iterator[Board]:
    """An offer that rides by a long detour may leave more in another's place, even if that one is then left out."""
    free = yielding(board) if board.world.dearest_distance else {}
    riders = [order for order in riding(board) if order.id in free] if free else []
    duties = [board.duties[name] for name in in_question(board, free)] if len(riders) > 1 else []
    changed = {name for duty in duties for route in duty for name in route.carried()}
    movers = [order for order in riders if order.id in changed][-_NEWEST_TRIED:]
    if not (costs := [(order, cost) for order in movers if (cost := detour_cost(board, [order])) > CENT]):
        return
    withdraw(bare := board.copy(), riders)
    loads = {load.order.id: load for load in unplaced(bare)}
    for order, cost in costs:
        net = _board_whole(alone := bare.copy(), planner, loads[order.id])
        if net is None or net < (order.revenue or 0) - cost + CENT:
            continue
        wanted = [board.duties[name] for name, duty in alone.duties.items() if duty is not bare.duties[name]]
        in_its_way = {name for duty in wanted for route in duty for name in route.carried()} - {order.id}
        for group in _rival_groups(board, [rider for rider in riders if rider.id in in_its_way]):
            withdraw(trial := board.copy(), [order, *group])
            if _board_each(trial, planner, [loads[order.id]]):
                board_offers(trial, planner)
                yield trial
            if budget.iterations is None and budget.is_spent():
                return


def answer_due(board: Board, deadline_only: bool) -> None:
    """An offer is decided at its `answer_by`, at once without one, or when its pickup can no longer be called off."""
    world, undecided = board.world, _undecided(board)
    if not undecided:
        return
    due = {order.id for order in undecided if (order.answer_by or 0) <= world.now or has_lapsed(world, order)}
    # Events may have taken away the work that made it pay. It is then tried elsewhere before it is answered.
    dropped = drop_losses(board) if deadline_only and due else set()
    left, fixed, refused = {load.order.id: load for load in unplaced(board)}, past_calling_off(board), []
    for order in undecided:
        is_untried = order.id in left and not order.promised and order.refusal is None
        if deadline_only and (is_untried or order.id in dropped):
            continue
        if order.id in fixed or order.stranded or (order.id in due and order.id not in left):
            order.offer, order.refusal = "accepted", None
        elif order.id in left:
            refused += [order] if order.id in due or not deadline_only else []
        else:
            order.refusal = None
    bare = _without_provisional(board) if refused else board
    for order in refused:
        if order.answer_by and has_lapsed(world, order):
            order.refusal = Reason("expired", "its window closed before a route had room for it")
        else:
            order.refusal = refusal(board, bare, left[order.id])
        if order.id in due:
            order.offer = "declined"
            withdraw(board, [order])
