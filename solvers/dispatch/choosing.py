"""Which orders are served: by priority where not all can be, and by cost where another carrier may take some."""

from collections.abc import Callable, Iterator, Sequence

from solvers.dispatch import stock
from solvers.dispatch.board import Board
from solvers.dispatch.costs import duty_cost, is_optional
from solvers.dispatch.model import Load, Moves, Route
from solvers.dispatch.unassigned import lone_route

Serve = Callable[[Board, Sequence[Load]], None]
_PRIORITIES = range(9, -1, -1)


def _owed(board: Board) -> list[Load]:
    return [load for load in board.waiting() if not is_optional(board.world, load.order)]


def unserved(board: Board) -> tuple[int, ...]:
    """Units by priority, the highest first."""
    loads = _owed(board)
    return tuple(sum(load.quantity for load in loads if load.order.priority == each) for each in _PRIORITIES)


def keeps_promises(before: Board, after: Board) -> bool:
    """Whether all that was planned still is, or has made way for work of a higher priority."""
    world = before.world
    was_left, is_left = (stock.tally(stock.waiting(world, each.routes())) for each in (before, after))
    dropped = [world.orders[name] for name, _ in is_left - was_left if not is_optional(world, world.orders[name])]
    above = 9 - max((order.priority for order in dropped), default=0)
    return not dropped or unserved(after)[:above] < unserved(before)[:above]


def _free_loads(board: Board, vehicle: str, is_wanted: Callable[[str], bool]) -> dict[int, Moves]:
    routes = ((i, route) for i, route in enumerate(board.duties[vehicle]) if route.is_open)
    loads = ((i, route.carried(route.locked)) for i, route in routes)
    chosen = (
        (i, {n: count for n, count in moves.items() if is_wanted(n) and not board.world.orders[n].vehicle})
        for i, moves in loads
    )
    return {i: moves for i, moves in chosen if moves}


def serve_by_priority(board: Board, serve: Serve) -> None:
    """Orders that are not yet on board make way, on the vehicles concerned, and are then served if they can be."""
    world = board.world
    lowest = min((order.priority for order in world.orders.values()), default=0)
    if all(order.priority == lowest for order in world.orders.values()):
        return
    for priority in range(9, lowest, -1):
        loads = [load for load in _owed(board) if load.order.priority == priority]
        loads = [load for load in loads if isinstance(lone_route(world, load), Route)]
        if not loads:
            continue
        trial, cleared = board.copy(), {}
        for name in board.duties:
            if lower := _free_loads(board, name, lambda order: world.orders[order].priority < priority):  # noqa: B023
                trial.release(name, lower)
                cleared[name] = trial.duties[name]
        if cleared:
            trial.released = []
            serve(trial, loads)
            trial.duties |= {name: board.duties[name] for name, duty in cleared.items() if trial.duties[name] is duty}
            trial.allow_present_breaches()
            serve(trial, [load for load in trial.waiting() if load.order.priority < priority])
            if keeps_promises(board, trial) and unserved(trial) < unserved(board):
                trial.notes = list(board.notes)
                board.adopt(trial)


def _ways_to_outsource(board: Board, vehicle: str) -> Iterator[dict[int, Moves]]:
    """All its free work, since the truck itself may cost most; then each route's; then each order that could pay."""
    world, duty = board.world, board.duties[vehicle]
    optional = _free_loads(board, vehicle, lambda name: is_optional(world, world.orders[name]))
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


def outsource_where_cheaper(board: Board) -> None:
    world = board.world
    if not (world.minimizes_cost and any(is_optional(world, order) for order in world.orders.values())):
        return
    for name in board.vehicles:
        while trial := _cheapest_without(board, name):
            board.adopt(trial)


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
