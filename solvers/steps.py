"""One version of a plan: fold, replan, check. A plan that fails the check never leaves this file."""

import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from schemas.events import DraftPublished, LoggedEvent, Outcome, ReplanRequested, VehicleRepaired
from schemas.fleet import Fleet, MethodName
from schemas.orders import Order
from schemas.plan import Changes, Plan, Route
from solvers.dispatch import replanning, state
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.changes import compare
from solvers.dispatch.checking.checker import plan_faults
from solvers.dispatch.clock import NEVER, NIGHT, instant
from solvers.dispatch.duties import duties_of
from solvers.dispatch.events.fold import fold, move_clock
from solvers.dispatch.handovers import may_change_hands
from solvers.dispatch.identity import name_routes
from solvers.dispatch.model import Route as PlannedRoute
from solvers.dispatch.periods import close_period, next_wake
from solvers.dispatch.planner import Planner
from solvers.dispatch.publishing import list_offers, list_unassigned, plan_document, route_document
from solvers.dispatch.state import State
from solvers.dispatch.unloading import unload_at_first_call
from solvers.dispatch.world import FEW_LOADS, World
from solvers.options import Options
from solvers.registry import mode_named

_ROUTINE = "clock.advanced", "stop.arrived", "stop.completed", "route.pinned", "site.added"
"""Events that open no way to a better plan, unless they change a route."""
_HELP = "vehicle.added", "vehicle.repaired", "route.unpinned"
_NOTICEABLE_SECONDS = 15 * 60
_SEARCH_SHARE, _SECONDS_A_UNIT = 0.92, 0.00035
"""The rest of the time limit, and this much for each load, is for checking and writing the plan."""


@dataclass(frozen=True, slots=True)
class Step:
    """One checked version of a fleet's plan, and all that is stored with it."""

    plan: Plan
    changes: Changes
    snapshot: str
    outcomes: dict[int, Outcome]
    """By sequence number, for the events that this step folded."""
    archived: list[Route]
    """Finished routes that left the plan as their period closed."""
    wake_at: datetime | None
    """When a wall-clock fleet needs a step even if no event comes."""
    sites: list[str]
    vehicles: list[str]
    warnings: list[str]
    """Why a planner's answer was set aside for a simpler one, for the log."""
    invites_improvement: bool = False
    """Whether anything has happened that a search could turn to account."""


class FaultyPlan(Exception):
    pass


Job = Callable[[Board, Planner, Budget], object]


