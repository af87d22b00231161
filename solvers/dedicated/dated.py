"""The dated weeks on the board, as a roster that jobs can be inserted into and that is then written back."""

import math
from collections.abc import Iterable, Sequence

from solvers.dedicated.job_insertion import Inserter
from solvers.dedicated.jobs import Job, job_of, planned_job, problem_of, truck_row
from solvers.dedicated.roster import Placement, Roster
from solvers.dispatch.board import Board
from solvers.dispatch.clock import WEEK
from solvers.dispatch.editing import connected, direct_route
from solvers.dispatch.logbook import clocks_left
from solvers.dispatch.model import Load, Route, Vehicle
from solvers.dispatch.unassigned import too_large

_USUAL_HOURS = 20
"""Of driving, by which idle trucks are compared in cost."""


def trucks_for(board: Board, spares: int) -> list[Vehicle]:
    """The fleet's trucks; where it has as many as it needs, with so many more."""
    trial = board.copy()
    for _ in range(spares):
        if vehicle := trial.another_vehicle(board.world.default_homes()[0]):
            trial.commit(vehicle, [])
    return list(trial.vehicles.values())


def readiness(board: Board, vehicle: Vehicle) -> tuple[float, ...]:
    """Of idle trucks the cheapest and plainest is taken first, and of those the one whose driver has the most hours."""
    world, left = board.world, math.inf
    if world.hours_rule(vehicle) and (vehicle.reading or vehicle.log):
        clocks = clocks_left(world, vehicle, [], world.now)
        left = min(minutes for minutes in (clocks.drive, clocks.shift, clocks.cycle) if minutes is not None)
    limits = world.limits(vehicle)
    cost = limits.fixed_cost + _USUAL_HOURS * (limits.per_hour + limits.per_distance * world.fleet.rules.speed)
    room = (each.limit(limits) for each in world.measures)
    return cost * world.minimizes_cost, len(vehicle.features) * world.has_needs, *room, -left


def jobs_for(board: Board, loads: Iterable[Load]) -> list[Job]:
    """One round trip for each unit that a truck could run."""
    world, jobs = board.world, []
    for load in loads:
        order, orders = load.order, board.with_grace(load.order)
        route = connected(world, direct_route(load._replace(quantity=1), world.default_homes()[0]))
        if not route or too_large(world, order, world.widest):
            continue
        if job := job_of(world, route, orders):
            jobs += [job] * load.quantity
        elif waiting_on_the_way := board.alone(route):
            jobs += [planned_job(world, waiting_on_the_way)] * load.quantity
    return jobs


class DatedWeeks:
    """`pending` are the positions of the jobs to be placed. Only jobs of the weeks that they touch may change truck."""

    def __init__(self, board: Board, pending: Sequence[Job], spares: int, ties_other_weeks: bool = True) -> None:
        world, self._board = board.world, board
        self.vehicles = trucks_for(board, spares)
        duties = [board.duties.get(vehicle.id, []) for vehicle in self.vehicles]
        self._fixed = [[route for route in duty if route.locked] for duty in duties]
        placed = [
            (truck, planned_job(world, route))
            for truck, duty in enumerate(duties)
            for route in duty
            if not route.locked
        ]
        jobs = [*(job for _, job in placed), *pending]
        self.pending = list(range(len(placed), len(jobs)))
        week_of = world.calendar.period_at
        spans = [(job.first_start, min(job.last_start, job.opens + WEEK) + job.length) for job in pending]
        weeks = {week for first, last in spans for week in range(week_of(first, WEEK), week_of(last, WEEK) + 1)}
        tied = {
            i: truck
            for i, (truck, job) in enumerate(placed)
            if job.route.pinned
            or board.is_held(job.route)
            or (ties_other_weeks and not world.repeats and week_of(job.route.begins, WEEK) not in weeks)
        }
        rows = [
            truck_row(world, vehicle, fixed, board.home_by(vehicle.id))
            for vehicle, fixed in zip(self.vehicles, self._fixed, strict=True)
        ]
        self.roster = Roster(
            problem_of(world, jobs, None if world.repeats else rows, tied, self.vehicles),
            jobs,
            [v.id for v in self.vehicles],
        )
        if board.may_wait:
            self.roster.problem.book.trucks["max_wait"] = math.inf
        sequences: list[list[int]] = [[] for _ in duties]
        for i, (truck, _) in enumerate(placed):
            sequences[truck].append(i)
        for truck, sequence in enumerate(sequences):
            self.roster.put(Placement(truck, sequence, [jobs[i].route.begins for i in sequence]))
        self._before = list(self.roster.schedule), dict(self.roster.starts)

    def inserter(self, beyond_riego: bool, excluded: str = "") -> Inserter:
        board, standing = self._board, self._board.standing_week
        busy = standing.trucks() | {name for name, duty in board.duties.items() if duty}
        usable = [(truck, vehicle.id in busy) for truck, vehicle in enumerate(self.vehicles) if vehicle.id != excluded]
        in_use, spare = ([truck for truck, is_busy in usable if is_busy == wanted] for wanted in (True, False))
        spare.sort(key=lambda truck: readiness(board, self.vehicles[truck]))
        inserter = Inserter(self.roster, board.world.calendar, in_use, [] if excluded else spare, beyond_riego)
        for job in self.pending:
            names = (board.world.orders[name].standing or "" for name in self.roster.jobs[job].route.carried())
            inserter.usual_trucks[job] = {slot.vehicle for name in names for slot in standing.slots.get(name, [])}
        return inserter

    def write(self) -> bool:
        """Puts the changed trucks' duties on the board, if all of them are legal there."""
        trial, roster, (schedule, starts) = self._board.copy(), self.roster, self._before
        for truck, sequence in enumerate(roster.schedule):
            if sequence != schedule[truck] or any(roster.starts[job] != starts[job] for job in sequence):
                routes = [roster.jobs[job].starting(roster.starts[job]) for job in sequence]
                if not put_on(trial, self.vehicles[truck], [*self._fixed[truck], *routes]):
                    return False
        self._board.adopt(trial)
        return True


def put_on(board: Board, vehicle: Vehicle, routes: Sequence[Route]) -> bool:
    """Free routes are put in the order of their departures, which in a repeating week may have wrapped round."""
    duty = board.timed(
        vehicle,
        sorted(routes, key=lambda route: (not route.locked, 0 if route.locked else route.held_until or route.begins)),
    )
    if duty is not None:
        board.commit(vehicle, duty)
    return duty is not None
