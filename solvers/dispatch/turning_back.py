"""A local truck that will find a site closed for the night does not wait there."""

from collections.abc import Collection

from solvers.dispatch.board import Board
from solvers.dispatch.editing import without, without_idle_stops
from solvers.dispatch.handovers import note_ready_times
from solvers.dispatch.model import Route, Stop, added
from solvers.dispatch.opening import site_closed
from solvers.dispatch.world import World


def _is_shut_out(world: World, stop: Stop) -> bool:
    spans = site_closed(world, stop.site) if stop.works and stop.completed_at is None else ()
    return any(shuts < stop.arrive < reopens - world.max_wait for shuts, reopens in spans)


def _passing_by(world: World, route: Route, place: int) -> Route:
    """What it would have loaded there stays, and what it has on board for there goes home."""
    route = without(route, route.stops[place].load, place)
    aboard, stop, last = route.aboard(route.done), route.stops[place], route.stops[-1]
    back = {name: min(quantity, aboard[name]) for name, quantity in stop.unload.items() if name in aboard}
    stop.unload, last.unload = added(stop.unload, back, -1), added(last.unload, back)
    for name in back:
        order = world.orders[name]
        order.stranded = order.pickup_waived = order.turned_back = True
        order.cause = route.cause or order.cause
    return without_idle_stops(world, without(route, stop.unload, route.done))


def turn_back_from_closed_sites(board: Board, disturbed: Collection[str]) -> None:
    """The work there waits to be planned again. Under hours of service, the night may be the driver's rest."""
    world = board.world
    if not (world.mode.goes_out_once and world.has_site_hours):
        return
    for name, vehicle in board.vehicles.items():
        for position in range(len(board.duties[name]) * (vehicle.returns and not world.hours_rule(vehicle))):
            for _ in board.duties[name][position].stops:
                duty, route = board.duties[name], board.duties[name][position]
                ahead = range(route.done, len(route.stops) - 1) if route.done and not route.pinned else ()
                place = next((i for i in ahead if _is_shut_out(world, route.stops[i])), None)
                if place is None or route.id not in disturbed:
                    break
                board.notes.append(f"{name} would find {route.stops[place].site} closed, and does not wait there")
                board.force(name, [_passing_by(world, route, place) if each is route else each for each in duty])
                note_ready_times(board)
                board.allow_present_breaches()
