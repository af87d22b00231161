"""The `best` method: min-cost flow where its tours are legal, else column generation and annealing."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from schemas.plan import Bound
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER
from solvers.dispatch.model import Load, Route
from solvers.dispatch.network import Network, shortest
from solvers.dispatch.pieces import pieces_of
from solvers.dispatch.planner import Planner
from solvers.dispatch.reworking import rework_for_room
from solvers.dispatch.searching import HOT, WARM, Search, network_for
from solvers.dispatch.stock import tally
from solvers.dispatch.summary import empty_distance
from solvers.dispatch.world import World
from solvers.truckload import flow
from solvers.truckload.columns import Master, is_affordable
from solvers.truckload.pricers import pricer_for
from solvers.truckload.tours import Tour, commit, hold_before_empty_legs, route_of, serve_alone, units

_REPAIR_ROUNDS = 30
_SEARCH_ROUNDS = 300
"""For each load times each other load, up to the time limit."""
_MOST_ROUNDS_FOR_ROOM = 3000


class FewestEmptyMiles(Planner):
    searches = True

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        self._serve(board, loads, budget, _SEARCH_ROUNDS)

    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        self._serve(board, loads, budget.share(0.7), _REPAIR_ROUNDS)

    def improve(self, board: Board, budget: Budget) -> None:
        if _needs_own_duties(board.world):
            _Job(board, board.waiting(), _SEARCH_ROUNDS).on_own_duties(budget, moves=True)
            hold_before_empty_legs(board)
        else:
            board.release_all()
            self.plan(board, board.waiting(), budget)

    def make_room(self, board: Board, budget: Budget) -> None:
        rework_for_room(board, budget, _MOST_ROUNDS_FOR_ROOM)

    def refine(self, board: Board, budget: Budget) -> None:
        super().refine(board, budget)
        hold_before_empty_legs(board)

    def size(self, board: Board) -> float:
        return super().size(board) if board.world.minimizes_cost else self.cost(board)[0]

    def cost(self, board: Board) -> tuple[float, ...]:
        return (empty_distance(board.world, *board.routes()),)

    def _serve(self, board: Board, loads: Sequence[Load], budget: Budget, effort: int) -> None:
        world = board.world
        if loads := [load for load in loads if load.order.weight <= world.max_weight and world.homes()]:
            board.bound, job = None, _Job(board, loads, effort)
            if _needs_own_duties(world):
                job.on_own_duties(budget)
            else:
                start = board.copy()
                job.with_trucks_to_spare(budget.share(0.5 if world.has_listed_vehicles else 1))
                if job.left() and world.has_listed_vehicles:
                    rival = _Job(start, loads, effort)
                    rival.on_own_duties(budget.share(0.7))
                    job.on_own_duties(budget)
                    if rival.shortfall() < job.shortfall():
                        board.adopt(start)
                serve_alone(board, job.left())
        hold_before_empty_legs(board)


def _needs_own_duties(world: World) -> bool:
    """Whether a tour that a rested truck could run says too little about the fleet's own."""
    return world.has_listed_vehicles and (world.has_hours or world.trucks_differ)


