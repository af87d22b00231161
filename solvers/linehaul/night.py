"""The part of a night that can still change, as tours of single trailers to and from the hub."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solvers.dispatch.board import Board
from solvers.dispatch.editing import connected, is_overloaded
from solvers.dispatch.model import Route, Stop, added
from solvers.dispatch.progress import first_open_stop
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World
from solvers.linehaul.trailers import assign_empties


class Trailer(NamedTuple):
    order: str
    site: str
    is_pickup: bool

    def call(self) -> Stop:
        moves = {self.order: 1}
        return Stop(self.site, load=moves) if self.is_pickup else Stop(self.site, unload=moves)


class Tour(NamedTuple):
    """The trailers that it has yet to drop or collect, in order."""

    trailers: tuple[Trailer, ...]
    under_way: Route | None = None

    def aboard(self) -> tuple[int, int]:
        """Outbound and inbound trailers as it sets off on them."""
        outbound = sum(not trailer.is_pickup for trailer in self.trailers)
        return outbound, sum(self.under_way.aboard(self.under_way.locked).values()) - outbound if self.under_way else 0


def _trailers(stops: Sequence[Stop]) -> Iterator[Trailer]:
    for stop in stops:
        for moves in stop.unload, stop.load:
            yield from (Trailer(order, stop.site, moves is stop.load) for order in Counter(moves).elements())


def _is_plain(world: World, route: Route) -> bool:
    """Whether all that is ahead of it goes from the hub to a terminal, or from one to the hub."""
    ahead = route.stops[max(1, route.locked) : -1]
    if any(stop.trailer_gain or (stop.works and stop.site == route.home) for stop in ahead):
        return False
    first, outbound = (
        route.aboard(max(1, route.locked)),
        Counter(name for stop in ahead for name in Counter(stop.unload).elements()),
    )
    collected = {name for stop in ahead for name in stop.load}
    has_handover = any(world.orders[name].ready for name in route.carried())
    return not (
        has_handover
        or outbound - Counter(first)
        or collected & outbound.keys()
        or (not route.locked and Counter(first) - outbound)
    )


@dataclass(frozen=True, slots=True)
class Night:
    """`routes` are those on the board that the `tours` stand for; those under way come first."""

    routes: list[Route]
    tours: list[Tour]
    fixed_distance: float
    scope: str

    @staticmethod
    def of(board: Board) -> "Night":
        world, routes = board.world, board.routes()
        late = {breach.route.id for breach in board.breaches()} if board.allowances else set()
        plain = sorted(
            (r for r in routes if r.is_open and r.id not in late and not board.is_held(r) and _is_plain(world, r)),
            key=lambda route: not route.locked,
        )
        tours = [Tour(tuple(_trailers(r.stops[max(1, r.locked) : -1])), r if r.locked else None) for r in plain]
        ahead = sum(world.roads.drive(stop.site for stop in r.stops[max(0, r.locked - 1) :]).distance for r in plain)
        scope = "the trailers that this plan carries"
        scope += ", each on one tractor" * world.fleet.rules.relays
        scope += ", with what is done, locked or pinned kept" * any(not route.is_free for route in routes)
        if len(plain) < sum(route.is_open for route in routes):
            scope += ", and with routes kept that are late or held, rebalance trailers or carry between terminals"
        return Night(plain, tours, world.distance(routes) - ahead, scope)

    def start(self, tour: Tour, hub: str) -> str:
        return tour.under_way.stops[tour.under_way.locked - 1].site if tour.under_way else hub


def route_of(world: World, tour: Tour, between: Callable[[str, str], Sequence[str]]) -> Route | None:
    old, hub = tour.under_way, world.default_homes()[0]
    stops = [stop.copy() for stop in old.stops[: old.locked]] if old else [Stop(hub)]
    fixed, first_open = len(stops), max(1, first_open_stop(world, old)) if old else 1
    for trailer in tour.trailers:
        if not (old or trailer.is_pickup):
            stops[0].load = added(stops[0].load, {trailer.order: 1})
        both = stops[-1].joined(trailer.call()) if len(stops) > first_open and stops[-1].site == trailer.site else None
        if both and (allowed := hours(world, both)).opens <= allowed.closes:
            stops[-1] = both
        else:
            stops.append(trailer.call())
    stops.append(Stop(hub, unload=Route(stops).aboard(len(stops))))
    stops[fixed:] = [stop for a, b in pairwise(stops[fixed - 1 :]) for stop in (*map(Stop, between(a.site, b.site)), b)]
    route = connected(world, old.copy(stops) if old else Route(stops))
    return route if route and not is_overloaded(world, route) and assign_empties(world, route) else None
