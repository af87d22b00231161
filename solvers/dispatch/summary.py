"""A plan's figures."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from schemas.plan import Summary
from solvers.dispatch import stock
from solvers.dispatch.costs import plan_cost
from solvers.dispatch.duties import duties_of
from solvers.dispatch.model import Route
from solvers.dispatch.world import World


def empty_distance(world: World, *routes: Route) -> float:
    distance = 0.0
    for route in routes:
        aboard = 0
        for here, there in pairwise(route.stops):
            aboard += sum(here.load.values()) - sum(here.unload.values())
            distance += 0 if aboard else world.roads.drive((here.site, there.site)).distance
    return distance


def _spread(figures: Sequence[float]) -> float:
    return max(figures, default=0) - min(figures, default=0)


def summarize(world: World, routes: Sequence[Route]) -> Summary:
    distances = [world.drive(route).distance for route in routes]
    duties = ((world.state.vehicles.get(name) or world.kinds[0], duty) for name, duty in duties_of(routes).items())
    has_costs = world.minimizes_cost or any(kind.terms.states_a_cost for kind in world.kinds)
    return Summary(
        cost=round(plan_cost(world, duties), 4) if has_costs else None,
        distance=round(sum(distances), 6),
        empty_distance=round(empty_distance(world, *routes), 6),
        vehicles=len({route.vehicle for route in routes}),
        unassigned=sum(load.quantity for load in stock.waiting(world, routes)),
        distance_range=round(_spread(distances), 6),
        minutes_range=round(_spread([(route.ends - route.begins) / 60 for route in routes]), 2),
        weight_range=round(_spread([world.weight(route.carried()) for route in routes]), 6),
        stops_range=int(_spread([sum(stop.works for stop in route.stops[1:-1]) for route in routes])),
        trailer_imbalance=stock.trailers_gained(world, routes),
        empties_needed=max(accumulate((count for _, count in stock.empties_drawn(world, routes)), initial=0)),
    )
