"""A truck that will soon be repaired goes on from where it stands, if that beats a rescue."""

from collections.abc import Callable
from dataclasses import replace

from schemas.hours import LAWS
from solvers.dispatch.board import Board
from solvers.dispatch.clock import ALWAYS, NIGHT
from solvers.dispatch.editing import without, without_idle_stops
from solvers.dispatch.events.reports import is_at
from solvers.dispatch.logbook import rest_of
from solvers.dispatch.model import Halt, Moves, Route, Vehicle
from solvers.dispatch.planner import Planner
from solvers.dispatch.ranking import compare, left
from solvers.dispatch.world import World


def go_on_or_rescue(board: Board, planner: Planner, name: str, serve: Callable[[Board], None]) -> None:
    """The breakdown has ended its route. `serve` plans what a board leaves waiting."""
    world, going, vehicle = board.world, board.copy(), board.vehicles[name]
    cut, (since, until) = next((r for r in reversed(board.duties[name]) if r.locked), None), vehicle.down or ALWAYS
    if not (cut and cut.broken_down and cut.id == vehicle.interrupted[0].id):
        return
    site, ahead = cut.stops[-1].site, vehicle.interrupted[0].stops[len(cut.stops) - 1]
    if site == vehicle.home and not (cut.place_unconfirmed and ahead.site != site):
        return
    # After a longer repair it is taken to have been towed home.
    is_on_the_road = until - since < NIGHT and vehicle.returns
    way_home = world.roads.leg(site, vehicle.home) if is_on_the_road else None
    may_go_on = _resume(going, cut, is_on_the_road)
    if way_home:
        board.vehicles[name] = replace(vehicle, way_home=way_home.seconds)
        board.force(name, board.duties[name])
        board.allow_present_breaches()
    if not may_go_on:
        return
    serve(going)
    serve(board)
    # The plan with a rescue does not show the broken truck's way home, which is driven all the same.
    if compare(board, going, planner) >= -(way_home.distance + 1e-6 if way_home else 0):
        going.notes.append(f"{name} goes on with its route at {world.calendar.text(until)}, which beats a rescue")
        board.adopt(going)
        # Work that the wait has made late may since have gone to another truck.
        for order in map(world.orders.__getitem__, board.late_orders()):
            order.cause = order.cause or cut.cause
        others = {order for route in board.routes() if route.broken_down for order in route.stops[-1].unload}
        for order in (world.orders[each] for each in cut.stops[-1].unload if each not in others):
            order.via_made = {place: made for place, made in order.via_made.items() if place != site}
            if not (order.turned_back or order.is_carried_over):
                order.stranded = order.pickup_waived = False
        _keep_pickup_windows(board, cut.stops[-1].unload)


def _keep_pickup_windows(board: Board, orders: Moves) -> None:
    """Other units of these orders were timed while the breakdown had lifted their windows."""
    for name, duty in board.duties.items():
        if any(orders.keys() & route.carried(route.done).keys() for route in duty):
            board.force(name, duty)
    board.allow_present_breaches()


def _take_back(board: Board, site: str, aboard: Moves) -> None:
    """From those who were to fetch it, even if they are on their way."""
    world = board.world
    for other, duty in board.duties.items():
        for position in reversed(range(len(duty))):
            route = duty[position]
            if route.pinned or not aboard.keys() & route.carried(route.done).keys():
                continue
            waiting, stops = left(board), (stop for stop in route.stops[route.done :] if stop.site == site)
            loads = (each for stop in stops if not is_at(world, stop, world.now - 1) for each in stop.load.items())
            short = {
                name: min(n, aboard.get(name, 0) - waiting[name, world.orders[name].place(site)]) for name, n in loads
            }
            if moves := {name: count for name, count in short.items() if count > 0}:
                board.release(other, {position: moves}, forced=True)


def _resume(board: Board, cut: Route, even_if_empty: bool) -> bool:
    """Puts the interrupted route back in the place of the one that was cut, later by the repair, if that can be."""
    world, name = board.world, cut.vehicle
    vehicle = board.vehicles[name]
    whole = vehicle.interrupted[0]
    done, aboard = len(cut.stops) - 1, cut.stops[-1].unload
    route = replace(whole.copy([*cut.stops[:done], *whole.stops[done:]]), done=done, locked=done + 1, cause=cut.cause)
    stale = {
        order
        for stop in route.stops[done:]
        for order in stop.unload
        if order not in world.orders or world.orders[order].place(stop.site) != world.orders[order].goal
    }
    _take_back(board, cut.stops[-1].site, aboard)
    waiting = left(board)
    if stale & aboard.keys() or any(
        waiting[n, world.orders[n].place(cut.stops[-1].site)] < q for n, q in aboard.items()
    ):
        return False
    for i, stop in enumerate(route.stops[done:], done):
        there = {n: 0 if n in stale else waiting[n, world.orders[n].place(stop.site)] for n in stop.load}
        route = without(route, {n: q - there[n] for n, q in stop.load.items() if q > there[n]}, i)
    route = without_idle_stops(world, route)
    if not (aboard or route.carried(done) or even_if_empty):
        return False
    world.arrange(route)
    board.vehicles[name] = replace(vehicle, interrupted=(), halt=_halt(world, vehicle, route, cut))
    board.force(name, [route if each is cut else each for each in board.duties[name]], as_of=cut.ends)
    board.allow_present_breaches()
    return True


def _halt(world: World, vehicle: Vehicle, route: Route, cut: Route) -> Halt:
    """Holds the route, in place, until the repair. Returns what undoes that."""
    stop, (since, until), site = route.stops[route.done], vehicle.down or ALWAYS, cut.stops[-1].site
    halt = Halt(stop.id, stop.arrive, stop.arrive_after, stop.depart_after, stop.delay)
    if site == stop.site and (stop.arrived_at is not None or stop.arrive <= since):
        stop.depart_after = max(stop.depart_after, until)
        return halt
    road = None if cut.place_unconfirmed else world.roads.leg(site, stop.site)
    planned = stop.arrive - since - sum(max(0, rest.ends - max(since, rest.begins)) for rest in stop.road_rests)
    to_drive = road.seconds if road else max(0, planned)
    if not (rule := world.hours_rule(vehicle)):
        stop.arrive_after = until + to_drive
    elif until - since < 60 * LAWS[rule].pause:
        stop.delay += until - since + max(0, to_drive - planned)
    else:
        # The driver is off duty while he waits, so that may be his break or his night.
        earlier = [rest for rest in stop.road_rests if rest.begins < since]
        _, begins, ends = earlier.pop() if earlier and earlier[-1].ends >= since else ("", since, until)
        stop.road_rests, stop.dock_rests = (*earlier, rest_of(rule, begins, max(ends, until))), ()
        stop.arrive_after, stop.delay = until, stop.delay + max(0, max(1, to_drive) - planned)
    return halt