class _Job:
    def __init__(self, board: Board, loads: Sequence[Load], effort: int) -> None:
        self._board, self._network, self._effort = board, network_for(board, loads), effort
        self._others = tally(board.waiting()) - tally(loads)
        self._loads = loads

    def left(self) -> list[Load]:
        waiting = tally(self._board.waiting())
        keys = ((load, (load.order.id, load.site)) for load in self._loads)
        left = (load._replace(quantity=waiting.get(key, 0) - self._others[key]) for load, key in keys)
        return [load for load in left if load.quantity > 0]

    def shortfall(self) -> tuple[int, ...]:
        """Less is better: promises broken, loads left from earlier periods, all loads left, and their age."""
        age = {name: i for i, name in enumerate(self._board.world.orders)}
        left = units(self.left())
        return (
            sum(load.order.promised for load in left),
            sum(load.order.is_carried_over for load in left),
            len(left),
            -sum(age[load.order.id] for load in left),
        )

    def _rounds(self, count: int) -> int:
        return self._effort * count * (count - 1) + 3

    def on_own_duties(self, budget: Budget, moves: bool = False) -> None:
        if not moves and self._board.routes():
            search = Search(self._board, self.left(), self._network, nearest_only=True)
            search.run(budget.share(0.5), self._rounds(search.size)).commit()
        if (left := self.left()) or moves:
            search = Search(self._board, left, self._network, moves=moves)
            search.run(budget.less(search.writing_seconds), self._rounds(search.size)).commit()

    def with_trucks_to_spare(self, budget: Budget) -> None:
        """Forms tours as if every home had trucks enough, then finds each a truck."""
        board, network, world = self._board, self._network, self._board.world
        homes, drafts, bound = _working_homes(board), list[Route](), 0.0
        ends = ((load, (network.index[load.site], network.index[load.order.goal])) for load in self.left())
        loads = [load for load, lane in ends if np.isfinite(network.distance[lane])]
        if board.routes():
            drafts = _released_tours(board, loads, homes)
        elif homes and not world.has_roamers:
            loads = [load for load in loads if _can_go_alone(board, network, load, homes)]
            if loads and self._by_flow(loads, homes):
                return
            if loads:
                bound, tours = _by_columns(world, network, loads, homes, budget.share(0.75))
                drafts = [route for tour in tours if (route := route_of(world, tour, network.between))]
        # A programme cut short still has most loads on tours of their own, and the search places those better.
        drafts = [route for route in drafts if route.carried().total() > 1 and board.alone(route)]
        drafts = [route for route in drafts if pieces_of(world, route)]
        drafted = Counter((name, stop.site) for route in drafts for stop in route.stops for name in stop.load)
        rest = [load._replace(quantity=load.quantity - drafted[load.order.id, load.site]) for load in loads]
        if loads:
            search = Search(board, rest, network, homes=homes, drafts=drafts, nearest_only=not drafts)
            rounds = self._rounds(search.size)
            search.run(budget.less(search.writing_seconds), rounds, WARM if drafts else HOT, bound or -1).commit()
        if bound and not {load.order.id for load in loads} & {load.order.id for load in self.left()}:
            board.bound = _bound(network, bound)

    def _by_flow(self, loads: Sequence[Load], homes: Sequence[str]) -> bool:
        board, network, each = self._board, self._network, units(loads)
        empties = flow.empty_moves(network, network.distance, each)
        tours = empties is not None and flow.closed_tours(network, each, empties, homes)
        if not tours:
            return False
        routes = (route_of(board.world, tour, network.between) for tour in tours)
        if not all(route and board.alone(route) for route in routes):
            return False
        trial = board.copy()
        commit(trial, tours, network.between)
        if len(trial.routes()) < len(tours):
            return False
        board.adopt(trial)
        board.bound = _bound(network, _flow_bound(network, each)) if network.is_whole else None
        return True


def _released_tours(board: Board, loads: Sequence[Load], homes: Sequence[str]) -> list[Route]:
    """The tours that were planned before, as a start for the search."""
    left, routes = tally(loads), list[Route]()
    for route in board.released:
        carried = [(name, stop.site) for stop in route.stops for name in stop.load]
        if route.home in homes and all(left[key] >= count for key, count in Counter(carried).items()):
            left.subtract(carried)
            tour = Tour(route.home, tuple(Load(board.world.orders[name], site, 1) for name, site in carried))
            routes += filter(None, [route_of(board.world, tour)])
    return routes


def _working_homes(board: Board) -> list[str]:
    if not board.world.has_listed_vehicles:
        return board.world.homes()
    return list(dict.fromkeys(each.home for each in board.vehicles.values() if not each.down or each.down[1] < NEVER))


def _can_go_alone(board: Board, network: Network, load: Load, homes: Sequence[str]) -> bool:
    """By the shortest ways, company shortens no tour, so a load that cannot go alone cannot go."""
    origin, goal, distance = network.index[load.site], network.index[load.order.goal], network.distance
    nearest = sorted(
        homes, key=lambda home: distance[network.index[home], origin] + distance[goal, network.index[home]]
    )
    routes = (route_of(board.world, Tour(home, (load,)), network.between) for home in nearest[:20])
    return any(route and board.alone(route) for route in routes)


def _flow_bound(network: Network, loads: Sequence[Load]) -> float:
    distance = shortest(network.direct)
    return flow.least_empty_distance(distance, flow.empty_moves(network, distance, loads) or {})


def _by_columns(
    world: World, network: Network, loads: Sequence[Load], homes: Sequence[str], budget: Budget
) -> tuple[float, list[Tour]]:
    bound, drafts = _flow_bound(network, units(loads)) if network.is_whole else 0.0, list[Tour]()
    lanes = sorted(loads, key=lambda load: network.index[load.site])
    # The pricers know no rests, so under hours of service few of their tours would be legal.
    if (
        not world.has_hours
        and is_affordable(network, lanes, homes, budget)
        and (pricer := pricer_for(world, network, lanes))
    ):
        master = Master(network, lanes, homes, pricer)
        bound = master.solve(budget.share(0.7), bound)
        drafts = master.dive(budget)
    return _rounded(network, bound), drafts


def _rounded(network: Network, bound: float) -> float:
    """Whole distances add up to a whole number."""
    is_whole = np.array_equal(network.direct, np.floor(network.direct))
    return math.ceil(bound - 1e-4) if is_whole else math.floor(bound * 1000) / 1000


def _bound(network: Network, value: float) -> Bound:
    return Bound(figure="empty_distance", value=_rounded(network, value), scope="every load that a tour can serve")
