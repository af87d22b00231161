"""Events applied in order. One that cannot apply gets its reason, and blocks none after it."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import assert_never

from schemas import events, limits
from schemas.consistency import event_faults
from schemas.events import LoggedEvent, Outcome
from schemas.faults import shown
from solvers.dispatch.blame import blame_event
from solvers.dispatch.clock import instant
from solvers.dispatch.events import breakdowns, orders, reports
from solvers.dispatch.events.happening import Happening, Ignored, Rejected
from solvers.dispatch.orders import open_weeks
from solvers.dispatch.world import World

_CLOCK_SKEW_SECONDS = 300


def move_clock(world: World, time: int) -> None:
    if time > world.now:
        world.state.now = time
        open_weeks(world)
        world.forget()


def fold(
    world: World, logged: LoggedEvent, follows_events: bool, unapplied: Mapping[str, Collection[int]] | None = None
) -> Outcome:
    event = logged.event
    world.state.through = logged.sequence
    if follows_events and event.time:
        move_clock(world, instant(event.time))
    stated = event.time or (None if follows_events else logged.received)
    at = min(instant(stated), world.now) if stated else world.now
    if stated and instant(stated) > world.now + _CLOCK_SKEW_SECONDS and not follows_events:
        world.notes.append(f"{event.id} is dated {world.calendar.text(instant(stated))}, and is taken as happening now")
    happening = Happening(world, logged.sequence, at, f"{event.type} {event.id}", logged.only_vehicle, unapplied or {})
    before = list(world.state.routes)
    try:
        for fault in event_faults(event, world.fleet, world.roads.sites, None):
            raise Rejected(str(fault))
        _apply(happening, event)
    except Rejected as rejection:
        return Outcome(status="rejected", reason=str(rejection))
    except Ignored as repeat:
        return Outcome(status="ignored", reason=str(repeat))
    finally:
        world.forget()
    blame_event(world, event, happening.cause, before)
    return Outcome(status="applied")


def _apply(happening: Happening, event: events.Event) -> None:
    match event:
        case events.OrderRequested() | events.BackhaulOffered():
            orders.request(happening, event.data, offered=isinstance(event, events.BackhaulOffered))
        case events.OrderChanged():
            orders.change(happening, event.data)
        case events.OrderMoved():
            orders.move(happening, event.data)
        case events.OrderCancelled():
            orders.cancel(happening, event.data.order)
        case events.VehicleBrokeDown():
            breakdowns.break_down(happening, event.data)
        case events.VehicleRepaired():
            breakdowns.repair(happening, event.data.vehicle)
        case events.VehicleDelayed():
            reports.delay(happening, event.data)
        case events.ClocksReported():
            reports.read_clocks(happening, event.data)
        case events.StopReported():
            breakdowns.take_report(happening, event.data.stop, completed=event.type == "stop.completed")
        case events.SiteAdded():
            _add_site(happening.world, event.data)
        case events.VehicleAdded():
            _add_vehicle(happening, event)
        case events.PinChanged():
            _pin(happening.world, event.data.route, event.type == "route.pinned")
        case events.ReplanRequested():
            if event.data.vehicle:
                happening.vehicle(event.data.vehicle)
        case events.ClockAdvanced() | events.DraftPublished():
            pass
        case _:
            assert_never(event)


def _add_site(world: World, site: events.NewSite) -> None:
    if site.id in world.roads.sites:
        raise Rejected(f"the site {shown(site.id)} already exists")
    if len(world.site_ids()) >= limits.MAX_SITES:
        raise Rejected(f"the fleet has {limits.MAX_SITES} sites, which is the limit")
    world.state.added_sites.append(site)
    world.roads.add(site)


def _add_vehicle(happening: Happening, event: events.VehicleAdded) -> None:
    world, name = happening.world, event.data.id
    home = world.home_of(event.data)
    if not (event.data.home or world.fleet.depot or len(world.fleet.rules.homes) == 1):
        raise Rejected("data.home: is required, as the fleet has no depot")
    if name in world.state.vehicles:
        raise Rejected(f"the vehicle {shown(name)} already exists")
    if len(world.state.vehicles) >= limits.MAX_VEHICLES:
        raise Rejected(f"the fleet has {limits.MAX_VEHICLES} vehicles, which is the limit")
    if fault := world.mode.home_fault(world.fleet, home):
        raise Rejected(f"data.home: {fault}")
    sizes = {each.name for each in world.measures if each.name} | (event.data.capacity or {}).keys()
    if len(sizes) > limits.MAX_SIZES:
        raise Rejected(f"data.capacity: the fleet would have {len(sizes)} sizes; the limit is {limits.MAX_SIZES}")
    world.state.vehicles[name] = world.enlisted(event.data, happening.at)


def _pin(world: World, name: str, pinned: bool) -> None:
    for i, route in enumerate(world.state.routes):
        if route.id == name and route.vehicle:
            if route.pinned == pinned:
                raise Ignored(f"{name} is {'already' if pinned else 'not'} pinned")
            world.state.routes[i] = replace(route, pinned=pinned)
            return
    raise Rejected(f"{shown(name)} is not a route of the current plan")
