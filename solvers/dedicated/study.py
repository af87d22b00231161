"""Riego's question: how many more backhauls, and how much revenue, would more trucks bring?"""

import math
from collections.abc import Iterator
from dataclasses import replace

from solvers.dedicated import packing, standing
from solvers.dedicated.dated import put_on
from solvers.dedicated.jobs import Job, job_of, planned_job
from solvers.dedicated.packing import Schedule
from solvers.dedicated.roster import Roster
from solvers.dedicated.scheduling import Week
from solvers.dispatch import offers
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.insertion import inserted, insertions
from solvers.dispatch.model import Load

_RETURNS_TRIED = 4
_ROUNDS = 2000


def with_more_trucks(board: Board, most_added: int, budget: Budget) -> Iterator[Board]:
    """From a board of jobs alone: the week on its trucks, then on one more, and so on, with the offers that fit.

    An offer makes a job longer, and is kept if all the jobs can still be scheduled. Each week keeps the last one's.
    """
    world, duties = board.world, [duty for duty in board.duties.values() if duty]
    jobs = [planned_job(world, route).soon() for duty in duties for route in duty]
    numbers = iter(range(len(jobs)))
    schedule = [[next(numbers) for _ in duty] for duty in duties]
    left = offers.unplaced(board)
    left.sort(key=lambda load: -_yield(board, jobs, load))
    for added in range(most_added + 1):
        share, declined = budget.share(1 / (most_added + 1 - added)), []
        for i, load in enumerate(left):
            if found := _with_offer(board, jobs, schedule, load, share.share(min(1, 3 / (len(left) - i)))):
                jobs, schedule = found
            else:
                declined.append(load)
        left = declined
        yield _as_board(board, jobs, schedule)
        schedule = [*schedule, []]


def _returns(board: Board, jobs: list[Job], load: Load, revenue: float) -> Iterator[tuple[float, int, Job]]:
    """The jobs that could bring one unit back, by rising detour."""
    world, unit = board.world, load._replace(quantity=1)
    position = {id(job.route): i for i, job in enumerate(jobs)}
    for option in insertions(world, [job.route for job in jobs], unit):
        if option.detour * world.fleet.rules.cost_per_distance > revenue + 1e-6:
            return
        if (route := inserted(world, option, unit)) and (job := job_of(world, route)):
            yield option.detour, position[id(option.route)], job.soon()


def _yield(board: Board, jobs: list[Job], load: Load) -> float:
    """Net revenue for each added mile, as trucks run out of miles first."""
    revenue = load.order.revenue or 0
    detour = load.quantity * next((detour for detour, *_ in _returns(board, jobs, load, revenue)), math.inf)
    return (
        (revenue - detour * board.world.fleet.rules.cost_per_distance) / (1 + max(0, detour))
        if detour < math.inf
        else 0
    )


def _with_offer(
    board: Board, jobs: list[Job], schedule: Schedule, load: Load, budget: Budget
) -> tuple[list[Job], Schedule] | None:
    world, revenue = board.world, load.order.revenue or 0
    for _ in range(load.quantity):
        for _, (detour, position, longer) in zip(
            range(_RETURNS_TRIED), _returns(board, jobs, load, revenue), strict=False
        ):
            trial = [longer if i == position else job for i, job in enumerate(jobs)]
            problem = Week(world, trial, world.repeats, len(schedule)).problem()
            others = [[job for job in row if job != position] for row in schedule]
            filled = packing.fill(problem, others, budget, _ROUNDS)
            if not packing.left_out(problem, filled):
                jobs, schedule, revenue = trial, filled, revenue - detour * world.fleet.rules.cost_per_distance
                break
        else:
            return None
    return jobs, schedule


def _as_board(base: Board, jobs: list[Job], schedule: Schedule) -> Board:
    board, used = base.copy(), [row for row in schedule if row]
    board.duties = {name: [] for name in board.duties}
    vehicles = standing.usable_trucks(board, len(used))
    unnamed = [replace(job, route=replace(job.route, id="")) for job in jobs]
    roster = Roster(
        Week(board.world, unnamed, board.world.repeats, len(used)).problem(), unnamed, [v.id for v in vehicles]
    )
    for truck, sequence in enumerate(used):
        if placement := roster.retimed(sequence, truck):
            put_on(
                board,
                vehicles[truck],
                [unnamed[job].starting(at) for job, at in zip(sequence, placement.starts, strict=True)],
            )
    return board
