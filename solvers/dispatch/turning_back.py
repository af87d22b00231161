"""A truck under way does not stand for a night or more at a door that will not open, nor drive to one for nothing."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from solvers.dispatch.board import Board
from solvers.dispatch.breaches import WAITING, WINDOWS
from solvers.dispatch.clock import NEVER
from solvers.dispatch.duties import timetable
from solvers.dispatch.editing import connected, has_purpose, lightened, without, without_idle_stops
from solvers.dispatch.handovers import note_ready_times
from solvers.dispatch.model import Order, Route, Stop, Vehicle, added
from solvers.dispatch.opening import site_closed
from solvers.dispatch.ranking import shortfall
from solvers.dispatch.world import USUAL_WAIT_MINUTES, World

_WORTH_A_TRIP_SECONDS = 3600


def drop_idle_stops(board: Board, disturbed: Collection[str]) -> None:
    """One that lost its work while it was locked, and that a delay or a report has since put out of reach."""
    world = board.world
    for route in [route for route in board.routes() if route.id in disturbed and route.is_open]:
        if any(stop.is_idle for stop in route.stops[max(1, route.locked) : -1]):
            shorter, duty = without_idle_stops(world, route), board.duties[route.vehicle]
            if world.distance([shorter]) < world.distance([route]) - 1e-6 and world.arrange(shorter):
                routes = [shorter if each.id == route.id else each for each in duty]
                routes = [each for each in routes if each is not shorter or has_purpose(each) or world.has_roamers]
                timed = board.timed(board.vehicles[route.vehicle], routes)
                board.duties[route.vehicle] = duty if timed is None else timed


def _is_shut_out(world: World, vehicle: Vehicle, stop: Stop) -> bool:
    """A local truck, for the night. Under hours of service, that may be the driver's rest."""
    if not world.mode.goes_out_once or world.hours_rule(vehicle):
        return False
    return any(shuts < stop.arrive < reopens - world.max_wait for shuts, reopens in site_closed(world, stop.site))


def _there_and_back(world: World, route: Route, stop: Stop) -> int:
    legs = world.roads.leg(stop.site, route.home), world.roads.leg(route.home, stop.site)
    return sum(leg.seconds if leg else NEVER for leg in legs) + world.turnaround


def _waits_too_long(board: Board, route: Route, stop: Stop) -> bool:
    """Longer than the fleet allows; or than it takes to go home and come again, and a night or a limit as well."""
    world, vehicle, idle = board.world, board.vehicles[route.vehicle], stop.start - stop.arrive
    has_rests = bool(world.hours_rule(vehicle))
    is_limited = world.mode.goes_out_once or world.fleet.rules.max_wait_minutes is not None
    if idle > world.max_wait and is_limited and not has_rests:
        return True
    trip = _there_and_back(world, route, stop) * (1 + has_rests) * bool(route.done)
    is_over_a_limit = any(name == route.id and rule not in WINDOWS for name, rule, _ in board.allowances)
    return idle > trip + 60 * USUAL_WAIT_MINUTES * (1 + has_rests) * (not is_over_a_limit)


def _put_off(board: Board, route: Route, place: int) -> Iterator[list[Route]]:
    """The duty with that stop later in its route, wherever that cures the wait, the shortest first."""
    world, vehicle, stops = board.world, board.vehicles[route.vehicle], route.stops
    may_move = place >= route.locked and world.mode.works_from_home and not stops[place].load.keys() - stops[-1].unload
    orders = (
        [*stops[:place], *stops[place + 1 : i], stops[place], *stops[i:]]
        for i in range(place + 2, len(stops) * may_move)
    )
    routes = filter(None, (connected(world, route.copy(order)) for order in orders))
    for other in sorted(filter(world.arrange, routes), key=lambda each: world.drive(each).distance):
        duty, breaches = timetable(
            world, vehicle, [other if each is route else each for each in board.duties[vehicle.id]]
        )
        waits = any(_waits_too_long(board, each, stop) for each in duty if each.id == route.id for stop in each.stops)
        if not (waits or any(each.rule == WAITING or not board.allows(each) for each in breaches)):
            yield duty


