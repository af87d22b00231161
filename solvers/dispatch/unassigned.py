"""Why a load is on no route, with figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solvers.dispatch.breaches import UNTIMED_RULES, WAITING, WINDOWS, Breach, describe, is_in_grace, repeat_breaches
from solvers.dispatch.clock import DAY, NEVER, duration_text
from solvers.dispatch.costs import outsourcing_price
from solvers.dispatch.duties import duties_of, timetable
from solvers.dispatch.editing import connected, direct_route, standing
from solvers.dispatch.insertion import road_distance
from solvers.dispatch.layout import lacking, needs_at
from solvers.dispatch.model import Load, Order, Route, Stop, Vehicle
from solvers.dispatch.opening import longest_open, site_closed
from solvers.dispatch.orders import planned_from
from solvers.dispatch.timing import latest_start
from solvers.dispatch.world import Limits, World

REASONS_BY_RULE = {
    "pickup_window": "window",
    "delivery_window": "window",
    "max_weight": "weight",
    "via_window": "window",
    "capacity": "capacity",
    "site_hours": "site_hours",
    "vehicle_hours": "vehicle_hours",
    "off": "vehicle_hours",
    "end": "end",
    "hours_of_service": "hours",
    "needs": "needs",
    "no_road": "no_road",
}
_KINDS_TRIED, _HASTY_KINDS, _DRIVERS_TRIED = 20, 3, 5


class Reason(NamedTuple):
    code: str
    detail: str


def too_large(world: World, order: Order, limits: Limits) -> Reason | None:
    for rule, name, of_unit, limit in world.measures:
        if rule != "room" and (size := of_unit(order)) > (most := limit(limits)) + 1e-9:
            if rule == "max_weight":
                return Reason("weight", f"it weighs {size:,.10g}; max_weight is {most:,.10g}")
            return Reason("capacity", f"it takes {size:,.10g} in {name}; the capacity is {most:,.10g}")
    return None


def _needs(world: World, load: Load) -> list[str]:
    return list(dict.fromkeys(need for stop in direct_route(load, load.site).stops for need in needs_at(world, stop)))


def _nearest(world: World, load: Load, trucks: list[Vehicle]) -> list[Vehicle]:
    """Of those that have what the load needs, and room for it; if none has the room, the largest."""

    def way(truck: Vehicle) -> float:
        origin, goal = (load.order.site_for(end, truck.home) for end in (load.site, load.order.goal))
        back = road_distance(world, goal, truck.home) if truck.returns else 0
        return road_distance(world, truck.at or truck.home, origin) + back + road_distance(world, origin, goal)

    needs = _needs(world, load)
    able = [truck for truck in trucks if not lacking(truck, needs)]
    roomy = [truck for truck in able if not too_large(world, load.order, world.limits(truck))]
    return sorted(roomy, key=way) or sorted(able, key=lambda truck: -world.limits(truck).max_weight)[:1]


def is_beyond_the_fleet(world: World, load: Load) -> bool:
    """Whether no truck has both the equipment and the room for one unit, so that no planning can help."""
    needs = _needs(world, load) if world.has_needs else []
    return all(lacking(kind, needs) or too_large(world, load.order, world.limits(kind)) for kind in world.kinds)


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
    tried = _HASTY_KINDS if world.is_pressed(1.2) else _KINDS_TRIED
    teams = [truck for truck in trucks[tried:] if truck.team][:1]
    yield from (_attempt(world, truck, load) for truck in [*trucks[:tried], *teams])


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
    breaches += repeat_breaches(world, truck, duty)
    own = (breach for breach in breaches if breach.route is duty[-1] and breach.rule != WAITING)
    own = (breach for breach in own if not is_in_grace(world, breach))
    if not (breach := min(own, key=lambda breach: breach.rule not in ("max_weight", "capacity"), default=None)):
        return duty[-1]
    if (truck.terms.hours or truck.terms.off) and breach.rule not in UNTIMED_RULES:
        always = _attempt(world, replace(truck, terms=truck.terms._replace(hours=None, off=())), load, before)
        return always if isinstance(always, Reason) else _off_duty(world, load, always)
    reason = _reason(world, load, breach)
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


def _reason(world: World, load: Load, breach: Breach) -> Reason:
    code, detail, when = REASONS_BY_RULE.get(breach.rule, "limit"), describe(world, breach), world.calendar.text
    if breach.rule in WINDOWS:
        for shuts, reopens in site_closed(world, breach.site):
            if shuts < breach.limit < reopens == breach.limit + breach.amount:
                code, since = "site_hours", f"from {when(shuts)} " * (shuts > world.earliest)
                detail = (
                    f"{breach.site} is closed {since}until {when(reopens)}; the window closes {when(int(breach.limit))}"
                )
        if grace := world.grace(load.order):
            detail += f", which is more than its grace of {duration_text(grace)}"
    elif breach.rule == "end" and (stop := _shut_out(world, breach.route)):
        return Reason("site_hours", f"{stop.site} is closed until {when(stop.start)}; {detail}")
    if code in ("weight", "capacity") and (needs := _needs(world, load)):
        detail = f"it needs {', '.join(needs)}; on the largest such vehicle, {detail}"
    return Reason(code, detail)


def _shut_out(world: World, route: Route) -> Stop | None:
    """The first stop that has to wait for its site to open."""
    reopening = (stop for stop in route.stops if any(stop.start == span[1] for span in site_closed(world, stop.site)))
    return next((stop for stop in reopening if stop.works), None)


def _off_duty(world: World, load: Load, route: Route) -> Reason:
    """The route could be run, but for the vehicles' hours and days off."""
    needs, trucks = _needs(world, load), _nearest(world, load, list(world.state.vehicles.values()))
    kind = f" with {', '.join(needs)}" if needs else " that could carry it" * (len(trucks) < len(world.state.vehicles))
    who = {1: f"the only vehicle{kind} is", 2: f"both vehicles{kind} are"}.get(
        len(trucks), f"all {len(trucks)} vehicles{kind} are"
    )
    when, takes = world.calendar.text, route.ends - route.begins
    if takes > (longest := max((longest_open(world, truck) for truck in trucks), default=NEVER)):
        cause = f"its route takes {duration_text(takes)}, and {who} on duty for {duration_text(longest)} at most"
    else:
        is_off = all(any(a < route.ends and route.begins < b for a, b in truck.terms.off) for truck in trucks)
        cause = f"{who} off{' duty' * (not is_off)} when it could go, from {when(route.begins)} to {when(route.ends)}"
    return Reason("vehicle_hours", f"it needs {', '.join(needs)}; " * bool(needs) + cause)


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
    reason = _why_unserved(world, load)
    if (price := outsourcing_price(world, load.order)) is None or reason.code == "next_period":
        return reason
    offer = f"another carrier takes it for {price:,.2f}" + " a unit" * (load.order.quantity > 1)
    if reason.code in ("no_vehicle", "not_planned", "priority") and not load.order.promised:
        return Reason("outsourced", f"{offer}; no vehicle of the fleet's was found that adds less to the cost")
    return Reason("outsourced", f"{offer}; the fleet cannot: {reason.detail}")


