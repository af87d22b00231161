"""A vehicle's feed with all that it takes to show it to a person."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Literal

from pydantic import BaseModel, Field

from schemas.fleet import Fleet, ModeName
from schemas.hours import Clocks, HoursRule
from schemas.plan import Feed, Move, Plan, Route
from service.api.crews import full_clocks, stated_vehicles
from service.api.feeds import own_feed
from service.api.plans import not_planned_yet
from solvers.dispatch import state
from workers.store.connection import Store


class Place(BaseModel):
    name: str
    lat: float | None = None
    lon: float | None = None


class Task(BaseModel):
    action: Literal["Drop", "Hook", "Unload", "Load"]
    what: str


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


def trip_of(store: Store, fleet: Fleet, vehicle: str) -> Trip:
    newest = store.plans.newest_for(fleet.id, vehicle)
    if newest is None:
        raise not_planned_yet(store.fleets.status(fleet.id))
    plan, version = newest
    routes = sorted(own_feed(plan, version, fleet).routes, key=lambda route: route.stops[0].arrive)
    stated = next((each for each in stated_vehicles(store, fleet) if each.id == vehicle), None)
    rule = (stated and stated.hours_of_service) or fleet.rules.hours_of_service
    return Trip(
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
        now=datetime.now(UTC) if fleet.clock == "wall" else plan.as_of,
        sites=_places(store, fleet, plan, {stop.site for route in routes for stop in route.stops}),
        tasks={stop: tasks for route in routes for stop, tasks in _tasks(route, fleet.mode)},
    )


def _places(store: Store, fleet: Fleet, plan: Plan, visited: set[str]) -> dict[str, Place]:
    sites = {site.id: site for site in [*fleet.sites, *plan.roadside_sites]}
    # Only the planner's state lists the sites that events added, and it is slow to read.
    if not visited <= sites.keys() and (checkpoint := store.plans.checkpoint(fleet.id)):
        sites |= {site.id: site for site in state.load(checkpoint.snapshot).added_sites}
    return {
        name: Place(name=site.name or name, lat=site.lat, lon=site.lon)
        if (site := sites.get(name))
        else Place(name=name)
        for name in sorted(visited)
    }


def _tasks(route: Route, mode: ModeName) -> Iterator[tuple[str, list[Task]]]:
    trailers, empties = mode == "linehaul", 0
    for stop in route.stops:
        tasks = [Task(action="Drop" if trailers else "Unload", what=_cargo(move, trailers)) for move in stop.unload]
        if stop.empties < empties:
            tasks.append(Task(action="Drop", what=_counted(empties - stop.empties, "empty trailer")))
        tasks += [Task(action="Hook" if trailers else "Load", what=_cargo(move, trailers)) for move in stop.load]
        if stop.empties > empties:
            tasks.append(Task(action="Hook", what=_counted(stop.empties - empties, "empty trailer")))
        empties = stop.empties
        yield stop.id, tasks


def _cargo(move: Move, trailers: bool) -> str:
    if trailers:
        return f"{_counted(move.quantity, 'trailer')} of {move.order}"
    return move.order if move.quantity == 1 else f"{move.quantity} loads of {move.order}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
