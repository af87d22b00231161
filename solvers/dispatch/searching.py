"""The shared search at work on a board: from nothing or around work under way, for any mode."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from solvers.dispatch.arranging import PROMISED, Arrangement
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER
from solvers.dispatch.model import Load, Route
from solvers.dispatch.network import Network
from solvers.dispatch.pieces import pieces_for, route_of
from solvers.dispatch.placing import place
from solvers.dispatch.shortlist import nearest_vehicles
from solvers.rules.tables import HOME
from solvers.search.annealing import anneal
from solvers.search.neighbours import neighbours

HOT, WARM = 1.0, 0.5
"""As shares of the distance that a job typically adds."""
_SECONDS_TO_WRITE_A_JOB = 0.0003
_COOLED = 0.02
_ROUNDS_AT_A_TIME = 100


def network_for(board: Board, loads: Iterable[Load] = (), routes: Iterable[Route] = ()) -> Network:
    world = board.world
    sites = [
        *world.default_homes(),
        *(site for each in board.vehicles.values() for site in (each.home, each.at) if site),
    ]
    sites += [stop.site for route in [*board.routes(), *routes] for stop in route.stops]
    return Network(world, [*sites, *(site for load in loads for site in (load.site, load.order.goal))])


class Search:
    """Finds places for the loads, and if it `moves` for all planned work that is not locked, pinned or held.

    With `homes`, new routes start from there on rested trucks, `drafts` among them, and are given vehicles afterwards.
    Without, they are fitted into the vehicles' own duties.
    """

    def __init__(
        self,
        board: Board,
        loads: Sequence[Load],
        network: Network | None = None,
        *,
        moves: bool = False,
        homes: Sequence[str] = (),
        drafts: Sequence[Route] = (),
        kept: Sequence[Route] = (),
        patience: float = math.inf,
        nearest_only: bool = False,
        truck_cost: float = 0,
    ) -> None:
        world, self._board, self._homes = board.world, board, homes
        self.network = network or network_for(board, loads, drafts)
        self._laid = laid = Arrangement(board, self.network, patience)
        for vehicle in (
            nearest_vehicles(board, loads, self.network, not homes) if nearest_only else board.vehicles.values()
        ):
            is_usable = not (homes or (vehicle.down and vehicle.down[1] == NEVER))
            if is_usable or any(route.is_open for route in board.duties[vehicle.id]):
                laid.add_vehicle(vehicle, is_usable, moves, kept)
        self._own = len(laid.rows)
        for piece in pieces_for(world, loads):
            laid.add_piece(piece)
        laid.add_spares(drafts, homes, len(laid.pieces) + sum(len(route.stops) for route in drafts))
        self._tables = laid.tables(homes) if laid.rows else None
        if self._tables:
            self._tables[1].seats["fixed_cost"] = truck_cost
        self.size = int(self._tables[1].tasks["is_movable"].sum()) if self._tables else 0
        self._runs = 0

    @property
    def is_timed(self) -> bool:
        return self._laid.is_timed

    @property
    def writing_seconds(self) -> float:
        """About how long `commit` may take."""
        return _SECONDS_TO_WRITE_A_JOB * self.size

    @property
    def cost(self) -> float:
        """The distance driven between jobs, and the penalties for those left out."""
        return float(self._tables[1].progress["least_cost"][0]) if self._tables else math.inf

    def run(
        self, budget: Budget, rounds: int, heat: float = HOT, enough: float = -math.inf, until_served: bool = False
    ) -> "Search":
        """Cools once, over so many rounds or the budget's time. With no rounds it only inserts."""
        if self._tables and self.size:
            (book, search), promised = self._tables, 0.5 * PROMISED * self._laid.longest
            anneal(book, search, 0, budget.seed, 0.0, promised)
            if rounds and not search.near.size:
                self._tables = book, search = book, search._replace(near=neighbours(book, search.tasks))
            placed = int((search.tasks["truck"][1:] >= 0).sum())
            hottest = heat * max(float(search.seats["cost"].sum()) / max(1, placed), 1e-3 * self._laid.longest)
            for turn, progress in budget.cooling(math.ceil(rounds / _ROUNDS_AT_A_TIME)):
                if self.cost <= enough + 1e-6 or (until_served and search.tasks["truck"][1:].min() >= 0):
                    break
                self._runs += 1
                some = min(_ROUNDS_AT_A_TIME, rounds - turn * _ROUNDS_AT_A_TIME)
                anneal(book, search, some, (budget.seed + self._runs) % 2**32, hottest * _COOLED**progress, promised)
        return self

    def _best(self) -> Iterator[tuple[int, str, list[int]]]:
        """Each truck's number, home and row."""
        if self._tables and self.size:
            search = self._tables[1]
            for truck, (end, home) in enumerate(search.seats[["best_end", "best_home"]].tolist()):
                yield truck, self.network.sites[home], search.best[truck, :end].tolist()

    def _routes(self, truck: int, home: str, row: list[int]) -> Iterator[Route | None]:
        laid, before = self._laid, _split(self._laid.rows[truck])
        for numbers in _split(row):
            own = [laid.were_on[n] for n in numbers if n in laid.were_on and (n in laid.routes or n in laid.staying)]
            if numbers in before and truck < self._own:
                yield laid.were_on[numbers[0]]
            else:
                pieces = (laid.pieces[number] for number in numbers if number in laid.pieces)
                yield route_of(self._board.world, pieces, home, own[0] if own else None, self.network.between)

    def routes(self) -> list[Route]:
        """The best that it has found for all that is not finished. Those of rested trucks have no vehicle."""
        return [route for best in self._best() for route in self._routes(*best) if route]

    def commit(self) -> None:
        """Puts the best on the board. A duty that the board refuses keeps only the work that could not move."""
        board, laid, new = self._board, self._laid, list[Route]()
        for truck, home, row in self._best():
            if truck >= self._own:
                new += filter(None, self._routes(truck, home, row))
            elif row != laid.rows[truck]:
                vehicle = laid.vehicles[truck]
                finished = [route for route in board.duties[vehicle.id] if route.is_finished]
                duty = board.timed(vehicle, [*finished, *filter(None, self._routes(truck, home, row))])
                if duty is None:
                    row = [number for number in laid.rows[truck] if number in row or number == HOME]
                    board.force(vehicle.id, [*finished, *filter(None, self._routes(truck, home, row))])
                else:
                    board.commit(vehicle, duty)
        place_all(board, new)


def _split(row: Sequence[int]) -> list[list[int]]:
    return [list(numbers) for is_home, numbers in groupby(row, lambda number: number == HOME) if not is_home]


def place_all(board: Board, routes: Iterable[Route]) -> None:
    """Routes get their trucks by how long their loads have waited, those with a promised load first."""
    orders = board.world.orders
    age = {name: (not order.promised, i) for i, (name, order) in enumerate(orders.items())}
    for route in sorted(routes, key=lambda route: min(age[name] for name in route.carried())):
        place(board, route)


def search_duties(board: Board, loads: Sequence[Load], budget: Budget, rounds: int, moves: bool = False) -> None:
    """On the vehicles' own duties; or where a fleet has as many as it needs, on rested trucks for new routes.

    `rounds` are for each job that may move, times each other.
    """
    homes = () if board.world.has_listed_vehicles else board.world.homes()
    search = Search(board, loads, moves=moves, homes=homes)
    search.run(budget.less(search.writing_seconds), rounds * (search.size * (search.size - 1) + 1)).commit()
