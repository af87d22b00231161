"""Fleets on a straight road from the depot, where a site's name is its mile and a mile takes a minute.

Minute 0 is a Monday at 20:00.
"""

from itertools import pairwise

from tests.solvers.runs import fleet_document, minute, window

HOUR, DAY = 60, 24 * 60
MIDNIGHT = 4 * HOUR
ONE_WAY = {"returns": False}
METHODS = [
    *((mode, method) for mode in ("linehaul", "dedicated", "truckload", "local") for method in ("best", "classic")),
    ("linehaul", "lagrangian"),
]


def load(name, origin, destination, pickup=None, delivery=None, **fields):
    """A window given as one minute is an appointment."""
    spans = {"pickup_window": pickup, "delivery_window": delivery}
    windows = {
        field: window(*((span, span) if isinstance(span, int) else span))
        for field, span in spans.items()
        if span is not None
    }
    return {"id": name, "from": str(origin), "to": str(destination), **windows, **fields}


def highway(orders, *trucks, rule="us-70-8", rules=None, miles=(), site_needs=None, **fields):
    """With no trucks given, the fleet lists none."""
    named = {int(order[end]) for order in orders for end in ("from", "to")}
    places = {str(mile): (mile, 0) for mile in sorted({0, *miles, *named})}
    rules = ({"hours_of_service": rule} if rule else {}) | (rules or {})
    document = fleet_document(orders, rules=rules, places=places, **{"mode": "truckload", "depot": "0", **fields})
    for site in document["sites"]:
        site["needs"] = (site_needs or {}).get(int(site["id"]), [])
    vehicles = [{"id": f"V{number}", **truck} for number, truck in enumerate(trucks, 1)]
    return document | ({"vehicles": vehicles} if trucks else {})


def rests(route):
    return [(rest.kind, minute(rest.start), minute(rest.end)) for rest in route.rests]


def span(route):
    return minute(route.stops[0].start), minute(route.stops[-1].depart)


def carriers(plan):
    return {move.order: route.vehicle for route in plan.routes for stop in route.stops for move in stop.load}


def delivered(plan):
    stops = (stop for route in plan.routes for stop in route.stops)
    return {move.order: minute(stop.start) for stop in stops for move in stop.unload}


def driven(route, since, until):
    def within(begins, ends):
        return max(0, min(minute(ends), until) - max(minute(begins), since))

    legs = [(here.depart, there.arrive) for here, there in pairwise(route.stops)]
    on_road = [rest for rest in route.rests if any(begins <= rest.start < ends for begins, ends in legs)]
    return sum(within(*leg) for leg in legs) - sum(within(rest.start, rest.end) for rest in on_road)
