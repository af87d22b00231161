"""Where a fleet minimizes cost: which new work goes to another carrier, and which truck runs the rest."""

from collections.abc import Iterator

from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.choosing import free_loads, unserved
from solvers.dispatch.costs import board_cost, duty_cost, is_optional
from solvers.dispatch.model import Load, Moves, Route
from solvers.dispatch.placing import place
from solvers.dispatch.searching import search_duties
from solvers.dispatch.unassigned import lone_route

_ROUNDS_A_JOB = 10


def economize(board: Board, budget: Budget) -> None:
    """Of work that no driver has yet."""
    world = board.world
    if not world.minimizes_cost or (world.is_pressed(0.9) and board.is_as_searched):
        return
    if any(is_optional(world, order) for order in world.orders.values()):
        _outsource_where_cheaper(board)
        _choose_by_price(board, budget.share(0.5))
    # A goal's limits come before the cost, and a route's length can depend on its truck.
    if world.has_listed_vehicles and not (board.goal and board.goal.limits):
        _move_to_cheaper_vehicles(board, budget)


def _optional_loads(board: Board) -> list[Load]:
    return [load for load in board.waiting() if is_optional(board.world, load.order)]


def _choose_by_price(board: Board, budget: Budget) -> None:
    """A method fills its trucks with no regard to what each order would cost elsewhere. The shared search has that."""
    world, trial = board.world, board.copy()
    if not any(isinstance(lone_route(world, load), Route) for load in _optional_loads(board)):
        return
    for name in board.duties:
        if optional := free_loads(board, name, lambda order: is_optional(world, world.orders[order])):
            trial.release(name, optional)
    search_duties(trial, _optional_loads(trial), budget, _ROUNDS_A_JOB)
    _outsource_where_cheaper(trial)
    is_legal = all(map(board.allows, trial.breaches())) and trial.second_trips() <= board.second_trips()
    if is_legal and (unserved(trial), board_cost(trial) + 1e-6) < (unserved(board), board_cost(board)):
        trial.bound = None
        board.adopt(trial)


def _move_to_cheaper_vehicles(board: Board, budget: Budget) -> None:
    """A standing week keeps its slots, and a route that hands a load on keeps its times."""
    world, slots = board.world, board.standing_week.slots
    for name, vehicle in board.vehicles.items():
        for position in reversed(range(len(board.duties[name]))):
            duty = board.duties[name]
            route, orders = duty[position], map(world.orders.__getitem__, duty[position].carried())
            if budget.is_overdue or route.id or any(each.standing in slots or each.ready for each in orders):
                continue
            trial = board.copy()
            if (rest := board.timed(vehicle, [other for other in duty if other is not route])) is not None:
                trial.duties[name] = rest
                if place(trial, route) and trial.second_trips() <= board.second_trips() and _saves(board, trial):
                    board.adopt(trial)


def _saves(board: Board, trial: Board) -> bool:
    changed = [each for name, each in board.vehicles.items() if trial.duties[name] is not board.duties[name]]
    old, new = (sum(duty_cost(board.world, each, b.duties[each.id]) for each in changed) for b in (board, trial))
    return new < old - 1e-6


def _ways_to_outsource(board: Board, vehicle: str) -> Iterator[dict[int, Moves]]:
    """All its free work, since the truck itself may cost most; then each route's; then each order that could pay."""
    world, duty = board.world, board.duties[vehicle]
    optional = free_loads(board, vehicle, lambda name: is_optional(world, world.orders[name]))
    limits = world.limits(board.vehicles[vehicle])
    yield from [optional] * (len(optional) > 1)
    for i, moves in optional.items():
        yield {i: moves}
        for name, count in moves.items() if len(moves) > 1 else ():
            others = [stop.site for stop in duty[i].stops[1:-1] if (stop.load | stop.unload).keys() - {name}]
            saved = (
                world.drive(duty[i]).distance
                - world.roads.drive([duty[i].stops[0].site, *others, duty[i].stops[-1].site]).distance
            )
            if limits.per_hour or saved * limits.per_distance > (world.orders[name].outsource_cost or 0) * count:
                yield {i: {name: count}}


def _outsource_where_cheaper(board: Board) -> None:
    for name in board.vehicles:
        while not board.world.is_pressed(1.2) and (trial := _cheapest_without(board, name)):
            board.adopt(trial)
            board.bound = None


def _cheapest_without(board: Board, name: str) -> Board | None:
    world, vehicle = board.world, board.vehicles[name]
    least, best = duty_cost(world, vehicle, board.duties[name]) - 1e-6, None
    for way in _ways_to_outsource(board, name):
        trial = board.copy()
        trial.release(name, way)
        price = sum(
            (world.orders[order].outsource_cost or 0) * n for moves in way.values() for order, n in moves.items()
        )
        cost = price + duty_cost(world, vehicle, trial.duties[name])
        if (
            cost < least
            and len(trial.released) == len(board.released)
            and trial.timed(vehicle, trial.duties[name]) is not None
        ):
            least, best = cost, trial
    return best
