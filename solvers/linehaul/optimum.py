"""The `best` method: from Kim's plan to the optimum, with a bound that says how near it is."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from schemas.plan import Bound
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NIGHT
from solvers.dispatch.model import Load
from solvers.dispatch.network import Network
from solvers.dispatch.ranking import best_of
from solvers.dispatch.reworking import rework_for_room
from solvers.dispatch.searching import Search, network_for, search_duties
from solvers.dispatch.world import World
from solvers.linehaul.demand import Demand, demand_of
from solvers.linehaul.exchanging import exchanges, length_of, make_exchanges
from solvers.linehaul.flows import Flows, Visits
from solvers.linehaul.kim import Kim
from solvers.linehaul.night import Night, Tour, Trailer, tour_of
from solvers.linehaul.radial import radial_bound
from solvers.linehaul.sequencing import sequence_routes

_FIRST_ROUNDS, _LAST_ROUNDS = 60, 100
"""For each trailer; and for each trailer times each other."""
_MOST_PLACES_IN_A_FLOW = 320
_HEAT = 0.2
_MOST_LOADS_MATCHED = 100
"""On tractors that differ, matching more would take the search's time for a plan that it soon leaves behind."""


class Optimum(Kim):
    searches = True

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        if _needs_own_duties(board.world) and len(loads) > _MOST_LOADS_MATCHED:
            search_duties(board, loads, budget, _LAST_ROUNDS)
            return
        super().plan(board, loads, budget)
        distance = _distance(board)
        self._shorten(board, budget)
        if _distance(board) < distance and not _needs_own_duties(board.world):
            _sequence_afresh(board)

    def improve(self, board: Board, budget: Budget) -> None:
        if board.waiting() or not board.gain_per_driver or _has_more_than_tours(board):
            trial = board.copy()
            super().improve(trial, budget)
            board.adopt(best_of(self, board, trial))
        self._shorten(board, budget)

    def _shorten(self, board: Board, budget: Budget) -> None:
        if not _needs_own_duties(board.world):
            shorten(board, budget)
        elif not board.world.is_pressed():
            search_duties(trial := board.copy(), trial.waiting(), budget.share(0.9), _LAST_ROUNDS, moves=True)
            board.adopt(best_of(self, board, trial))

    def make_room(self, board: Board, budget: Budget) -> None:
        """Kim's matching also knows the trailers that only rebalance."""
        afresh = board.copy()
        rework_for_room(board, budget.share(0.6))
        if board.waiting():
            super().improve(afresh, budget)
            board.adopt(best_of(self, board, afresh))

    def refines(self, board: Board) -> bool:
        """`shorten` plans for rested tractors that are on time."""
        return board.world.has_listed_vehicles or bool(board.allowances)

    def patience(self, board: Board) -> float:
        return _patience(board.world, (name for route in board.routes() for name in route.carried(route.locked)))

    def quick_bound(self, board: Board) -> Bound | None:
        if board.world.has_roamers:
            return None
        night = Night.of(board)
        return Bound(figure="distance", value=radial_bound(board.world, night), scope=night.scope)


def _needs_own_duties(world: World) -> bool:
    return world.has_listed_vehicles and world.trucks_differ


def _has_more_than_tours(board: Board) -> bool:
    """Such as trailers between terminals, which only Kim's matching pairs with others."""
    return len(Night.of(board).routes) < sum(route.is_open for route in board.routes())


def _patience(world: World, orders: Iterable[str]) -> float:
    """Tonight's trailers do not wait for another night's to save miles."""
    opens_later = any(world.orders[name].opens > world.earliest for name in orders)
    return 2 * NIGHT * (1 + 3 * world.has_hours) if opens_later else math.inf


def _distance(board: Board) -> float:
    return board.world.distance(board.routes())


def _sequence_afresh(board: Board) -> None:
    """Holds and tractors that suited Kim's routes need not suit these."""
    trial = board.copy()
    trial.vehicles, trial.released = dict(board.world.state.vehicles), []
    trial.duties = {name: [] for name in trial.vehicles}
    routes = [route.copy() for route in board.routes()]
    for route in routes:
        route.vehicle, route.held_until = "", 0
    if not sequence_routes(trial, routes):
        board.adopt(trial)


