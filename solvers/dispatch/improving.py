"""A better plan of all that is still free: asked for by an operator, or unasked."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace

from solvers.dispatch import offers
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.leftovers import serve_the_rest
from solvers.dispatch.model import Route
from solvers.dispatch.parts import adopt_gains
from solvers.dispatch.planner import Planner
from solvers.dispatch.ranking import left, shortfall
from solvers.dispatch.relieving import hasten_rescues, relieve_late_routes
from solvers.dispatch.serving import settle_choices

_USUAL_GAIN = 0.01
"""For each driver, as a share of the fleet's figure for a mean route."""
_REFINING_SHARE, _REFINING_SECONDS, _LEAST_SECONDS = 0.3, 0.6, 0.15
"""A short search does best from the plan as it stands. The method plans anew in what time is left."""

Way = Callable[[Board, Budget], object]


def attempt(board: Board, planner: Planner, budget: Budget, way: Way, must_serve_more: bool = False) -> bool:
    """Keeps what one way of planning gains, if it drops nothing."""
    trial = board.copy()
    way(trial, budget)
    serve_the_rest(trial, planner, budget)
    settle_choices(trial, planner, budget)
    before_offers = left(trial)
    offers.board_offers(trial, planner)
    if must_serve_more and shortfall(trial)[0] >= shortfall(board)[0]:
        return False
    served, bound = left(trial), trial.bound
    trial.bound = board.bound
    has_gained = adopt_gains(board, trial, planner)
    # An offer can fill an empty leg, and so undercut a bound on distance that knew nothing of it.
    is_sound = served == before_offers or not (bound and "distance" in bound.figure)
    if bound and is_sound and served == left(board) and not board.world.firm_until:
        board.bound = bound
    return has_gained


def improve(board: Board, planner: Planner, budget: Budget, must_serve_more: bool = False) -> bool:
    """Plans all free work anew, and keeps those parts of the result that drop nothing and gain something."""
    if must_serve_more:
        return attempt(board, planner, budget, planner.make_room, must_serve_more)
    duties = dict(board.duties)
    if planner.searches:
        relieve_late_routes(board, planner, budget.share(0.3), {route.id for route in board.routes()})
        hasten_rescues(board, planner, budget.share(0.1))
    if refines := planner.refines(board):
        share = max(_REFINING_SHARE, min(planner.most_refining, _REFINING_SECONDS / max(budget.seconds_left, 1e-9)))
        attempt(board, planner, budget.share(share), planner.refine)
    if not refines or budget.iterations is not None or budget.seconds_left > _LEAST_SECONDS:
        attempt(board, planner, budget, planner.improve)
    return any(duty is not duties.get(name) for name, duty in board.duties.items() if duty or duties.get(name))


def improve_unasked(board: Board, planner: Planner, budget: Budget) -> None:
    if any(route.is_open for route in board.routes()) or board.waiting():
        with unasked(board, planner):
            improve(board, planner, budget)


@contextmanager
def unasked(board: Board, planner: Planner, spared: Collection[str] = ()) -> Iterator[None]:
    """No operator has asked for it, so a change must be worth what it asks of drivers, and leaves firm routes alone.

    That does not hold for the `spared` vehicles, whose work an event is changing anyway.
    """
    world, routes = board.world, board.routes()
    usual = _USUAL_GAIN * planner.size(board) / max(1, len(routes))
    board.gain_per_driver = usual if world.fleet.rules.gain_per_driver is None else world.fleet.rules.gain_per_driver
    until = world.now + world.firm if world.now and world.firm else 0
    # Trucks that are held back are planned by their earliest times, and their drivers know the published ones.
    told = {route.id: route.stops[0].depart for route in world.state.routes if route.id and world.holds_back}

    def is_firm(route: Route) -> bool:
        is_new = route.vehicle in spared
        return not (route.done or route.pinned or is_new) and told.get(route.id, route.stops[0].depart) < until

    firm = {name: [route for route in duty if is_firm(route)] for name, duty in board.duties.items()}
    for name in filter(firm.get, firm):
        board.duties[name] = [replace(route, pinned=True) if is_firm(route) else route for route in board.duties[name]]
    world.set_firm_until(0 if spared else until * (until > world.calendar.start))
    try:
        yield
    finally:
        world.set_firm_until(0)
        for name in filter(firm.get, firm):
            own = {(route.id, route.begins) for route in firm[name]}
            board.duties[name] = [
                replace(r, pinned=False) if (r.id, r.begins) in own else r for r in board.duties[name]
            ]
        board.gain_per_driver = 0
