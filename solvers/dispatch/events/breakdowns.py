"""A breakdown ends a route where the vehicle stands, and frees its other work."""

from dataclasses import replace

from schemas.events import Breakdown
from schemas.places import Site
from solvers.dispatch.board import Board
from solvers.dispatch.clock import ALWAYS, NEVER, instant
from solvers.dispatch.events.happening import Happening, Ignored, Rejected
from solvers.dispatch.events.reports import is_at, last_known, reported_times, rewound
from solvers.dispatch.model import Route, Stop, Vehicle
from solvers.dispatch.world import World


def break_down(happening: Happening, data: Breakdown) -> None:
    world, vehicle = happening.world, happening.vehicle(data.vehicle)
    board = Board(world, [vehicle.id])
    until = instant(data.until) if data.until else NEVER
    if vehicle.down and happening.at < vehicle.down[1]:
        _correct(happening, board, vehicle, vehicle.down, data)
        return
    at = max(happening.at, last_known(board))
    vehicle.down = at, max(at, until)
    _end_work(happening, board, vehicle, data)
    if not _any_cut(board.routes(), at) and (data.position or data.site not in (None, vehicle.home)):
        world.notes.append(f"by the plan {vehicle.id} was at home; if it has a load, report its last completed stop")


def reconsider(happening: Happening, name: str) -> None:
    """A late report can show that a vehicle was still on the road when it broke down."""
    vehicle = happening.world.state.vehicles[name]
    if vehicle.down:
        board, (since, until) = Board(happening.world, [name]), vehicle.down
        if any(route.ends > since and route.begins < until for route in board.routes()):
            _end_work(happening, board, vehicle, Breakdown(vehicle=name))


def _end_work(happening: Happening, board: Board, vehicle: Vehicle, data: Breakdown) -> None:
    world, (at, until) = happening.world, vehicle.down or ALWAYS
    kept: list[Route] = []
    for route in rewound(world, board.duties[vehicle.id], at):
        if not route.done and route.stops[0].depart < at and _is_elsewhere(data, route) and not _any_cut(kept, at):
            route.stops[0].implied, route.done = True, 1
        if route.is_finished or route.begins >= until or max(reported_times(route.stops), default=0) > at:
            kept.append(route)
        elif route.done and not _any_cut(kept, at):
            kept.append(_cut(happening, route, data, at))
        else:
            board.released.append(_fresh(route))
            if route.pinned:
                board.notes.append(f"{route.id} was pinned, and is released as {vehicle.id} broke down")
    board.force(vehicle.id, kept)
    board.save(happening.cause)


def repair(happening: Happening, name: str) -> None:
    world, vehicle = happening.world, happening.vehicle(name)
    if not vehicle.down or vehicle.down[1] <= happening.at:
        raise Ignored(f"{name} is not broken down")
    if happening.at < vehicle.down[0]:
        raise Rejected(f"it is dated before the breakdown at {world.calendar.text(vehicle.down[0])}")
    vehicle.down = vehicle.down[0], happening.at
    board = Board(world, [name])
    board.force(name, board.duties[name])
    board.save(happening.cause)


def _any_cut(routes: list[Route], at: int) -> bool:
    return any(route.broken_down and route.ends == at for route in routes)


def _is_elsewhere(data: Breakdown, route: Route) -> bool:
    """A place away from home shows that the route has left, though its driver did not report it."""
    return bool(data.position) or data.site not in (None, route.home)


def _fresh(route: Route) -> Route:
    stops = [Stop(stop.site, stop.load, stop.unload, stop.trailer_gain, stop.empties, stop.id) for stop in route.stops]
    return Route(stops, route.id, held_until=route.held_until, stops_named=route.stops_named)


def _cut(happening: Happening, route: Route, data: Breakdown, at: int) -> Route:
    world, ahead = happening.world, route.stops[route.done]
    arrived = is_at(world, ahead, at)
    stated = _stated_place(world, data, route)
    site = stated or (ahead if arrived else route.stops[route.done - 1]).site
    last = Stop(site, unload=route.aboard(route.done), arrive=at, start=at, depart=at)
    if site == ahead.site:
        last.id, last.arrive, last.arrived_at = ahead.id, min(ahead.arrive, at), ahead.arrived_at
    cut = replace(route, stops=[*route.stops[: route.done], last], broken_down=True, pinned=False)
    cut.done = cut.locked = len(cut.stops)
    cut.place_unconfirmed = stated is None
    _strand(happening, last)
    return cut


def _strand(happening: Happening, stop: Stop) -> None:
    for name in stop.unload:
        order = happening.world.orders[name]
        order.stranded, order.cause = True, happening.cause
        order.pickup_waived |= stop.site == order.origin


def _stated_place(world: World, data: Breakdown, route: Route) -> str | None:
    """A position is of no use in a fleet whose sites have none."""
    if data.position is None or any(world.roads.sites[stop.site].lat is None for stop in route.stops):
        return data.site
    name = f"roadside-{route.id}"
    while name in world.roads.sites:
        name += "+"
    site = Site(id=name, lat=data.position.lat, lon=data.position.lon)
    world.state.roadside_sites.append(site)
    world.roads.add(site)
    return name


def _correct(happening: Happening, board: Board, vehicle: Vehicle, down: tuple[int, int], data: Breakdown) -> None:
    """A second event for one breakdown confirms its place, or says when the vehicle will be back."""
    duty = board.duties[vehicle.id]
    cut = next((route for route in duty if route.broken_down and route.ends == down[0]), None)
    if not (data.until or (cut and (data.site or data.position))):
        raise Ignored(f"{vehicle.id} is already broken down")
    if cut and (data.site or data.position):
        try:
            duty = [_moved(happening, cut, data) if route is cut else route for route in duty]
        except Rejected as refusal:
            if not data.until:
                raise
            board.notes.append(f"the place of {vehicle.id} stays as it was: {refusal}")
    if data.until:
        vehicle.down = down = down[0], max(down[0], instant(data.until))
    too_soon = [route for route in duty if not route.is_finished and route.begins < down[1]]
    board.released += map(_fresh, too_soon)
    board.force(vehicle.id, [route for route in duty if route not in too_soon])
    board.save(happening.cause)


def _moved(happening: Happening, cut: Route, data: Breakdown) -> Route:
    world, old = happening.world, cut.stops[-1]
    if data.site != old.site:
        for route in Board(world).routes():
            fetched = (stop for stop in route.stops[: route.done] if stop.site == old.site and stop.start >= old.start)
            if route.id != cut.id and any(stop.load.keys() & old.unload.keys() for stop in fetched):
                raise Rejected(f"{route.id} has already fetched its load at {old.site}")
    stated = _stated_place(world, data, cut)
    if stated is None:
        raise Rejected("data.position: the fleet's sites have no lat and lon; name a site")
    moved = replace(cut.copy(), place_unconfirmed=False)
    moved.stops[-1].site = stated
    _strand(happening, moved.stops[-1])
    return moved
