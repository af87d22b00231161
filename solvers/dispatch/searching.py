"""The shared search at work on a board: from nothing or around work under way, for any mode."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from solvers.dispatch.arranging import Arrangement
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER
from solvers.dispatch.cooling import HOT as HOT
from solvers.dispatch.cooling import WARM as WARM
from solvers.dispatch.cooling import Annealer
from solvers.dispatch.duties import duties_of
from solvers.dispatch.model import Load, Route, Vehicle
from solvers.dispatch.network import Network, shortcuts
from solvers.dispatch.pieces import route_of
from solvers.dispatch.placing import place
from solvers.dispatch.shortlist import nearest_vehicles
from solvers.dispatch.stakes import PROMISED
from solvers.dispatch.stock import tally
from solvers.rules.alarm import alarm_in
from solvers.rules.tables import HOME, Ints

_SECONDS_TO_WRITE_A_JOB = 0.0003, 0.00006
"""Where routes are short or have rests; and otherwise."""
_LEAST_SECONDS = 0.2
_A_TRUCK = 6
"""Times the longest way, where trucks are what is to be saved."""
_MOST_SPARES = 600
"""Or a quarter of the jobs, where routes can be long: their rows would fill the memory."""

Rows = list[tuple[int, str, list[int]]]
"""Each truck's number, home and row."""


def network_for(board: Board, loads: Iterable[Load] = (), routes: Iterable[Route] = ()) -> Network:
    world = board.world
    if whole := shortcuts(world):
        return whole
    sites = [
        *world.default_homes(),
        *(site for each in board.vehicles.values() for site in (each.home, each.at) if site),
    ]
    sites += [stop.site for route in [*board.routes(), *routes] for stop in route.stops]
    return Network(
        world,
        [
            *sites,
            *(site for load in loads for site in (load.site, load.order.goal, *(via.site for via in load.order.via))),
        ],
    )


