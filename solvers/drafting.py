"""Drafts of a local fleet's day, from a stored snapshot or from the fleet alone."""

from datetime import datetime

from schemas.drafts import Draft, DraftRequest
from schemas.faults import BadInput, InputFault
from schemas.fleet import Fleet
from schemas.plan import Plan
from solvers.dispatch import state
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import instant
from solvers.dispatch.events.fold import move_clock
from solvers.dispatch.periods import first_world
from solvers.dispatch.replanning import open_board
from solvers.dispatch.world import World
from solvers.local.drafts import Drafter
from solvers.local.drafts import Overtaken as Overtaken
from solvers.local.planners import LocalPlanner
from solvers.local.proposals import adopt_proposal
from solvers.options import Options
from solvers.registry import mode_named
from solvers.steps import Stepper


def _board(fleet: Fleet, snapshot: str | None, wall_now: datetime | None) -> Board:
    mode = mode_named(fleet.mode)
    world = World(fleet, mode, state.load(snapshot)) if snapshot else first_world(fleet, mode, 0, repeats=True)
    move_clock(world, instant(wall_now) if wall_now and fleet.clock == "wall" else 0)
    return open_board(world)


def make_draft(
    fleet: Fleet,
    snapshot: str | None,
    wall_now: datetime | None,
    request: DraftRequest,
    parent: Draft | None,
    number: int,
    options: Options,
) -> Draft:
    """Without a snapshot or a parent, it starts from the shortest routes. Raises `BadInput` or `Overtaken`."""
    planner = mode_named(fleet.mode).planners[options.method or fleet.method]
    if not isinstance(planner, LocalPlanner):
        raise BadInput([InputFault("", f"only a local fleet has drafts; this one is {fleet.mode}")])
    board, budget = _board(fleet, snapshot, wall_now), Budget(request.time_limit, options.seed, options.iterations)
    if snapshot is None and parent is None:
        has_search = request.goal or request.front
        goal, board.goal = board.goal, None if has_search else board.goal
        planner.plan(board, board.waiting(), budget.share(0.25 if has_search else 1))
        board.goal = goal
    return Drafter(board, planner, parent).draft(request, number, board.world.state.version, budget.share(0.9))


def require_current(fleet: Fleet, snapshot: str | None, wall_now: datetime | None, draft: Draft) -> None:
    if refusal := adopt_proposal(_board(fleet, snapshot, wall_now), draft.proposal):
        raise Overtaken(f"draft {draft.number} has been overtaken: {refusal}")


def plan_of(fleet: Fleet, draft: Draft) -> Plan:
    """The checked plan that a draft made from the fleet alone stands for."""
    require_current(fleet, None, None, draft)
    world = first_world(fleet, mode_named(fleet.mode), 0, repeats=True)
    stepper = Stepper(fleet, world.state, Options(), repeats=world.repeats)
    return stepper.run(lambda board, planner, _: planner.adopt(board, draft.proposal)).plan
