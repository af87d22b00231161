"""The `lagrangian` method: the first plan comes from the flows, and Kim's method does what they cannot."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

from schemas.plan import Bound
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NIGHT
from solvers.dispatch.handovers import note_ready_times, release_missing
from solvers.dispatch.model import Load, Route
from solvers.dispatch.stock import trailers_gained, trailers_out_of_balance
from solvers.dispatch.world import World
from solvers.linehaul.eckstein.group import Counts, Group, group_of
from solvers.linehaul.eckstein.relays import agree_on_times, relayed_orders, relays_kept
from solvers.linehaul.eckstein.routes import routes_of
from solvers.linehaul.eckstein.search import branch_and_bound
from solvers.linehaul.eckstein.tours import divide_into_tours
from solvers.linehaul.kim import Kim
from solvers.linehaul.sequencing import sequence_routes

_SEARCH_SHARE = 0.7
"""The rest is for turning flows into routes."""
_INCUMBENTS_TRIED = 3
"""The shortest flow may need a relay or miss a window where a slightly longer one does not."""
_SCOPE = "every plan that serves these orders and balances the terminals, with or without relays"


class EcksteinSheffi(Kim):
    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        world, empty = board.world, board.copy()
        super().plan(board, loads, budget)
        radial = _first_night_at_hub(world, loads)
        if empty.routes() or world.is_pressed(0.8) or (group := group_of(world, radial)) is None:
            return
        result = branch_and_bound(group, world.fleet.rules.gap_percent, budget.share(_SEARCH_SHARE))
        ready: dict[str, dict[str, int]] = {}
        for routes in _candidates(board, group, result.incumbents, radial, budget):
            trial = empty.copy()
            # On a tie the flows' own plan is the one asked for.
            if self._complete(trial, routes, loads, budget) and _standing(trial) <= _standing(board):
                board.adopt(trial)
                ready = {load.order.id: load.order.ready for load in radial}
            # All boards share the orders, so a trial's relays must not bind the next.
            for load in radial:
                load.order.ready = {}
        for name, times in ready.items():
            world.orders[name].ready = times
        if (
            group.has_every_site
            and not world.has_roamers
            and not board.waiting()
            and not trailers_gained(world, board.routes())
        ):
            board.bound = Bound(figure="distance", value=math.floor(result.bound * 1e6) / 1e6, scope=_SCOPE)

    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        if board.world.fleet.rules.relays:
            release_missing(board)
        super().repair(board, loads, budget)

    def improve(self, board: Board, budget: Budget) -> None:
        if not board.world.fleet.rules.relays:
            super().improve(board, budget)
            return
        with relays_kept(board):
            super().improve(board, budget)

    def _complete(self, board: Board, routes: Sequence[Route], loads: Sequence[Load], budget: Budget) -> bool:
        """Puts the legal routes on tractors and serves the rest. False if a relay cannot be kept."""
        relayed = relayed_orders(board.world, routes)
        linked = [route for route in routes if relayed & route.carried().keys()]
        if linked and (not agree_on_times(board.world, linked) or sequence_routes(board, linked)):
            return False
        sequence_routes(board, [route for route in routes if route not in linked and board.alone(route)])
        asked = {load.order.id for load in loads}
        if rest := [load for load in board.waiting() if load.order.id in asked]:
            self.repair(board, rest, budget)
        if linked:
            note_ready_times(board)
        return not any(board.breaches())


def _first_night_at_hub(world: World, loads: Sequence[Load]) -> list[Load]:
    """To the flows any other load is one more empty on the move, so a bound on these holds with it too."""
    radial = [load for load in loads if world.default_homes()[0] in (load.site, load.order.goal)]
    first = max(world.earliest, min((load.order.opens for load in radial), default=0))
    return [load for load in radial if load.order.opens <= first + NIGHT]


def _candidates(
    board: Board, group: Group, incumbents: Sequence[Counts], loads: Sequence[Load], budget: Budget
) -> Iterator[list[Route]]:
    """Tours for the shortest flow; then with relays, and for longer flows, while these could beat the board."""
    world = board.world
    attempts = product(reversed(incumbents[-_INCUMBENTS_TRIED:]), dict.fromkeys((False, world.fleet.rules.relays)))
    for number, (tractors, relays) in enumerate(attempts):
        is_matched = number > 0 and _standing(board)[:3] <= (0, 0, group.cost(tractors) + 1e-6)
        if is_matched or (budget.iterations is None and budget.is_spent()):
            return
        tours = divide_into_tours(group, tractors, relays, budget.share(0.8))
        if tours and (routes := routes_of(world, group, tours, loads)):
            yield routes


def _standing(board: Board) -> tuple[float, ...]:
    unserved = sum(load.quantity for load in board.waiting())
    unbalanced = trailers_out_of_balance(board.world, board.routes())
    return unserved, unbalanced, *Kim().cost(board)
