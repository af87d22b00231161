"""A board's duties and waiting loads, laid out as the rows and jobs of the compiled search."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.dispatch.board import Board
from solvers.dispatch.clock import NEVER
from solvers.dispatch.duties import Sheet
from solvers.dispatch.editing import standing
from solvers.dispatch.layout import Layout, needs_at
from solvers.dispatch.model import Route, Stop, Vehicle
from solvers.dispatch.network import Network
from solvers.dispatch.pieces import Piece, pieces_of
from solvers.dispatch.progress import first_open_stop
from solvers.rules.cargo import can_time_bind
from solvers.rules.tables import HOME, Book, Job, table
from solvers.search.tables import Search, Seat, Task, new_search

NO_ROAD = 1e13
PROMISED = 4000
"""Serving a load outweighs any empty run: this many of the longest, if it was promised."""
_SOONER, _STRANDED = 1e-6, 0.01
"""What a second's delay costs: enough to break a tie, and for a stranded load about what driving would."""
_HOMES_TRIED = 8
_MOST_PLACES, _NARROWEST_ROW = 200_000, 60
"""For all trucks' rows together, which bounds the memory; and for each."""


class Arrangement:
    """`pieces` and `routes` say, by job, what each stands for: a piece, or a route's locked stops or all of it."""

    def __init__(self, board: Board, network: Network, patience: float = math.inf) -> None:
        """No piece is served more than `patience` after it could first be."""
        self.board, self.world, self.network, self._patience = board, board.world, network, patience
        self._layout, self._tasks = Layout(board.world), [Task()]
        self.pieces: dict[int, Piece] = {}
        self.routes: dict[int, Route] = {}
        self.vehicles: list[Vehicle] = []
        self.rows: list[list[int]] = []
        self.were_on: dict[int, Route] = {}
        self._seats: list[Seat] = []
        self._sheets: list[Sheet] = []
        self._sites: list[int] = []
        self.staying: set[int] = set()
        self.is_timed = False
        self._age = {name: i / len(self.world.orders) for i, name in enumerate(self.world.orders)}
        self.longest = float(network.distance[np.isfinite(network.distance)].max(initial=0)) + 1

    def add_piece(self, piece: Piece, is_movable: bool = True, since: int = 0) -> int:
        world, order = self.world, piece.load.order
        orders = self.board.with_grace(order)
        calls, (from_start, to_end) = piece.calls(world), piece.rides(world)
        job = self._layout.add(calls, orders)
        visits, moves = self._layout.visits[job.first_visit :], {order.id: piece.load.quantity}
        if len(calls) > 1:
            ends = self.network.index[calls[0].site], self.network.index[calls[1].site]
            job.distance = min(NO_ROAD, self.network.distance[ends])
            job.driving = visits[1].lead = min(NO_ROAD, self.network.seconds[ends])
        for visit in visits:
            visit.may_share = True
            visit.closes = min(visit.closes, max(order.opens, world.earliest, since) + self._patience)
        self._layout.forgive(job, calls)
        if from_start or to_end:
            hub = world.default_homes()[0]
            self._layout.carry(job, moves if from_start else {}, moves if to_end else {}, hub, orders)
            job.loads_at_home = from_start and not piece.is_aboard
            job.loading_closes = max(job.loading_closes, piece.due[0])
            job.unloading_closes = max(job.unloading_closes, piece.due[1])
        if world.has_needs and not piece.is_aboard:
            self._layout.require(job, [*needs_at(world, piece.pickup()), *needs_at(world, piece.delivery())])
        job.is_alone = world.mode.one_job_a_route
        # After what was promised comes what earlier periods left, and then what has waited longest.
        worth = PROMISED if order.promised else (16 - 8 * self._age[order.id]) * (1 + 15 * order.is_carried_over)
        urgency = _STRANDED if order.stranded else _SOONER
        task = Task(worth * self.longest * piece.load.quantity, urgency, is_movable and not piece.is_aboard)
        self.pieces[len(self._tasks)] = piece
        self.staying |= set() if task.is_movable else {len(self._tasks)}
        return self._add(job, task, calls)

    def _add(self, job: Job, task: Task, calls: Sequence[Stop]) -> int:
        job.origin, job.goal, passed = self.network.index[calls[0].site], self.network.index[calls[-1].site], 0.0
        for visit in self._layout.visits[job.first_visit : job.end_visit] * (not job.has_left):
            passed += visit.lead
            task.latest_arrival = min(task.latest_arrival, visit.closes - passed)
            task.earliest_end = (
                max(max(task.earliest_end, self.world.earliest) + visit.lead, visit.opens) + visit.service
            )
            passed += visit.service
        self._tasks.append(task)
        return len(self._tasks) - 1

    def add_vehicle(self, vehicle: Vehicle, may_open: bool, moves: bool, kept: Sequence[Route] = ()) -> None:
        """Unless it `moves`, its work stays on it in its order. Routes that are `kept` do not change at all."""
        world, board, row, fixed = self.world, self.board, list[int](), 0
        duty = board.duties.get(vehicle.id, [])
        sheet, begun = Sheet(self._layout, vehicle), [route for route in duty if route.locked]
        unfinished = [route for route in duty if not route.is_finished]
        broken = {name for name, rule, _ in board.allowances if not rule.endswith("window")}
        stay = [*kept, *begun[:-1]]

        def may_change(route: Route) -> bool:
            is_kept = route.id in broken or board.is_held(route) or any(route is other for other in stay)
            return route.is_open and not (is_kept or world.mode.one_job_a_route)

        parts = [pieces_of(world, route) if may_change(route) else None for route in unfinished]
        heads = {i for i, pieces in enumerate(parts) if pieces is not None}
        sheet.follow([route if route.is_finished else route.copy() for route in begun], world.now, heads)
        for number, route, pieces in zip(sheet.routes, unfinished, parts, strict=False):
            self._add_route(self._layout.jobs[number], route, pieces)
        for route, pieces, number in zip(unfinished, parts, [*sheet.routes, *[0] * len(parts)], strict=False):
            if not number and pieces is None:
                number = self._add_route(sheet.add(route), route, None)
            row += [number] * bool(number)
            fixed = len(row) + (pieces is None) if route.locked else fixed
            numbers = [self.add_piece(piece, moves, route.ends) for piece in pieces or ()]
            self.were_on |= dict.fromkeys([number, *numbers], route)
            row += [*numbers, HOME] if number or numbers else []
        site = standing(vehicle, [route for route in duty if route.is_finished])
        first = unfinished[0].stops[0].site if unfinished and unfinished[0].locked else site
        self._seat(sheet, first, row, Seat(len(row), fixed, may_open))

    def _add_route(self, job: Job, route: Route, pieces: Sequence[Piece] | None) -> int:
        world, stops = self.world, route.stops[: job.end_visit - job.first_visit]
        self._layout.forgive(job, stops)
        job.is_alone = job.is_forgiven = pieces is None
        if pieces is not None:
            aboard = route.aboard(route.locked)
            for piece in pieces:
                aboard[piece.load.order.id] = aboard.get(piece.load.order.id, 0) - piece.load.quantity * piece.is_aboard
            self._layout.carry(job, {}, {name: count for name, count in aboard.items() if count > 0}, route.home)
            job.unloading_closes = max(job.unloading_closes, route.stops[-1].start)
            takes_more = stops[-1].works and first_open_stop(world, route) < len(stops)
            self._layout.visits[job.end_visit - 1].may_share = takes_more
            if world.mode.balances_trailers:
                job.room_left = sum(route.aboard(route.locked).values()) + stops[-1].empties
        self.routes[len(self._tasks)] = route
        return self._add(job, Task(), stops)

    def add_spares(self, drafts: Sequence[Route], homes: Sequence[str], count: int) -> None:
        """Rested trucks for these routes, and so many more."""
        for route in drafts:
            numbers = [self.add_piece(piece) for piece in pieces_of(self.world, route) or ()]
            self._seat(self._spare(route.home), route.home, [*numbers, HOME] * bool(numbers), None)
        for _ in range(count + 1 if homes else 0):
            self._seat(self._spare(homes[0]), homes[0], [], None)

    def _spare(self, home: str) -> Sheet:
        if (key := ("spare", home)) not in self.world.memo:
            kind = next((kind for kind in self.world.kinds if kind.home == home), Vehicle("", home))
            sheet = self.world.memo[key] = Sheet(Layout(self.world), kind)
            sheet.follow([], 0)
        spare: Sheet = self.world.memo[key]
        return spare

    def _seat(self, sheet: Sheet, site: str, row: list[int], seat: Seat | None) -> None:
        self._seats.append(seat or Seat(len(row), is_spare=True))
        self._sheets.append(sheet)
        self._sites.append(self.network.index[site])
        self.vehicles.append(sheet.vehicle)
        self.rows.append(row)

    def tables(self, homes: Sequence[str]) -> tuple[Book, Search]:
        world, network, layout = self.world, self.network, self._layout
        book = layout.book_for(self.vehicles, [(sheet.trucks, sheet.starts) for sheet in self._sheets])
        distance, seconds = (np.nan_to_num(each, posinf=NO_ROAD) for each in (network.distance, network.seconds))
        service = np.array([world.service_at(site) for site in network.sites], dtype=np.float64)
        book, trucks = book._replace(distance=distance, seconds=seconds, service=service), book.trucks
        trucks["site"], trucks["home"] = self._sites, [network.index[each.home] for each in self.vehicles]
        trucks["home_service"], trucks["returns"] = service[trucks["home"]], [each.returns for each in self.vehicles]
        trucks["ends_by"] = np.minimum(trucks["ends_by"], [self._home_by(each) for each in self.vehicles])
        trucks["max_wait"] = math.inf if self.board.may_wait else trucks["max_wait"]
        trucks["max_distance"] = np.minimum(trucks["max_distance"], NO_ROAD / 2)
        seats, tasks = table(Seat, self._seats), table(Task, self._tasks)
        self.is_timed = bool(seats["may_open"].any()) or can_time_bind(book, world.earliest)
        trucks["is_timed"] = self.is_timed
        width = max(min(max(_NARROWEST_ROW, _MOST_PLACES // len(seats)), 2 * len(tasks)), *map(len, self.rows)) + 2
        rows = np.zeros((len(seats), width), dtype=np.int64)
        for row, numbers in zip(rows, self.rows, strict=True):
            row[: len(numbers)] = numbers
        bases = np.array([network.index[home] for home in homes], dtype=np.int64)
        ways = book.distance[np.ix_(bases, book.jobs["origin"])].T + book.distance[np.ix_(book.jobs["goal"], bases)]
        nearest = np.ascontiguousarray(bases[np.argsort(ways, axis=1, kind="stable")[:, :_HOMES_TRIED]])
        return book, new_search(book, tasks, seats, rows, np.zeros((len(tasks), 0), dtype=np.int64), nearest)

    def _home_by(self, vehicle: Vehicle) -> float:
        time = self.board.home_by(vehicle.id)
        return time if time < NEVER - 1 else math.inf
