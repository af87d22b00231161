"""A fleet's first state, and one period rolling into the next."""

from itertools import takewhile

from schemas.fleet import Fleet
from solvers.dispatch import stock
from solvers.dispatch.clock import NEVER, WEEK
from solvers.dispatch.duties import duties_of, worked
from solvers.dispatch.editing import standing
from solvers.dispatch.logbook import KEPT_SECONDS, spells_of
from solvers.dispatch.mode import Mode
from solvers.dispatch.model import Route, Vehicle
from solvers.dispatch.orders import add_order, has_lapsed, open_weeks
from solvers.dispatch.progress import with_progress
from solvers.dispatch.state import State
from solvers.dispatch.world import World


def first_world(fleet: Fleet, mode: Mode, now: int, repeats: bool = False) -> World:
    world = World(fleet, mode, State(now=now), repeats and any(order.repeat for order in fleet.orders))
    for vehicle in fleet.vehicles or []:
        world.state.vehicles[vehicle.id] = world.enlisted(vehicle, world.calendar.start)
    for order in fleet.orders:
        add_order(world, order)
    open_weeks(world)
    world.forget()
    world.state.period = _period_now(world)
    return world


def _period_now(world: World) -> int:
    return 0 if world.fleet.end else world.calendar.period_at(world.now, world.period_seconds)


def close_period(world: World) -> list[Route]:
    """If a period has ended, takes its finished routes and orders out of the state, and returns those routes."""
    state, period = world.state, _period_now(world)
    if period <= state.period:
        return []
    state.period, state.period_through = period, state.through
    closed_at = world.calendar.opening(period, world.period_seconds)
    archived: list[Route] = []
    for name, duty in duties_of(state.routes).items():
        # A route that an event of this very step has made has no id yet, and waits for the next period's close.
        named = takewhile(lambda route: route.id, duty)
        finished = [route for route in named if with_progress(world, route).is_finished and route.ends <= closed_at]
        history = (*state.vehicles[name].history, *(worked(world, route) for route in finished))
        state.vehicles[name].history = tuple(work for work in history if work.ends > closed_at - WEEK)
        _carry_vehicle_over(world, state.vehicles[name], finished)
        if any(route.broken_down for route in finished):
            state.vehicles[name].interrupted = ()
        archived += finished
    for vehicle in state.vehicles.values():
        vehicle.log = tuple(spell for spell in vehicle.log if spell.ends > closed_at - KEPT_SECONDS)
        vehicle.reading = vehicle.reading if vehicle.reading and vehicle.reading.at > closed_at - KEPT_SECONDS else None
    world.forget()
    gone = {route.id for route in archived}
    state.routes = [route for route in state.routes if route.id not in gone]
    state.opening_trailers = stock.trailers_gained(world, archived)
    _carry_orders_over(world, archived)
    for vehicle in state.vehicles.values():
        if any(route.carried().keys() - world.orders.keys() for route in vehicle.interrupted):
            vehicle.interrupted = ()
    return [with_progress(world, route) for route in archived]


def _carry_vehicle_over(world: World, vehicle: Vehicle, finished: list[Route]) -> None:
    site = standing(vehicle, finished)
    vehicle.at = None if site == vehicle.home else site
    if world.hours_rule(vehicle):
        vehicle.log += tuple(spell for route in finished for spell in spells_of(world, route))


def _carry_orders_over(world: World, archived: list[Route]) -> None:
    in_routes = {name for route in world.state.routes for name in route.carried()}
    this_week = world.calendar.period_at(world.now, WEEK)
    for name, held in stock.stock_after(world, archived).items():
        order = world.orders[name]
        order.opening_stock = {site: quantity for site, quantity in held.items() if quantity}
        if name in in_routes:
            continue
        waits = stock.left_waiting(order, held)
        # Otherwise a weekly order that cannot be served would leave one more entry each week, for good.
        if waits and order.standing and order.week < this_week and has_lapsed(world, order) and not order.stranded:
            world.notes.append(f"{name} was not served in its week, and has lapsed")
            world.archived_orders[name] = world.orders.pop(name)
        elif not waits or order.offer == "declined":
            world.archived_orders[name] = world.orders.pop(name)


def next_wake(world: World) -> int:
    """The next time at which the plan changes with no event."""
    calendar, state = world.calendar, world.state
    times = [order.answer_by for order in world.orders.values() if order.offer == "provisional" and order.answer_by]
    times += [order.planned_from for order in world.orders.values()]
    if not world.fleet.end:
        times.append(calendar.opening(state.period + 1, world.period_seconds))
    if state.standing and calendar.opening(state.weeks_opened, WEEK) < world.end:
        times.append(calendar.opening(calendar.period_at(world.now, WEEK) + 1, WEEK))
    return min((time for time in times if time > world.now), default=NEVER)
