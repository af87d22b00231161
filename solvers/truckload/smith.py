"""Smith's dispatching routine: savings over the new loads and the in-process routes."""

from collections.abc import Sequence
from functools import partial

from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.model import Load
from solvers.dispatch.planner import ConstructivePlanner
from solvers.dispatch.summary import empty_distance
from solvers.dispatch.unassigned import Reason, lone_route
from solvers.dispatch.world import World
from solvers.truckload.savings import Savings
from solvers.truckload.tours import commit, hold_before_empty_legs, is_legal, open_tours, serve_alone, units

LINKS = {"pairing": (2,), "two_link": (1, 2), "three_link": (1, 2, 3)}


def savings_for(board: Board, loads: Sequence[Load]) -> Savings:
    world, tours = board.world, open_tours(board)
    named = {site for load in loads for site in (load.site, load.order.goal)}
    named |= {site for tour in tours for gap in tour.gaps() for site in gap}
    sites = [site for site in world.roads.sites if site in named]
    savings = Savings(sites, world.roads.matrices(sites)[0], world.homes(), partial(is_legal, board))
    savings.add_loads(units(load for load in loads if load.order.weight <= world.max_weight))
    for tour in tours:
        savings.add_tour(tour)
    return savings


class Smith(ConstructivePlanner):
    chooses_offers = False

    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        if loads:
            savings, variant = savings_for(board, loads), board.world.fleet.rules.savings
            unchanged = list(savings.formed.values())
            if variant == "pairing":
                savings.pair()
            for _ in savings.iterations(LINKS[variant]):
                if board.world.is_pressed(0.6):
                    break
            commit(
                board,
                [tour for i, tour in enumerate(savings.tours()) if i >= len(unchanged) or tour is not unchanged[i]],
            )
            # A load that was planned once is not left unrouted, even if its tour has to start empty.
            owed = {
                (load.order.id, load.site) for load in loads if load.order.promised or load.site in board.world.homes()
            }
            serve_alone(board, [load for load in board.waiting() if (load.order.id, load.site) in owed])
        hold_before_empty_legs(board)

    def cost(self, board: Board) -> tuple[float, ...]:
        return (empty_distance(board.world, *board.routes()),)

    def reason_for(self, world: World, load: Load) -> Reason | None:
        if (
            world.has_hours
            or world.trucks_differ
            or load.site in world.homes()
            or isinstance(lone_route(world, load), Reason)
        ):
            return None
        return Reason(
            "no_tour", f"classic tours start loaded at a home, and none has an empty leg that saves by {load.site}"
        )
