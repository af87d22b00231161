"""A breakdown ends a route where the vehicle stands, and frees its other work.

The routes that it interrupted are kept, since a late report or a corrected place changes what was left where.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from schemas.events import Breakdown
from schemas.places import Site
from solvers.dispatch.board import Board
from solvers.dispatch.clock import ALWAYS, NEVER, Span, instant
from solvers.dispatch.events.happening import Happening, Ignored, Rejected
from solvers.dispatch.events.reports import is_at, last_known, report, reported_times, rewound
from solvers.dispatch.handovers import release_missing
from solvers.dispatch.logbook import cut_rests
from solvers.dispatch.model import Route, Stop, Vehicle
from solvers.dispatch.progress import is_only_held
from solvers.dispatch.via import via_made
from solvers.dispatch.world import World


def break_down(happening: Happening, data: Breakdown) -> None:
    world, vehicle = happening.world, happening.vehicle(data.vehicle)
    until = instant(data.until) if data.until else NEVER
    if until < happening.at:
        raise Rejected(f"data.until: {world.calendar.text(until)} is before the breakdown")
    if vehicle.down and happening.at < vehicle.down[1]:
        _correct(happening, vehicle, vehicle.down[0], data)
        return
    at = max(happening.at, last_known(Board(world, [vehicle.id])))
    vehicle.down, vehicle.down_site, vehicle.down_position = (at, max(at, until)), data.site, data.position
    vehicle.halt, vehicle.way_home = None, 0
    _end_work(happening, vehicle)
    if not vehicle.interrupted and _is_away(vehicle):
        world.notes.append(f"by the plan {vehicle.id} was at home; if it has a load, report its last completed stop")


def repair(happening: Happening, name: str) -> None:
    world, vehicle = happening.world, happening.vehicle(name)
    if not vehicle.down or vehicle.down[1] <= happening.at:
        raise Ignored(f"{name} is not broken down")
    if happening.at < vehicle.down[0]:
        raise Rejected(f"it is dated before the breakdown at {world.calendar.text(vehicle.down[0])}")
    _call_off_halt(happening, vehicle)
    vehicle.down = vehicle.down[0], happening.at
    board = Board(world, [name])
    board.force(name, board.duties[name])
    board.save(happening.cause)


def take_report(happening: Happening, stop: str, completed: bool) -> None:
    """A report from before a breakdown is applied as if it had come in time."""
    world = happening.world
    owner = next((route.vehicle for route in world.state.routes if any(each.id == stop for each in route.stops)), "")
    if (vehicle := world.state.vehicles.get(owner)) and vehicle.halt and vehicle.down and world.now < vehicle.down[1]:
        report(happening, stop, completed)
        _note_report_while_halted(happening, vehicle, vehicle.down)
        return
    for vehicle in world.state.vehicles.values():
        if vehicle.down and any(each.id == stop for route in vehicle.interrupted for each in route.stops):
            happening.require_own(vehicle.id)
            if happening.at > vehicle.down[0]:
                raise Rejected(f"{vehicle.id} broke down at {world.calendar.text(vehicle.down[0])}, before this")
            with _reopened(happening, vehicle):
                report(happening, stop, completed)
            return
    vehicle = world.state.vehicles[report(happening, stop, completed)]
    if vehicle.down and not (vehicle.interrupted or vehicle.halt):
        since, until = vehicle.down
        if any(
            route.ends > since and not until <= route.begins < NEVER for route in Board(world, [vehicle.id]).routes()
        ):
            _end_work(happening, vehicle)


def _note_report_while_halted(happening: Happening, vehicle: Vehicle, down: Span) -> None:
    """One from before the breakdown changes where it stands. A later one shows that it is on its way again."""
    if happening.at > down[0]:
        vehicle.down = down[0], happening.at
    else:
        _call_off_halt(happening, vehicle)


def _call_off_halt(happening: Happening, vehicle: Vehicle) -> None:
    """Whether it goes on must be decided again, so its route ends as at any breakdown."""
    vehicle.way_home = 0
    if not (halt := vehicle.halt):
        return
    state, vehicle.halt = happening.world.state, None
    for i, route in enumerate(state.routes):
        if any(stop.id == halt.stop for stop in route.stops):
            state.routes[i] = route = route.copy()
            stop = next(stop for stop in route.stops if stop.id == halt.stop)
            stop.arrive_after, stop.depart_after, stop.delay = halt.arrive_after, halt.depart_after, halt.delay
            stop.arrive = stop.arrive if stop.is_reported else halt.arrive
    _end_work(happening, vehicle)


def _correct(happening: Happening, vehicle: Vehicle, since: int, data: Breakdown) -> None:
    """A second event for one breakdown confirms its place, or says when the vehicle will be back."""
    moves = (data.site or data.position) and (data.site, data.position) != (vehicle.down_site, vehicle.down_position)
    if not (moves or data.until):
        raise Ignored(f"{vehicle.id} is already broken down")
    _call_off_halt(happening, vehicle)
    if moves:
        try:
            with _reopened(happening, vehicle):
                vehicle.down_site, vehicle.down_position = data.site, data.position
        except Rejected as refusal:
            if not data.until:
                raise
            happening.world.notes.append(f"the place of {vehicle.id} stays as it was: {refusal}")
    if data.until:
        vehicle.down = since, max(since, instant(data.until))
        board = Board(happening.world, [vehicle.id])
        too_soon = [route for route in board.routes() if not route.is_finished and route.begins < vehicle.down[1]]
        board.released += map(_fresh, too_soon)
        board.force(vehicle.id, [route for route in board.routes() if route not in too_soon])
        board.save(happening.cause)


@contextmanager
def _reopened(happening: Happening, vehicle: Vehicle) -> Iterator[None]:
    """Puts the interrupted routes back, and ends them again after the block. A refusal leaves all as it was."""
    world, state, (since, _) = happening.world, happening.world.state, vehicle.down or ALWAYS
    routes, before = state.routes, replace(vehicle)
    names = {route.id for route in vehicle.interrupted}
    own = [route for route in routes if route.vehicle == vehicle.id and route.id not in names]
    cut = next((route for route in routes if route.id in names), None)
    state.routes = [
        *(route for route in routes if route.vehicle != vehicle.id),
        *(route for route in own if route.begins < since),
        *vehicle.interrupted,
    ]
    try:
        yield
        state.routes += [route for route in own if route.begins >= since]
        _end_work(happening, vehicle)
        board = Board(world)
        left_at = cut.stops[-1].site if cut else ""
        if reported := release_missing(board, spared=vehicle.id, wrong_site=left_at):
            raise Rejected(f"{reported} has been reported collected since")
        board.save(happening.cause)
    except (Rejected, Ignored):
        state.routes = routes
        for name in "down_site", "down_position", "interrupted":
            setattr(vehicle, name, getattr(before, name))
        raise


def _is_away(vehicle: Vehicle) -> bool:
    return bool(vehicle.down_position) or vehicle.down_site not in (None, vehicle.home)


def _end_work(happening: Happening, vehicle: Vehicle) -> None:
    world, (at, until) = happening.world, vehicle.down or ALWAYS
    board, kept, interrupted = Board(world, [vehicle.id]), [], list[Route]()
    for route in rewound(world, board.duties[vehicle.id], at):
        was_due_out = route.done > 0 or route.stops[0].depart < at
        if route.is_finished or until <= route.begins < NEVER or max(reported_times(route.stops), default=0) > at:
            kept.append(route)
            continue
        if was_due_out and not interrupted and (route.done or vehicle.down_site != route.stops[0].site):
            kept.append(_cut(happening, route.copy(), vehicle, at))
        else:
            # A route that may have been driven unreported keeps its ids for those reports.
            board.released.append(_fresh(route, keeps_ids=not was_due_out))
            if route.pinned:
                board.notes.append(f"{route.id} was pinned, and is released as {vehicle.id} broke down")
        interrupted += [route] if was_due_out else []
    vehicle.interrupted = tuple(interrupted)
    board.force(vehicle.id, kept)
    board.save(happening.cause)


def _fresh(route: Route, keeps_ids: bool = True) -> Route:
    stops = [Stop(s.site, s.load, s.unload, s.trailer_gain, s.empties, s.id, via=s.via) for s in route.stops]
    return Route(
        stops,
        route.id if keeps_ids else "",
        held_until=route.held_until,
        stops_named=route.stops_named,
        base=route.base,
    )


def _cut(happening: Happening, route: Route, vehicle: Vehicle, at: int) -> Route:
    world, stated = happening.world, _stated_place(happening.world, vehicle, route)
    ahead = route.stops[route.done]
    # It has left home, or a stop that it was reported at, if it is now elsewhere.
    has_left = ahead.arrived_at is not None and stated not in (None, ahead.site) and ahead is not route.stops[-1]
    if has_left or not route.done or is_only_held(world, route, ahead, at):
        ahead.implied, ahead.start, ahead.depart = True, min(ahead.start, at), min(ahead.depart, at)
        ahead.dock_rests = tuple(rest for rest in ahead.dock_rests if rest.ends <= at)
        route.done += 1
        ahead = route.stops[route.done]
    site = stated or (ahead if is_at(world, ahead, at) else route.stops[route.done - 1]).site
    last = Stop(site, unload=route.aboard(route.done), arrive=at, start=at, depart=at)
    if site == ahead.site:
        last.id, last.arrive, last.arrived_at = ahead.id, min(ahead.arrive, at), ahead.arrived_at
    if rule := world.hours_rule(vehicle):
        cut_rests(rule, route.stops[route.done - 1], ahead, last)
    cut = replace(route, stops=[*route.stops[: route.done], last], broken_down=True, pinned=False)
    cut.done = cut.locked = len(cut.stops)
    cut.place_unconfirmed = stated is None
    for name in last.unload:
        order = world.orders[name]
        order.stranded, order.cause = True, happening.cause
        order.pickup_waived |= order.place(site) == order.origin
        if order.via:
            made = via_made(order, route.stops[: route.done])
            others = any(
                each.broken_down and name in each.stops[-1].unload and each.stops[-1].site == site
                for each in world.state.routes
                if each.id != route.id
            )
            order.via_made = order.via_made | {site: min(made, order.via_made.get(site, made)) if others else made}
    return cut


def _stated_place(world: World, vehicle: Vehicle, route: Route) -> str | None:
    """A position is of no use in a fleet whose sites have none."""
    position = vehicle.down_position
    if position is None or any(world.roads.sites[stop.site].lat is None for stop in route.stops):
        return vehicle.down_site
    site = Site(id=f"roadside-{route.id}", lat=position.lat, lon=position.lon)
    while world.roads.sites.get(site.id, site) != site:
        site = site.model_copy(update={"id": f"{site.id}+"})
    if site.id not in world.roads.sites:
        world.state.roadside_sites.append(site)
        world.roads.add(site)
    return site.id
