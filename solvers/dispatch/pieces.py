"""A route as the pieces of work that a search moves about, and such pieces as a route again."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solvers.dispatch.editing import connected
from solvers.dispatch.model import Load, Route, Stop, added
from solvers.dispatch.progress import first_open_stop
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World

Shortcut = Callable[[str, str], Sequence[str]]
"""The sites to drive through between two others."""


class Piece(NamedTuple):
    load: Load
    is_aboard: bool = False
    due: tuple[int, int] = (0, 0)
    """When it is planned to be loaded and unloaded, if it is."""

    def pickup(self) -> Stop:
        return Stop(self.load.site, load={self.load.order.id: self.load.quantity}, start=self.due[0])

    def delivery(self) -> Stop:
        return Stop(self.load.order.goal, unload={self.load.order.id: self.load.quantity}, start=self.due[1])

    def rides(self, world: World) -> tuple[bool, bool]:
        """Whether it is on board from its route's start, and whether to its end."""
        hub = world.fleet.depot if world.mode.works_from_home else None
        return self.is_aboard or self.load.site == hub, self.load.order.goal == hub

    def calls(self, world: World) -> list[Stop]:
        from_start, to_end = self.rides(world)
        return [self.pickup()] * (not from_start) + [self.delivery()] * (not to_end)


def pieces_for(world: World, loads: Iterable[Load]) -> Iterator[Piece]:
    """Single units; or where only their weight counts, as many together as a truck can take."""
    for load in loads:
        size, weight = 1, load.order.weight
        if world.mode.room(world.fleet) == float("inf"):
            size = max(1, int(min(load.quantity, world.max_weight / weight + 1e-9 if weight else load.quantity)))
        for first in range(0, load.quantity, size):
            yield Piece(load._replace(quantity=min(size, load.quantity - first)))


def pieces_of(world: World, route: Route) -> list[Piece] | None:
    """Its work after the locked stops, but for what is on board for home. None if no row of pieces can stand for it."""
    ahead, aboard, placed = route.stops[route.locked :], route.aboard(route.locked), list[tuple[int, bool, Piece]]()
    for i, stop in enumerate(ahead):
        for name, quantity in stop.unload.items():
            order, carried = world.orders[name], min(quantity, aboard.get(name, 0))
            if stop.site != order.goal or order.ready:
                return None
            aboard = added(aboard, {name: carried}, -1)
            first = max((j for j in range(i) if name in ahead[j].load), default=i)
            for count, is_aboard in (carried, True), (quantity - carried, False):
                for load, *_ in pieces_for(world, [Load(order, ahead[first].site, count)]):
                    piece = Piece(load, is_aboard, (ahead[first].start * (not is_aboard), stop.start))
                    from_start, to_end = piece.rides(world)
                    placed += [(i if from_start else first, not from_start, piece)] * (not (from_start and to_end))
    pieces = [piece for *_, piece in sorted(placed, key=lambda each: each[:2])]
    rebuilt = route_of(world, pieces, route.home, route)
    return pieces if rebuilt and _moves(rebuilt) == _moves(route) and not any(s.trailer_gain for s in ahead) else None


def _moves(route: Route) -> list[tuple[str, dict[str, int], dict[str, int]]]:
    """With stops in a row at one site taken as one."""
    stops: list[Stop] = []
    for stop in (stop for stop in route.stops if stop.works):
        stops[-1:] = [stops[-1].joined(stop)] if stops and stops[-1].site == stop.site else [*stops[-1:], stop]
    return [(stop.site, stop.load, stop.unload) for stop in stops]


def route_of(
    world: World, pieces: Iterable[Piece], home: str, old: Route | None = None, shortcut: Shortcut | None = None
) -> Route | None:
    """From home, or on from the locked stops of the route whose place it takes."""
    stops = [stop.copy() for stop in old.stops[: old.locked]] if old and old.locked else [Stop(home)]
    fixed, first_open = len(stops), first_open_stop(world, old) if old else 0
    for piece in pieces:
        if piece.rides(world)[0] and not piece.is_aboard:
            stops[0].load = added(stops[0].load, piece.pickup().load)
        for call in piece.calls(world):
            both = stops[-1].joined(call) if stops[-1].site == call.site and len(stops) > first_open else None
            if both and (allowed := hours(world, both)).opens <= allowed.closes:
                stops[-1] = both
            else:
                stops.append(Stop(call.site, call.load, call.unload))
    if (aboard := Route(stops).aboard(len(stops))) or stops[-1].site != home or len(stops) == 1:
        stops.append(Stop(home, unload=aboard))
    if shortcut:
        onward = pairwise(stops[fixed - 1 :])
        stops[fixed:] = [stop for a, b in onward for stop in (*map(Stop, shortcut(a.site, b.site)), b)]
    route = old.copy(stops) if old else Route(stops)
    if not route.locked:
        route.base, route.stops[0].start = "", old.begins if old else 0
    whole = connected(world, route) or (route if world.has_roamers else None)
    return whole if whole and world.mode.arrange(world.fleet, whole) else None
