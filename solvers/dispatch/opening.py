"""When sites are closed and vehicles are off, as spans of time."""

from collections.abc import Iterable
from itertools import pairwise

from schemas.opening_hours import open_spans
from solvers.dispatch.clock import DAY, NEVER, WEEK, Span
from solvers.dispatch.model import Vehicle
from solvers.dispatch.world import World

_AHEAD = 5 * WEEK
"""Hours are worked out so far beyond the time when work could first be done. After that, all counts as closed."""
_MOST_AHEAD = 110 * WEEK


def merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    """In order. Two that only touch stay apart, since work may start between them."""
    found: list[Span] = []
    for begins, ends in sorted(spans):
        if found and begins < found[-1][1]:
            found[-1] = found[-1][0], max(ends, found[-1][1])
        elif begins < ends:
            found.append((begins, ends))
    return tuple(found)


def _closed(world: World, hours: str, site: str, begins: int, ends: int) -> tuple[Span, ...]:
    """The last span never ends."""
    zone = world.roads.sites[site].zone_name(world.fleet.timezone)
    if (key := ("closed", hours, zone, begins // DAY, ends // DAY)) not in world.memo:
        spans = [(0, 0), *open_spans(hours, zone, begins // DAY * DAY, (ends // DAY + 1) * DAY), (NEVER, NEVER)]
        world.memo[key] = tuple((before[1], after[0]) for before, after in pairwise(spans))
    closed: tuple[Span, ...] = world.memo[key]
    return closed


def _span_planned(world: World) -> Span:
    if "span planned" not in world.memo:
        first = min([world.earliest, *(route.begins for route in world.state.routes if route.begins)])
        last = max([world.earliest, *(order.opens for order in world.orders.values())])
        last = last + 2 * _AHEAD if world.state.standing else min(last + _AHEAD, world.end + WEEK)
        world.memo["span planned"] = first - WEEK - DAY, min(last, world.earliest + _MOST_AHEAD)
    span: Span = world.memo["span planned"]
    return span


def site_closed(world: World, site: str) -> tuple[Span, ...]:
    hours = world.roads.sites[site].hours
    return _closed(world, hours, site, *_span_planned(world)) if hours else ()


def vehicle_off(world: World, vehicle: Vehicle) -> tuple[Span, ...]:
    hours, off = vehicle.terms.hours, vehicle.terms.off
    if not (hours or off):
        return ()
    if (key := ("off", hours, off, vehicle.home)) not in world.memo:
        world.memo[key] = merged([*off, *(_closed(world, hours, vehicle.home, *_span_planned(world)) if hours else ())])
    spans: tuple[Span, ...] = world.memo[key]
    return spans


def longest_open(world: World, vehicle: Vehicle) -> int:
    """No route of the vehicle's can last longer."""
    if not vehicle.terms.hours:
        return NEVER
    return max((after[0] - before[1] for before, after in pairwise(vehicle_off(world, vehicle))), default=0)
