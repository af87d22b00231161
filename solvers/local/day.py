"""The customers that can still be planned, as arrays for the searches, and routes of customers as stops again."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from solvers.dispatch.board import Board
from solvers.dispatch.duties import Sheet
from solvers.dispatch.editing import connected
from solvers.dispatch.layout import Layout
from solvers.dispatch.model import Load, Route, Stop, added
from solvers.dispatch.network import Ways, shortcuts
from solvers.dispatch.pieces import most_units
from solvers.dispatch.world import World
from solvers.local.figures import counts_in_balance, route_figures
from solvers.local.kernels import route as kernel
from solvers.local.kernels.exchanges import excess_of
from solvers.rules.alarm import alarm_in
from solvers.rules.cargo import can_time_bind
from solvers.rules.tables import PEAK, WEIGHT, Walk, table

Routes = list[list[int]]
"""Customers are numbered from one."""

NO_ROAD = 1e9
_MANY_CUSTOMERS = 200
"""Their routes need a good share of the time to be written."""


def is_radial(world: World, load: Load, home: str = "") -> bool:
    home = home or world.default_homes()[0]
    return home in (load.order.site_for(load.site, home), load.order.site_for(load.order.goal, home))


def is_plain(board: Board, loads: Iterable[Load]) -> bool:
    """Whether a `Day` is all there is to it: like trucks at one depot, and customers who keep no hours."""
    world, loads = board.world, list(loads)
    openings = {max(load.order.opens, world.earliest) for load in loads}
    has_times = len(openings) > 1 or any(load.order.has_deadline for load in loads)
    is_rich = world.trucks_differ or world.has_hours or world.has_site_hours or len(world.default_homes()) > 1
    has_choices = len({load.order.priority for load in loads}) > 1
    return not (is_rich or has_times or has_choices) and all(is_radial(world, load) for load in loads)


def route_through(world: World, customers: Iterable[Stop], home: str) -> Route:
    first, last = Stop(home), Stop(home)
    calls = [Stop(stop.site, stop.load, stop.unload) for stop in customers]
    for call in calls:
        first.load, last.unload = added(first.load, call.unload), added(last.unload, call.load)
    route = Route([first, *calls, last])
    return connected(world, route) or route


def has_only_customers(route: Route) -> bool:
    """Whether all that it carries comes from the depot or goes there."""
    return sum(sum(stop.unload.values()) for stop in route.stops[1:-1]) == sum(route.stops[0].load.values())


def customers_of(board: Board, loads: Iterable[Load], home: str) -> list[Stop]:
    """One stop for each address, unless its orders are too much for one truck or their windows do not meet."""
    world, by_site = board.world, defaultdict[str, list[Stop]](list)

    def is_legal(stop: Stop) -> bool:
        route = route_through(world, [stop], home)
        return bool(world.has_roads(route) and board.alone(route))

    for load in sorted(loads, key=lambda load: -load.order.weight * load.quantity):
        site = load.order.goal if load.order.site_for(load.site, home) == home else load.site
        left, size = load.quantity, int(min(load.quantity, most_units(world, load.order)))
        while left and size:
            moves = {load.order.id: min(left, size)}
            call = Stop(site, unload=moves) if site != load.site else Stop(site, load=moves)
            host = next((i for i, stop in enumerate(by_site[site]) if is_legal(stop.joined(call))), None)
            if host is not None:
                by_site[site][host] = by_site[site][host].joined(call)
            elif is_legal(call):
                by_site[site].append(call)
            else:
                break
            left -= moves[load.order.id]
    return [stop for site in world.roads.sites for stop in by_site.get(site, [])]


class Day:
    """The board's routes are not the customers', and count in the balance as they are."""

    def __init__(self, board: Board, customers: Sequence[Stop], home: str = "") -> None:
        """Its one truck is of the kind that the depot has most of."""
        self.board, self.customers, self.home = board, customers, home or board.world.default_homes()[0]
        world, depot = board.world, self.home
        own = [each for each in board.vehicles.values() if each.home == depot and board.has_room(each.id)]
        idle = [each for each in own if not board.goes_out_again(each, world.earliest)]
        self.vehicles = min(len(idle), len(customers)) if world.has_listed_vehicles else len(customers)
        sites = list(dict.fromkeys([depot, *(stop.site for stop in customers)]))
        ways = shortcuts(world) or Ways(sites, *world.roads.matrices(sites), 0)
        rows = np.array([ways.index[depot], *(ways.index[stop.site] for stop in customers)])
        distance, seconds = (np.minimum(each[np.ix_(rows, rows)], NO_ROAD) for each in (ways.distance, ways.seconds))
        commonest = Counter(each.terms[:4] for each in idle)
        kinds = [kind for kind in world.kinds if kind.home == depot] or world.kinds
        layout, kind = Layout(world), max(kinds, key=lambda kind: (commonest[kind.terms[:4]], not kind.team))
        first_at: dict[str, int] = {}
        for place, stop in enumerate(customers, 1):
            job = layout.add([stop])
            job.origin = job.goal = first_at.setdefault(stop.site, place)
            layout.carry(place, stop.unload, stop.load, depot)
            layout.name_orders(job, [stop])
        sheet = Sheet(layout, replace(kind, terms=kind.terms._replace(off=())))
        sheet.follow([], 0)
        truck, docks = sheet.trucks, layout.docks([depot, *(stop.site for stop in customers)], [depot])
        truck["returns"], truck["max_routes"] = True, math.inf
        truck["max_distance"] = np.minimum(truck["max_distance"], NO_ROAD / 2)
        truck["max_wait"] = math.inf if board.may_wait else truck["max_wait"]
        walk = table(Walk, [Walk(is_strict=False)])
        book = layout.book([sheet.vehicle], truck, sheet.starts)._replace(
            distance=distance, seconds=seconds, walk=walk, docks=docks
        )
        truck["is_timed"] = can_time_bind(book, world.earliest)
        self.jobs, self.visits = book.jobs[1:], book.visits[book.jobs["first_visit"][1:]]
        self.edge = (
            float(
                np.sort(distance + np.eye(len(rows)) * NO_ROAD, axis=1)[:, : min(4, len(customers))]
                .clip(max=distance[0].max())
                .mean()
            )
            or 1.0
        )
        weight = book.loads[1:, :PEAK, WEIGHT].sum(axis=1).mean()
        pace = distance[0].sum() / max(1, seconds[0].sum() / 60)
        has_windows = any(
            world.orders[name].has_deadline or world.orders[name].opens
            for stop in customers
            for name in (*stop.load, *stop.unload)
        )
        fixed = [route_figures(world, route) for route in board.routes() if counts_in_balance(route)]
        self.problem = kernel.Problem(
            distance=book.distance,
            book=book,
            fixed=np.array(fixed, dtype=np.float64).reshape(-1, 4),
            other_distance=float(world.distance(board.routes())),
            scales=np.array([1, pace or 1, 2 * self.edge / (weight or 1), 2 * self.edge]),
            alarm=alarm_in(world.seconds_until(1 if len(customers) < _MANY_CUSTOMERS else 0.7)),
            order_matters=bool(
                has_windows
                or world.has_hours
                or len(book.closed)
                or self.jobs["unloads_at_home"].any()
                or not world.fleet.travel.is_estimated
            ),
        )

    def rows(self, routes: Routes, count: int) -> kernel.Ints:
        rows = np.zeros((count, len(self.customers) + 3), dtype=np.int64)
        for row, route in zip(rows, routes, strict=False):
            row[0], row[kernel.FIRST : kernel.FIRST + len(route)] = len(route), route
        return rows

    def is_legal(self, route: Sequence[int]) -> bool:
        return excess_of(self.problem, np.array([len(route), 0, *route, 0], dtype=np.int64), np.zeros(5)) <= 1e-9

    def legal_part(self, routes: Routes) -> Routes:
        """Drops customers from the end of any route that is not legal, and the emptiest routes that have no vehicle."""
        kept = []
        for route in sorted(routes, key=len, reverse=True)[: self.vehicles]:
            size = next((size for size in range(len(route), 0, -1) if self.is_legal(route[:size])), 0)
            kept += [route[:size]] if size else []
        return kept

    def routes(self, routes: Routes) -> list[Route]:
        return [
            route_through(self.board.world, (self.customers[i - 1] for i in route), self.home)
            for route in routes
            if route
        ]
