"""The `best` method: from Kim's plan to the optimum, with a bound that says how near it is."""

from collections import defaultdict
from collections.abc import Sequence

from schemas.plan import Bound
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.model import Load
from solvers.dispatch.network import Network
from solvers.dispatch.world import World
from solvers.linehaul.annealing import Annealing
from solvers.linehaul.demand import Demand, demand_of
from solvers.linehaul.exchanging import exchanges, make_exchanges
from solvers.linehaul.flows import Flows, Visits
from solvers.linehaul.kim import Kim
from solvers.linehaul.night import Night, Tour, Trailer
from solvers.linehaul.radial import radial_bound
from solvers.linehaul.sequencing import sequence_routes

_FIRST_ROUNDS, _LAST_ROUNDS = 150, 100
"""For each trailer; and for each trailer times each other."""
_MOST_PLACES_IN_A_FLOW = 320


class Optimum(Kim):
    searches = True

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        super().plan(board, loads, budget)
        distance = _distance(board)
        shorten(board, budget)
        if _distance(board) < distance:
            _sequence_afresh(board)

    def improve(self, board: Board, budget: Budget) -> None:
        if board.waiting() or not board.gain_per_driver:
            trial = board.copy()
            super().improve(trial, budget)
            if _rank(trial) < _rank(board):
                board.adopt(trial)
        shorten(board, budget)

    def make_room(self, board: Board, budget: Budget) -> None:
        super().improve(board, budget)

    def quick_bound(self, board: Board) -> Bound | None:
        night = Night.of(board)
        return Bound(figure="distance", value=radial_bound(board.world, night), scope=night.scope)


def _distance(board: Board) -> float:
    return board.world.distance(board.routes())


def _rank(board: Board) -> tuple[int, float]:
    return sum(load.quantity for load in board.waiting()), _distance(board) + 1e-6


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


def shorten(board: Board, budget: Budget) -> None:
    """Anneals briefly, bounds, branches where the gap is open, and anneals for whatever time that leaves."""
    world, night = board.world, Night.of(board)
    size = sum(len(tour.trailers) for tour in night.tours)
    if not size:
        return
    network = Network(world, (stop.site for route in night.routes for stop in route.stops))
    search, bound = Annealing(world, network, night), radial_bound(world, night) - night.fixed_distance
    search.run(budget.share(0.15), _FIRST_ROUNDS * size, bound)
    tours, distance = search.tours(), search.distance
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
        search.run(budget.share(0.95), _LAST_ROUNDS * size * size, bound)
        tours = search.tours() if search.distance < distance else tours
    make_exchanges(board, exchanges(board, network, night, tours))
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