class Search:
    """Finds places for the loads, and if it `moves` for all planned work that is not locked, pinned or held.

    With `homes`, new routes start from there on rested trucks, `drafts` among them, and are given vehicles afterwards.
    Without, they are fitted into the vehicles' own duties. If it `keeps_work`, changing a driver's work has a price.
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
        splits: bool = False,
        without: Collection[str] = (),
        keeps_work: bool = True,
    ) -> None:
        world, self._board, self._homes, self._moves = board.world, board, homes, moves
        self.refused: set[str] = set()
        """The vehicles whose new duties the board would not have."""
        self.network = network or network_for(board, loads, drafts)
        if moves and world.mode.one_job_a_route and not world.minimizes_cost:
            truck_cost = _A_TRUCK * float(self.network.distance.max(initial=1, where=self.network.distance < math.inf))
        self._laid = laid = Arrangement(board, self.network, patience, truck_cost, splits)
        self._drafts = drafts
        laid.stakes.change_cost *= keeps_work
        for vehicle in (
            nearest_vehicles(board, loads, self.network, not homes) if nearest_only else board.vehicles.values()
        ):
            is_usable = not (homes or (vehicle.down and vehicle.down[1] == NEVER))
            if vehicle.id not in without and (is_usable or any(route.is_open for route in board.duties[vehicle.id])):
                laid.add_vehicle(vehicle, is_usable, moves, kept)
        self._own = len(laid.rows)
        laid.add_loads(loads)
        spares = len(laid.pieces) + sum(len(route.stops) for route in drafts)
        laid.add_spares(
            drafts, homes, min(spares, max(_MOST_SPARES, spares // 4)) if world.mode.mixes_loads else spares
        )
        self.annealer = Annealer(*laid.tables(homes), 0.5 * PROMISED * laid.stakes.dearest) if laid.rows else None
        self.size = int(self.annealer.search.tasks["is_movable"].sum()) if self.annealer else 0

    @property
    def is_timed(self) -> bool:
        return self._laid.is_timed

    @property
    def writing_seconds(self) -> float:
        """About how long `commit` may take."""
        return (
            _SECONDS_TO_WRITE_A_JOB[self._board.world.mode.mixes_loads and not self._board.world.has_hours] * self.size
        )

    @property
    def cost(self) -> float:
        """The distance driven between jobs, and the penalties for those left out."""
        return self.annealer.cost if self.annealer and self.size else math.inf

    def run(
        self, budget: Budget, rounds: int, heat: float = HOT, enough: float = -math.inf, until_served: bool = False
    ) -> "Search":
        """Cools once, over so many rounds or the budget's time. With no rounds it only inserts."""
        if (annealer := self.annealer) and self.size:
            if self._board.world.seconds_until(1) is not None:
                annealer.search.alarm[:] = alarm_in(max(_LEAST_SECONDS, budget.seconds_left))
            annealer.step(0, budget.seed, 0.0)
            rounds *= not self._board.world.is_pressed()
            cool = (
                annealer.cool_and_recombine
                if self._board.world.mode.mixes_loads and not until_served
                else annealer.cool
            )
            for _ in cool(budget, rounds, heat) if rounds else ():
                if (until_served and not annealer.left_out) or (enough > -math.inf and self.cost <= enough + 1e-6):
                    break
            annealer.search.alarm[:] = alarm_in(None)
        return self

    @property
    def former_routes(self) -> Iterable[Route]:
        """Those of the board's that it has laid out."""
        return self._laid.were_on.values()

    @property
    def fixed_jobs(self) -> dict[int, Route]:
        return self._laid.routes

    def best_rows(self) -> Rows:
        if not (self.annealer and self.size):
            return []
        search = self.annealer.search
        return self._rows(search.best, search.seats["best_end"], search.seats["best_home"])

    def present_rows(self) -> Rows:
        if not self.annealer:
            return []
        return self._rows(
            self.annealer.search.rows, self.annealer.search.seats["end"], self.annealer.book.trucks["home"]
        )

    def _rows(self, rows: Ints, ends: Ints, homes: Ints) -> Rows:
        seats = enumerate(zip(ends.tolist(), homes.tolist(), strict=True))
        return [
            (i, self.network.sites[home], rows[i, :end].tolist()) for i, (end, home) in seats if end or i < self._own
        ]

    def _as_before(self, rows: Rows) -> Rows:
        """A route that the search has only reordered for no gain keeps its order."""
        laid, world = self._laid, self._board.world
        if not (self.annealer and world.mode.mixes_loads) or world.trucks_differ or self._board.allowances:
            return rows
        book, former = (
            self.annealer.book,
            {frozenset(row): row for row in laid.rows if row.count(HOME) == 1 and row[0] in laid.pieces},
        )

        def length(home: str, row: list[int]) -> float:
            sites = [hub := self.network.index[home], *book.jobs["origin"][row[:-1]], hub]
            return float(book.distance[sites[:-1], sites[1:]].sum())

        olds = ((truck, home, row, former.get(frozenset(row), row)) for truck, home, row in rows)
        return [
            (
                truck,
                home,
                row if old is row or row.count(HOME) > 1 or length(home, row) < length(home, old) - 1e-6 else old,
            )
            for truck, home, row, old in olds
        ]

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
        return [route for best in self.best_rows() for route in self._routes(*best) if route]

    def commit(self) -> None:
        self._board.adopt(self.committed(self.best_rows()))

    def committed(self, rows: Rows) -> Board:
        """The board with these rows. A duty that it refuses keeps only the work that could not move."""
        board, laid, new = self._board.copy(), self._laid, list[Route]()
        as_before: list[Route] = []
        is_whole = self._own == len(board.vehicles) and not (self._homes or board.may_wait or board.grace)
        # An order that is late already may be so on another route.
        grace, board.grace = board.grace, dict(board.late_orders()) | board.grace if self._moves else board.grace
        for truck, home, row in self._as_before(rows):
            draft = self._drafts[truck - self._own] if 0 <= truck - self._own < len(self._drafts) else None
            if draft and draft.vehicle and (home, row) == (draft.home, laid.rows[truck]):
                as_before.append(draft)
            elif truck >= self._own:
                new += filter(None, self._routes(truck, home, row))
            elif row != laid.rows[truck]:
                vehicle = laid.vehicles[truck]
                finished = [route for route in board.duties[vehicle.id] if route.is_finished]
                duty = _timed(board, vehicle, [*finished, *filter(None, self._routes(truck, home, row))])
                if duty is None:
                    is_whole = False
                    self.refused.add(vehicle.id)
                    row = [number for number in laid.rows[truck] if number in row or number == HOME]
                    board.force(vehicle.id, [*finished, *filter(None, self._routes(truck, home, row))])
                else:
                    board.commit(vehicle, duty)
                    if not (board.allowances or board.grace):
                        board.world.sound[vehicle.id] = duty
        for name, routes in duties_of(as_before).items():
            if duty := board.timed(
                board.vehicles[name], sorted([*board.duties[name], *routes], key=lambda route: route.begins)
            ):
                board.duties[name] = duty
            else:
                new += routes
        place_all(board, new)
        # What is left of a refused duty is forced on it, and the ranking must see if that is late.
        if board.grace != grace or self.refused:
            board.grace = grace
            board.allow_present_breaches()
        board.searched = dict(board.duties) if is_whole else None
        return board


