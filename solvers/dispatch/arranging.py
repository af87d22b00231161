"""A board's duties and waiting loads, laid out as the rows and jobs of the compiled search."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solvers.dispatch.board import Board
from solvers.dispatch.clock import NEVER
from solvers.dispatch.duties import Sheet
from solvers.dispatch.editing import direct_route, standing
from solvers.dispatch.layout import Layout, needs_at
from solvers.dispatch.model import Load, Order, Route, Stop, Vehicle
from solvers.dispatch.network import Network
from solvers.dispatch.pieces import Piece, pieces_for, pieces_of
from solvers.dispatch.progress import first_open_stop
from solvers.dispatch.stakes import Stakes
from solvers.dispatch.timing import hours
from solvers.rules.cargo import can_time_bind
from solvers.rules.tables import HOME, Book, Floats, Job, Table, table
from solvers.search.tables import Search, Seat, Task, new_search

NO_ROAD = 1e13
_HOMES_TRIED = 8
_MOST_PLACES, _NARROWEST_ROW = 600_000, 60
"""For all trucks' rows together, which bounds the memory; and for each."""
_FEW_TRUCKS, _FEW_JOBS = 40, 50
_NEIGHBOURS_TRIED, _EXCHANGES_A_ROUND = (40, 20), (60, 10)
"""Where a route holds a few jobs, and where it may hold many."""
_STRETCHED = "end", "max_route_minutes"
_FOR_TRAILERS = 20, 7
"""Exchanges and strings in a round. A string holds only a trailer or two, so it takes more to open up a night."""


