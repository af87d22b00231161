"""Whether a plan's summary tells the truth."""

from collections import Counter
from collections.abc import Iterator

from solvers.dispatch.checking.sheet import Sheet, begins, ends, quantities, works


def summary_faults(sheet: Sheet) -> Iterator[str]:
    plan = sheet.plan
    distances = [sheet.distance(route) for route in plan.routes] or [0]
    minutes = [(ends(route) - begins(route)) / 60 for route in plan.routes] or [0]
    weights = [sum(sheet.weight(quantities(stop.load)) for stop in route.stops) for route in plan.routes] or [0]
    calls = [sum(map(works, route.stops[1:-1])) for route in plan.routes] or [0]
    measured = {
        "stops_range": max(calls) - min(calls),
        "distance": sum(distances),
        "empty_distance": sum(haul.distance for hauls in sheet.hauls.values() for haul in hauls if not haul.aboard),
        "vehicles": len({route.vehicle for route in plan.routes}),
        "unassigned": sum(entry.quantity for entry in plan.unassigned),
        "distance_range": max(distances) - min(distances),
        "minutes_range": max(minutes) - min(minutes),
        "weight_range": max(weights) - min(weights),
    }
    if plan.summary.cost is not None:
        measured["cost"] = _cost(sheet)
    for name, value in measured.items():
        stated = getattr(plan.summary, name)
        if name in plan.summary.model_fields_set and abs(stated - value) > 0.05 + 1e-9 * value:
            yield f"the summary gives {name} as {stated:g}, but it is {value:g}"
    bound = plan.summary.bound
    if bound and bound.value > measured.get(bound.figure, bound.value) + 0.05:
        yield f"the bound on {bound.figure}, {bound.value:g}, is above the plan's own figure"
    if sheet.world.mode.balances_trailers and (gained := _trailers_gained(sheet)) != plan.summary.trailer_imbalance:
        yield f"terminals gain or lose trailers, {gained}, but the summary gives {plan.summary.trailer_imbalance}"


def _cost(sheet: Sheet) -> float:
    world, cost = sheet.world, 0.0
    for name, routes in sheet.duties.items():
        terms = sheet.vehicles[name].terms
        per_distance = sheet.rules.cost_per_distance if terms.cost_per_distance is None else terms.cost_per_distance
        cost += (terms.fixed_cost or 0) * (1 if world.repeats else len(set(map(sheet.period, routes))))
        for route in routes:
            paid_seconds = ends(route) - begins(route) - sheet.resting(route, begins(route), ends(route))
            cost += per_distance * sheet.distance(route) + (terms.cost_per_hour or 0) * paid_seconds / 3600
    for entry in sheet.plan.unassigned if world.minimizes_cost else ():
        order = world.orders[entry.order]
        if not (order.offer or order.cancelled):
            cost += (order.outsource_cost or 0) * entry.quantity
    return cost


def _trailers_gained(sheet: Sheet) -> dict[str, int]:
    gained = Counter(sheet.world.state.opening_trailers)
    for hauls in sheet.hauls.values():
        for haul in hauls:
            pulled = sum(haul.aboard.values()) + haul.here.empties
            gained[haul.here.site] -= pulled
            gained[haul.there.site] += pulled
    return {site: count for site, count in sorted(gained.items()) if count and site != sheet.world.fleet.depot}
