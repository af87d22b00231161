"""What more trucks would bring a dedicated fleet in backhauls. Each row rests on a checked plan."""

from collections.abc import Sequence

from schemas.events import Offer
from schemas.fleet import Fleet
from schemas.study import BackhaulOutlook
from solvers.dedicated.study import with_more_trucks
from solvers.dispatch import offers
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.orders import add_order
from solvers.dispatch.periods import first_world
from solvers.dispatch.planner import Planner
from solvers.options import Options
from solvers.registry import mode_named
from solvers.steps import Stepper


def backhaul_study(fleet: Fleet, offered: Sequence[Offer], most_added: int, options: Options) -> list[BackhaulOutlook]:
    """A list of vehicles is no limit here, since the question is whether to have more."""
    fleet = fleet.model_copy(update={"vehicles": None})
    world = first_world(fleet, mode_named(fleet.mode), 0, repeats=True)
    for offer in offered:
        add_order(world, offer, offered=True)
    first, board = world.state.copy(), Board(world)
    budget = Budget(options.time_limit_seconds, options.seed, options.iterations)
    mode_named(fleet.mode).planners[options.method or fleet.method].plan(board, board.waiting(), budget.share(0.4))
    trucks = sum(map(bool, board.duties.values()))
    distance = world.distance(board.routes())
    rows = []
    for added, week in enumerate(with_more_trucks(board, most_added, budget)):

        def take_over(fresh: Board, _planner: Planner, _budget: Budget, week: Board = week) -> None:
            fresh.vehicles, fresh.duties = week.vehicles, week.duties
            offers.answer_due(fresh, deadline_only=False)

        plan = Stepper(fleet, first, options, repeats=world.repeats).run(take_over).plan
        carried = [answer.order for answer in plan.offers if answer.routes]
        revenue, detours = sum(world.orders[name].revenue or 0 for name in carried), plan.summary.distance - distance
        rows.append(
            BackhaulOutlook(
                trucks=trucks + added,
                offers=len(plan.offers),
                carried=carried,
                revenue=revenue,
                detour_distance=detours,
                net_revenue=revenue - detours * fleet.rules.cost_per_distance,
                plan=plan,
            )
        )
    return rows
