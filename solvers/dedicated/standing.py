"""The standing week: which truck runs each weekly job and when, and the dated weeks that follow from it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from solvers.dedicated.dated import jobs_for, put_on, readiness, trucks_for
from solvers.dedicated.job_insertion import Inserter
from solvers.dedicated.jobs import Job, job_of, problem_of
from solvers.dedicated.roster import Placement, Roster
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER, WEEK
from solvers.dispatch.editing import connected, direct_route
from solvers.dispatch.model import Load, Order, Route, Slot, StandingWeek, Vehicle
from solvers.dispatch.orders import occurrence
from solvers.dispatch.unassigned import too_large
from solvers.dispatch.world import World


def model_week(world: World) -> int:
    """A week in which, and next to which, the clocks do not change: the standing week is worked out in its dates."""
    opening = world.calendar.opening
    # Opening hours are worked out only for the weeks around now.
    is_dated = world.has_site_hours or any(kind.terms.hours for kind in world.kinds)
    return next(
        week
        for week in count(1 + is_dated * world.calendar.period_at(world.now, WEEK))
        if all(opening(w + 1, WEEK) - opening(w, WEEK) == WEEK for w in range(week - 1, week + 2))
    )


def weekly_jobs(world: World) -> list[Job]:
    """One for each unit of each standing order out of the depot, named as that order."""
    jobs, week, timeless = (
        [],
        model_week(world),
        World(world.fleet.model_copy(update={"end": None}), world.mode, world.state),
    )
    for name, standing in world.state.standing.items():
        order = replace(occurrence(world, standing, week), id=name)
        if order.origin == world.fleet.depot and not order.offer and not too_large(world, order, world.widest):
            route = connected(world, direct_route(Load(order, order.origin, 1), order.origin))
            job = route and job_of(timeless, route, {name: order}, earliest=world.calendar.opening(week - 1, WEEK))
            jobs += [job] * order.quantity if job and job.length + world.turnaround <= WEEK else []
    return jobs


def usable_trucks(board: Board, spares: int) -> list[Vehicle]:
    usable = (vehicle for vehicle in trucks_for(board, spares) if not (vehicle.down and vehicle.down[1] == NEVER))
    return sorted(usable, key=partial(readiness, board))


def standing_week(world: World, roster: Roster, fewest_trucks: int = 0) -> StandingWeek:
    slots = defaultdict(list)
    for truck, sequence in zip(roster.trucks, roster.schedule, strict=True):
        for job in sequence:
            slots[roster.jobs[job].name].append(Slot(truck, roster.starts[job]))
    return StandingWeek(dict(slots), model_week(world), fewest_trucks)


def reslot(board: Board, beyond_riego: bool, budget: Budget, dissolved: str = "") -> list[str]:
    """Inserts the weekly jobs that have no slot, or that the dissolved truck had. Returns those that found none."""
    world, before = board.world, board.standing_week
    if not dissolved and world.state.standing.keys() <= before.slots.keys():
        return []
    jobs, since = weekly_jobs(world), (model_week(world) - before.week) * WEEK
    slots = {
        name: [Slot(slot.vehicle, world.calendar.later(slot.start, since)) for slot in held]
        for name, held in before.slots.items()
    }
    held = {i: slots[job.name].pop() for i, job in enumerate(jobs) if slots.get(job.name)}
    pending = [i for i in range(len(jobs)) if (held[i].vehicle == dissolved if i in held else not dissolved)]
    if not pending:
        return []
    usual: dict[str, set[str]] = defaultdict(set)
    for route in board.routes():
        for order in route.carried():
            usual[world.orders[order].standing or ""].add(route.vehicle)
    changed = {name for job in pending for name in usual[jobs[job].name]} if not dissolved else set()
    kept = before.trucks() - {dissolved} | changed & {vehicle.id for vehicle in usable_trucks(board, 0)}
    spare = (
        [] if dissolved else [vehicle.id for vehicle in usable_trucks(board, len(pending)) if vehicle.id not in kept]
    )
    names = [*sorted(kept, key=lambda name: (len(name), name)), *spare]
    vehicles = [board.vehicles.get(name) or Vehicle(name, world.default_homes()[0]) for name in names]
    roster = Roster(problem_of(world, jobs, None, None, vehicles), jobs, names)
    for truck, name in enumerate(roster.trucks):
        own = sorted((i for i in held if held[i].vehicle == name), key=lambda i: held[i].start % WEEK)
        roster.put(Placement(truck, own, [held[i].start for i in own]))
    trucks = list(range(len(roster.trucks)))
    inserter = Inserter(roster, world.calendar, trucks[: len(kept)], trucks[len(kept) :], beyond_riego)
    inserter.usual_trucks = {job: usual[jobs[job].name] for job in pending}
    left = {jobs[job].name for job in inserter.insert(pending, budget)}
    if len(left) < len({jobs[job].name for job in pending}):
        board.standing_week = standing_week(world, roster, before.fewest_trucks if dissolved else 0)
    return sorted(left)


def _usual_starts(board: Board, order: Order) -> list[Slot]:
    standing, later = board.standing_week, board.world.calendar.later
    slots = standing.slots.get(order.standing or "", [])
    dated = (Slot(slot.vehicle, later(slot.start, (order.week - standing.week) * WEEK)) for slot in slots)
    return [slot for slot in dated if slot.start >= board.world.earliest]


def follow_standing_week(board: Board, loads: Sequence[Load]) -> list[Load]:
    """Puts occurrences on their usual trucks at their usual local times, where that moves nothing. Returns the rest."""
    opening, left = board.world.calendar.opening, []
    for load in loads:
        order, quantity = load.order, load.quantity
        slots = _usual_starts(board, order) if load.site == board.world.fleet.depot else []
        for job, slot in zip(
            jobs_for(board, [load._replace(quantity=len(slots))]) if slots else [], slots, strict=False
        ):
            quantity -= bool(quantity and _take_slot(board, job.route, slot))
        if quantity and slots and opening(order.week + 1, WEEK) - opening(order.week - 1, WEEK) < 2 * WEEK:
            board.notes.append(f"{order.id} cannot keep its usual place, near the hour that the clocks skip")
        left += [load._replace(quantity=quantity)] if quantity else []
    return left


def return_to_usual_trucks(board: Board) -> None:
    """An occurrence that had to go on an extra truck goes back as soon as its own can take it."""
    usual = board.standing_week.trucks()
    for route in (route for route in board.routes() if route.is_free and route.vehicle not in usual):
        for slot in (slot for name in route.stops[0].load for slot in _usual_starts(board, board.world.orders[name])):
            trial = board.copy()
            trial.force(route.vehicle, [other for other in board.duties[route.vehicle] if other.id != route.id])
            if route.id and len(trial.released) == len(board.released) and _take_slot(trial, route, slot):
                board.adopt(trial)
                break


def _take_slot(board: Board, route: Route, slot: Slot) -> bool:
    vehicle = board.vehicles.get(slot.vehicle) or Vehicle(slot.vehicle, route.home)
    before, trial = board.duties.get(slot.vehicle, []), board.copy()
    # The standing week has no need to make way for itself.
    trial.standing_week = StandingWeek()
    if not put_on(trial, vehicle, [*before, replace(route, held_until=slot.start)]):
        return False
    duty = trial.duties[slot.vehicle]
    if sorted([slot.start, *(other.begins for other in before)]) != sorted(other.begins for other in duty):
        return False
    board.commit(vehicle, duty)
    return True
