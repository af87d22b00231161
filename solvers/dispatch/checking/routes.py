"""The faults of one route: its legs, its stops and its limits."""

from collections.abc import Iterator
from itertools import pairwise

from schemas.plan import Route, Stop
from solvers.dispatch.checking.opening import site_hours_faults, vehicle_hours_faults
from solvers.dispatch.checking.rests import rest_faults
from solvers.dispatch.checking.sheet import (
    SLACK_SECONDS,
    Sheet,
    after,
    begins,
    ends,
    is_stranded,
    may_predate_change,
    quantities,
    works,
)
from solvers.dispatch.checking.windows import window_faults


def route_faults(sheet: Sheet, route: Route) -> Iterator[str]:
    yield from _whole_route_faults(sheet, route)
    yield from _capacity_faults(sheet, route)
    yield from vehicle_hours_faults(sheet, route)
    yield from _leg_faults(sheet, route)
    yield from rest_faults(sheet, route)
    aboard: dict[str, int] = {}
    for stop in route.stops:
        yield from _stop_faults(stop, sheet.service(route, stop))
        if works(stop) and not is_stranded(route, stop):
            yield from _equipment_faults(sheet, route, stop)
            yield from site_hours_faults(sheet, route, stop)
            yield from _place_faults(sheet, route, stop)
        if works(stop) or stop.late_minutes:
            yield from window_faults(sheet, route, stop)
        if stop.load or stop.unload:
            for order, quantity in quantities(stop.unload).items():
                if quantity > aboard.get(order, 0):
                    yield f"unloads {order} at {stop.site}, but does not carry it"
            aboard = after(aboard, stop)
    if aboard or route.stops[-1].empties:
        yield f"ends with {', '.join(aboard) or 'empties'} on board"


def _whole_route_faults(sheet: Sheet, route: Route) -> Iterator[str]:
    world, limits = sheet.world, sheet.limits[route.vehicle]
    distance = sheet.distance(route)
    if abs(route.distance - distance) > 0.01:
        yield f"gives its distance as {route.distance:g}, but it is {distance:g}"
    if begins(route) < world.calendar.start and not route.stops[0].reported:
        yield "starts before the fleet does"
    calls = [route.stops[0].site, *(stop.site for stop in route.stops if works(stop)), route.stops[-1].site]
    heaviest = max((sheet.weight(haul.aboard) for haul in sheet.hauls[route.id]), default=0)
    for rule, figure, limit in (
        ("max_weight", heaviest, limits.max_weight),
        ("max_route_distance", distance, limits.max_route_distance),
        ("max_route_legs", sum(here != there for here, there in pairwise(calls)), sheet.rules.max_route_legs),
        ("max_route_minutes", (ends(route) - begins(route)) / 60, limits.max_route_minutes),
    ):
        if over := sheet.excess(route, rule, figure, limit):
            yield f"is {over:g} over {rule}"
    if over := sheet.excess(route, "end", ends(route) / 60, world.end / 60):
        yield f"is home {over:g} minutes after the fleet's end"


def _capacity_faults(sheet: Sheet, route: Route) -> Iterator[str]:
    orders = sheet.world.orders
    for measure, most in sheet.limits[route.vehicle].capacity.items():
        filled = (
            sum(orders[name].size.get(measure, 0) * quantity for name, quantity in haul.aboard.items())
            for haul in sheet.hauls[route.id]
        )
        if over := sheet.excess(route, "capacity", max(filled, default=0), most):
            yield f"is {over:g} over its capacity in {measure}"


def _leg_faults(sheet: Sheet, route: Route) -> Iterator[str]:
    for here, there, aboard, _, seconds in sheet.hauls[route.id]:
        leg, taken = f"from {here.site} to {there.site}", (there.arrive - here.depart).total_seconds()
        if route.rests:
            taken -= sheet.resting(route, here.depart.timestamp(), there.arrive.timestamp())
        stranded = is_stranded(route, there)
        if seconds is None and not stranded:
            yield f"has no road {leg}"
        # A report is a fact, however fast it makes the truck.
        elif taken + SLACK_SECONDS < (0 if stranded or here.reported or there.reported else seconds or 0):
            yield f"drives {leg} in {taken / 60:g} minutes, but it takes {(seconds or 0) / 60:g}"
        if here.empties and not sheet.world.mode.balances_trailers:
            yield f"pulls empties {leg}, in a fleet that has none"
        elif overload := _overload(sheet, route, aboard, here.empties):
            yield f"{overload} {leg}"


def _overload(sheet: Sheet, route: Route, aboard: dict[str, int], empties: int) -> str | None:
    fleet, orders = sheet.world.fleet, sheet.world.orders
    match fleet.mode:
        case "linehaul":
            pulled, most = sum(aboard.values()) + empties, sheet.limits[route.vehicle].trailers_per_tractor
            return f"pulls {pulled} trailers" if sheet.excess(route, "trailers_per_tractor", pulled, most) else None
        case "truckload" if (loads := sum(aboard.values())) > 1:
            return f"carries {loads} loads"
        case "dedicated" if sum(aboard.values()) > 1 and any(orders[name].origin == fleet.depot for name in aboard):
            return "shares the truck with a full load"
    return None


def _equipment_faults(sheet: Sheet, route: Route, stop: Stop) -> Iterator[str]:
    features, listed = sheet.vehicles[route.vehicle].features, sheet.listed(route.id, "needs")
    asked = [] if listed else [(f"works at {stop.site}", tuple(sheet.world.roads.sites[stop.site].needs))]
    asked += [(f"loads {name}", sheet.world.orders[name].needs) for name in quantities(stop.load) if name not in listed]
    for work, needs in asked:
        if lacking := [need for need in needs if need not in features]:
            yield f"{work}, which needs {', '.join(lacking)}, and {route.vehicle} lacks that"


def _stop_faults(stop: Stop, service: float) -> Iterator[str]:
    if stop.arrive > stop.start or (stop.depart - stop.start).total_seconds() + SLACK_SECONDS < service:
        yield f"has no time for its work at {stop.site}"
    elif stop.start > stop.depart:
        yield f"leaves {stop.site} before it starts there"
    if stop.empties < 0:
        yield f"pulls {stop.empties} empties from {stop.site}"


def _place_faults(sheet: Sheet, route: Route, stop: Stop) -> Iterator[str]:
    """Whether each order may be loaded or left here. That it is there to be loaded is a matter of its stock."""
    orders, site = sheet.world.orders, stop.site
    for name in quantities(stop.unload):
        order = orders[name]
        if order.place(site) not in (order.destination, order.goal):
            turned_back = (order.cancelled or order.changed or order.stranded) and stop is route.stops[-1]
            if not (turned_back or sheet.rules.relays or may_predate_change(order, stop)):
                yield f"leaves {name} at {site}, which is not where it goes"
    if sheet.world.fleet.depots and site != sheet.vehicles[route.vehicle].home:
        at_depot = [("loads", name) for name in quantities(stop.load) if site in orders[name].from_depots]
        at_depot += [("unloads", name) for name in quantities(stop.unload) if site in orders[name].to_depots]
        for work, name in at_depot:
            order = orders[name]
            if not (order.stranded or order.cancelled or may_predate_change(order, stop)):
                yield f"{work} {name} at {site}, which is not the home of {route.vehicle}"
