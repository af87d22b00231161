"""Small changes to routes that drivers already have."""

from collections.abc import Iterator
from itertools import islice

from schemas.fleet import Goal
from solvers.dispatch.board import Board
from solvers.dispatch.editing import connected, direct_route, is_overloaded
from solvers.dispatch.insertion import inserted, insertions, road_distance, with_load
from solvers.dispatch.model import Load, Route, Stop, added
from solvers.dispatch.placing import place
from solvers.dispatch.world import World
from solvers.local.figures import plan_figures, standing

_PLACES_COMPARED = 12
_REORDERINGS_TRIED = 300


def add_load(board: Board, load: Load, goal: Goal | None) -> bool:
    """With no stop reordered, else with one moved; within the goal's limits, else nearest them."""
    options = list(islice(_by_insertion(board, load), _PLACES_COMPARED if goal and goal.limits else 1))
    options = options or list(islice(_by_moving_one_stop(board, load), 1))
    trial, route = board.copy(), connected(board.world, direct_route(load, board.world.default_homes()[0]))
    if route and place(trial, route):
        options.append(trial)

    def rank(option: Board) -> tuple[float, float]:
        missed, _, distance = standing(goal or Goal(), plan_figures(board.world, option.routes()))
        return missed, distance

    if options:
        board.adopt(min(options, key=rank) if len(options) > 1 else options[0])
    return bool(options)


def _changed(board: Board, old: Route, new: Route | None) -> Iterator[Board]:
    if new and (duty := board.replacing(old, new)):
        trial = board.copy()
        trial.duties[old.vehicle] = duty
        yield trial


def _by_insertion(board: Board, load: Load) -> Iterator[Board]:
    """Each route's shortest legal place, as any other would be a detour."""
    served = set()
    roomy = [route for route in board.routes() if load.site != route.home or _has_room(board.world, route, load)]
    for option in insertions(board.world, roomy, load):
        if id(option.route) not in served:
            for trial in _changed(board, option.route, inserted(board.world, option, load)):
                served.add(id(option.route))
                yield trial


def _has_room(world: World, route: Route, load: Load) -> bool:
    return world.weight(route.stops[0].load) + load.order.weight * load.quantity <= world.max_weight + 1e-9


def _by_moving_one_stop(board: Board, load: Load) -> Iterator[Board]:
    on_the_road = [route for route in board.routes() if route.locked]
    for option in islice(insertions(board.world, on_the_road, load), _PLACES_COMPARED):
        for route in islice(
            _reorderings(board.world, with_load(option, load), False), _REORDERINGS_TRIED // _PLACES_COMPARED
        ):
            yield from _changed(board, option.route, route)


def _reorderings(world: World, route: Route, only_shorter: bool) -> Iterator[Route]:
    """The shortest first: one stop that is not locked moved, or with `only_shorter` also a stretch reversed."""
    stops, first = route.stops, max(1, route.locked)
    sites = [stop.site for stop in stops]

    def leg(i: int, j: int) -> float:
        return road_distance(world, sites[i], sites[j])

    changes = []
    for i in range(first, len(stops) - 1):
        freed, turned = leg(i - 1, i) + leg(i, i + 1) - leg(i - 1, i + 1), 0.0
        changes += [
            (leg(j, i) + leg(i, j + 1) - leg(j, j + 1) - freed, i, j, False)
            for j in range(first - 1, len(stops) - 1)
            if j not in (i - 1, i)
        ]
        for j in range(i + 1, len(stops) - 1 if only_shorter else 0):
            turned += leg(j, j - 1) - leg(j - 1, j)
            changes.append((leg(i - 1, j) + leg(i, j + 1) + turned - leg(i - 1, i) - leg(j, j + 1), i, j, True))
    for _, i, j, reverses in sorted(
        change for change in changes if change[0] < (-1e-7 if only_shorter else float("inf"))
    ):
        order = list(stops)
        if reverses:
            order[i : j + 1] = order[i : j + 1][::-1]
        else:
            order.insert(j + (j < i), order.pop(i))
        if loads_first(order) and not is_overloaded(world, changed := route.copy(order)) and connected(world, changed):
            yield changed


def loads_first(stops: list[Stop]) -> bool:
    aboard: dict[str, int] = {}
    for stop in stops:
        if added(stop.unload, aboard, -1):
            return False
        aboard = added(added(aboard, stop.unload, -1), stop.load)
    return not aboard


def shorten_routes(board: Board, vehicles: set[str]) -> None:
    """Puts what is not locked back in its shortest order, where stops have come or gone."""
    for vehicle in sorted(vehicles):
        while route := next((route for route in board.duties[vehicle] if route.is_open), None):
            shorter = islice(_reorderings(board.world, route, only_shorter=True), _REORDERINGS_TRIED)
            if (trial := next((trial for new in shorter for trial in _changed(board, route, new)), None)) is None:
                break
            board.adopt(trial)
