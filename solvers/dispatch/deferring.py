"""Whether an order can still be served if its planning is put off, and keeping it from today's work if not."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from solvers.dispatch.breaches import WAITING
from solvers.dispatch.clock import NEVER, seconds
from solvers.dispatch.duties import timetable
from solvers.dispatch.editing import connected, direct_route, is_overloaded
from solvers.dispatch.layout import lacking, needs_at
from solvers.dispatch.model import Load, Order, Route, Vehicle
from solvers.dispatch.timing import latest_start
from solvers.dispatch.world import World

_MARGIN_SECONDS = 15 * 60
"""For the planning itself, and for the driver to hear of it."""
_KINDS_TRIED = 5


def can_wait(world: World, order: Order, until: int) -> bool:
    """Whether a rested truck that is told of it only then could serve it from its home, with no grace."""
    if not (order.has_deadline or order.closed or world.end < NEVER):
        return True
    if (key := ("can wait", order.id, until)) not in world.memo:
        leaves = until + seconds(world.fleet.rules.notice_minutes) + _MARGIN_SECONDS
        ways = islice(_lone_routes(world, order), _KINDS_TRIED)
        world.memo[key] = any(_is_in_time(world, kind, route, leaves) for kind, route in ways)
    return bool(world.memo[key])


def _is_for_a_later_day(world: World, order: Order) -> bool:
    return order.opens > world.earliest + world.max_wait and world.day_of(order.opens) > world.day_of(world.earliest)


def _keeps_days_apart(world: World, route: Route) -> bool:
    """A truck whose routes are counted may have none to spare for that."""
    if not (world.mode.goes_out_once and world.has_listed_vehicles) or world.fleet.end:
        return False
    vehicle = world.state.vehicles.get(route.vehicle)
    return bool(vehicle and world.max_routes(vehicle) >= NEVER)


def is_ahead_of_its_day(world: World, route: Route) -> bool:
    """Whether it has only orders that could not wait for their day."""
    if route.locked or not _keeps_days_apart(world, route):
        return False
    names = (name for stop in route.stops for name in stop.load)
    return all(_is_for_a_later_day(world, world.orders[name]) for name in names) and bool(route.carried())


def mixes_days(world: World, route: Route, order: Order) -> bool:
    """On one route, tomorrow's load would spend the night on the truck, or today's would wait for the morning."""
    return (
        order.is_owed
        and _keeps_days_apart(world, route)
        and _is_for_a_later_day(world, order) != is_ahead_of_its_day(world, route)
    )


def _nearest_kinds(world: World, site: str) -> Iterator[Vehicle]:
    # Where any site may be a home, the first of these answers, and the many others are never ranked.
    yield from (kind for kind in world.kinds if kind.home == site)
    others = (kind for kind in world.kinds if kind.home != site)
    yield from sorted(others, key=lambda kind: world.roads.reach(kind.home, site))


def _lone_routes(world: World, order: Order) -> Iterator[tuple[Vehicle, Route]]:
    for kind in _nearest_kinds(world, order.origin):
        route = direct_route(Load(order, order.origin, 1), kind.home)
        needs = [need for stop in route.stops for need in needs_at(world, stop)] if world.has_needs else []
        if not (lacking(kind, needs) or is_overloaded(world, route, world.limits(kind))):
            yield kind, connected(world, route) or route


def _is_in_time(world: World, kind: Vehicle, route: Route, leaves: int) -> bool:
    if not world.has_roads(route):
        return False
    # The rule-book is several times slower, and is needed only where the driver's own hours have a say.
    if kind.returns and not (world.hours_rule(kind) or kind.terms.hours or kind.terms.off):
        return leaves <= latest_start(world, route)
    _, breaches = timetable(world, replace(kind, free_from=leaves), [route])
    return all(breach.rule == WAITING for breach in breaches)
