"""What the parts of a plan are called, and the order that they stand in."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import pairwise
from math import ceil

from schemas.fleet import Figure, Fleet
from schemas.plan import Move, Plan, Route, Stop, Unassigned, Violation


def site_label(site: str, name: str | None) -> str:
    return f"{name} ({site})" if name else site


def move_label(move: Move) -> str:
    return move.order if move.quantity == 1 else f"{move.order} x{move.quantity}"


def via_label(stop: Stop) -> str:
    return f"via stop {stop.via.number} of {stop.via.order}" if stop.via else ""


def late_label(stop: Stop) -> str:
    hours, minutes = divmod(ceil(stop.late_minutes), 60)
    return (
        " ".join([f"{hours} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes) + ["late"])
        if stop.late_minutes
        else ""
    )


def money(amount: float) -> str:
    return f"{amount:,.2f}"


def is_outsourced(entry: Unassigned) -> bool:
    return entry.reason == "outsourced"


def outsourced_units(plan: Plan) -> int:
    """They count among the summary's `unassigned`, though they are a decision and not a failure."""
    return sum(entry.quantity for entry in plan.unassigned if is_outsourced(entry))


def late_stops(plan: Plan) -> list[tuple[Route, Stop]]:
    return [(route, stop) for route in plan.routes for stop in route.stops if stop.late_minutes]


def driven_through(route: Route) -> set[str]:
    """The ids of the stops at which the truck does not stop."""
    return {
        stop.id
        for before, stop in pairwise(route.stops[:-1])
        if not (stop.load or stop.unload or stop.via) and stop.empties == before.empties and stop.arrive == stop.depart
    }


def depots_of(fleet: Fleet) -> set[str]:
    return {depot for depot in (fleet.depot, *fleet.depots) if depot}


def rule_label(violation: Violation) -> str:
    return f"{violation.rule} of {violation.order}" if violation.order else violation.rule


def route_marks(route: Route) -> list[str]:
    return [mark for mark, applies in (("broken down", route.broken_down), ("pinned", route.pinned)) if applies]


def route_way(route: Route) -> str:
    return " > ".join(stop.site for stop in route.stops) + "".join(f" ({mark})" for mark in route_marks(route))


def route_end(route: Route) -> datetime:
    """A round trip ends on its return. A one-way route, or one that may rest there first, ends with its unloading."""
    first, last = route.stops[0], route.stops[-1]
    return last.arrive if route.broken_down or (last.site == first.site and not route.rests) else last.depart


def resumptions(routes: Iterable[Route]) -> Iterator[tuple[Route, Route]]:
    """Each route that broke down on its way, with the one on which its truck goes on from there."""
    for cut, onward in pairwise(sorted(routes, key=lambda route: (route.vehicle, route.stops[0].arrive))):
        place = cut.stops[-1].site
        if cut.broken_down and cut.vehicle == onward.vehicle and cut.stops[0].site != place == onward.stops[0].site:
            yield cut, onward


def homes_in(fleet: Fleet, plan: Plan) -> set[str]:
    """The depots, and the homes of the vehicles with work. A route need not begin or end at one."""
    listed = {vehicle.id: vehicle for vehicle in fleet.vehicles or []}
    homes: set[str | None] = {*depots_of(fleet)}
    resumed = {onward.id for _, onward in resumptions(plan.routes)}
    for route in plan.routes:
        vehicle, first, last = listed.get(route.vehicle), route.stops[0].site, route.stops[-1].site
        if vehicle and (vehicle.home or vehicle.at or not vehicle.returns):
            homes.add(vehicle.home)
        elif route.id not in resumed and (first == last or route.broken_down):
            homes.add(first)
    return {home for home in homes if home}


def vehicle_order(vehicle: str) -> tuple[int, str]:
    """Shorter names first, so that V2 stands before V10."""
    return len(vehicle), vehicle


def goal_figures(fleet: Fleet) -> list[Figure]:
    """Those that the fleet's goal names, but for the distance and the cost, which are shown in any case."""
    named = [fleet.goal.minimize, *fleet.goal.limits] if fleet.goal else []
    return [name for name in dict.fromkeys(named) if name != "distance" and name != "cost"]
