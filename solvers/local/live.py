"""Small changes to routes that drivers already have."""

from collections.abc import Iterator
from itertools import islice

from schemas.fleet import Goal
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER
from solvers.dispatch.costs import board_cost
from solvers.dispatch.editing import connected, direct_route, is_overloaded
from solvers.dispatch.insertion import Insertion, inserted, insertions, road_distance, with_load
from solvers.dispatch.layout import lacking
from solvers.dispatch.model import Load, Route, Stop, added
from solvers.dispatch.placing import place
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World
from solvers.local.figures import plan_figures, standing

_PLACES_COMPARED = 12
_SHORT_ROUTE = 12
_PLACES_TRIED, _REORDERINGS_TRIED = 60, 300


def add_load(board: Board, load: Load, goal: Goal | None) -> bool:
    """With no stop reordered, else with one moved; within the goal's limits, else nearest them."""
    world = board.world
    compares = (goal and goal.limits) or world.minimizes_cost
    options = list(islice(_by_insertion(board, load), _PLACES_COMPARED if compares else 1))
    options = options or list(islice(_by_moving_one_stop(board, load), 1))
    routes = filter(None, (connected(world, direct_route(load, home)) for home in world.homes()))
    for route in sorted(routes, key=lambda route: world.drive(route).distance)[:_PLACES_COMPARED]:
        if place(trial := board.copy(), route):
            options.append(trial)

    def rank(option: Board) -> tuple[float, ...]:
        missed, _, distance = standing(goal or Goal(), plan_figures(world, option.routes()))
        return option.second_trips(), missed, board_cost(option) if world.minimizes_cost else 0, distance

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
    routes = (route for route in board.routes() if not lacking(board.vehicles[route.vehicle], load.order.needs))
    options = insertions(board.world, (route for route in routes if _has_room(board.world, route, load)), load)
    for option in islice((each for each in options if _may_be_in_time(board, each, load)), _PLACES_TRIED):
        if id(option.route) not in served:
            for trial in _changed(board, option.route, inserted(board.world, option, load)):
                served.add(id(option.route))
                yield trial


def _may_be_in_time(board: Board, option: Insertion, load: Load) -> bool:
    """Whether no stop that must come before either of its own opens only after that has closed."""
    order, stops = board.with_grace(load.order)[load.order.id], option.route.stops
    for slot, closes in (
        (option.pickup_slot, NEVER if order.stranded else order.pickup[1]),
        (option.delivery_slot, order.delivery[1]),
    ):
        if closes < NEVER and hours(board.world, stops[slot // 2]).opens > closes:
            return False
    return True


def _has_room(world: World, route: Route, load: Load) -> bool:
    """For what it would load at home, or bring there."""
    origin, goal = (load.order.site_for(end, route.home) for end in (load.site, load.order.goal))
    others = route.stops[0].load if origin == route.home else route.stops[-1].unload if goal == route.home else {}
    return not is_overloaded(world, route.copy([Stop(origin, added(others, {load.order.id: load.quantity}))]))


def _by_moving_one_stop(board: Board, load: Load) -> Iterator[Board]:
    on_the_road = [route for route in board.routes() if route.locked]
    for option in islice(insertions(board.world, on_the_road, load), _PLACES_COMPARED):
        for route in islice(
            _reorderings(board.world, with_load(option, load), False), _REORDERINGS_TRIED // _PLACES_COMPARED
        ):
            yield from _changed(board, option.route, route)


def _reorderings(world: World, route: Route, only_shorter: bool) -> Iterator[Route]:
    """The shortest first: one stop that is not locked moved, or with `only_shorter` also a stretch reversed."""
    first = max(1, route.locked)
    stops = [*route.stops[:first], *(stop for stop in route.stops[first:-1] if stop.works), *route.stops[first:][-1:]]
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
        if loads_first(order) and not is_overloaded(world, changed := route.copy(order)):
            yield from filter(None, [connected(world, changed)])


def loads_first(stops: list[Stop]) -> bool:
    aboard: dict[str, int] = {}
    for stop in stops:
        if added(stop.unload, aboard, -1):
            return False
        aboard = added(added(aboard, stop.unload, -1), stop.load)
    return not aboard


def shorten_routes(board: Board, vehicles: set[str], budget: Budget) -> None:
    """Puts what is not locked back in its shortest order, where stops have come or gone."""
    for vehicle in sorted(vehicles):
        for position in range(len(board.duties[vehicle])):
            while (route := board.duties[vehicle][position]).is_open and not (
                budget.is_overdue and len(route.stops) > _SHORT_ROUTE
            ):
                shorter = islice(_reorderings(board.world, route, only_shorter=True), _REORDERINGS_TRIED)
                gains = (new for new in shorter if board.world.distance([new]) < board.world.distance([route]) - 1e-7)
                if (trial := next((trial for new in gains for trial in _changed(board, route, new)), None)) is None:
                    break
                board.adopt(trial)
