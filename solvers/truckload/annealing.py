"""Tours and loads as arrays for the compiled search, and back."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.dispatch.board import Board
from solvers.dispatch.breaches import legs_of
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import Span
from solvers.dispatch.model import Load, Route, Stop
from solvers.dispatch.network import Network
from solvers.dispatch.timing import Hours, delivery_hours, pickup_hours
from solvers.dispatch.world import World
from solvers.truckload.kernels import search
from solvers.truckload.tours import Tour

_MOST_LOADS_A_TOUR = 60
_NEAR_LOADS = 150
_HOMES_TRIED = 8
_ROUNDS_AT_A_TIME = 100


class Truck(NamedTuple):
    """A tour that has its truck. Its loads stay on it."""

    tour: Tour
    ready: int
    deadline: int


def load_hours(load: Load, grace: int = 0) -> tuple[Hours, Hours]:
    delivery = delivery_hours(load.order, Stop(load.order.goal))
    return pickup_hours(load.order, Stop(load.site, {load.order.id: 1})), delivery._replace(
        closes=delivery.closes + grace
    )


def _limits(world: World, ready: int, deadline: int, head: Sequence[Stop] = ()) -> list[float]:
    distance, driving = world.roads.drive(stop.site for stop in head)
    most_distance = world.longest_route_distance + 1e-9
    legs = legs_of(Route(list(head))) if head else 0
    began = head[0].start if head else math.inf
    return [
        ready,
        began,
        deadline,
        most_distance - distance,
        world.max_shift_driving - driving,
        world.max_route_legs - legs,
    ]


def _problem(
    board: Board, network: Network, loads: Sequence[Load], movable: int, trucks: Sequence[Truck], homes: Sequence[str]
) -> search.Problem:
    world, index = board.world, network.index
    distance = np.nan_to_num(network.distance, posinf=1e13)
    ends = np.array([(index[load.site], index[load.order.goal]) for load in loads], dtype=np.int64)
    longest = network.distance[np.isfinite(network.distance)].max() + 1
    age = {name: i / len(world.orders) for i, name in enumerate(world.orders)}
    table, terms, closed = [], [], list[Span]()
    for i, load in enumerate(loads):
        pickup, delivery = load_hours(load, board.grace.get(load.order.id, 0))
        table.append([*ends[i], len(closed), len(closed) + len(delivery.closed), i < movable])
        closed += delivery.closed
        # Serving a load outweighs any empty run; one that was promised comes first, then one that has waited longer.
        penalty = longest * (
            4000 if load.order.promised else (16 - 8 * age[load.order.id]) * (1 + 15 * load.order.is_carried_over)
        )
        terms.append([pickup.opens, pickup.closes, delivery.opens, delivery.closes, penalty])
    bases = np.array([index[home] for home in homes], dtype=np.int64)
    ways = distance[np.ix_(bases, ends[:, 0])].T + distance[np.ix_(ends[:, 1], bases)]
    nearness = np.minimum(distance[:, ends[:movable, 0]], distance[:, ends[:movable, 1]])
    nearness += np.random.default_rng(0).random(nearness.shape) * 1e-3
    rows = [_limits(world, truck.ready, truck.deadline, truck.tour.head) for truck in trucks]
    rows += [_limits(world, world.earliest, world.end)] * (movable + 1 if homes else 0)
    return search.Problem(
        distance=distance,
        seconds=np.nan_to_num(network.seconds, posinf=1e13),
        service=np.array([world.service_at(site) for site in network.sites], dtype=np.float64),
        loads=np.array(table, dtype=np.int64),
        terms=np.array(terms, dtype=np.float64),
        closed=np.array(closed, dtype=np.float64).reshape(-1, 2),
        limits=np.array(rows, dtype=np.float64),
        near=np.ascontiguousarray(np.argsort(nearness, axis=1)[:, :_NEAR_LOADS]),
        homes=np.ascontiguousarray(bases[np.argsort(ways, axis=1, kind="stable")[:, :_HOMES_TRIED]]),
        fixed=len(trucks),
        max_seconds=float(world.longest_route_seconds),
        is_timed=is_timed(world, loads) or any(truck.deadline < world.end for truck in trucks),
    )


def is_timed(world: World, loads: Sequence[Load]) -> bool:
    rules = world.fleet.rules
    limits = rules.max_route_minutes, rules.max_shift_minutes, rules.max_shift_driving_minutes, rules.max_week_minutes
    has_windows = any(load.order.has_deadline or load.order.opens or load.order.closed for load in loads)
    return has_windows or any(limit is not None for limit in (*limits, rules.max_route_legs, world.fleet.end))


class Annealing:
    """Places loads on the given trucks' tours, and on new tours from `homes`. `drafts` are new tours to start from."""

    def __init__(
        self,
        board: Board,
        network: Network,
        loads: Sequence[Load],
        trucks: Sequence[Truck],
        homes: Sequence[str],
        drafts: Sequence[Tour] = (),
    ) -> None:
        drafted = [load for tour in drafts for load in tour.loads]
        self._loads = [*loads, *drafted, *(load for truck in trucks for load in truck.tour.loads)]
        self._network, self._trucks, self.movable = network, trucks, len(loads) + len(drafted)
        self._problem = _problem(board, network, self._loads, self.movable, trucks, homes)
        given = [*(truck.tour for truck in trucks), *drafts]
        width = search.TOUR + max([min(len(self._loads), _MOST_LOADS_A_TOUR), *(len(tour.loads) + 2 for tour in given)])
        count, size = len(self._problem.limits), len(self._loads)
        tours, first = np.zeros((count, width), dtype=np.int64), len(loads)
        for row, tour in [*list(enumerate(given))[len(trucks) :], *enumerate(given[: len(trucks)])]:
            header = [network.index[tour.start], network.index[tour.home], len(tour.loads)]
            tours[row, : search.TOUR + len(tour.loads)] = [*header, *range(first, first + len(tour.loads))]
            first += len(tour.loads)
        self._search = search.Search(
            tours=tours,
            saved=tours.copy(),
            best=tours.copy(),
            lengths=np.zeros(count),
            tour_of=np.full(size, -1, dtype=np.int64),
            changed=np.zeros(count + 1, dtype=np.int64),
            is_changed=np.zeros(count, dtype=np.int64),
            waiting=np.zeros(size, dtype=np.int64),
            keys=np.zeros(size),
            trial=np.zeros(width + 1, dtype=np.int64),
            figures=np.array([math.inf, math.inf, len(given)]),
        )

    def run(self, budget: Budget, rounds: int, heat: float, enough: float = -1) -> list[Tour]:
        """Cools from `heat`, a share of a mean load's length. Returns the new tours, and the trucks' that changed."""
        problem, state = self._problem, self._search
        lengths = problem.distance[problem.loads[:, search.ORIGIN], problem.loads[:, search.GOAL]]
        hottest = heat * float(np.median(lengths))
        for turn, progress in budget.cooling(math.ceil(rounds / _ROUNDS_AT_A_TIME)):
            cooled = hottest * 0.03**progress
            search.anneal(problem, state, min(rounds, _ROUNDS_AT_A_TIME), (budget.seed + turn) % 2**32, cooled)
            if state.figures[1] <= enough + 1e-6:
                break
        tours = []
        for row, numbers in enumerate(state.best.tolist()):
            loads = tuple(self._loads[i] for i in numbers[search.TOUR : search.TOUR + numbers[search.COUNT]])
            if row >= len(self._trucks) and loads:
                tours.append(Tour(self._network.sites[numbers[search.HOME]], loads))
            elif row < len(self._trucks) and len(loads) > len(self._trucks[row].tour.loads):
                tours.append(self._trucks[row].tour.with_loads(loads))
        return tours
