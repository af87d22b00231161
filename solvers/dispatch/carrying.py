"""A better plan that was found while events went on, carried onto the newest one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.duties import duties_of
from solvers.dispatch.editing import has_purpose, without, without_idle_stops
from solvers.dispatch.improving import attempt, unasked
from solvers.dispatch.model import Order, Route, Vehicle
from solvers.dispatch.planner import Planner
from solvers.dispatch.serving import serve
from solvers.dispatch.state import State
from solvers.dispatch.world import World

Claims = Counter[tuple[str, str]]


def carry(better: State, board: Board, planner: Planner, budget: Budget) -> None:
    """Takes its routes as far as they still apply, adds the work that it did not know, and keeps what then gains."""

    def take_over(trial: Board, budget: Budget) -> None:
        _take_over(trial, better)
        serve(trial, planner, trial.waiting(), budget)

    with unasked(board, planner):
        attempt(board, planner, budget, take_over)


def _terms(order: Order | None) -> object:
    return order and (order.origin, order.goal, order.via, order.vehicle, order.ready, order.offer == "declined")


def _take_over(board: Board, better: State) -> None:
    world, proposed = board.world, duties_of(better.routes)
    known = {name for name, order in world.orders.items() if _terms(order) == _terms(better.orders.get(name))}
    if better.standing == world.state.standing and better.standing_week.trucks() <= {*board.vehicles, *better.vehicles}:
        board.standing_week = better.standing_week
    for name in proposed.keys() - board.vehicles.keys():
        board.commit(Vehicle(name, better.vehicles[name].home), [])
    new = {name: _applied(board, name, proposed.get(name, []), known) for name in sorted(board.vehicles)}
    # A vehicle that cannot follow the proposal keeps its work, which the others then cannot have.
    while refused := _put_on(trial := board.copy(), {name: duty for name, duty in new.items() if duty is not None}):
        new |= dict.fromkeys(refused)
    board.adopt(trial)
    board.allow_present_breaches()


def _applied(board: Board, name: str, proposal: Sequence[Route], known: set[str]) -> list[Route] | None:
    """The vehicle's duty by the proposal, after what it has done or locked since. None if the two disagree."""
    duty, by_id = board.duties[name], {route.id: route for route in proposal}
    fixed, routes = [route for route in duty if not route.is_free], list[Route]()
    if any(map(board.is_held, duty)):
        return None
    for route in fixed:
        other = by_id.get(route.id)
        if not route.is_open:
            routes.append(route)
        elif other and other.work()[: route.locked] == route.work()[: route.locked]:
            routes.append(_continued(route, other))
        else:
            return None
    present = {route.id for route in board.routes() if not route.is_free}
    ahead = (route for route in proposal if route.id not in present and not route.is_finished)
    routes += (_fresh(route) for route in ahead)
    routes.sort(key=lambda route: (not route.locked, 0 if route.locked else route.begins))
    for i, route in enumerate(routes):
        if route.is_open:
            if {name for stop in route.stops[route.locked :] for name in stop.unload} & set(
                route.aboard(route.locked)
            ) - known:
                return None
            routes[i] = without(route, {n: q for n, q in route.carried().items() if n not in known}, route.locked)
    return routes


def _continued(route: Route, proposal: Route) -> Route:
    """The ids that the proposal gave to new stops were never published, and may since have gone to others."""
    both = route.copy([*route.stops[: route.locked], *proposal.stops[route.locked :]])
    own = {(stop.id, stop.site) for stop in route.stops[route.locked :]}
    for stop in both.stops[route.locked :]:
        stop.id = stop.id if (stop.id, stop.site) in own else ""
    return both


def _fresh(route: Route) -> Route:
    """Its id may be another's by now. It gets that of the route that it is most like."""
    fresh = replace(route.copy(), id="", done=0, locked=0, pinned=False, stops_named=0)
    for stop in fresh.stops:
        stop.id = ""
    return fresh


def _put_on(board: Board, duties: dict[str, list[Route]]) -> list[str]:
    """Returns the vehicles whose duties are not legal."""
    world, refused, late = board.world, [], dict(board.late_orders())
    kept = [route for name, duty in board.duties.items() if name not in duties for route in duty]
    heads = [r if not r.is_open else Route(r.stops[: r.locked]) for duty in duties.values() for r in duty]
    held = stock.stock_after(world, [*kept, *heads])
    free: Claims = Counter({(name, site): count for name in held for site, count in held[name].items()})
    for name, duty in duties.items():
        routes = list(_within(world, duty, free))
        if [route.work() for route in routes] == [route.work() for route in board.duties[name]]:
            continue
        board.grace = late
        timed = board.timed(board.vehicles[name], routes) if all(map(world.has_roads, routes)) else None
        board.grace = {}
        if timed is None:
            refused.append(name)
        else:
            board.duties[name] = timed
    return refused


def _within(world: World, duty: Sequence[Route], free: Claims) -> Iterator[Route]:
    """Less the loads that are no longer there to be had."""
    for route in duty:
        if route.is_open:
            excess = Counter[str]()
            for key, count in stock.loaded_by(world, Route(route.stops[route.locked :])).items():
                taken = max(0, min(count, free[key]))
                free[key], excess[key[0]] = free[key] - taken, excess[key[0]] + count - taken
            route = without_idle_stops(world, without(route, +excess, route.locked))
            world.arrange(route)
        if has_purpose(route):
            yield route