def _is_outranked(world: World, load: Load, vehicles: Sequence[Vehicle]) -> bool:
    """Whether one of these that has the room for it has work of a higher priority."""
    if (key := ("priority", id(world.state.routes))) not in world.memo:
        world.memo[key] = {
            name: max((world.orders[order].priority for route in duty for order in route.carried()), default=0)
            for name, duty in duties_of(route for route in world.state.routes if not route.is_finished).items()
        }
    busy = (each for each in vehicles if world.memo[key].get(each.id, 0) > load.order.priority)
    return any(not too_large(world, load.order, world.limits(each)) for each in busy)


def _short_of_notice(world: World, load: Load) -> Reason | None:
    """If only the driver who had been given it could be in time. A truck with no id would stand for him too."""
    trucks = _nearest(world, load, _rested_trucks(world))[:_KINDS_TRIED]
    attempts = [_attempt(world, replace(truck, id=" "), load) for truck in trucks]
    reasons = [each for each in attempts if isinstance(each, Reason)]
    if not reasons or len(reasons) < len(attempts):
        return None
    return Reason(reasons[0].code, f"with {duration_text(world.notice)} of notice, {reasons[0].detail}")


def _why_unserved(world: World, load: Load) -> Reason:
    route = lone_route(world, load)
    if isinstance(route, Reason):
        return route
    if (due := planned_from(world, load.order)) > world.now:
        return Reason("next_period", f"it will be planned with the period that opens {world.calendar.text(due)}")
    if world.notice and (reason := _short_of_notice(world, load)):
        return reason
    # A fleet with as many trucks as it needs has only those of its usual kind.
    usual = [] if world.has_listed_vehicles else _nearest(world, load, [Vehicle("", home) for home in world.homes()])
    if any(isinstance(_attempt(world, truck, load), Route) for truck in usual[:_KINDS_TRIED]):
        return Reason("not_planned", "a route of its own is possible, and none was planned; ask for a full replan")
    if world.has_hours and not world.is_pressed(1.2) and (reason := _out_of_hours(world, load)):
        return reason
    needs = _needs(world, load)
    vehicles = [each for each in world.state.vehicles.values() if not lacking(each, needs)]
    down = sum(bool(vehicle.down and vehicle.down[1] > world.now) for vehicle in vehicles)
    latest, length = latest_start(world, route), world.distance_text(world.drive(route).distance)
    latest -= sum(
        ends - begins for _, begins, ends in route.rests if ends <= route.stops[-1 - (not route.stops[-1].works)].start
    )
    # Opening hours are worked out only so far ahead, and that is no deadline.
    is_due = latest < NEVER // 2 and (load.order.has_deadline or world.end < NEVER)
    deadline = f", starting by {world.calendar.text(max(latest, route.begins))}" if is_due else ""
    most = max((world.max_routes(each) for each in vehicles), default=world.max_routes(world.kinds[0]))
    each = "" if world.fleet.end else " each day" if world.period_seconds == DAY else " each period"
    rule = f", with {'one route' if most == 1 else f'{most:g} routes'} a vehicle{each}" if most < NEVER else ""
    fleet = (
        f"{len(vehicles)} " + (f"with {', '.join(needs)}" if needs else "listed") + f", {down} broken down" * bool(down)
    )
    detail = f"it needs a route of {length}{deadline}; no vehicle ({fleet}) has the room or the hours{rule}"
    if _is_outranked(world, load, vehicles):
        return Reason("priority", f"orders of a higher priority come first: {detail}")
    return Reason("no_vehicle", detail)
