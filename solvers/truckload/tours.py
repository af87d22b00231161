"""A tour: loads carried one after another, from a home or from where a truck on the road is next free."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from solvers.dispatch import pieces
from solvers.dispatch.board import Board
from solvers.dispatch.model import Load, Route, Stop
from solvers.dispatch.pieces import Piece, Shortcut
from solvers.dispatch.placing import place
from solvers.dispatch.searching import place_all
from solvers.dispatch.unassigned import lone_routes
from solvers.dispatch.via import via_made
from solvers.dispatch.world import World


@dataclass(frozen=True, slots=True)
class Tour:
    home: str
    loads: tuple[Load, ...] = ()
    planned: Route | None = None
    """The route on the board whose place it takes."""
    head: tuple[Stop, ...] = ()
    """That route's stops that stand: all up to where it is next empty."""

    @property
    def start(self) -> str:
        return self.head[-1].site if self.head else self.home

    def gaps(self) -> list[tuple[str, str]]:
        """From where to where it goes before each load, and after the last. Two that differ are an empty leg."""
        sites = [self.start, *(site for load in self.loads for site in (load.site, load.order.goal)), self.home]
        return list(zip(sites[::2], sites[1::2], strict=True))

    def with_loads(self, loads: Iterable[Load]) -> "Tour":
        return Tour(self.home, tuple(loads), self.planned, self.head)


def units(loads: Iterable[Load]) -> list[Load]:
    return [load._replace(quantity=1) for load in loads for _ in range(load.quantity)]


def open_tours(board: Board) -> list[Tour]:
    """The in-process routes, and those yet to start: all that still have a leg to give."""
    tours = []
    for route in (route for route in board.routes() if route.is_open):
        head = [stop.copy() for stop in route.stops[: route.locked]]
        if route.aboard(route.locked):
            unloads = next(i for i in range(route.locked, len(route.stops)) if route.stops[i].unload)
            head = [stop.copy() for stop in route.stops[: unloads + 1]]
            head[-1].load = {}
        loads = [
            Load(board.world.orders[name], stop.site, 1) for stop in route.stops[route.locked :] for name in stop.load
        ]
        # A load that is being brought home for another route to deliver does not go where a tour would take it.
        goals = [stop.site for stop in route.stops[len(head) :] if stop.unload]
        if len(head) < len(route.stops) and goals == [load.order.goal for load in loads]:
            tours.append(Tour(route.home, tuple(loads), route, tuple(head)))
    return tours


def route_of(world: World, tour: Tour, shortcut: Shortcut | None = None) -> Route | None:
    route, orders = tour.planned, world.orders
    head = route.stops[: route.locked] if route else []
    carried = map(orders.__getitem__, route.aboard(route.locked) if route else ())
    aboard = [Piece(Load(order, "", 1), True, via_made=via_made(order, head)) for order in carried]
    return pieces.route_of(
        world, [*aboard, *(Piece(load._replace(quantity=1)) for load in tour.loads)], tour.home, route, shortcut
    )


def is_legal(board: Board, tour: Tour) -> bool:
    route = route_of(board.world, tour)
    return bool(route and (board.replacing(tour.planned, route) if tour.planned else board.alone(route)))


def commit(board: Board, tours: Sequence[Tour], shortcut: Shortcut | None = None) -> None:
    """Puts each tour that is legal on the board. New ones get their trucks by how long their loads have waited."""
    world = board.world
    positions = {id(route): i for duty in board.duties.values() for i, route in enumerate(duty)}
    for tour in tours:
        if tour.planned and (route := route_of(world, tour, shortcut)):
            present = board.duties[route.vehicle][positions[id(tour.planned)]]
            if duty := board.replacing(present, route):
                board.duties[route.vehicle] = duty
    new = (route_of(world, tour, shortcut) for tour in tours if tour.loads and not tour.planned)
    place_all(board, filter(None, new))


def serve_alone(board: Board, loads: Iterable[Load]) -> None:
    for load in loads:
        for _ in range(load.quantity * (not (board.world.has_listed_vehicles and board.world.is_pressed()))):
            if not any(isinstance(route, Route) and place(board, route) for route in lone_routes(board.world, load)):
                break


def hold_before_empty_legs(board: Board) -> None:
    """Smith's variation: a truck about to set off empty as the period ends waits to see the next period's loads."""
    world, variation = board.world, 60 * board.world.fleet.rules.variation_minutes
    if not (variation and world.fleet.rules.period_minutes):
        return
    turns = world.calendar.opening(world.calendar.period_at(world.now, world.period_seconds) + 1, world.period_seconds)
    for vehicle in board.duties:
        for position in range(len(board.duties[vehicle])):
            route = board.duties[vehicle][position]
            for i in range(max(1, route.done), len(route.stops) - 1) if route.is_open else ():
                stop = route.stops[i]
                if stop.unload and not stop.load and turns - variation <= stop.depart <= turns:
                    stops = [
                        *route.stops[:i],
                        replace(stop, depart_after=turns + _PLANNING_SECONDS),
                        *route.stops[i + 1 :],
                    ]
                    board.duties[vehicle] = board.replacing(route, route.copy(stops)) or board.duties[vehicle]
                    break


_PLANNING_SECONDS = 60
"""On the wall clock a period's plan comes a moment after the period has begun."""