def _timed(board: Board, vehicle: Vehicle, routes: list[Route]) -> list[Route] | None:
    """A search knows no hour that a planner has chosen for a route that it may change. Each is kept if it can be."""
    held = [i for i, route in enumerate(routes) if route.held_until and route.is_free]
    if (duty := board.timed(vehicle, routes)) is not None or board.world.mode.leaves_early:
        return duty
    held = [i for i in held if not any(board.world.orders[name].standing for name in routes[i].carried())]
    loose = [replace(route, held_until=0) if i in held else route for i, route in enumerate(routes)]
    duty = board.timed(vehicle, loose) if held else None
    for i in reversed(held) if duty else ():
        if again := board.timed(vehicle, [*loose[:i], routes[i], *loose[i + 1 :]]):
            loose[i], duty = routes[i], again
    return duty


def _split(row: Sequence[int]) -> list[list[int]]:
    return [list(numbers) for is_home, numbers in groupby(row, lambda number: number == HOME) if not is_home]


def place_all(board: Board, routes: Iterable[Route]) -> None:
    """Routes get their trucks by how long their loads have waited, those with a promised load first."""
    orders = board.world.orders
    age = {name: (-order.priority, not order.promised, i) for i, (name, order) in enumerate(orders.items())}
    for route in sorted(routes, key=lambda route: min(age[name] for name in route.carried())):
        place(board, route)


def search_duties(
    board: Board, loads: Sequence[Load], budget: Budget, rounds: int, moves: bool = False, splits: bool = False
) -> None:
    """On the vehicles' own duties; or where a fleet has as many as it needs, on rested trucks for new routes.

    `rounds` are for each job that may move, times each other.
    """
    homes = () if board.world.has_listed_vehicles else board.world.homes()
    others, refused = tally(board.waiting()) - tally(loads), set[str]()
    while True:
        search = Search(board, loads, moves=moves, homes=homes, splits=splits, without=refused)
        search.run(budget.less(search.writing_seconds), rounds * (search.size * (search.size - 1) + 1)).commit()
        # The search does not know that a pinned route or an overdue report holds a truck, and would pick it again.
        if not (search.refused and (loads := waiting_but(board, others))) or (refused and budget.is_overdue):
            return
        refused, moves, rounds = refused | search.refused, False, 0


def waiting_but(board: Board, others: Counter[tuple[str, str]]) -> list[Load]:
    rest = (load._replace(quantity=load.quantity - others[load.order.id, load.site]) for load in board.waiting())
    return [load for load in rest if load.quantity > 0]