def _passing_by(world: World, route: Route, place: int) -> tuple[Route, list[str]]:
    """What it would have loaded there stays, and what it has on board for there goes home. Also names that."""
    route = without(route, route.stops[place].load, place)
    aboard, stop, last = route.aboard(route.done), route.stops[place], route.stops[-1]
    back = {name: min(quantity, aboard[name]) for name, quantity in stop.unload.items() if name in aboard}
    stop.unload, last.unload = added(stop.unload, back, -1), added(last.unload, back)
    route = lightened(world, without(route, stop.unload, route.done))
    world.arrange(route)
    return route, list(back)


def turn_back_from_closed_sites(board: Board, disturbed: Collection[str], serve: Callable[[Board], None]) -> None:
    """`serve` plans the work there again. Unless that is then done no worse, the truck waits after all."""
    world = board.world
    for name, vehicle in board.vehicles.items():
        for position in range(len(board.duties[name]) * vehicle.returns):
            tried: set[str] = set()
            while position < len(board.duties[name]) and (route := board.duties[name][position]).id in disturbed:
                ahead = range(route.done, len(route.stops) - 1) if route.locked and not route.pinned else ()
                stops = ((i, route.stops[i]) for i in ahead if route.stops[i].id not in tried)
                working = ((i, stop) for i, stop in stops if (stop.load or stop.unload) and stop.completed_at is None)
                closed = (i for i, s in working if _is_shut_out(world, vehicle, s) or _waits_too_long(board, route, s))
                if (place := next(closed, None)) is None:
                    break
                tried.add(route.stops[place].id)
                if duty := next(_put_off(board, route, place), None):
                    board.duties[name] = duty
                    board.allow_present_breaches()
                else:
                    _turn_back(board, route, place, serve)


def _set_marks(order: Order, like: Order) -> None:
    for field in "stranded", "pickup_waived", "turned_back", "cause", "ready", "from_stock":
        setattr(order, field, getattr(like, field))


def _turn_back(board: Board, route: Route, place: int, serve: Callable[[Board], None], must_gain: bool = False) -> bool:
    world, trial, stop = board.world, board.copy(), route.stops[place]
    passing, back = _passing_by(world, route, place)
    before = {name: replace(world.orders[name]) for name in back}
    for order in map(world.orders.__getitem__, back):
        order.stranded = order.pickup_waived = order.turned_back = True
        order.cause = route.cause or order.cause
    if not has_purpose(passing):
        trial.keep_delay(route)
    duty = (passing if each is route else each for each in board.duties[route.vehicle])
    trial.force(route.vehicle, [each for each in duty if each is not passing or has_purpose(each)])
    note_ready_times(trial)
    trial.allow_present_breaches()
    waited = board.copy()
    serve(trial)
    if _is_shut_out(world, board.vehicles[route.vehicle], stop):
        trial.notes.append(f"{route.vehicle} would find {stop.site} closed, and does not wait there")
    else:
        trial.notes.append(
            f"{route.vehicle} would wait at {stop.site} until {world.calendar.text(stop.start)}, and does not"
        )
        turned, after = {name: replace(world.orders[name]) for name in back}, shortfall(trial)
        for name, order in before.items():
            _set_marks(world.orders[name], order)
        serve(waited)
        is_hopeless = stop.start > world.end and not must_gain
        if not (is_hopeless or after < shortfall(waited) or (after == shortfall(waited) and not must_gain)):
            return False
        for name, order in turned.items():
            _set_marks(world.orders[name], order)
    board.adopt(trial)
    return True


def turn_back_for_other_work(board: Board, serve: Callable[[Board], None]) -> None:
    """A truck that would stand for longer than it takes to go home and come again, if more is then served."""
    world = board.world
    for name in [name for name, vehicle in board.vehicles.items() if vehicle.returns]:
        waits = (
            (route, i)
            for route in board.duties[name]
            for i, stop in enumerate(route.stops[:-1] if route.done and not route.pinned else ())
            if i >= route.done and (stop.load or stop.unload)
            if stop.start - max(stop.arrive, world.now) > _there_and_back(world, route, stop) + _WORTH_A_TRIP_SECONDS
        )
        if board.waiting() and (wait := next(waits, None)):
            _turn_back(board, *wait, serve, must_gain=True)
