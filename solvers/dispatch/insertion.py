"""Adding a load to a route that is already planned, at the least detour."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from solvers.dispatch.board import Board
from solvers.dispatch.clock import NIGHT
from solvers.dispatch.deferring import mixes_days
from solvers.dispatch.editing import connected, is_overloaded
from solvers.dispatch.model import Load, Route, Stop
from solvers.dispatch.network import shortcuts
from solvers.dispatch.progress import first_open_stop
from solvers.dispatch.via import via_stops
from solvers.dispatch.world import World


class Insertion(NamedTuple):
    """A slot `2 * i` is the stop `i` itself, and `2 * i + 1` a new stop after it.

    Where vehicles differ in what a distance costs, a `detour` is the one that would cost as much on the dearest.
    """

    detour: float
    route: Route
    pickup_slot: int
    delivery_slot: int


def road_distance(world: World, origin: str, destination: str) -> float:
    if ways := shortcuts(world):
        return float(ways.distance[ways.index[origin], ways.index[destination]])
    return world.roads.reach(origin, destination)


def _detour(world: World, route: Route, slot: int, *sites: str) -> float:
    if slot % 2 == 0:
        return 0.0
    here, there = route.stops[slot // 2].site, route.stops[slot // 2 + 1].site
    through = sum(road_distance(world, *leg) for leg in zip((here, *sites), (*sites, there), strict=True))
    return through - road_distance(world, here, there)


def _beyond_direct(world: World, origin: str, via: list[str], goal: str) -> float:
    if not via:
        return 0.0
    return sum(road_distance(world, *leg) for leg in pairwise((origin, *via, goal))) - road_distance(
        world, origin, goal
    )


def slots(world: World, route: Route, site: str) -> list[tuple[int, float]]:
    """Where the route could call at a site, each with its detour."""
    ahead = enumerate(route.stops[(first := first_open_stop(world, route)) :], first)
    joined = [2 * i for i, stop in ahead if stop.site == site and not stop.via]
    between = range(2 * max(1, route.locked) - 1, 2 * len(route.stops) - 2, 2)
    if site == route.home and not world.mode.calls_at_home:
        between = range(0)
    return [(slot, _detour(world, route, slot, site)) for slot in [*joined, *between]]


def with_call(route: Route, slot: int, call: Stop) -> Route:
    stops = list(route.stops)
    if slot % 2:
        stops.insert(slot // 2 + 1, call)
    else:
        stops[slot // 2] = stops[slot // 2].joined(call)
    return route.copy(stops)


def insertions(world: World, routes: Iterable[Route], load: Load) -> Iterator[Insertion]:
    """The shortest first, legal or not."""
    found, via = [], [stop.site for stop in via_stops(load.order, load.order.via_made.get(load.site, 0))]
    for route in routes:
        # No limit may forbid it, but a truck is not kept out for a day to wait for a load.
        if route.is_open and load.order.opens <= route.ends + NIGHT and not mixes_days(world, route, load.order):
            origin, goal = (load.order.site_for(end, route.home) for end in (load.site, load.order.goal))
            deliveries, added = slots(world, route, goal), _beyond_direct(world, origin, via, goal)
            dearness = world.dearness(route)
            for pickup, to_fetch in slots(world, route, origin):
                for delivery, to_deliver in deliveries:
                    if pickup < delivery:
                        found.append(Insertion(dearness * (to_fetch + to_deliver + added), route, pickup, delivery))
                    elif pickup == delivery:
                        detour = _detour(world, route, pickup, origin, goal) + added
                        found.append(Insertion(dearness * detour, route, pickup, delivery))
    found.sort(
        key=lambda option: (
            round(option.detour, 6),
            option.pickup_slot % 2 + option.delivery_slot % 2,
            option.route.begins,
        )
    )
    return (option for option in found if option.detour < math.inf)


def with_load(option: Insertion, load: Load) -> Route:
    moves = {load.order.id: load.quantity}
    origin, goal = (load.order.site_for(end, option.route.home) for end in (load.site, load.order.goal))
    route = with_call(option.route, option.delivery_slot, Stop(goal, unload=moves))
    return with_call(route, option.pickup_slot, Stop(origin, load=moves))


def inserted(world: World, option: Insertion, load: Load, forced: bool = False) -> Route | None:
    """The edited route, if the vehicle has room."""
    route = with_load(option, load)
    whole = None if is_overloaded(world, route) else connected(world, route)
    return whole if whole and (world.arrange(whole) or forced) else None


def insert(board: Board, load: Load, forced: bool = False, under: float = math.inf) -> float | None:
    """Makes the shortest legal insertion, if its detour is under the limit, and returns the detour."""
    for option in insertions(board.world, board.routes(), load):
        if option.detour >= under:
            break
        route = inserted(board.world, option, load, forced)
        if route and (duty := board.replacing(option.route, route) or _leaving_sooner(board, option.route, route)):
            board.duties[route.vehicle] = duty
            return option.detour
    return None


def _leaving_sooner(board: Board, old: Route, new: Route) -> list[Route] | None:
    """A route that is being held can make up for its detour by waiting less."""
    if not (new.held_until and new.is_free):
        return None
    takes = board.world.drive(new).seconds + sum(map(board.world.service, new.stops))
    return board.replacing(old, replace(new, held_until=min(new.held_until, old.ends - takes)))
