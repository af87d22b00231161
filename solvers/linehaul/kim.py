"""Kim's IGLH_MATCH, with the replanning of his chapter 4."""

from collections import Counter
from collections.abc import Sequence

from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.editing import direct_route, is_round_trip
from solvers.dispatch.insertion import insert
from solvers.dispatch.model import Load, Route
from solvers.dispatch.planner import ConstructivePlanner
from solvers.dispatch.stock import tally, trailers_gained
from solvers.dispatch.summary import summarize
from solvers.linehaul.matching import ALL_PAIRS_UP_TO, MATCHING_SHARE, match
from solvers.linehaul.merging import Node, is_planned, merged
from solvers.linehaul.rebalancing import drop_needless_gains
from solvers.linehaul.sequencing import sequence_routes
from solvers.linehaul.sets import balancing_sets, loaded_directs, maximal_sets, terminals_of, units


class Kim(ConstructivePlanner):
    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        if board.world.is_pressed() and board.world.has_listed_vehicles:
            return
        drop_needless_gains(board)
        quota = tally(loads)
        elsewhere = tally(board.waiting()) - quota

        def unserved() -> list[Load]:
            left = (
                load._replace(quantity=load.quantity - elsewhere[load.order.id, load.site]) for load in board.waiting()
            )
            return [load for load in left if load.quantity > 0]

        left = sequence_routes(board, construct_routes(board, loads))
        if board.world.is_pressed():
            return
        if left and unserved():
            # No tractor has the hours for these routes whole, but their trailers may fit one by one.
            _squeeze_in(board, unserved(), forced=False)
            sequence_routes(board, construct_routes(board, unserved()))
        if board.world.has_listed_vehicles and unserved():
            _squeeze_in(board, unserved(), forced=True)
            sequence_routes(board, construct_routes(board, []))

    def cost(self, board: Board) -> tuple[float, ...]:
        summary = summarize(board.world, board.routes())
        return summary.distance, summary.empties_needed


def first_nodes(board: Board, loads: Sequence[Load]) -> tuple[list[Route], list[Node]]:
    """The loaded directs, and the sets that are left for matching."""
    world, hub, most = board.world, board.world.default_homes()[0], board.world.most_trailers
    sets, trailers = balancing_sets(units(loads), trailers_gained(world, board.routes()), hub)
    across = [trailer for trailer in trailers if hub not in (trailer.site, trailer.order.goal)]
    radial = [trailer for trailer in trailers if hub in (trailer.site, trailer.order.goal)]
    terminals = terminals_of(radial, hub, world.earliest)
    directs, nodes = [], []
    for route in list(loaded_directs(terminals, hub, most)):
        if legal := merged(board, Node(world, route), None):
            directs.append(legal.route)
        else:
            nodes += _split(board, route)
    for route in [*maximal_sets(terminals, hub, most), *(direct_route(trailer, hub) for trailer in across), *sets]:
        legal = merged(board, Node(world, route), None)
        nodes += [legal] if legal else _split(board, route)
    return directs, nodes


def _split(board: Board, route: Route) -> list[Node]:
    """A set that windows or weights forbid, as its single trailers."""
    world = board.world
    trailers = [
        Load(world.orders[order], stop.site, 1) for stop in route.stops for order in Counter(stop.load).elements()
    ]
    routes = [direct_route(trailer, route.home) for trailer in trailers] if len(trailers) > 1 else [route]
    return [merged(board, Node(world, single), None) or Node(world, single, is_legal=False) for single in routes]


def construct_routes(board: Board, loads: Sequence[Load]) -> list[Route]:
    """Match, then Re-Match. Planned routes change on the board; the new ones are returned, without tractors."""
    directs, nodes = first_nodes(board, loads)
    # Pairs of pairs reach four stops, all that two trailers allow. Other nights need more rounds to get as far.
    is_plain = board.world.most_trailers <= 2 and len(nodes) <= ALL_PAIRS_UP_TO
    is_plain = is_plain and all(len(node.calls) == 1 for node in nodes)
    for _ in range(2 if is_plain and not board.routes() else 4):
        nodes, merges = rematch(board, nodes)
        if not merges or board.world.is_pressed(MATCHING_SHARE):
            break
    return [*directs, *(node.route for node in nodes if node.is_legal)]


def rematch(board: Board, new: Sequence[Node]) -> tuple[list[Node], int]:
    """One matching of the new nodes and the planned routes that can still change; fixed routes stay out of it."""
    if not new and not board.touched:
        return [], 0
    planned = [Node(board.world, route) for route in board.routes() if route.is_open and is_round_trip(route)]
    settled = {len(new) + i for i, node in enumerate(planned) if node.route.id not in board.touched}
    left, merges = [], 0
    positions = {id(route): (name, i) for name, duty in board.duties.items() for i, route in enumerate(duty)}
    changed: set[str] = set()
    for node, parts in match(board, [*new, *planned], settled):
        on_vehicles = [part.route for part in parts if id(part.route) in positions]
        merges += len(parts) - 1
        if not on_vehicles:
            left.append(node)
        elif len(parts) > 1 and not _commit(board, node.route, on_vehicles, changed):
            left += [part for part in parts if id(part.route) not in positions]
    return left, merges


def _commit(board: Board, route: Route, replaced: Sequence[Route], changed: set[str]) -> bool:
    """A link was weighed against its duty as it stood, so a duty takes one change in a round."""
    if changed & {old.vehicle for old in replaced} or not all(is_planned(board, old) for old in replaced):
        return False
    trial, kept = board.copy(), replaced[0]
    for name in dict.fromkeys(old.vehicle for old in replaced):
        duty = [route if old is kept else old for old in board.duties[name] if old is not replaced[-1] or old is kept]
        if (timed := trial.timed(trial.vehicles[name], duty)) is None:
            return False
        trial.duties[name] = timed
    board.adopt(trial)
    changed |= {old.vehicle for old in replaced}
    return True


def _squeeze_in(board: Board, loads: Sequence[Load], forced: bool) -> None:
    for load in loads:
        for trailer in units([load]):
            if board.world.is_pressed():
                return
            if insert(board, trailer, forced) is None:
                route = merged(board, Node(board.world, direct_route(trailer, board.world.default_homes()[0])), None)
                if forced or not route or sequence_routes(board, [route.route]):
                    break
