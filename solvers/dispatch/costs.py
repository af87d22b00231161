"""What routes cost in money."""

from collections.abc import Iterable, Sequence

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.model import Order, Route, Vehicle
from solvers.dispatch.world import World


def outsourcing_price(world: World, order: Order) -> float | None:
    """For each unit, if it may be left to another carrier."""
    may_go = order.outsource_cost is not None and world.minimizes_cost and not (order.offer or order.cancelled)
    return order.outsource_cost if may_go else None


def is_optional(world: World, order: Order) -> bool:
    """What has once been planned is not given away to save money."""
    return outsourcing_price(world, order) is not None and not order.promised


def running_cost(world: World, vehicle: Vehicle, route: Route) -> float:
    limits, rests = world.limits(vehicle), sum(rest.ends - rest.begins for rest in route.rests)
    return (
        limits.per_distance * world.drive(route).distance + limits.per_hour * (route.ends - route.begins - rests) / 3600
    )


def period_of(world: World, time: int) -> int:
    return 0 if world.fleet.end or world.repeats else world.calendar.period_at(time, world.period_seconds)


def duty_cost(world: World, vehicle: Vehicle, routes: Sequence[Route]) -> float:
    periods = {period_of(world, route.begins) for route in routes}
    return world.limits(vehicle).fixed_cost * len(periods) + sum(running_cost(world, vehicle, each) for each in routes)


def plan_cost(world: World, duties: Iterable[tuple[Vehicle, Sequence[Route]]]) -> float:
    duties = list(duties)
    left = stock.waiting(world, (route for _, routes in duties for route in routes))
    outsourced = sum((outsourcing_price(world, load.order) or 0) * load.quantity for load in left)
    return outsourced + sum(duty_cost(world, vehicle, routes) for vehicle, routes in duties)


def board_cost(board: Board) -> float:
    return plan_cost(board.world, ((board.vehicles[name], duty) for name, duty in board.duties.items() if duty))
