"""Moving whole routes between vehicles: so that they leave sooner, or so that drivers keep what they had."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

from solvers.dispatch.board import Board
from solvers.dispatch.costs import duty_cost
from solvers.dispatch.duties import duties_of
from solvers.dispatch.identity import predecessors
from solvers.dispatch.model import Route
from solvers.dispatch.placing import place

_WORTH_A_CHANGE_SECONDS = 15 * 60
_PASSES = 4


def leave_sooner(board: Board, names: Collection[str]) -> None:
    """A route does not wait for its own vehicle while another stands idle."""
    # One that is held back beyond when its vehicle is free waits for orders, and would do so on any other.
    told = {route.id: route.begins for route in board.world.state.routes} if board.world.holds_back else {}
    queueing = (r for r in board.routes() if r.is_free and r.id in names and told.get(r.id, 0) <= r.begins)
    for route in sorted(queueing, key=lambda route: route.begins):
        duty = board.duties[route.vehicle]
        present = next((other for other in duty if other.id == route.id), None)
        natural = present and board.alone(present)
        if present and natural and present.begins - natural.begins >= _WORTH_A_CHANGE_SECONDS:
            trial = board.copy()
            if (rest := board.timed(board.vehicles[route.vehicle], [r for r in duty if r is not present])) is None:
                continue
            trial.duties[route.vehicle] = rest
            if place(trial, present) and _starts(board.routes()) - _starts(trial.routes()) >= _WORTH_A_CHANGE_SECONDS:
                is_fair = trial.second_trips() <= board.second_trips()
                board.adopt(trial if is_fair and _is_no_longer(trial.routes(), board.routes(), trial) else board)


def _is_no_longer(routes: Sequence[Route], others: Sequence[Route], board: Board) -> bool:
    """A truck that stands elsewhere has further to go to the same work, and another may cost more for it."""
    world = board.world
    if world.minimizes_cost:
        new, old = (
            sum(duty_cost(world, board.vehicles[n], d) for n, d in duties_of(each).items()) for each in (routes, others)
        )
        return new <= old + 1e-6
    return not world.has_roamers or world.distance(routes) <= world.distance(others) + 1e-6


def _starts(routes: Sequence[Route]) -> int:
    return sum(route.begins for route in routes)


Judge = Callable[[Board, Board, Sequence[str]], bool]
"""Whether the second board, which differs in these vehicles' duties, is no worse than the first."""


def keep_former_vehicles(board: Board, former: Sequence[Route], is_no_worse: Judge | None = None) -> None:
    """Exchanges free routes between two vehicles wherever that gives more work back to the one that had it."""
    had = duties_of(route for route in former if route.is_free)

    def likeness(name: str, routes: Iterable[Route]) -> int:
        old, free = had.get(name, []), [route for route in routes if route.is_free]
        loads = [sum((route.carried() for route in each), Counter[str]()) for each in (old, free)]
        works = [route.work() for route in old]
        is_as_before = works == [route.work() for route in free]
        return (loads[0] & loads[1]).total() + sum(route.work() in works for route in free) + 2 * is_as_before

    for _ in range(_PASSES):
        routes, duties = [route for route in board.routes() if route.is_free], dict(board.duties)
        for i, old in predecessors(routes, [route for duty in had.values() for route in duty]).items():
            one, other, route = routes[i].vehicle, old.vehicle, routes[i]
            if one == other or not any(route is each for each in board.duties[one]):
                continue
            present = likeness(one, board.duties[one]) + likeness(other, board.duties[other])
            for first, second in _exchanges(board.duties[one], board.duties[other], route):
                if likeness(one, first) + likeness(other, second) > present and _take(
                    board, {one: first, other: second}, is_no_worse
                ):
                    break
        if all(duty is duties[name] for name, duty in board.duties.items()):
            return


def _exchanges(one: Sequence[Route], other: Sequence[Route], route: Route) -> Iterator[tuple[list[Route], list[Route]]]:
    """The route goes to the other duty: with all free routes, with those after it, alone, or for those at its time."""

    def is_later(each: Route) -> bool:
        return each.ends > route.begins

    ways: list[tuple[Callable[[Route], bool], Callable[[Route], bool]]] = [
        (lambda _: True, lambda _: True),
        (is_later, is_later),
        (lambda each: each is route, lambda _: False),
        (lambda each: each is route, lambda each: is_later(each) and each.begins < route.ends),
    ]
    for gives, takes in ways:
        given, taken = [r for r in one if r.is_free and gives(r)], [r for r in other if r.is_free and takes(r)]
        yield _in_order(one, given, taken), _in_order(other, taken, given)


def _in_order(duty: Sequence[Route], gone: Sequence[Route], come: Sequence[Route]) -> list[Route]:
    routes = [*(route for route in duty if not any(route is each for each in gone)), *come]
    return sorted(routes, key=lambda route: (not route.locked, 0 if route.locked else route.begins))


def _take(board: Board, duties: Mapping[str, list[Route]], is_no_worse: Judge | None) -> bool:
    trial = board.copy()
    if len({board.vehicles[name].home for name in duties}) > 1:
        return False
    for name, routes in duties.items():
        duty = board.timed(board.vehicles[name], routes)
        if duty is None or _starts(duty) > _starts(routes) + _WORTH_A_CHANGE_SECONDS:
            return False
        trial.duties[name] = duty
    old, new = board.only(duties), trial.only(duties)
    if new.second_trips() > old.second_trips() or not _is_no_longer(new.routes(), old.routes(), board):
        return False
    if is_no_worse and not is_no_worse(board, trial, list(duties)):
        return False
    board.duties |= new.duties
    return True
