"""Why a load is on no route, with figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solvers.dispatch.breaches import UNTIMED_RULES, WAITING, describe
from solvers.dispatch.clock import DAY, NEVER
from solvers.dispatch.duties import duties_of, timetable
from solvers.dispatch.editing import connected, direct_route, standing
from solvers.dispatch.insertion import road_distance
from solvers.dispatch.layout import lacking, needs_at
from solvers.dispatch.model import Load, Route, Vehicle
from solvers.dispatch.orders import planned_from
from solvers.dispatch.timing import latest_start
from solvers.dispatch.world import World

REASONS_BY_RULE = {
    "pickup_window": "window",
    "delivery_window": "window",
    "max_weight": "weight",
    "end": "end",
    "hours_of_service": "hours",
    "needs": "needs",
    "no_road": "no_road",
}
_KINDS_TRIED, _DRIVERS_TRIED = 20, 5


class Reason(NamedTuple):
    code: str
    detail: str


def _needs(world: World, load: Load) -> list[str]:
    return list(dict.fromkeys(need for stop in direct_route(load, load.site).stops for need in needs_at(world, stop)))


def _nearest(world: World, load: Load, trucks: list[Vehicle]) -> list[Vehicle]:
    """Of those that have what the load needs."""

    def way(truck: Vehicle) -> float:
        back = road_distance(world, load.order.goal, truck.home) if truck.returns else 0
        return road_distance(world, truck.at or truck.home, load.site) + back

    needs = _needs(world, load)
    return sorted((truck for truck in trucks if not lacking(truck, needs)), key=way)


def _rested_trucks(world: World) -> list[Vehicle]:
    """One of each kind, and each that roams where its work under way leaves it."""
    if not world.has_roamers:
        return world.kinds
    if (key := ("rested", id(world.state.routes))) not in world.memo:
        duties = duties_of(route for route in world.state.routes if route.locked)
        vehicles = world.state.vehicles.values()
        world.memo[key] = [each.rested(standing(each, duties.get(each.id, []))) for each in vehicles]
    trucks: list[Vehicle] = world.memo[key]
    return trucks


def lone_routes(world: World, load: Load) -> Iterator[Route | Reason]:
    """For each kind of truck, the nearest first: a route for one unit alone, or why there is none."""
    trucks = _nearest(world, load, _rested_trucks(world))
    if not trucks:
        needs = _needs(world, load)
        cause = "no vehicle has " + ("that" if len(needs) == 1 else "all of these")
        yield Reason("needs", f"it needs {', '.join(needs)}; {cause}")
    teams = [truck for truck in trucks[_KINDS_TRIED:] if truck.team][:1]
    yield from (_attempt(world, truck, load) for truck in [*trucks[:_KINDS_TRIED], *teams])


def lone_route(world: World, load: Load) -> Route | Reason:
    reasons = []
    for each in lone_routes(world, load):
        if isinstance(each, Route):
            return each
        reasons.append(each)
    return reasons[0]


def _attempt(world: World, truck: Vehicle, load: Load, before: Sequence[Route] = ()) -> Route | Reason:
    direct = direct_route(load._replace(quantity=1), truck.home)
    route = connected(world, direct) or (direct if truck.roams else None)
    if route is None:
        legs = zip(direct.stops, direct.stops[1:], strict=False)
        here, there = next((a, b) for a, b in legs if connected(world, Route([a, b])) is None)
        return Reason("no_road", f"there is no road from {here.site} to {there.site}")
    duty, breaches = timetable(world, truck, [*before, route])
    own = (breach for breach in breaches if breach.route is duty[-1] and breach.rule != WAITING)
    if not (breach := min(own, key=lambda breach: breach.rule != "max_weight", default=None)):
        return duty[-1]
    reason = Reason(REASONS_BY_RULE.get(breach.rule, "limit"), describe(world, breach))
    rule = world.hours_rule(truck)
    if not rule or truck.team or breach.rule in UNTIMED_RULES:
        return reason
    # Two drivers who take turns need no rest, so they show whether the hours are the cause.
    pair = replace(truck, team=True, hours_of_service="us-70-8", reading=None, log=())
    if isinstance(_attempt(world, pair, load, before), Reason):
        return reason
    has_rests = duty[-1].rests or not (truck.reading or truck.log or before)
    detail = reason.detail if has_rests else f"the driver must rest first; {reason.detail}"
    return Reason("hours", detail + "; a team could make it" * (rule != "eu"))


def _out_of_hours(world: World, load: Load) -> Reason | None:
    """If the nearest drivers could not serve it even with no other work ahead, and for want of hours."""
    if (key := ("begun", id(world.state.routes))) not in world.memo:
        world.memo[key] = duties_of(route for route in world.state.routes if route.locked)
    vehicles = [each for each in world.state.vehicles.values() if not (each.down and each.down[1] == NEVER)]
    nearest = None
    for vehicle in _nearest(world, load, vehicles)[:_DRIVERS_TRIED]:
        outcome = _attempt(world, vehicle, load, world.memo[key].get(vehicle.id, []))
        if isinstance(outcome, Route):
            return None
        if outcome.code == "hours":
            nearest = nearest or Reason("hours", f"on {vehicle.id}, {outcome.detail}")
    return nearest


def explain(world: World, load: Load) -> Reason:
    route = lone_route(world, load)
    if isinstance(route, Reason):
        return route
    if (due := planned_from(world, load.order)) > world.now:
        return Reason("next_period", f"it will be planned with the period that opens {world.calendar.text(due)}")
    if not world.has_listed_vehicles:
        return Reason("not_planned", "a route of its own is possible, and none was planned; ask for a full replan")
    if world.has_hours and (reason := _out_of_hours(world, load)):
        return reason
    needs = _needs(world, load)
    vehicles = [each for each in world.state.vehicles.values() if not lacking(each, needs)]
    down = sum(bool(vehicle.down and vehicle.down[1] > world.now) for vehicle in vehicles)
    latest, length = latest_start(world, route), world.distance_text(world.drive(route).distance)
    latest -= sum(
        ends - begins for _, begins, ends in route.rests if ends <= route.stops[-1 - (not route.stops[-1].works)].start
    )
    deadline = f", starting by {world.calendar.text(max(latest, route.begins))}" if latest < NEVER // 2 else ""
    most = max((world.max_routes(each) for each in vehicles), default=world.max_routes(world.kinds[0]))
    each = (
        ""
        if world.fleet.end and world.mode.max_routes is None
        else " each day"
        if world.period_seconds == DAY
        else " each period"
    )
    rule = f", with {'one route' if most == 1 else f'{most:g} routes'} a vehicle{each}" if most < NEVER else ""
    fleet = (
        f"{len(vehicles)} " + (f"with {', '.join(needs)}" if needs else "listed") + f", {down} broken down" * bool(down)
    )
    return Reason(
        "no_vehicle", f"it needs a route of {length}{deadline}; no vehicle ({fleet}) has the room or the hours{rule}"
    )
