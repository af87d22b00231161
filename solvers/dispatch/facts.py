"""The orders, sites and vehicles that a given plan must answer to, rebuilt from the fleet and its events."""

from collections.abc import Sequence

from schemas.events import ClockReport, LoggedEvent, OrderMove, VehicleReference
from schemas.fleet import Fleet
from schemas.orders import Order
from schemas.plan import CarriedOver, Plan
from solvers.dispatch.checking.sheet import unlisted
from solvers.dispatch.clock import instant
from solvers.dispatch.events.fold import fold, move_clock
from solvers.dispatch.mode import Mode
from solvers.dispatch.model import Spell, Vehicle
from solvers.dispatch.orders import has_lapsed
from solvers.dispatch.periods import first_world
from solvers.dispatch.world import World


def facts_for(fleet: Fleet, mode: Mode, plan: Plan, events: Sequence[LoggedEvent]) -> World:
    named = {move.order for route in plan.routes for stop in route.stops for move in stop.load}
    named |= {entry.order for entry in plan.unassigned}
    world = first_world(fleet, mode, 0, repeats=any(order.repeat and order.id in named for order in fleet.orders))
    for site in plan.roadside_sites:
        world.roads.add(site)
    carried, closed_through = plan.carried_over, plan.carried_over.through if plan.carried_over else 0
    _fold_all(world, plan, [logged for logged in events if logged.sequence <= closed_through])
    if carried:
        _keep_only_carried(world, carried)
    _fold_all(world, plan, [logged for logged in events if logged.sequence > closed_through])
    if carried:
        _take_archived_work(world, plan, carried)
    if plan.as_of:
        move_clock(world, instant(plan.as_of))
    for name, order in list(world.orders.items()):
        if carried and name in carried.orders:
            order.opening_stock, order.pickup_waived = carried.orders[name], name in carried.pickups_waived
            places = set(map(order.place, order.opening_stock))
            # Only a breakdown waives a pickup, and it may have left the order at any depot that counts as its origin.
            order.stranded = order.pickup_waived or bool(places - {order.origin, order.destination})
        # The service opens no occurrence whose time has passed.
        elif order.standing and name not in named and has_lapsed(world, order):
            del world.orders[name]
    for order in filter(None, map(world.orders.get, plan.turned_back)):
        if events and (order.changed or _may_keep_waiting(world, order.destination)):
            order.pickup_waived = order.stranded = True
    for route in plan.routes:
        for move in route.stops[-1].unload if route.broken_down else []:
            if move.order in world.orders:
                world.orders[move.order].pickup_waived = world.orders[move.order].stranded = True
    return world


def _may_keep_waiting(world: World, site: str) -> bool:
    """By its hours, or by the window of any order that is handled there."""
    return bool(world.roads.sites[site].hours) or any(
        (order.destination == site and (order.closed or order.delivery[0]))
        or (order.origin == site and order.pickup[0])
        for order in world.orders.values()
    )


def _fold_all(world: World, plan: Plan, events: Sequence[LoggedEvent]) -> None:
    broken_down = {route.vehicle for route in plan.routes if route.broken_down}
    for logged in events:
        data = logged.event.data
        if isinstance(data, OrderMove):
            continue
        if isinstance(data, Order) and logged.sequence not in plan.unapplied.get(data.id, ()):
            world.orders.pop(data.id, None)
        # An unlisted vehicle exists from its first route, so an event from before then was rejected.
        known = plan.clocks_read if isinstance(data, ClockReport) else broken_down
        if isinstance(data, VehicleReference) and data.vehicle in known:
            _vehicle(world, plan, data.vehicle)
        read = plan.clocks_read.get(data.vehicle) if isinstance(data, ClockReport) else None
        if read and logged.event.time and logged.event.time > read and not world.has_listed_vehicles:
            continue
        fold(world, logged, follows_events=True, unapplied=plan.unapplied)


def _vehicle(world: World, plan: Plan, name: str) -> Vehicle | None:
    if not (world.has_listed_vehicles or name in world.state.vehicles):
        first_site = next((route.stops[0].site for route in plan.routes if route.vehicle == name), None)
        world.state.vehicles[name] = unlisted(world, name, first_site)
    return world.state.vehicles.get(name)


def _take_archived_work(world: World, plan: Plan, carried: CarriedOver) -> None:
    for name, each in world.state.vehicles.items():
        each.at = None if carried.vehicles_at.get(name) == each.home else carried.vehicles_at.get(name)
    for name, spells in carried.duty_logs.items():
        if vehicle := _vehicle(world, plan, name):
            vehicle.log = tuple(Spell(instant(spell.start), instant(spell.end), spell.driving) for spell in spells)


def _keep_only_carried(world: World, carried: CarriedOver) -> None:
    move_clock(world, instant(carried.since))
    world.state.opening_trailers = dict(carried.trailers)
    for name in world.orders.keys() - carried.orders.keys():
        del world.orders[name]
