"""The rules that timed routes break, and by how much. Planners and published violations both read this."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from solvers.dispatch.clock import WEEK, duration_text
from solvers.dispatch.duties import Breach as Breach
from solvers.dispatch.duties import Sheet
from solvers.dispatch.layout import Layout, lacking
from solvers.dispatch.logbook import overruns, spells_of, with_rest
from solvers.dispatch.model import Rest, Route, Spell, Vehicle
from solvers.dispatch.opening import vehicle_off
from solvers.dispatch.world import World

UNTIMED_RULES = frozenset(
    {"max_weight", "capacity", "max_route_distance", "max_week_distance", "max_route_legs", "max_routes", "needs"}
)
WINDOWS = frozenset({"pickup_window", "delivery_window", "via_window"})
WAITING = "max_wait_minutes"
"""The one rule that gives way when work cannot be served otherwise, and so is never a violation."""
_CLOCKS = {
    "drive": "driving between daily rests",
    "shift": "the time after coming on duty",
    "break": "driving without a break",
    "cycle": "the cycle",
    "week": "driving in a week",
    "fortnight": "driving in two weeks",
    "six_days": "the time between weekly rests",
}


def duty_breaches(world: World, vehicle: Vehicle, routes: Sequence[Route]) -> Iterator[Breach]:
    """Of the routes as they are timed."""
    if not routes:
        return
    sheet = Sheet(Layout(world), vehicle)
    sheet.add_history(vehicle.history if world.fleet.rules.has_duty_limits else ())
    for route in routes:
        sheet.add(route, past=len(route.stops))
    yield from sheet.breaches(sheet.run()[1])
    yield from _instants_off(world, vehicle, routes)
    yield from _over_hours(world, vehicle, [(route, 0) for route in routes])
    yield from repeat_breaches(world, vehicle, routes)


def _instants_off(world: World, vehicle: Vehicle, routes: Sequence[Route]) -> Iterator[Breach]:
    """A late report can imply a whole route at one moment, which overruns nothing and is still out of hours."""
    for route in (route for route in routes if route.begins == route.ends):
        for rule, spans in ("off", vehicle.terms.off), ("vehicle_hours", vehicle_off(world, vehicle)):
            if any(begins < route.begins < ends for begins, ends in spans):
                yield Breach(route, rule, 0, limit=route.begins)
                break


def violated(world: World, vehicle: Vehicle, routes: Sequence[Route]) -> list[Breach]:
    """A duty that broke no rule in the last plan, and that no event has touched, is not gone through again."""
    sound = world.sound.get(vehicle.id)
    if (
        sound
        and len(sound) == len(routes)
        and all(old.stops is new.stops for old, new in zip(sound, routes, strict=True))
    ):
        return []
    return [breach for breach in duty_breaches(world, vehicle, routes) if breach.rule != WAITING]


def repeat_breaches(world: World, vehicle: Vehicle, routes: Sequence[Route]) -> Iterator[Breach]:
    if world.repeats and routes:
        yield from _overlaps_when_repeated(world, routes)
        weeks = [(route, lap - (route.begins - world.calendar.start) // WEEK) for route in routes for lap in range(3)]
        weeks.sort(key=lambda each: each[0].begins + each[1] * WEEK)
        yield from _over_hours(world, replace(vehicle, reading=None), weeks)


def _over_hours(world: World, vehicle: Vehicle, routes: Sequence[tuple[Route, int]]) -> Iterator[Breach]:
    """Each route is given with how many weeks later it is taken to run."""
    if world.hours_rule(vehicle):
        spells = [
            Spell(begins + weeks * WEEK, ends + weeks * WEEK, drives)
            for i, (route, weeks) in enumerate(routes, 1)
            for begins, ends, drives in spells_of(world, route, i < len(routes))
        ]
        for time, clock, seconds in overruns(world, vehicle, spells) if spells else ():
            if begun := [route for route, weeks in routes if route.begins + weeks * WEEK < time]:
                yield Breach(begun[-1], "hours_of_service", seconds, site=clock, limit=time)


def _overlaps_when_repeated(world: World, routes: Sequence[Route]) -> Iterator[Breach]:
    placed = sorted((((route.begins - world.calendar.start) % WEEK, route) for route in routes), key=lambda at: at[0])
    for (begins, route), (next_begins, _) in pairwise([*placed, (placed[0][0] + WEEK, placed[0][1])]):
        overlap = begins + route.ends - route.begins + world.turnaround - next_begins
        if overlap > 0:
            yield Breach(route, "repeat", overlap)


def is_in_grace(world: World, breach: Breach) -> bool:
    return breach.rule in WINDOWS and breach.amount <= world.grace(world.orders[breach.order])


def describe(world: World, breach: Breach) -> str:
    limit, reached, when = breach.limit, breach.limit + breach.amount, world.calendar.text
    match breach.rule:
        case "end":
            rests = f", after {taken}" if (taken := _rests_text(breach.route, reached)) else ""
            return f"the fleet ends at {when(int(limit))}; the earliest return is {when(int(reached))}{rests}"
        case "repeat":
            return f"it runs {duration_text(breach.amount)} into the same vehicle's work when the week repeats"
        case "hours_of_service":
            by = f" by {when(int(limit))}" if limit else ""
            return f"the driver is {duration_text(breach.amount)} over the limit on {_CLOCKS[breach.site]}{by}"
        case "needs":
            needs = world.orders[breach.order].needs if breach.order else world.roads.sites[breach.site].needs
            missing = lacking(world.state.vehicles.get(breach.route.vehicle) or Vehicle("", ""), needs)
            return f"{breach.order or breach.site} needs {', '.join(missing)}, which the vehicle lacks"
        case "no_road":
            return "there is no road from where the vehicle stands"
        case "room":
            return "it has no room for all that would be on board"
        case "capacity":
            return f"it would have {reached:,.10g} {breach.site} on board; the capacity is {limit:,.10g}"
        case "vehicle_hours" | "off":
            since = "is off from" if breach.rule == "off" else "is outside its hours from"
            return f"the vehicle {since} {when(int(limit))}; the route ends {when(int(reached))}"
        case "site_hours":
            return f"{breach.site} is not open for it: its hours are {world.roads.sites[breach.site].hours!r}"
        case "max_routes":
            return f"it would be the vehicle's route number {reached:g} in the period; max_routes is {limit:g}"
        case "max_wait_minutes":
            return f"it would stand idle {duration_text(breach.amount)} longer than max_wait_minutes allows"
        case rule if rule in WINDOWS and (before := _rests_text(breach.route, reached)):
            at = f"the stop at {breach.site}" if rule == "via_window" else f"the {rule.partition('_')[0]}"
            return f"it arrives for {at} {when(int(reached))} after {before}; the window closes {when(int(limit))}"
        case rule if rule in WINDOWS:
            return f"{breach.site} closes at {when(int(limit))}; the earliest start there is {when(int(reached))}"
        case "max_route_legs":
            return f"it has {reached:g} legs; max_route_legs is {limit:g}"
        case "max_weight":
            return f"the load weighs {reached:,.10g}; max_weight is {limit:,.10g}"
        case "max_route_distance" | "max_week_distance":
            return f"it takes {world.distance_text(reached)}; {breach.rule} is {world.distance_text(limit)}"
    return f"it takes {duration_text(reached)}; {breach.rule} allows {duration_text(limit)}"


def _rests_text(route: Route, until: float) -> str:
    """Breaks are named only where there is no longer rest."""
    rests: tuple[Rest, ...] = ()
    for _, begins, ends in route.rests:
        rests = with_rest("us-70-8", rests, begins, ends) if ends <= until else rests
    long = [f"{round((ends - begins) / 3600, 1):g}" for kind, begins, ends in rests if kind != "break"]
    if len(long) > 1:
        return f"rests of {', '.join(long[:-1])} and {long[-1]} hours"
    if long:
        return f"{'an' if long[0].split('.')[0] in ('11', '18') else 'a'} {long[0]}-hour rest"
    return {0: "", 1: "a break"}.get(len(rests), f"{len(rests)} breaks")
