"""A route as the pieces of work that a search moves about, and such pieces as a route again."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from solvers.dispatch.editing import connected
from solvers.dispatch.model import Load, Order, Route, Stop, added
from solvers.dispatch.progress import first_open_stop
from solvers.dispatch.timing import hours
from solvers.dispatch.via import via_made, via_stops, with_via_stops
from solvers.dispatch.world import World

Shortcut = Callable[[str, str], Sequence[str]]
"""The sites to drive through between two others."""


class Piece(NamedTuple):
    load: Load
    is_aboard: bool = False
    due: tuple[int, int] = (0, 0)
    """When it is planned to be loaded and unloaded, if it is."""
    half: Literal["", "pickup", "delivery"] = ""
    """Where other calls may come between its two, each is a piece."""
    via_made: int = 0

    def pickup(self) -> Stop:
        return Stop(self.load.site, load={self.load.order.id: self.load.quantity}, start=self.due[0])

    def delivery(self) -> Stop:
        return Stop(self.load.order.goal, unload={self.load.order.id: self.load.quantity}, start=self.due[1])

    def rides(self, world: World, home: str) -> tuple[bool, bool]:
        """Whether it is on board from the start of a route from this home, and whether to its end."""
        order = self.load.order
        if not world.mode.works_from_home:
            return self.is_aboard, False
        return self.is_aboard or order.site_for(self.load.site, home) == home, order.site_for(order.goal, home) == home

    def calls(self, world: World, home: str) -> list[Stop]:
        if self.half:
            return [self.pickup() if self.half == "pickup" else self.delivery()]
        (from_start, to_end), order = self.rides(world, home), self.load.order
        via = via_stops(order, self.via_made or order.via_made.get(self.load.site, 0)) if order.via else ()
        return [*[self.pickup()] * (not from_start), *via, *[self.delivery()] * (not to_end)]

    def halves(self, world: World, home: str) -> list["Piece"]:
        if world.mode.mixes_loads and not any(self.rides(world, home)):
            return [self._replace(half="pickup"), self._replace(half="delivery")]
        return [self]


def most_units(world: World, order: Order) -> float:
    """That any truck can take at once."""
    if (key := ("most units", order.weight, *order.size.items())) not in world.memo:
        sizes = [(each.limit, size) for each in world.measures if each.rule != "room" and (size := each.of_unit(order))]
        kinds = {id(limits): limits for limits in map(world.limits, world.kinds)}.values()
        world.memo[key] = max(
            min((limit(own) / size + 1e-9 for limit, size in sizes), default=math.inf) for own in kinds
        )
    return float(world.memo[key])


def pieces_for(world: World, loads: Iterable[Load], splits: bool = False) -> Iterator[Piece]:
    """Single units; or where only their weight and size count, as many together as a truck can take.

    To let a search split those, they come as 1, 2, 4 and so on, of which any number can be made.
    """
    for load in loads:
        most, left, size = 1, load.quantity, 1
        if left > 1 and world.widest.room == math.inf:
            most = max(1, int(min(left, most_units(world, load.order))))
        while left:
            quantity = min(left, most, size if splits else most)
            yield Piece(load._replace(quantity=quantity))
            left, size = left - quantity, 2 * size


def pieces_of(world: World, route: Route, splits: bool = False) -> list[Piece] | None:
    """Its work after the locked stops, but for what is on board for home. None if no row of pieces can stand for it."""
    ahead, placed = route.stops[route.locked :], list[tuple[int, bool, Piece]]()
    aboard = defaultdict[str, list[int]](list, {name: [-1] * n for name, n in route.aboard(route.locked).items()})
    for i, stop in enumerate(ahead):
        for name, quantity in stop.unload.items():
            order, units = world.orders[name], aboard[name][:quantity]
            if order.place(stop.site) != order.goal or order.ready:
                return None
            del aboard[name][:quantity]
            for first in dict.fromkeys(units):
                loading = ahead[first] if first >= 0 else Stop(stop.site)
                made = via_made(order, route.stops[: route.locked]) if first < 0 and order.via else 0
                load = Load(order, order.place(loading.site), units.count(first))
                for part in pieces_for(world, [load], splits and first >= 0):
                    piece = Piece(part.load, first < 0, (loading.start, stop.start), via_made=made)
                    from_start, to_end = piece.rides(world, route.home)
                    for each in piece.halves(world, route.home) * (not (from_start and to_end)):
                        is_pickup = not from_start and each.half != "delivery"
                        placed.append((first if is_pickup else i, is_pickup, each))
        for name, quantity in stop.load.items():
            aboard[name] += [i] * quantity
    pieces = [piece for *_, piece in sorted(placed, key=lambda each: each[:2])]
    rebuilt = route_of(world, pieces, route.home, route)
    return pieces if rebuilt and _moves(rebuilt) == _moves(route) and not any(s.trailer_gain for s in ahead) else None


def _moves(route: Route) -> list[tuple[str, dict[str, int], dict[str, int]]]:
    """With stops in a row at one site taken as one."""
    stops: list[Stop] = []
    for stop in (stop for stop in route.stops if stop.works):
        stops[-1:] = [stops[-1].joined(stop)] if stops and stops[-1].site == stop.site else [*stops[-1:], stop]
    return [(stop.site, stop.load, stop.unload) for stop in stops]


def _may_join(world: World, stop: Stop, call: Stop) -> bool:
    if stop.site != call.site or stop.via or call.via:
        return False
    allowed = hours(world, stop.joined(call))
    return allowed.first_from(allowed.opens) <= allowed.closes


def route_of(
    world: World, pieces: Iterable[Piece], home: str, old: Route | None = None, shortcut: Shortcut | None = None
) -> Route | None:
    """From home, or on from the locked stops of the route whose place it takes."""
    stops = [stop.copy() for stop in old.stops[: old.locked]] if old and old.locked else [Stop(home)]
    fixed, first_open, from_home = len(stops), first_open_stop(world, old) if old else 0, dict[str, int]()
    for piece in pieces:
        if not (piece.is_aboard or piece.half) and piece.rides(world, home)[0]:
            from_home[piece.load.order.id] = from_home.get(piece.load.order.id, 0) + piece.load.quantity
        for call in piece.calls(world, home):
            if len(stops) > first_open and _may_join(world, stops[-1], call):
                stops[-1] = stops[-1].joined(call)
            else:
                stops.append(Stop(call.site, call.load, call.unload, via=call.via))
    stops[0].load = added(stops[0].load, from_home)
    if (aboard := Route(stops).aboard(len(stops))) or stops[-1].site != home or len(stops) == 1:
        stops.append(Stop(home, unload=aboard))
    route = old.copy(stops) if old else Route(stops)
    route = with_via_stops(world, route) if world.has_via else route
    if shortcut:
        onward = pairwise(route.stops[fixed - 1 :])
        route.stops[fixed:] = [stop for a, b in onward for stop in (*map(Stop, shortcut(a.site, b.site)), b)]
    if not route.locked:
        route.base, route.stops[0].start = "", old.begins if old else 0
    whole = connected(world, route) or (route if world.has_roamers else None)
    return whole if whole and world.arrange(whole) else None
