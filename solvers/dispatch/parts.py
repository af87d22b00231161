"""Another plan falls into parts, the groups of vehicles that exchange work. Only those that gain are taken."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import rustworkx

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.handovers import may_change_hands
from solvers.dispatch.model import Route
from solvers.dispatch.planner import Planner
from solvers.dispatch.ranking import compare, is_better
from solvers.dispatch.reassigning import keep_former_vehicles
from solvers.dispatch.world import World


def _served(world: World, routes: Sequence[Route]) -> Counter[object]:
    """What the routes take from each site and leave there, trailers too."""
    served = Counter[object](stock.trailers_gained(world, routes))
    for stop in (stop for route in routes for stop in route.stops):
        for kind, moves in enumerate((stop.load, stop.unload)):
            for name, count in moves.items():
                served[name, world.orders[name].place(stop.site), kind] += count
    return served


def _links(world: World, old: Sequence[Route], new: Sequence[Route]) -> set[object]:
    """What another vehicle's change may depend on."""
    was, now = _served(world, old), _served(world, new)
    links = {key[:1] if isinstance(key, tuple) else key for key in was.keys() | now.keys() if was[key] != now[key]}
    links |= {(name,) for route in new for name in route.carried() if may_change_hands(world, world.orders[name])}
    return links | {("route", name) for name in {route.id for route in old} ^ {route.id for route in new} if name}


def parts(board: Board, trial: Board) -> list[list[str]]:
    names = [name for name, duty in trial.duties.items() if duty is not board.duties.get(name)]
    if trial.standing_week != board.standing_week:
        return [names]
    graph: rustworkx.PyGraph[str, None] = rustworkx.PyGraph()
    graph.add_nodes_from(names)
    sharing = defaultdict(list)
    for number, name in enumerate(names):
        for link in _links(board.world, board.duties.get(name, []), trial.duties[name]):
            sharing[link].append(number)
    graph.add_edges_from_no_data([(first, other) for first, *others in sharing.values() for other in others])
    return [[names[number] for number in part] for part in sorted(map(sorted, rustworkx.connected_components(graph)))]


def _is_unchanged(old: Sequence[Route], new: Sequence[Route]) -> bool:
    return [(route.work(), [stop.start for stop in route.stops]) for route in old] == [
        (route.work(), [stop.start for stop in route.stops]) for route in new
    ]


def _gains(before: Board, after: Board, planner: Planner, part: Sequence[str]) -> bool:
    world, old, new = before.world, before.only(part), after.only(part)
    is_same_week = before.standing_week == after.standing_week
    if is_same_week and all(_is_unchanged(old.duties[name], new.duties[name]) for name in part):
        return False
    if any(route.is_free and route.begins < world.firm_until for route in new.routes()):
        return False
    if is_same_week and planner.adds_up(before) and _served(world, old.routes()) == _served(world, new.routes()):
        return is_better(old, new, planner, serves_alike=True)
    return is_better(before, after, planner)


def adopt_gains(board: Board, trial: Board, planner: Planner) -> bool:
    """Whether anything gained. A route keeps its truck unless the change itself does."""

    def is_no_worse(old: Board, new: Board, names: Sequence[str]) -> bool:
        old, new = (old.only(names), new.only(names)) if planner.adds_up(old) else (old, new)
        return compare(old, new, planner, serves_alike=True) >= 0

    board.allowances = board.allowances | trial.allowances
    if trial.standing_week == board.standing_week:
        keep_former_vehicles(trial, board.routes(), is_no_worse)
    result, has_gained = trial.copy(), False
    result.gain_per_driver, result.allowances = board.gain_per_driver, board.allowances
    for part in parts(board, trial):
        without = result.copy()
        without.duties |= {name: board.duties.get(name, []) for name in part}
        without.standing_week = board.standing_week
        if _gains(without, result, planner, part):
            has_gained = True
        else:
            result = without
    # What parts gain one by one need not add up.
    if has_gained := has_gained and compare(board, result, planner) > 0:
        board.adopt(result)
    if board.allowances:
        board.allow_present_breaches()
    return has_gained