@dataclass(slots=True)
class Stepper:
    fleet: Fleet
    before: State
    options: Options
    events: Sequence[LoggedEvent] = ()
    wall_now: int | None = None
    """None when the clock follows the events."""
    repeats: bool = False
    settles: bool = False
    """Whether to improve within the same step, in place of the workers that would do so afterwards."""
    decided: dict[int, Outcome] = field(default_factory=dict)
    """Events whose outcome is known without folding them."""
    warnings: list[str] = field(default_factory=list)

    @property
    def method(self) -> MethodName:
        return self.options.method or self.fleet.method

    def run(self, job: Job | None = None) -> Step:
        """Falls back to the published method, then to the old routes alone, then to rejecting the events at fault."""
        for method in dict.fromkeys((self.method, "classic")):
            if step := self._attempt(method, job, self.events):
                return step
        if not self._attempt(None, job, self.events):
            for i, logged in enumerate(self.events):
                if not self._attempt(None, job, self.events[: i + 1]):
                    reason = "no valid plan could be made with it; the service's log has the details"
                    self.decided[logged.sequence] = Outcome(status="rejected", reason=reason)
            if step := self._attempt(self.method, job, self.events):
                return step
        return self._step(None, job, self.events)

    def _attempt(self, method: MethodName | None, job: Job | None, events: Sequence[LoggedEvent]) -> Step | None:
        try:
            return self._step(method, job, events)
        except FaultyPlan as error:
            self.warnings.append(f"{method or 'no planner'}: {error}")
        # Whatever goes wrong in a planner, drivers still need a plan that reflects the events.
        except Exception:
            self.warnings.append(f"{method or 'no planner'}: {traceback.format_exc()}")
        return None

    def _step(self, method: MethodName | None, job: Job | None, events: Sequence[LoggedEvent]) -> Step:
        options = self.options
        mode = mode_named(self.fleet.mode)
        world = World(self.fleet, mode, self.before.copy(), self.repeats)
        # A local route takes many orders, each with all its units.
        loads = 0.4 * len(world.orders) if mode.mixes_loads else sum(order.quantity for order in world.orders.values())
        writing = _SECONDS_A_UNIT * loads
        seconds = max(0.3 * options.time_limit_seconds, _SEARCH_SHARE * options.time_limit_seconds - writing)
        budget = Budget(seconds, options.seed, options.iterations)
        move_clock(world, self.wall_now or 0)
        outcomes, archived = self._fold(world, events)
        invites = any(
            outcomes[each.sequence].status == "applied" and each.event.type not in _ROUTINE for each in events
        )
        invites = invites or _has_shifted(self.before.routes, world.state.routes)
        world.sound = _still_sound(world, self.before)
        board = replanning.open_board(world)
        if planner := mode.planners[method] if method else None:
            if job or len(events) + len(self.before.unassigned) > FEW_LOADS:
                world.budget = budget
            if job:
                job(board, planner, budget)
            else:
                self._repair(board, planner, budget, events, outcomes)
                if self.settles and planner.searches and (invites or self._has_new_work(board, archived)):
                    world.budget = budget
                    replanning.improve_unasked(board, planner, budget)
        unload_at_first_call(board, self.before.routes)
        board.released = []
        board.save()
        now = world.state
        gone = {route.id for route in [*archived, *(r for each in now.vehicles.values() for r in each.interrupted)]}
        name_routes(now, self.before.routes, gone)
        for route in now.routes:
            for order in route.carried():
                now.orders[order].promised = True
        if (goal := None if board.goal == self.fleet.goal else board.goal) != now.goal:
            now.goal = goal
            world.forget()
        now.version, now.unassigned = now.version + 1, list_unassigned(world, planner)
        now.offers, now.standing_week = list_offers(world), board.standing_week
        changes = compare(world, self.before, archived, events)
        stands = not (archived or changes.unassigned) and all(
            each.kind in ("reported", "retimed") for each in changes.routes
        )
        loosens = any(logged.event.type in ("order.changed", "order.moved", "site.added", *_HELP) for logged in events)
        now.bound = board.bound or (now.bound if stands and not loosens else None)
        # An offer can fill an empty leg, and so undercut a bound on distance that knew nothing of it.
        if now.bound and "distance" in now.bound.figure and any(answer.routes for answer in changes.offers):
            now.bound = None
        if planner and not now.bound:
            now.bound = planner.quick_bound(Board(world))
        plan = plan_document(world, method or self.method, mode.planners["classic"].warnings(world))
        if faults := plan_faults(world, plan):
            raise FaultyPlan("; ".join(faults[:10]))
        now.violations = plan.violations
        broken = {violation.route for violation in plan.violations}
        broken |= {route.id for route in plan.routes if any(stop.late_minutes for stop in route.stops)}
        now.violators = sorted({route.vehicle for route in plan.routes if route.id in broken})
        wake = NEVER if self.wall_now is None else next_wake(world)
        return Step(
            plan=plan,
            changes=changes,
            snapshot=state.dump(now),
            outcomes=outcomes,
            archived=[route_document(world, route, world.orders | world.archived_orders) for route in archived],
            wake_at=world.calendar.moment(wake) if wake < NEVER else None,
            sites=world.site_ids(),
            vehicles=list(now.vehicles),
            warnings=self.warnings,
            invites_improvement=invites or any(each.kind != "reported" for each in changes.routes),
        )

    def _has_new_work(self, board: Board, archived: Sequence[PlannedRoute]) -> bool:
        return _work(board.routes()) != _work(self.before.routes, archived)

    def _fold(self, world: World, events: Sequence[LoggedEvent]) -> tuple[dict[int, Outcome], list[PlannedRoute]]:
        """A period closes after the events, which may report on its routes, unless a new order needs an id from it."""
        outcomes, archived, follows_events = {}, [], self.wall_now is None
        for logged in events:
            event = logged.event
            if isinstance(event.data, Order) and event.data.id in world.orders and logged.sequence not in self.decided:
                move_clock(world, instant(event.time) if follows_events and event.time else 0)
                archived += close_period(world)
            world.state.through = logged.sequence
            outcomes[logged.sequence] = self.decided.get(logged.sequence) or fold(world, logged, follows_events)
        return outcomes, archived + close_period(world)

    def _repair(
        self,
        board: Board,
        planner: Planner,
        budget: Budget,
        events: Sequence[LoggedEvent],
        outcomes: dict[int, Outcome],
    ) -> None:
        def attempt(sequence: int, change: Callable[[Board], str | None]) -> None:
            if refusal := replanning.all_or_nothing(board, change):
                outcomes[sequence] = Outcome(status="rejected", reason=refusal)

        applied = [logged for logged in events if outcomes[logged.sequence].status == "applied"]
        for logged in applied:
            if isinstance(logged.event, DraftPublished):
                attempt(logged.sequence, partial(planner.adopt, proposal=logged.event.data))
        requests = {each.sequence: each.event.data for each in applied if isinstance(each.event, ReplanRequested)}
        earlier = {route.id: route.stops for route in self.before.routes}
        has_help = requests or any(logged.event.type in _HELP for logged in applied)
        routes = board.world.state.routes if board.world.holds_back else board.routes()
        disturbed = {route.id for route in routes if has_help or earlier.get(route.id) != route.stops}
        refused = {entry.order for entry in self.before.unassigned if entry.reason != "next_period"}
        is_full = any(request.scope == "full" for request in requests.values())
        replanning.repair(
            board, planner, budget.share(0.3 if is_full else 1), disturbed, refused, self._mending(board, applied)
        )
        board.world.budget = budget if is_full else board.world.budget
        if is_full and not replanning.improve(board, planner, budget):
            board.notes.append("the full replan found nothing better")
        for sequence, request in requests.items():
            if request.vehicle:
                attempt(sequence, partial(planner.dissolve, vehicle=request.vehicle, budget=budget))

    def _mending(self, board: Board, applied: Sequence[LoggedEvent]) -> list[str]:
        """The vehicles that may go on from where they broke down. After a night or more, one has been towed home."""
        repaired = {each.event.data.vehicle for each in applied if isinstance(each.event, VehicleRepaired)}
        return [
            name
            for name, now in board.vehicles.items()
            if now.interrupted and now.down and now.down[1] < (now.down[0] + NIGHT if name in repaired else NEVER)
            if (was := self.before.vehicles.get(name)) and (was.down, was.interrupted) != (now.down, now.interrupted)
        ]


def _still_sound(world: World, before: State) -> dict[str, list[PlannedRoute]]:
    """The last plan's lawful duties, less those whose driver's clocks or whose orders may have changed since."""
    unsettled = {name for name, order in world.orders.items() if may_change_hands(world, order)}
    return {
        name: duty
        for name, duty in duties_of(before.routes).items()
        if before.violators is not None and name not in before.violators
        if world.state.vehicles[name].reading == before.vehicles[name].reading
        if not (unsettled and any(unsettled & route.carried().keys() for route in duty))
    }


def _has_shifted(before: Sequence[PlannedRoute], after: Sequence[PlannedRoute]) -> bool:
    """Whether reports have a truck back so much sooner or later that other plans have become possible, or better."""
    ends = {route.id: route.ends for route in before}
    return any(abs(route.ends - ends.get(route.id, route.ends)) >= _NOTICEABLE_SECONDS for route in after)


def _work(routes: Sequence[PlannedRoute], gone: Sequence[PlannedRoute] = ()) -> dict[str, object]:
    return {route.id: route.work() for route in routes if route.id not in {each.id for each in gone}}