class Arrangement:
    """`pieces` and `routes` say, by job, what each stands for: a piece, or a route's locked stops or all of it."""

    def __init__(
        self, board: Board, network: Network, patience: float = math.inf, truck_cost: float = 0, splits: bool = False
    ) -> None:
        """No piece is served more than `patience` after it could first be."""
        self.board, self.world, self.network, self._patience = board, board.world, network, patience
        self._layout, self._tasks, self._splits = Layout(board.world), [Task()], splits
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
        self._homes = dict.fromkeys(self.world.homes() or self.world.default_homes())
        longest = float(network.distance.max(initial=0, where=np.isfinite(network.distance))) + 1
        self.stakes = Stakes(board, longest, truck_cost)

    def add_loads(self, loads: Sequence[Load]) -> None:
        """One that names a depot is for the trucks that are based there."""
        for piece in pieces_for(self.world, loads, self._splits):
            order = piece.load.order
            named = (site for site in (piece.load.site, order.goal) if not self._is_any_depot(order, site))
            home = next((site for site in named if site in self._homes), next(iter(self._homes)))
            self._add_pieces(piece.halves(self.world, home), home)

    @staticmethod
    def _is_any_depot(order: Order, site: str) -> bool:
        return site in order.from_depots or site in order.to_depots

    def _add_pieces(self, pieces: Sequence[Piece], home: str, is_movable: bool = True, since: int = 0) -> list[int]:
        numbers, fetched = [], defaultdict[object, list[int]](list)
        for piece in pieces:
            numbers.append(number := self._add_piece(piece, home, is_movable, since))
            pair = piece.load.order.id, *piece.load[1:], piece.due
            if piece.half == "pickup":
                fetched[pair].append(number)
            elif piece.half:
                self._tasks[number].pickup = pickup = fetched[pair].pop()
                self._tasks[pickup].delivery = number
        return numbers

    def _add_piece(self, piece: Piece, home: str, is_movable: bool, since: int) -> int:
        world, order, layout, number = self.world, piece.load.order, self._layout, len(self._tasks)
        orders = self.board.with_grace(order)
        calls, (from_start, to_end) = piece.calls(world, home), piece.rides(world, home)
        job = layout.add(calls, orders)
        visits, moves = layout.visits[job.first_visit :], {order.id: piece.load.quantity}
        job.distance = job.driving = 0
        for visit, (here, there) in zip(visits[1:], pairwise(calls), strict=True):
            ends = self.network.index[here.site], self.network.index[there.site]
            visit.lead = min(NO_ROAD, self.network.seconds[ends])
            job.distance, job.driving = (
                job.distance + min(NO_ROAD, self.network.distance[ends]),
                job.driving + visit.lead,
            )
        for visit, call in zip(visits, calls, strict=True):
            visit.may_share = not call.via
            visit.closes = min(visit.closes, max(order.opens, world.earliest, since) + self._patience)
            if job.meets_closed_hours:
                # The sketch knows only one window, so that is made as narrow as it can be.
                allowed = hours(world, call, orders)
                opens, closes = (
                    allowed.first_from(world.earliest),
                    allowed.last_until(int(min(visit.closes, world.end))),
                )
                if opens <= closes:
                    visit.opens, visit.closes, job.last_opening = opens, closes, max(job.last_opening, opens)
        on_time_until = self._on_time_until(job, calls) if self.board.allowances or self.board.grace else math.inf
        layout.forgive(job, calls)
        layout.name_orders(job, calls)
        if piece.half:
            layout.keep_aboard(number, {}, {order.id: piece.load.quantity * (1 if piece.half == "pickup" else -1)})
        elif from_start or to_end:
            layout.carry(number, moves if from_start else {}, moves if to_end else {}, home, orders)
            job.loads_at_home, job.loading = from_start and not piece.is_aboard, job.loading * (not piece.is_aboard)
            job.loading_closes = max(job.loading_closes, piece.due[0])
            job.unloading_closes = max(job.unloading_closes, piece.due[1])
            if len(self._homes) > 1 and not self._is_any_depot(order, home):
                job.home = self.network.index[home]
        if world.has_needs and not piece.is_aboard:
            stops = direct_route(piece.load, home).stops
            layout.require(job, [need for stop in stops for need in needs_at(world, stop)])
        # Only where goods share the truck can those on board be delivered in another order.
        task = self.stakes.task(piece.load, is_movable and (world.mode.works_from_home or not piece.is_aboard))
        task.aboard_of, task.on_time_until = len(self.rows) if piece.is_aboard else -1, on_time_until
        self.pieces[number] = piece
        self.staying |= set() if task.is_movable else {number}
        return self._add(job, task, calls)

    def _on_time_until(self, job: Job, calls: Sequence[Stop]) -> float:
        """When the job ends if it just keeps the windows that its order states."""
        ends = math.inf
        for visit, call in zip(self._layout.visits[job.first_visit :], calls, strict=True):
            ends = min(ends + visit.lead, hours(self.world, call).closes) + visit.service
        return ends

    def _add(self, job: Job, task: Task, calls: Sequence[Stop]) -> int:
        job.origin, job.goal, passed = self.network.index[calls[0].site], self.network.index[calls[-1].site], 0.0
        for visit in self._layout.visits[job.first_visit : job.end_visit] * (not job.has_left):
            passed += visit.lead
            task.latest_arrival = min(task.latest_arrival, visit.closes - passed)
            task.earliest_end = (
                max(max(task.earliest_end, self.world.earliest) + visit.lead, visit.opens) + visit.service
            )
            passed, task.handling = passed + visit.service, visit.handling
        self._tasks.append(task)
        return len(self._tasks) - 1

    def add_vehicle(self, vehicle: Vehicle, may_open: bool, moves: bool, kept: Sequence[Route] = ()) -> None:
        """Unless it `moves`, its work stays on it in its order. Routes that are `kept` do not change at all."""
        world, board, row, fixed = self.world, self.board, list[int](), 0
        duty = board.duties.get(vehicle.id, [])
        sheet, begun = Sheet(self._layout, vehicle), [route for route in duty if route.locked]
        unfinished = [route for route in duty if not route.is_finished]
        broken = {name for name, rule, _ in board.allowances if not (rule.endswith("window") or rule in _STRETCHED)}
        stay = [*kept, *begun[:-1]]

        def may_change(route: Route) -> bool:
            is_kept = route.id in broken or board.is_held(route) or any(route is other for other in stay)
            if world.mode.one_job_a_route:
                is_kept |= not moves or (route.is_free and any(world.orders[name].standing for name in route.carried()))
            return route.is_open and not is_kept

        parts = [pieces_of(world, route, self._splits and moves) if may_change(route) else None for route in unfinished]
        heads = {i for i, pieces in enumerate(parts) if pieces is not None}
        sheet.follow([route if route.is_finished else route.copy() for route in begun], world.now, heads)
        for number, route, pieces in zip(sheet.routes, unfinished, parts, strict=False):
            self._add_route(number, route, pieces)
        for route, pieces, number in zip(unfinished, parts, [*sheet.routes, *[0] * len(parts)], strict=False):
            if not number and pieces is None:
                sheet.add(route)
                number = self._add_route(len(self._tasks), route, None)
            row += [number] * bool(number)
            fixed = len(row) + (pieces is None) if route.locked else fixed
            numbers = self._add_pieces(pieces or (), route.home, moves, route.ends)
            self.were_on |= dict.fromkeys([number, *numbers], route)
            row += [*numbers, HOME] if number or numbers else []
        site = standing(vehicle, [route for route in duty if route.is_finished])
        first = unfinished[0].stops[0].site if unfinished and unfinished[0].locked else site
        seat = self._seat(sheet, first, row)
        seat.fixed, seat.may_open = fixed, may_open
        seat.change_cost = self.stakes.change_cost * moves
        self._stretch_limits(sheet.trucks, seat, unfinished)

    def _stretch_limits(self, trucks: Table, seat: Seat, routes: Sequence[Route]) -> None:
        """What events have put over a limit on time may stay so, or its row could not be searched at all."""
        for route in routes:
            if not trucks["has_hours"][0]:
                trucks["max_wait"] = max(trucks["max_wait"][0], *(stop.start - stop.arrive for stop in route.stops))
            if (route.id, "end", "") in self.board.allowances:
                trucks["ends_by"] = max(trucks["ends_by"][0], route.ends)
            if (route.id, "max_route_minutes", "") in self.board.allowances:
                trucks["max_seconds"] = seat.longest_route = max(trucks["max_seconds"][0], route.ends - route.begins)

    def _add_route(self, number: int, route: Route, pieces: Sequence[Piece] | None) -> int:
        world, job = self.world, self._layout.jobs[number]
        stops, task = route.stops[: job.end_visit - job.first_visit], Task(day=world.day_of(route.begins))
        if job.has_left:
            # A driver's rests that are still ahead may yet be left out.
            is_certain = not world.hours_rule(self.board.vehicles[route.vehicle])
            task.latest_arrival, task.earliest_end = route.begins, stops[-1].depart if is_certain else route.begins
        self._layout.forgive(job, stops)
        job.is_alone = job.is_forgiven = pieces is None
        if pieces is not None:
            aboard = route.aboard(route.locked)
            for piece in pieces:
                aboard[piece.load.order.id] = aboard.get(piece.load.order.id, 0) - piece.load.quantity * piece.is_aboard
            self._layout.carry(number, {}, {name: count for name, count in aboard.items() if count > 0}, route.home)
            job.unloading_closes = max(job.unloading_closes, route.stops[-1].start)
            takes_more = bool(stops[-1].load or stops[-1].unload) and first_open_stop(world, route) < len(stops)
            self._layout.visits[job.end_visit - 1].may_share = takes_more
            if world.mode.balances_trailers:
                job.room_left = sum(route.aboard(route.locked).values()) + stops[-1].empties
        self.routes[number] = route
        return self._add(job, task, stops)

    def add_spares(self, drafts: Sequence[Route], homes: Sequence[str], count: int) -> None:
        """Rested trucks for these routes, and so many more."""
        for route in drafts:
            numbers = self._add_pieces(pieces_of(self.world, route, self._splits) or (), route.home)
            seat = self._seat(self._spare(route.home), route.home, [*numbers, HOME] * bool(numbers))
            seat.is_spare, seat.change_cost = True, self.stakes.change_cost * bool(route.vehicle)
        if homes:
            self._seat(self._spare(homes[0]), homes[0], []).is_spare = True
            self._seats += self._seats[-1:] * count
            self._sheets += self._sheets[-1:] * count
            self._sites += self._sites[-1:] * count
            self.vehicles += self.vehicles[-1:] * count
            self.rows += self.rows[-1:] * count

    def _spare(self, home: str) -> Sheet:
        if (key := ("spare", home)) not in self.world.memo:
            kind = next((kind for kind in self.world.kinds if kind.home == home), Vehicle("", home))
            sheet = self.world.memo[key] = Sheet(Layout(self.world), kind)
            sheet.follow([], 0)
        spare: Sheet = self.world.memo[key]
        return spare

    def _seat(self, sheet: Sheet, site: str, row: list[int]) -> Seat:
        self._seats.append(seat := self.stakes.seat(sheet.vehicle))
        seat.end = len(row)
        self._sheets.append(sheet)
        self._sites.append(self.network.index[site])
        self.vehicles.append(sheet.vehicle)
        self.rows.append(row)
        return seat

    def tables(self, homes: Sequence[str]) -> tuple[Book, Search]:
        world, network, layout = self.world, self.network, self._layout
        docks = layout.docks(network.sites, {*homes, *(each.home for each in self.vehicles)})
        book = layout.book_for(self.vehicles, [(sheet.trucks, sheet.starts) for sheet in self._sheets])
        book = book._replace(distance=padded(network.distance), seconds=padded(network.seconds), docks=docks)
        trucks = book.trucks
        trucks["site"], trucks["home"] = self._sites, [network.index[each.home] for each in self.vehicles]
        trucks["returns"] = [each.returns for each in self.vehicles]
        trucks["ends_by"] = np.minimum(trucks["ends_by"], [self._home_by(each) for each in self.vehicles])
        trucks["max_wait"] = math.inf if self.board.may_wait else trucks["max_wait"]
        trucks["max_distance"] = np.minimum(trucks["max_distance"], NO_ROAD / 2)
        seats, tasks = table(Seat, self._seats), table(Task, self._tasks)
        self.is_timed = bool(seats["may_open"].any()) or can_time_bind(book, world.earliest)
        trucks["is_timed"], seats["kind"] = (
            self.is_timed,
            _kinds(book, seats, [not all(tasks["is_movable"][n] for n in row if n) for row in self.rows]),
        )
        width = max(min(max(_NARROWEST_ROW, _MOST_PLACES // len(seats)), 2 * len(tasks)), *map(len, self.rows)) + 2
        rows = np.zeros((len(seats), width), dtype=np.int64)
        for row, numbers in zip(rows, self.rows, strict=True):
            row[: len(numbers)] = numbers
        bases = np.array([network.index[home] for home in homes], dtype=np.int64)
        ways = book.distance[np.ix_(bases, book.jobs["origin"])].T + book.distance[np.ix_(book.jobs["goal"], bases)]
        ways[(book.jobs["home"][:, None] >= 0) & (book.jobs["home"][:, None] != bases)] = np.inf
        nearest = np.ascontiguousarray(bases[np.argsort(ways, axis=1, kind="stable")[:, :_HOMES_TRIED]])
        search = new_search(book, tasks, seats, rows, np.zeros((len(tasks), 0), dtype=np.int64), nearest)
        tune(search, world.mode.mixes_loads)
        search.progress["late_rate"] = self.stakes.late_rate
        search.progress["has_costs"], search.progress["loaded_rate"] = world.minimizes_cost, not world.minimizes_cost
        return book, search

    def _home_by(self, vehicle: Vehicle) -> float:
        time = self.board.home_by(vehicle.id)
        return time if time < NEVER - 1 else math.inf


def padded(matrix: Floats) -> Floats:
    """With a last site that stands for nowhere, and a figure for each missing road."""
    whole = np.zeros((len(matrix) + 1,) * 2)
    np.minimum(matrix, NO_ROAD, out=whole[:-1, :-1])
    return whole


def _kinds(book: Book, seats: Table, has_own_work: Sequence[bool]) -> list[int]:
    """Trucks are of one kind if nothing but their rows tells them apart."""
    numbers: dict[object, int] = {}
    terms = seats[["fixed_cost", "per_distance", "per_second", "most_routes", "second_trip", "last_day"]].tolist()
    return [
        numbers.setdefault(
            i if has_own_work[i] else (own, book.trucks[i].tobytes(), book.starts[i].tobytes()), len(numbers)
        )
        if may_open
        else -1
        for i, (own, may_open) in enumerate(zip(terms, seats["may_open"].tolist(), strict=True))
    ]


def tune(search: Search, has_long_routes: bool) -> None:
    used = (
        int((search.seats["may_open"] | (search.seats["end"] > 0)).sum())
        + len(search.tasks) // 4 * search.seats["is_spare"].any()
    )
    is_small = len(search.tasks) <= _FEW_JOBS or (used <= _FEW_TRUCKS and not has_long_routes)
    search.progress["neighbours"] = 0 if is_small else _NEIGHBOURS_TRIED[has_long_routes]
    search.progress["exchanges"] = _EXCHANGES_A_ROUND[has_long_routes]
    if search.progress["shares_room"][0] and not has_long_routes:
        search.progress["exchanges"], search.progress["strings"] = _FOR_TRAILERS
