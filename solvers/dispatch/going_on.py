"""A truck that will soon be repaired goes on from where it stands, if that beats a rescue."""

from collections.abc import Callable
from dataclasses import replace

from solvers.dispatch.board import Board
from solvers.dispatch.choosing import free_loads
from solvers.dispatch.clock import ALWAYS
from solvers.dispatch.editing import without, without_idle_stops
from solvers.dispatch.model import Halt, Route, Vehicle
from solvers.dispatch.planner import Planner
from solvers.dispatch.ranking import compare, left
from solvers.dispatch.world import World


def go_on_or_rescue(board: Board, planner: Planner, name: str, serve: Callable[[Board], None]) -> None:
    """The breakdown has ended its route. `serve` plans what a board leaves waiting."""
    going = board.copy()
    if not (cut := _resume(going, name)):
        return
    world, site = board.world, cut.stops[-1].site
    serve(going)
    serve(board)
    if compare(board, going, planner) >= 0:
        until = world.calendar.text((board.vehicles[name].down or ALWAYS)[1])
        going.notes.append(f"{name} goes on from {site} at {until}, which beats a rescue")
        board.adopt(going)
        others = {order for route in board.routes() if route.broken_down for order in route.stops[-1].unload}
        for order in (world.orders[each] for each in cut.stops[-1].unload if each not in others):
            order.via_made = {place: made for place, made in order.via_made.items() if place != site}
            if not (order.turned_back or order.is_carried_over):
                order.stranded = order.pickup_waived = False


def _resume(board: Board, name: str) -> Route | None:
    """Puts the interrupted route back, later by the repair. Returns the one that it replaces, if that can be."""
    world, vehicle, duty = board.world, board.vehicles[name], board.duties[name]
    cut, whole = next((route for route in reversed(duty) if route.locked), None), vehicle.interrupted[0]
    if not (cut and cut.broken_down and cut.id == whole.id and cut.stops[-1].site != vehicle.home):
        return None
    done, aboard = len(cut.stops) - 1, cut.stops[-1].unload
    route = replace(whole.copy([*cut.stops[:done], *whole.stops[done:]]), done=done, locked=done + 1, cause=cut.cause)
    stale = {
        order
        for stop in route.stops[done:]
        for order in stop.unload
        if order not in world.orders or world.orders[order].place(stop.site) != world.orders[order].goal
    }
    for other in board.duties:
        if moves := free_loads(board, other, aboard.__contains__):
            site = cut.stops[-1].site
            board.release(
                other, {i: m for i, m in moves.items() if any(s.site == site for s in board.duties[other][i].stops)}
            )
    waiting = left(board)
    if stale & aboard.keys() or any(
        waiting[n, world.orders[n].place(cut.stops[-1].site)] < q for n, q in aboard.items()
    ):
        return None
    for i, stop in enumerate(route.stops[done:], done):
        there = {n: 0 if n in stale else waiting[n, world.orders[n].place(stop.site)] for n in stop.load}
        route = without(route, {n: q - there[n] for n, q in stop.load.items() if q > there[n]}, i)
    route = without_idle_stops(world, route)
    if not (aboard or route.carried(done)):
        return None
    world.arrange(route)
    board.vehicles[name] = replace(vehicle, interrupted=(), halt=_halt(world, vehicle, route, cut))
    board.force(name, [route if each is cut else each for each in board.duties[name]], as_of=cut.ends)
    board.allow_present_breaches()
    return cut


def _halt(world: World, vehicle: Vehicle, route: Route, cut: Route) -> Halt:
    """Holds the route, in place, until the repair. Returns what undoes that."""
    stop, (since, until), site = route.stops[route.done], vehicle.down or ALWAYS, cut.stops[-1].site
    halt = Halt(stop.id, stop.arrive, stop.arrive_after, stop.depart_after, stop.delay)
    if site == stop.site and (stop.arrived_at is not None or stop.arrive <= since):
        stop.depart_after = max(stop.depart_after, until)
        return halt
    road = None if cut.place_unconfirmed else world.roads.leg(site, stop.site)
    arrives = until + (road.seconds if road else max(0, stop.arrive - since))
    if world.hours_rule(vehicle):
        rests = sum(rest.ends - max(since, rest.begins) for rest in stop.road_rests if rest.ends > since)
        stop.delay += max(until - since, arrives + rests * bool(road) - stop.arrive)
    else:
        stop.arrive_after = arrives
    return halt