class _NightSearch:
    """The shared search over a night's tours, with those that have not left on rested tractors."""

    def __init__(self, board: Board, network: Network, night: Night) -> None:
        under_way, world = board.copy(), board.world
        own = {route.id for route in night.routes if route.locked}
        names = {route.vehicle for route in night.routes if route.locked}
        under_way.duties = {
            name: [r for r in duty if r.locked and name in names] for name, duty in board.duties.items()
        }
        kept, drafts = [r for r in under_way.routes() if r.id not in own], [r for r in night.routes if not r.locked]
        patience = _patience(world, (each.order for tour in night.tours for each in tour.trailers))
        homes = world.default_homes()[:1]
        self._search = Search(
            under_way,
            [],
            network,
            moves=True,
            homes=homes,
            drafts=drafts,
            kept=kept,
            patience=patience,
            keeps_work=False,
        )
        self._night, self._network, self._own, self._hub = night, network, own, homes[0]
        self.is_timed = self._search.is_timed
        self._cost = self._search.run(Budget(0), 0).cost - self._length(night.tours)

    def _length(self, tours: Sequence[Tour]) -> float:
        return sum(length_of(self._network, self._night, tour, self._hub) for tour in tours)

    def run(self, budget: Budget, rounds: int, enough: float) -> tuple[list[Tour], float]:
        routes = self._search.run(budget, rounds, _HEAT, enough + self._cost).routes()
        old = {route.id: route for route in self._night.routes if route.locked}
        tours = [
            tour_of(route)._replace(under_way=old.get(route.id))
            for route in routes
            if not route.locked or route.id in old
        ]
        tours = tours if self._search.size else self._night.tours
        return tours, self._length(tours)


def shorten(board: Board, budget: Budget) -> None:
    """Anneals briefly, bounds, branches where the gap is open, and anneals for whatever time that leaves."""
    if board.world.is_pressed():
        return
    world, night = board.world, Night.of(board)
    size = sum(len(tour.trailers) for tour in night.tours)
    if not size:
        return
    network, bound = network_for(board), radial_bound(world, night) - night.fixed_distance
    search = _NightSearch(board, network, night)
    tours, distance = search.run(budget.share(0.15), _FIRST_ROUNDS * size, bound)
    demand = demand_of(world, network, night) if network.is_whole and distance > bound else None
    if demand and len(demand.sites) <= _MOST_PLACES_IN_A_FLOW:
        flows = Flows(demand)
        flows.relax(budget.share(0.6), enough=distance - demand.step + 1e-3)
        # Where windows or tractors under way matter, the flows' own tours are seldom legal, and only bound.
        may_bind = search.is_timed or demand.starts
        if demand.rounded(flows.bound) < distance - demand.step / 2:
            visits = flows.solve(budget.share(0.3 if may_bind else 0.7), under=distance - demand.step / 2)
            trial, shorter = board.copy(), _as_tours(world, night, demand, visits or [])
            make_exchanges(trial, exchanges(board, network, night, shorter) if shorter else [])
            if (length := _distance(trial) - night.fixed_distance) < distance - 1e-6:
                tours, distance = shorter, length
        bound = max(bound, demand.rounded(flows.bound))
    if distance > bound + 1e-3:
        found, length = search.run(budget.share(0.95), _LAST_ROUNDS * size * size, bound)
        tours = found if length < distance else tours
    make_exchanges(board, exchanges(board, network, night, tours))
    # The search may leave a trailer to another carrier, and the bound was for all of them.
    if sum(len(tour.trailers) for tour in tours) < size:
        return
    board.bound = Bound(figure="distance", value=round(night.fixed_distance + bound, 6), scope=night.scope)


def _as_tours(world: World, night: Night, demand: Demand, found: Sequence[Visits]) -> list[Tour]:
    """The flows count trailers without naming them. Each visit takes the next of its terminal's."""
    waiting: dict[tuple[str, bool], list[Trailer]] = defaultdict(list)
    for trailer in sorted(
        (each for tour in night.tours for each in tour.trailers), key=lambda each: world.orders[each.order].opens
    ):
        waiting[trailer.site, trailer.is_pickup].append(trailer)
    ways = (
        [(demand.sites[place], way) for place, *counts in visits for way in (False, True) for _ in range(counts[way])]
        for visits in found
    )
    return [Tour(tuple(waiting[key].pop() for key in way)) for way in ways]
