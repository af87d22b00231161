"""The customers that can still be planned, as arrays for the searches, and routes of customers as stops again."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from solvers.dispatch.board import Board
from solvers.dispatch.clock import NEVER
from solvers.dispatch.duties import Sheet
from solvers.dispatch.layout import Layout
from solvers.dispatch.model import Load, Route, Stop, added
from solvers.dispatch.world import World
from solvers.local.figures import counts_in_balance, route_figures
from solvers.local.kernels import route as kernel
from solvers.local.kernels.exchanges import excess_of
from solvers.rules.cargo import can_time_bind
from solvers.rules.tables import Walk, table

Routes = list[list[int]]
"""Customers are numbered from one."""

NO_ROAD = 1e9


def is_radial(world: World, load: Load) -> bool:
    return world.fleet.depot in (load.site, load.order.goal)


def route_through(world: World, customers: Iterable[Stop]) -> Route:
    first, last = Stop(world.default_homes()[0]), Stop(world.default_homes()[0])
    calls = [Stop(stop.site, stop.load, stop.unload) for stop in customers]
    for call in calls:
        first.load, last.unload = added(first.load, call.unload), added(last.unload, call.load)
    return Route([first, *calls, last])


def has_only_customers(route: Route) -> bool:
    """Whether all that it carries comes from the depot or goes there."""
    calls = route.stops[1:-1]
    return all(stop.works for stop in calls) and sum(sum(stop.unload.values()) for stop in calls) == sum(
        route.stops[0].load.values()
    )


def customers_of(board: Board, loads: Iterable[Load], also_indirect: bool = False) -> list[Stop]:
    """One stop for each address, unless its orders are too heavy for one truck or their windows do not meet.

    `also_indirect` admits addresses that have no road straight from the depot, or none straight back.
    """
    world, depot, by_site = board.world, board.world.default_homes()[0], defaultdict[str, list[Stop]](list)

    def is_connected(site: str) -> bool:
        return world.roads.reach(depot, site) + world.roads.reach(site, depot) < math.inf

    def is_legal(stop: Stop) -> bool:
        route = route_through(world, [stop])
        has_roads = world.roads.leg(route.home, stop.site) and world.roads.leg(stop.site, route.home)
        return bool((has_roads or (also_indirect and is_connected(stop.site))) and board.alone(route))

    for load in sorted(loads, key=lambda load: -load.order.weight * load.quantity):
        site = load.order.goal if load.site == world.fleet.depot else load.site
        left = size = load.quantity
        while left and size:
            moves = {load.order.id: min(left, size)}
            call = Stop(site, unload=moves) if site != load.site else Stop(site, load=moves)
            host = next((i for i, stop in enumerate(by_site[site]) if is_legal(stop.joined(call))), None)
            if host is not None:
                by_site[site][host] = by_site[site][host].joined(call)
            elif is_legal(call):
                by_site[site].append(call)
            else:
                size = (
                    min(size - 1, int(world.max_weight // load.order.weight))
                    if load.order.weight * size > world.max_weight
                    else 0
                )
                continue
            left -= moves[load.order.id]
    return [stop for site in world.roads.sites for stop in by_site.get(site, [])]


class Day:
    """The board's routes are not the customers', and count in the balance as they are."""

    def __init__(self, board: Board, customers: Sequence[Stop]) -> None:
        self.board, self.customers = board, customers
        world, depot = board.world, board.world.default_homes()[0]
        idle = [name for name in board.vehicles if board.has_room(name)]
        self.vehicles = min(len(idle), len(customers)) if world.has_listed_vehicles else len(customers)
        sites = list(dict.fromkeys([depot, *(stop.site for stop in customers)]))
        number = {site: i for i, site in enumerate(sites)}
        rows = np.array([0, *(number[stop.site] for stop in customers)])
        distance, seconds = (
            np.nan_to_num(each, posinf=NO_ROAD)[np.ix_(rows, rows)] for each in world.roads.matrices(sites)
        )
        layout, kind = Layout(world), max(world.kinds, key=lambda kind: not kind.team)
        first_at: dict[str, int] = {}
        for place, stop in enumerate(customers, 1):
            job = layout.add([stop])
            job.origin = job.goal = first_at.setdefault(stop.site, place)
            layout.carry(job, stop.unload, stop.load, depot)
        sheet = Sheet(layout, kind)
        sheet.follow([], 0)
        truck = sheet.trucks
        truck["returns"], truck["home_service"], truck["max_routes"] = True, world.service_at(depot), math.inf
        truck["max_distance"] = min(world.max_route_distance, NO_ROAD / 2)
        truck["max_wait"] = math.inf if board.may_wait else truck["max_wait"]
        book = layout.book(truck, sheet.starts)._replace(
            distance=np.ascontiguousarray(distance),
            seconds=np.ascontiguousarray(seconds),
            walk=table(Walk, [Walk(is_strict=False)]),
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
        weight = (self.jobs["weight_out"] + self.jobs["weight_in"]).mean()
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
        return [route_through(self.board.world, (self.customers[i - 1] for i in route)) for route in routes if route]

    @property
    def is_timed(self) -> bool:
        world, jobs = self.board.world, self.jobs
        closes = self.visits["closes"].min(), jobs["loading_closes"].min(), jobs["unloading_closes"].min(), world.end
        return min(*closes, world.longest_route_seconds, world.max_shift_driving) < NEVER // 2
