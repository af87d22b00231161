"""The part of a night that can still change, as tours of single trailers to and from the hub."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solvers.dispatch import pieces
from solvers.dispatch.board import Board
from solvers.dispatch.editing import is_overloaded, is_round_trip
from solvers.dispatch.model import Load, Route, Stop
from solvers.dispatch.pieces import Piece, Shortcut
from solvers.dispatch.world import World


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
    work = pieces.pieces_of(world, route) if is_round_trip(route) else None
    return work is not None and all(len(piece.calls(world, route.home)) == 1 for piece in work)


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
        tours = list(map(tour_of, plain))
        ahead = sum(world.roads.drive(stop.site for stop in r.stops[max(0, r.locked - 1) :]).distance for r in plain)
        scope = "the trailers that this plan carries"
        scope += ", each on one tractor" * world.fleet.rules.relays
        scope += ", with what is done, locked or pinned kept" * any(not route.is_free for route in routes)
        if len(plain) < sum(route.is_open for route in routes):
            scope += ", and with routes kept that are late or held, rebalance trailers or carry between terminals"
        return Night(plain, tours, world.distance(routes) - ahead, scope)

    def start(self, tour: Tour, hub: str) -> str:
        return tour.under_way.stops[tour.under_way.locked - 1].site if tour.under_way else hub


def tour_of(route: Route) -> Tour:
    return Tour(tuple(_trailers(route.stops[max(1, route.locked) : -1])), route if route.locked else None)


def route_of(world: World, tour: Tour, between: Shortcut) -> Route | None:
    hub, old = world.default_homes()[0], tour.under_way
    work = (
        Piece(Load(world.orders[each.order], each.site if each.is_pickup else hub, 1), bool(old) and not each.is_pickup)
        for each in tour.trailers
    )
    route = pieces.route_of(world, work, hub, old, between)
    return route if route and not is_overloaded(world, route) else None
