"""The one way into planning: workers, `solve` and `replay` all come through here."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial

from schemas.events import Event, LoggedEvent, Outcome, ReplanRequested
from schemas.faults import InputFault
from schemas.fleet import Fleet, MethodName
from schemas.hours import Clocks
from schemas.plan import Plan
from solvers.dispatch import carrying, replanning, state
from solvers.dispatch.checking.checker import plan_faults
from solvers.dispatch.clock import instant
from solvers.dispatch.duties import duties_of
from solvers.dispatch.facts import facts_for
from solvers.dispatch.logbook import clocks_left
from solvers.dispatch.mode import Mode
from solvers.dispatch.periods import first_world
from solvers.dispatch.publishing import restated
from solvers.dispatch.state import State
from solvers.dispatch.world import World
from solvers.options import Options
from solvers.registry import MODES, mode_named
from solvers.steps import Step as Step
from solvers.steps import Stepper


def first_plan(fleet: Fleet, wall_now: datetime | None, options: Options) -> Step:
    """Without `wall_now`, here and below, the clock follows the events whatever the fleet says."""
    now = _wall(fleet, wall_now)
    world = first_world(fleet, mode_named(fleet.mode), now or 0)
    return Stepper(fleet, world.state, options, wall_now=now).run(replanning.plan_first)


def advance(
    fleet: Fleet, snapshot: str, events: Sequence[LoggedEvent], wall_now: datetime | None, options: Options
) -> Step:
    """The next version: all these events folded, then one repair."""
    now = _after_search(fleet, wall_now, options) if asks_for_full_replan(events) else _wall(fleet, wall_now)
    return Stepper(fleet, state.load(snapshot), options, events, now).run()


def asks_for_full_replan(events: Sequence[LoggedEvent]) -> bool:
    return any(isinstance(logged.event, ReplanRequested) and logged.event.data.scope == "full" for logged in events)


def improve(fleet: Fleet, snapshot: str, wall_now: datetime | None, options: Options) -> Step | None:
    """The next version, if a search gains enough for the drivers that it concerns, or proves a better bound."""
    before = state.load(snapshot)
    step = Stepper(fleet, before, options, wall_now=_after_search(fleet, wall_now, options)).run(
        replanning.improve_unasked
    )
    return _if_news(step, before)


def carry(fleet: Fleet, snapshot: str, better: str, wall_now: datetime | None, options: Options) -> Step | None:
    """The next version, if parts of an improvement on an earlier version still gain. `better` is its snapshot."""
    before, job = state.load(snapshot), partial(carrying.carry, state.load(better))
    return _if_news(Stepper(fleet, before, options, wall_now=_wall(fleet, wall_now)).run(job), before)


def _if_news(step: Step, before: State) -> Step | None:
    bound = step.plan.summary.bound
    return (
        step if step.changes.routes or (bound and bound.value > (before.bound.value if before.bound else 0)) else None
    )


def can_improve(fleet: Fleet) -> bool:
    return mode_named(fleet.mode).planners[fleet.method].searches


def solve(fleet: Fleet, options: Options) -> Plan:
    """One plan from the fleet's start. Weekly orders stand in it once, as a week that can be repeated."""
    world = first_world(fleet, mode_named(fleet.mode), 0, repeats=True)
    return Stepper(fleet, world.state, options, repeats=world.repeats).run(replanning.plan_first).plan


def replay(fleet: Fleet, events: Sequence[Event], options: Options) -> Iterator[Step]:
    """The first plan, then one step for each event, with what the improving workers would make of it."""
    step = first_plan(fleet, None, options)
    yield step
    for logged, original in _numbered(events):
        duplicate = {logged.sequence: Outcome(status="ignored", reason=f"a duplicate of event {original}")}
        is_new = original == logged.sequence
        step = Stepper(
            fleet, state.load(step.snapshot), options, [logged], settles=True, decided={} if is_new else duplicate
        ).run()
        yield step


def check(fleet: Fleet, plan: Plan, events: Sequence[Event] = ()) -> list[str]:
    """The plan's faults, given the events that it reflects."""
    logged = [each for each, original in _numbered(events) if each.sequence == original]
    return plan_faults(facts_for(fleet, mode_named(fleet.mode), plan, logged), plan)


def mode_faults(fleet: Fleet, method: MethodName | None = None) -> list[InputFault]:
    """What the fleet's mode cannot accept."""
    mode, method = mode_named(fleet.mode), method or fleet.method
    faults = list(mode.fleet_faults(fleet))
    if method not in mode.planners:
        cause = f"{method!r} does not plan {fleet.mode} fleets; the methods are {', '.join(mode.planners)}"
        faults.append(InputFault("method", cause))
    homes = [(f"vehicles[{i}].home", vehicle.home) for i, vehicle in enumerate(fleet.vehicles or [])]
    homes += [(f"rules.homes[{i}]", home) for i, home in enumerate(fleet.rules.homes)]
    return faults + [
        InputFault(place, fault) for place, home in homes if home and (fault := mode.home_fault(fleet, home))
    ]


def plan_as_of(plan: Plan, fleet: Fleet, wall_now: datetime) -> Plan:
    return restated(plan, fleet, instant(wall_now)) if fleet.clock == "wall" else plan


def hours_left(fleet: Fleet, state: State, now: int) -> dict[str, Clocks]:
    """By vehicle, the clocks of each driver who is under a rule, if all has gone to plan since he last reported."""
    world, duties = World(fleet, Mode(), state), duties_of(state.routes)
    return {
        name: clocks_left(world, vehicle, duties.get(name, []), now)
        for name, vehicle in state.vehicles.items()
        if world.hours_rule(vehicle)
    }


def warm_up() -> None:
    for name in MODES:
        mode_named(name)


def _wall(fleet: Fleet, wall_now: datetime | None) -> int | None:
    return instant(wall_now) if wall_now and fleet.clock == "wall" else None


def _after_search(fleet: Fleet, wall_now: datetime | None, options: Options) -> int | None:
    """Trucks drive on while a search runs, so what they will have begun by its end is locked."""
    now = _wall(fleet, wall_now)
    return now and now + math.ceil(options.time_limit_seconds)


def _numbered(events: Sequence[Event]) -> Iterator[tuple[LoggedEvent, int]]:
    """Each event, with the number of the first that has its source and id."""
    first: dict[tuple[str | None, str], int] = {}
    for sequence, event in enumerate(events, 1):
        yield LoggedEvent(sequence, event), first.setdefault((event.source, event.id), sequence)
