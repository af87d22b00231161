"""Why a load is on no route, with figures."""

from collections.abc import Iterator
from typing import NamedTuple

from solvers.dispatch.breaches import describe, duty_breaches
from solvers.dispatch.clock import NEVER
from solvers.dispatch.duties import time_duty
from solvers.dispatch.editing import connected, direct_route
from solvers.dispatch.insertion import road_distance
from solvers.dispatch.model import Load, Route, Vehicle
from solvers.dispatch.orders import planned_from
from solvers.dispatch.timing import latest_start
from solvers.dispatch.world import World

REASONS_BY_RULE = {"pickup_window": "window", "delivery_window": "window", "max_weight": "weight", "end": "end"}
_HOMES_TRIED = 20


class Reason(NamedTuple):
    code: str
    detail: str


def lone_routes(world: World, load: Load) -> Iterator[Route | Reason]:
    """From each home, the nearest first: a route for one unit alone, or why there is none."""
    goal, unit = load.order.goal, load._replace(quantity=1)
    homes = world.homes() or world.default_homes()
    homes.sort(key=lambda home: road_distance(world, home, load.site) + road_distance(world, goal, home))
    return (_attempt(world, direct_route(unit, home)) for home in homes[:_HOMES_TRIED])


def lone_route(world: World, load: Load) -> Route | Reason:
    return next((each for each in lone_routes(world, load) if isinstance(each, Route)), None) or next(
        lone_routes(world, load)
    )


def _attempt(world: World, direct: Route) -> Route | Reason:
    route = connected(world, direct)
    if route is None:
        legs = zip(direct.stops, direct.stops[1:], strict=False)
        here, there = next((a, b) for a, b in legs if connected(world, Route([a, b])) is None)
        return Reason("no_road", f"there is no road from {here.site} to {there.site}")
    rested = Vehicle("", route.home)
    duty = time_duty(world, rested, [route])
    breaches = sorted(duty_breaches(world, rested, duty), key=lambda breach: breach.rule != "max_weight")
    return Reason(REASONS_BY_RULE.get(breaches[0].rule, "limit"), describe(world, breaches[0])) if breaches else duty[0]


def explain(world: World, load: Load) -> Reason:
    route = lone_route(world, load)
    if isinstance(route, Reason):
        return route
    if (due := planned_from(world, load.order)) > world.now:
        return Reason("next_period", f"it will be planned with the period that opens {world.calendar.text(due)}")
    if not world.has_listed_vehicles:
        return Reason("not_planned", "a route of its own is possible, and none was planned; ask for a full replan")
    vehicles = world.state.vehicles.values()
    down = sum(bool(vehicle.down and vehicle.down[1] > world.now) for vehicle in vehicles)
    latest, length = latest_start(world, route), world.distance_text(world.drive(route).distance)
    deadline = f", starting by {world.calendar.text(latest)}" if latest < NEVER // 2 else ""
    rule = ", with one route a vehicle each day" * world.mode.one_route_a_vehicle
    fleet = f"{len(vehicles)} listed" + (f", {down} broken down" if down else "")
    return Reason(
        "no_vehicle", f"it needs a route of {length}{deadline}; no vehicle ({fleet}) has the room or the hours{rule}"
    )
