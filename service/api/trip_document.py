"""A vehicle's feed with all that it takes to show it to a person."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

from schemas.fleet import Fleet, ModeName
from schemas.formats.display.holds import holds
from schemas.formats.display.labels import driven_through, resumptions
from schemas.formats.display.particulars import OpenWindow, Orders, OrderTexts, Work, work_at
from schemas.hours import Clocks, HoursRule
from schemas.places import Site
from schemas.plan import Feed, Number, Route, Stop
from service.api.crews import full_clocks, stated_vehicles
from service.api.feeds import own_feed
from service.api.plans import not_planned_yet
from service.api.snapshots import newest_known
from service.particulars import all_particulars
from workers.store.connection import Store

Action = Literal["Drop", "Hook", "Unload", "Load", "Stop", "Keep"]


class Place(BaseModel):
    name: str
    lat: float | None = None
    lon: float | None = None
    timezone: str
    address: str | None = None
    phone: str | None = None
    hours: str | None = None
    notes: str | None = None


class Task(BaseModel):
    action: Action = Field(
        description="`Stop` is one of an order's `via` stops. `Keep` is for what stays on board through a breakdown."
    )
    what: str
    order: str | None = None
    window: OpenWindow | None = Field(None, description="The order's appointment at this stop.")
    size: dict[str, Number] = Field({}, description="Of all the units together, as is `weight`.")
    weight: Number = 0


class Trip(Feed):
    fleet: str
    vehicle: str
    driver: str | None
    hours_of_service: HoursRule | None
    full_clocks: Clocks | None = Field(
        description="The most minutes that each clock can show. A team has only `cycle`."
    )
    mode: ModeName
    timezone: str
    units: Literal["mi", "km"]
    clock: Literal["wall", "events"]
    start: datetime
    now: datetime | None = Field(description="By the fleet's clock; null until an event has set one that follows them.")
    sites: dict[str, Place] = Field(description="The sites of these routes, by id.")
    tasks: dict[str, list[Task]] = Field(description="What to do at each stop, in order, by the stop's id.")
    orders: dict[str, OrderTexts] = Field(
        description="By id, those of these routes. They can change under one `version`."
    )
    driven_through: list[str] = Field(description="The ids of the stops at which the truck does not stop.")
    held: dict[str, datetime] = Field(
        description="By stop, the end of its work, where the truck is then to wait until the stop's `depart`."
    )
    resumed: list[str] = Field(description="The ids of the routes that go on from where the truck broke down.")


class Briefed(NamedTuple):
    """A trip with what it was made from."""

    trip: Trip
    sites: dict[str, Site]
    orders: Orders


def trip_of(store: Store, fleet: Fleet, vehicle: str) -> Trip:
    return briefed_trip(store, fleet, vehicle).trip


def briefed_trip(store: Store, fleet: Fleet, vehicle: str) -> Briefed:
    newest = store.plans.newest_for(fleet.id, vehicle)
    if newest is None:
        raise not_planned_yet(store.fleets.status(fleet.id))
    plan, version = newest
    routes = sorted(own_feed(plan, version, fleet).routes, key=lambda route: route.stops[0].arrive)
    stated = next((each for each in stated_vehicles(store, fleet) if each.id == vehicle), None)
    rule = (stated and stated.hours_of_service) or fleet.rules.hours_of_service
    known, stops = newest_known(store, fleet.id), [stop for route in routes for stop in route.stops]
    carried = {work.order for stop in stops for work in work_at(stop, {}, fleet)}
    orders = all_particulars(fleet, {name: known.orders[name] for name in sorted(carried) if name in known.orders})
    sites = {site.id: site for site in [*fleet.sites, *known.added_sites, *plan.roadside_sites]}
    now, kept = datetime.now(UTC) if fleet.clock == "wall" else plan.as_of, _kept_on_board(routes)
    trip = Trip(
        version=version,
        routes=routes,
        fleet=fleet.id,
        vehicle=vehicle,
        driver=stated.driver if stated else None,
        hours_of_service=rule,
        full_clocks=full_clocks(rule, team=bool(stated and stated.team)),
        mode=fleet.mode,
        timezone=fleet.timezone,
        units=fleet.units,
        clock=fleet.clock,
        start=fleet.start,
        now=now,
        sites=_places(fleet, sites, {stop.site for stop in stops}),
        tasks={stop: tasks for route in routes for stop, tasks in _tasks(route, orders, fleet, kept)},
        orders=dict(orders),
        driven_through=sorted(stop for route in routes for stop in driven_through(route)),
        held={stop: ends for route in routes for stop, ends in holds(route, fleet, sites, orders, now).items()},
        resumed=[onward.id for _, onward in resumptions(routes)],
    )
    return Briefed(trip, sites, orders)


def _places(fleet: Fleet, sites: dict[str, Site], visited: set[str]) -> dict[str, Place]:
    return {
        name: Place(
            name=site.name or name,
            timezone=site.zone_name(fleet.timezone),
            **site.model_dump(include={"lat", "lon", "address", "phone", "hours", "notes"}),
        )
        if (site := sites.get(name))
        else Place(name=name, timezone=fleet.timezone)
        for name in sorted(visited)
    }


def _kept_on_board(routes: list[Route]) -> dict[str, Counter[str]]:
    """By stop, the units that the plan sets down at a breakdown only for the same truck to take them up again."""
    kept = {}
    for cut, onward in resumptions(routes):
        last, first = cut.stops[-1], onward.stops[0]
        left, taken = (Counter({move.order: move.quantity for move in moves}) for moves in (last.unload, first.load))
        kept[last.id] = kept[first.id] = left & taken
    return kept


def _tasks(
    route: Route, orders: Orders, fleet: Fleet, kept: Mapping[str, Counter[str]]
) -> Iterator[tuple[str, list[Task]]]:
    trailers, empties = fleet.mode == "linehaul", 0
    for stop in route.stops:
        work, tasks = [], []
        for each in work_at(stop, orders, fleet):
            staying = kept[stop.id][each.order] if stop.id in kept and each.action != "via" else 0
            if staying:
                task = _task(each._replace(quantity=staying), stop, trailers)
                tasks.append(task.model_copy(update={"action": "Keep", "what": f"{task.what} on board"}))
            if not staying or each.quantity > staying:
                work.append(each._replace(quantity=each.quantity - staying))
        tasks += [_task(each, stop, trailers) for each in work if each.action != "load"]
        if stop.empties < empties:
            tasks.append(Task(action="Drop", what=_counted(empties - stop.empties, "empty trailer")))
        tasks += [_task(each, stop, trailers) for each in work if each.action == "load"]
        if stop.empties > empties:
            tasks.append(Task(action="Hook", what=_counted(stop.empties - empties, "empty trailer")))
        empties = stop.empties
        yield stop.id, tasks


def _task(work: Work, stop: Stop, trailers: bool) -> Task:
    action: Action
    if work.action == "via":
        action, what = "Stop", f"for {work.order} (via stop {stop.via and stop.via.number})"
    elif trailers:
        action, what = (
            "Hook" if work.action == "load" else "Drop",
            f"{_counted(work.quantity, 'trailer')} of {work.order}",
        )
    else:
        action = "Load" if work.action == "load" else "Unload"
        what = work.order if work.quantity == 1 else f"{work.quantity} loads of {work.order}"
    window = work.window if any(work.window) else None
    return Task(action=action, what=what, order=work.order, window=window, size=work.size, weight=work.weight)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
