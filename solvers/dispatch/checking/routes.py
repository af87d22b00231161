"""The faults of one route: its legs, its stops and its limits."""

from collections.abc import Iterator
from itertools import pairwise

from schemas.plan import Route, Stop
from solvers.dispatch.checking.rests import rest_faults
from solvers.dispatch.checking.sheet import SLACK_SECONDS, Sheet, after, begins, ends, is_stranded, quantities


def route_faults(sheet: Sheet, route: Route) -> Iterator[str]:
    yield from _whole_route_faults(sheet, route)
    yield from _leg_faults(sheet, route)
    yield from rest_faults(sheet, route)
    aboard: dict[str, int] = {}
    for stop in route.stops:
        stranded = is_stranded(route, stop)
        yield from _stop_faults(stop, sheet.service(route, stop))
        if stop.load or stop.unload:
            yield from () if stranded else _equipment_faults(sheet, route, stop)
            yield from _handling_faults(sheet, route, stop, stranded)
            for order, quantity in quantities(stop.unload).items():
                if quantity > aboard.get(order, 0):
                    yield f"unloads {order} at {stop.site}, but does not carry it"
            aboard = after(aboard, stop)
    if aboard or route.stops[-1].empties:
        yield f"ends with {', '.join(aboard) or 'empties'} on board"


def _whole_route_faults(sheet: Sheet, route: Route) -> Iterator[str]:
    world, rules = sheet.world, sheet.rules
    distance = sheet.distance(route)
    if abs(route.distance - distance) > 0.01:
        yield f"gives its distance as {route.distance:g}, but it is {distance:g}"
    if begins(route) < world.calendar.start and not route.stops[0].reported:
        yield "starts before the fleet does"
    calls = [
        route.stops[0].site,
        *(stop.site for stop in route.stops if stop.load or stop.unload),
        route.stops[-1].site,
    ]
    heaviest = max((sheet.weight(haul.aboard) for haul in sheet.hauls[route.id]), default=0)
    for rule, figure, limit in (
        ("max_weight", heaviest, rules.max_weight),
        ("max_route_distance", distance, rules.max_route_distance),
        ("max_route_legs", sum(here != there for here, there in pairwise(calls)), rules.max_route_legs),
        ("max_route_minutes", (ends(route) - begins(route)) / 60, rules.max_route_minutes),
    ):
        if over := sheet.excess(route, rule, figure, limit):
            yield f"is {over:g} over {rule}"
    if over := sheet.excess(route, "end", ends(route) / 60, world.end / 60):
        yield f"is home {over:g} minutes after the fleet's end"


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
        elif overload := _overload(sheet, aboard, here.empties):
            yield f"{overload} {leg}"


def _overload(sheet: Sheet, aboard: dict[str, int], empties: int) -> str | None:
    fleet, orders = sheet.world.fleet, sheet.world.orders
    match fleet.mode:
        case "linehaul" if (pulled := sum(aboard.values()) + empties) > sheet.rules.trailers_per_tractor:
            return f"pulls {pulled} trailers"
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


def _handling_faults(sheet: Sheet, route: Route, stop: Stop, stranded: bool) -> Iterator[str]:
    start = stop.start.timestamp()
    for rule, moves in ("pickup_window", stop.load), ("delivery_window", stop.unload):
        for name in quantities(moves):
            order, delivers = sheet.world.orders[name], moves is stop.unload
            if delivers and stop.site not in (order.destination, order.goal):
                turned_back = (order.cancelled or order.changed or order.stranded) and stop is route.stops[-1]
                if not (stranded or turned_back or sheet.rules.relays or (order.changed and stop.state == "done")):
                    yield f"leaves {name} at {stop.site}, which is not where it goes"
            if order.cancelled or stop.site != (order.destination if delivers else order.origin):
                continue
            if not delivers and order.pickup_waived:
                continue
            opens, closes = order.delivery if delivers else order.pickup
            if late := sheet.excess(route, rule, start / 60, closes / 60, name):
                yield f"misses the {rule} of {name} by {late:g} minutes"
            # What had happened when a window changed, or happened against it, cannot be put right.
            if stranded or stop.reported or (order.changed and stop.state == "done"):
                continue
            if start < opens - SLACK_SECONDS:
                yield f"is at {stop.site} before the {rule} of {name} opens"
            for shuts, reopens in order.closed if delivers else ():
                if start < reopens and sheet.excess(route, rule, start / 60, shuts / 60, name):
                    yield f"delivers {name} in a no_delivery span"
