"""Every fault of a plan, in words. A rule that the plan lists as a violation, with its cause, is no fault."""

from collections import Counter
from collections.abc import Iterator

from schemas.plan import Plan
from solvers.dispatch.checking.figures import summary_faults
from solvers.dispatch.checking.orders import order_faults
from solvers.dispatch.checking.routes import route_faults
from solvers.dispatch.checking.sheet import Sheet
from solvers.dispatch.checking.vehicles import vehicle_faults
from solvers.dispatch.checking.via import via_faults
from solvers.dispatch.world import World


def plan_faults(world: World, plan: Plan) -> list[str]:
    """Of the world, only the facts are read: sites, orders, vehicles and rules."""
    if unreadable := list(_name_faults(world, plan)):
        return unreadable
    sheet = Sheet(world, plan)
    faults = [f"route {route.id} {fault}" for route in plan.routes for fault in route_faults(sheet, route)]
    return [*faults, *vehicle_faults(sheet), *order_faults(sheet), *via_faults(sheet), *summary_faults(sheet)]


def _name_faults(world: World, plan: Plan) -> Iterator[str]:
    if plan.fleet != world.fleet.id:
        yield f"the plan is for the fleet {plan.fleet!r}, not {world.fleet.id!r}"
    stops = [stop for route in plan.routes for stop in route.stops]
    for kind, names in ("route", [route.id for route in plan.routes]), ("stop", [stop.id for stop in stops]):
        yield from (f"the {kind} id {name!r} is used {uses} times" for name, uses in Counter(names).items() if uses > 1)
    named = [move.order for stop in stops for move in (*stop.load, *stop.unload)]
    named += [stop.via.order for stop in stops if stop.via]
    for name in dict.fromkeys([*named, *(entry.order for entry in plan.unassigned)]):
        if name not in world.orders:
            yield f"{name!r} is not an order of the fleet"
    for site in dict.fromkeys(stop.site for stop in stops):
        if site not in world.roads.sites:
            yield f"{site!r} is not a site of the fleet"
    for route in plan.routes:
        if world.has_listed_vehicles and route.vehicle not in world.state.vehicles:
            yield f"route {route.id} uses {route.vehicle!r}, which is not a vehicle of the fleet"
