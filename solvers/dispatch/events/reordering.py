"""The order in which a driver has made a route's stops, where his reports contradict the planned one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solvers.dispatch.editing import is_overloaded
from solvers.dispatch.events.happening import Rejected
from solvers.dispatch.model import Route, Stop, Vehicle
from solvers.dispatch.network import shortcuts
from solvers.dispatch.world import World

_QUICKEST = 0.25
"""A report that leaves less than this share of a drive's time is a slip of the finger, and no change of order."""


class Report(NamedTuple):
    stop: str
    completed: bool
    at: int


def reported_times(stops: Sequence[Stop]) -> list[int]:
    return [time for stop in stops for time in (stop.arrived_at, stop.completed_at) if time is not None]


def as_driven(
    world: World, vehicle: Vehicle, duty: Sequence[Route], position: int, news: Report, contradiction: str
) -> tuple[Route, int]:
    """The route with the report on it, in the nearest order that all reports allow; and its first stop that moved."""
    route = duty[position].copy()
    stops, moved = route.stops, next(stop for stop in route.stops if stop.id == news.stop)
    # A route ends at its home, or where the next one has begun.
    end = len(stops) - (vehicle.returns or any(later.stops[0].is_reported for later in duty[position + 1 :]))
    _require_within(world, duty, position, end, news, contradiction)
    if not (moved.arrived_at or 0) <= news.at <= (moved.completed_at or news.at):
        raise Rejected(contradiction)
    if news.completed:
        # He reported other stops after he had reached it, so that visit is not the one that served it.
        moved.arrived_at, moved.completed_at = None, news.at
    else:
        moved.arrived_at = news.at
    calls = [stop for i, stop in enumerate(stops) if not (0 < i < end and stop.is_idle) or reported_times([stop])]
    fixed_end = calls[-1:] if end < len(stops) else []
    found, fault = [], None
    for middle in _orders(calls[1 : len(calls) - len(fixed_end)], moved):
        order = [calls[0], *middle, *fixed_end]
        if _is_timely(world, order, moved):
            if why := _impossible(world, route, order):
                fault = fault or why
            elif way := _with_roads(world, stops, calls, order):
                found.append(way)
                if not is_overloaded(world, Route(way, vehicle=vehicle.id)):
                    return _rebuilt(world, route, way)
            else:
                fault = fault or "there is no road for that order of stops"
    if not found:
        raise Rejected(f"{contradiction}; {fault}" if fault else contradiction)
    return _rebuilt(world, route, found[0])


def _require_within(world: World, duty: Sequence[Route], position: int, end: int, news: Report, why: str) -> None:
    route, when = duty[position], world.calendar.text
    if route.broken_down or all(stop.id != news.stop for stop in route.stops[1:end]):
        raise Rejected(why)
    before = reported_times([*(stop for each in duty[:position] for stop in each.stops), route.stops[0]])
    after = reported_times([*route.stops[end:], *(stop for each in duty[position + 1 :] for stop in each.stops)])
    if news.at < max(before, default=0):
        raise Rejected(f"{why}; {route.id} had not left by {when(max(before))}")
    if after and news.at > min(after):
        raise Rejected(f"{why}; {route.id} had ended by {when(min(after))}")


def _orders(calls: list[Stop], moved: Stop) -> Iterator[list[Stop]]:
    """The stop moves alone, or with the unreported ones of the same loads. The fewest other stops count as done."""
    at = reported_times([moved])[0]
    own = next(i for i, stop in enumerate(calls) if stop is moved)
    known = {i: times for i, stop in enumerate(calls) if i != own and (times := reported_times([stop]))}
    first = max((i + 1 for i, times in known.items() if times[0] < at or (times[0] == at and i < own)), default=0)
    last = min((i for i in known if i >= first), default=len(calls))
    is_later = first > own
    for gap in range(first, last + 1) if is_later else range(last, first - 1, -1):
        passed = range(own, gap) if is_later else range(gap, own)
        for reach in (), passed, range(len(calls)):
            block = _linked(calls, own, [i for i in reach if i not in known])
            rest = [i for i in range(len(calls)) if i not in block]
            order = [*(i for i in rest if i < gap), *sorted(block), *(i for i in rest if i >= gap)]
            yield [calls[i] for i in order]


def _names(stop: Stop) -> set[str]:
    return {*stop.load, *stop.unload, *(stop.via[:1] if stop.via else ())}


def _linked(calls: Sequence[Stop], own: int, free: Sequence[int]) -> set[int]:
    block, names = {own}, _names(calls[own])
    while more := {i for i in free if i not in block and names & _names(calls[i])}:
        block |= more
        names = names.union(*(_names(calls[i]) for i in more))
    return block


def _is_timely(world: World, order: Sequence[Stop], moved: Stop) -> bool:
    known = [(stop, times) for stop in order if (times := reported_times([stop]))]
    for (here, left), (there, reached) in pairwise(known):
        # Whatever speed other reports imply has been accepted already.
        is_new = (here is moved or there is moved) and here is not order[0]
        if reached[0] - left[-1] < is_new * _QUICKEST * world.roads.drive((here.site, there.site)).seconds:
            return False
    return True


def _impossible(world: World, route: Route, order: Sequence[Stop]) -> str | None:
    aboard, room = Counter[str](), world.limits_on(route).room
    for stop in order:
        aboard.subtract(stop.unload)
        if name := next((name for name in stop.unload if aboard[name] < 0), None):
            return f"{name} cannot be delivered at {stop.site} before it is collected"
        aboard.update(stop.load)
        if sum(count * world.mode.room_for(world.fleet, world.orders[name]) for name, count in aboard.items()) > room:
            return f"the truck would have had no room for what it loads at {stop.site}"
    for name in dict.fromkeys(stop.via[0] for stop in order if stop.via):
        planned, driven = ([stop.id for stop in each if name in _names(stop)] for each in (route.stops, order))
        if planned != driven:
            return f"the stops of {name} must be made in turn"
    return None


def _with_roads(world: World, stops: list[Stop], calls: list[Stop], order: list[Stop]) -> list[Stop] | None:
    """Sites that were only to be driven through stay with their leg, and a new leg gets its own."""
    place, ways = {id(stop): i for i, stop in enumerate(stops)}, shortcuts(world)
    follows, way = {id(here): there for here, there in pairwise(calls)}, order[:1]
    for here, there in pairwise(order):
        if follows.get(id(here)) is there:
            way += stops[place[id(here)] + 1 : place[id(there)] + 1]
            continue
        between = ways.between(here.site, there.site) if ways else None
        if not (between or world.roads.leg(here.site, there.site)):
            between = world.roads.sites_between(here.site, there.site)
            if between is None:
                return None
        there.delay = 0
        way += [*map(Stop, between or ()), there]
    return way


def _rebuilt(world: World, route: Route, way: list[Stop]) -> tuple[Route, int]:
    moved = (i for i, (old, new) in enumerate(zip(route.stops, way, strict=False)) if old is not new)
    route.done = first = next(moved, 1)
    route.stops = way
    # He left the stop before with the empties that he was told to take; the rest follows from the new order.
    world.arrange(route)
    return route, first
