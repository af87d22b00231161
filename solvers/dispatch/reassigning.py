"""Moving whole routes between vehicles: so that they leave sooner, or so that drivers keep what they had."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from solvers.dispatch.board import Board
from solvers.dispatch.costs import duty_cost
from solvers.dispatch.duties import duties_of
from solvers.dispatch.identity import predecessors
from solvers.dispatch.model import Route
from solvers.dispatch.placing import place

_WORTH_A_CHANGE_SECONDS = 15 * 60


def leave_sooner(board: Board, names: Collection[str]) -> None:
    """A route does not wait for its own vehicle while another stands idle."""
    for route in sorted((r for r in board.routes() if r.is_free and r.id in names), key=lambda route: route.begins):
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


def keep_former_vehicles(board: Board, former: Sequence[Route]) -> None:
    """Exchanges two vehicles' free routes wherever that gives more of them back to the vehicle that had them."""
    routes = [route for route in board.routes() if route.is_free]
    heirs = predecessors(routes, [route for route in former if route.is_free])
    wanted: dict[str, list[str]] = {name: [] for name in board.duties}
    for i, old in heirs.items():
        wanted[routes[i].vehicle].append(old.vehicle)
    exchanged = True
    while exchanged:
        exchanged = False
        for one in wanted:
            for other in dict.fromkeys(wanted[one]):
                now = wanted[one].count(one) + wanted[other].count(other)
                if wanted[one].count(other) + wanted[other].count(one) > now and _exchange(board, one, other):
                    wanted[one], wanted[other], exchanged = wanted[other], wanted[one], True
                    break


def _exchange(board: Board, one: str, other: str) -> bool:
    duties = {}
    for taker, giver in (one, other), (other, one):
        taken = [replace(route, vehicle=taker) for route in board.duties[giver] if route.is_free]
        routes = [*(route for route in board.duties[taker] if not route.is_free), *taken]
        duty = board.timed(board.vehicles[taker], routes)
        if duty is None or board.second_trips({taker: duty}) > board.second_trips(
            {n: board.duties[n] for n in (giver, taker)}
        ):
            return False
        if _starts(duty) > _starts(routes) or board.vehicles[one].home != board.vehicles[other].home:
            return False
        duties[taker] = duty
    if not _is_no_longer([*duties[one], *duties[other]], [*board.duties[one], *board.duties[other]], board):
        return False
    board.duties |= duties
    return True
