"""The `best` method: min-cost flow where its tours are legal, else column generation and annealing."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from schemas.plan import Bound
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER
from solvers.dispatch.insertion import insert
from solvers.dispatch.model import Load, Route
from solvers.dispatch.network import Network, shortest
from solvers.dispatch.planner import Planner
from solvers.dispatch.stock import tally
from solvers.dispatch.world import World
from solvers.truckload import flow
from solvers.truckload.annealing import Annealing, Truck, is_timed
from solvers.truckload.columns import Master, is_affordable
from solvers.truckload.pricers import pricer_for
from solvers.truckload.tours import Tour, commit, hold_before_empty_legs, open_tours, route_of, serve_alone, units

_REPAIR_ROUNDS = 30
_SEARCH_ROUNDS = 300
"""For each load times each other load, up to the time limit."""
_HOT, _WARM = 0.15, 0.04


class FewestEmptyMiles(Planner):
    searches = True

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        self._serve(board, loads, budget, _SEARCH_ROUNDS)

    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        self._serve(board, loads, budget.share(0.7), _REPAIR_ROUNDS)

    def improve(self, board: Board, budget: Budget) -> None:
        board.release_all()
        self.plan(board, board.waiting(), budget)

    def _serve(self, board: Board, loads: Sequence[Load], budget: Budget, effort: int) -> None:
        world = board.world
        if loads := [load for load in loads if load.order.weight <= world.max_weight and world.homes()]:
            board.bound, tours = None, open_tours(board)
            needed = [site for load in loads for site in (load.site, load.order.goal)]
            network = Network(
                world, [*world.homes(), *needed, *(site for tour in tours for gap in tour.gaps() for site in gap)]
            )
            job = _Job(board, network, loads, effort)
            start = board.copy()
            job.with_trucks_to_spare(budget.share(0.5 if world.has_listed_vehicles else 1))
            if job.left() and world.has_listed_vehicles:
                rival = _Job(start, network, loads, effort)
                rival.truck_by_truck(budget.share(0.7))
                job.truck_by_truck(budget)
                if rival.shortfall() < job.shortfall():
                    board.adopt(start)
            # The search does not know a vehicle's shifts and weeks, so the board may have refused a tour.
            for load in job.left() if board.allowances or world.fleet.rules.has_duty_limits else ():
                if budget.iterations or not budget.is_spent():
                    insert(board, load._replace(quantity=1))
            serve_alone(board, job.left())
        hold_before_empty_legs(board)


class _Job:
    def __init__(self, board: Board, network: Network, loads: Sequence[Load], effort: int) -> None:
        self._board, self._network, self._effort = board, network, effort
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

    def is_servable(self, load: Load) -> bool:
        ends = self._network.index[load.site], self._network.index[load.order.goal]
        return bool(np.isfinite(self._network.distance[ends]))

    def _rounds(self, count: int) -> int:
        return self._effort * count * (count - 1) + 3

    def with_trucks_to_spare(self, budget: Budget) -> None:
        """Forms tours as if every home had trucks enough, then finds each a truck."""
        board, network, world = self._board, self._network, self._board.world
        trucks, homes, drafts, bound = _trucks_on_tours(board), _working_homes(board), list[Tour](), 0.0
        loads = [load for load in self.left() if self.is_servable(load)]
        if board.routes():
            drafts = _released_tours(board, loads, homes)
        elif homes:
            loads = [load for load in loads if _can_go_alone(board, network, load, homes)]
            if loads and self._by_flow(loads, homes):
                return
            if loads:
                bound, drafts = _by_columns(world, network, loads, homes, budget.share(0.75))
        # A programme cut short still has most loads on tours of their own, and the search places those better.
        drafts = [tour for tour in drafts if len(tour.loads) > 1]
        drafts = [tour for tour in drafts if (route := route_of(world, tour, network.between)) and board.alone(route)]
        drafted = Counter((load.order.id, load.site) for tour in drafts for load in tour.loads)
        rest = units(load._replace(quantity=load.quantity - drafted[load.order.id, load.site]) for load in loads)
        if loads and (trucks or homes):
            search = Annealing(board, network, rest, trucks, homes, drafts)
            tours = search.run(budget, self._rounds(search.movable), _WARM if drafts else _HOT, enough=bound or -1)
            commit(board, tours, network.between)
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

    def truck_by_truck(self, budget: Budget) -> None:
        """Gives each truck one more tour, from when it is free, for as long as that serves anything."""
        board, served = self._board, True
        while served and (loads := units(load for load in self.left() if self.is_servable(load))):
            trucks = _trucks_on_tours(board) + _trucks_at_home(board)
            if trucks:
                search = Annealing(board, self._network, loads, trucks, [])
                commit(board, search.run(budget.share(0.4), self._rounds(len(loads)), _HOT), self._network.between)
            served = len(units(load for load in self.left() if self.is_servable(load))) < len(loads)


def _released_tours(board: Board, loads: Sequence[Load], homes: Sequence[str]) -> list[Tour]:
    """The tours that were planned before, as a start for the search."""
    left, tours = tally(loads), []
    for route in board.released:
        carried = [(name, stop.site) for stop in route.stops for name in stop.load]
        if route.home in homes and all(left[key] >= count for key, count in Counter(carried).items()):
            left.subtract(carried)
            tours.append(Tour(route.home, tuple(Load(board.world.orders[name], site, 1) for name, site in carried)))
    return tours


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


def _trucks_on_tours(board: Board) -> list[Truck]:
    trucks = []
    for tour in open_tours(board):
        if route := tour.planned:
            ready = max(board.world.earliest, tour.head[-1].depart if tour.head else route.begins)
            # A tour may push the truck's next one back, if the board finds that legal, unless that one must stay.
            stays = (
                other.begins
                for other in board.duties[route.vehicle]
                if other.begins > route.begins and _must_stay(board, other)
            )
            trucks.append(
                Truck(tour, ready, min([board.world.end, *(begins - board.world.turnaround for begins in stays)]))
            )
    return trucks


def _must_stay(board: Board, route: Route) -> bool:
    loads = [Load(board.world.orders[name], "", 1) for name in route.carried()]
    return not route.is_free or is_timed(board.world, loads)


def _trucks_at_home(board: Board) -> list[Truck]:
    world, trucks = board.world, []
    for vehicle in board.vehicles.values():
        back = max((route.ends + world.turnaround for route in board.duties[vehicle.id]), default=0)
        ready = max(world.earliest, back, vehicle.free_from, vehicle.down[1] if vehicle.down else 0)
        trucks += [Truck(Tour(vehicle.home), ready, world.end)] if ready < world.end else []
    return trucks


def _flow_bound(network: Network, loads: Sequence[Load]) -> float:
    distance = shortest(network.direct)
    return flow.least_empty_distance(distance, flow.empty_moves(network, distance, loads) or {})


def _by_columns(
    world: World, network: Network, loads: Sequence[Load], homes: Sequence[str], budget: Budget
) -> tuple[float, list[Tour]]:
    bound, drafts = _flow_bound(network, units(loads)) if network.is_whole else 0.0, list[Tour]()
    lanes = sorted(loads, key=lambda load: network.index[load.site])
    if is_affordable(network, lanes, homes, budget) and (pricer := pricer_for(world, network, lanes)):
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
