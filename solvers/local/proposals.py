"""A draft's routes put on the board, if they still answer to what is there."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from schemas.drafts import DraftRoute, DraftStop, Proposal
from solvers.dispatch.board import Board
from solvers.dispatch.breaches import WINDOWS
from solvers.dispatch.editing import connected
from solvers.dispatch.identity import predecessors
from solvers.dispatch.model import Route, Stop
from solvers.dispatch.placing import place
from solvers.dispatch.stock import tally
from solvers.dispatch.world import World
from solvers.local.live import loads_first


def as_route(draft: DraftRoute) -> Route:
    stops = [Stop(stop.site, dict(stop.load), dict(stop.unload)) for stop in draft.stops]
    return Route(stops, vehicle=draft.vehicle or "", in_balance=draft.in_balance)


def as_draft(world: World, route: Route) -> DraftRoute:
    stops = [DraftStop(site=stop.site, load=stop.load, unload=stop.unload) for stop in route.stops]
    is_tied = route.vehicle and world.has_listed_vehicles and (world.trucks_differ or len(world.homes()) > 1)
    return DraftRoute(stops=stops, in_balance=route.in_balance, vehicle=route.vehicle if is_tied else None)


def put_on_vehicles(board: Board, routes: Sequence[Route], may_turn: bool = False, may_go_again: bool = True) -> bool:
    """Each on the vehicle that it names, else on that which had most of its customers. Says whether all found one."""
    routes = [route for route in routes if not _put_on_its_own(board, route)]
    former = predecessors(routes, board.released)
    wanted = [_like(board, route, former[i], may_turn) if i in former else route for i, route in enumerate(routes)]
    wanted.sort(key=lambda route: (not board.is_held(route), not route.vehicle))
    return sum(place(board, route, may_go_again) for route in wanted) == len(routes)


def put_draft_on_vehicles(board: Board, routes: Sequence[Route]) -> bool:
    """A draft may keep the long waits and the lateness that its plan could not do without."""
    for trial in board.copy(), _lenient(board):
        if is_whole := put_on_vehicles(trial, routes):
            break
    trial.grace, trial.may_wait = board.grace, board.may_wait
    trial.allow_present_breaches()
    board.adopt(trial)
    return is_whole


def _lenient(board: Board) -> Board:
    """Before there is a plan, any order may turn out to need its grace."""
    world, trial = board.world, board.copy()
    trial.may_wait = True
    trial.grace = {name: world.grace(order) for name, order in world.orders.items() if not order.promised}
    for (_, rule, name), seconds in board.allowances.items():
        if rule in WINDOWS:
            trial.grace[name] = max(math.ceil(seconds), world.grace(world.orders[name]), trial.grace.get(name, 0))
    return trial


def _put_on_its_own(board: Board, route: Route) -> bool:
    vehicle = board.vehicles.get(route.vehicle)
    if not (vehicle and (board.world.trucks_differ or len(board.world.homes()) > 1)):
        return False
    if duty := board.timed(vehicle, [*board.duties[vehicle.id], route]):
        board.commit(vehicle, duty)
    return bool(duty)


def as_before(board: Board, routes: Sequence[Route], former: Sequence[Route]) -> list[Route]:
    heirs = predecessors(routes, former)
    return [_like(board, route, heirs[i], True) if i in heirs else route for i, route in enumerate(routes)]


def _like(board: Board, route: Route, former: Route, may_turn: bool) -> Route:
    """On that route's vehicle, and the same way round if that makes no difference."""
    route, world = replace(route, vehicle=former.vehicle), board.world
    place_of = {stop.site: i for i, stop in enumerate(former.stops[1:-1])}
    known = [place_of[stop.site] for stop in route.stops[1:-1] if stop.site in place_of]
    if not may_turn or not known or known[0] <= known[-1]:
        return route
    turned = route.copy([route.stops[0], *route.stops[-2:0:-1], route.stops[-1]])
    one, other = board.alone(route), loads_first(turned.stops) and connected(world, turned) and board.alone(turned)
    return (
        turned
        if one and other and math.isclose(*(world.drive(r).distance for r in (one, other))) and one.ends == other.ends
        else route
    )


def adopt_proposal(board: Board, proposal: Proposal) -> str | None:
    """Takes the place of all routes that have not started. Returns the reason if it cannot."""
    world, free = board.world, [route for route in board.routes() if route.is_free]
    promised = sum((route.carried() for route in free), Counter[str]())
    board.duties = {name: [route for route in duty if not route.is_free] for name, duty in board.duties.items()}
    board.released += free
    routes = list(map(as_route, proposal.routes))
    there = tally(board.waiting(with_offers=True))
    named = ((name, stop.site) for route in routes for stop in route.stops for name in Counter(stop.load).elements())
    asked = Counter((name, world.orders[name].place(site) if name in world.orders else site) for name, site in named)
    if gone := asked - there:
        return f"{_names(gone)} can no longer be planned: under way, pinned, changed or cancelled since the draft"
    owed = Counter({key: count for key, count in (there - asked).items() if world.orders[key[0]].is_owed})
    dropped = promised - sum((route.carried() for route in routes), Counter[str]())
    if new := {key for key in owed if key[0] not in proposal.left_out or key[0] in dropped}:
        return f"{_names(new)} came or changed after the draft was made"
    lenient = _lenient(board)
    for number, route in enumerate(routes, 1):
        if not (_is_whole(board, route) and connected(world, route) and (route.vehicle or lenient.alone(route))):
            return f"its route {number} is no longer legal"
    if not put_draft_on_vehicles(board, routes):
        return f"there are no longer vehicles for its {len(routes)} routes"
    board.goal = proposal.goal or board.goal
    return None


def _names(loads: Counter[tuple[str, str]] | set[tuple[str, str]]) -> str:
    names = sorted({name for name, _ in loads})
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _is_whole(board: Board, route: Route) -> bool:
    world, sites, vehicle = board.world, [stop.site for stop in route.stops], board.vehicles.get(route.vehicle)
    is_round_trip = sites[0] == sites[-1] and sites[0] in ([vehicle.home] if vehicle else world.homes())
    if not ((is_round_trip or (vehicle and vehicle.roams)) and world.roads.sites.keys() >= set(sites)):
        return False
    goals = ((world.orders[name], stop.site) for stop in route.stops for name in stop.unload)
    return loads_first(route.stops) and all(order.goal == order.place(site) for order, site in goals)
