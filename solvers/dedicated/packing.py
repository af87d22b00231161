"""Driving the compiled searches: a schedule is each truck's jobs, by their positions, in the order run."""

from collections.abc import Sequence

import numpy as np

from solvers.dedicated.kernels import forward, search
from solvers.dedicated.kernels.week import DISTANCE, LENGTH, Floats, Problem, earliest_starts, gap_for
from solvers.dispatch.budget import Budget
from solvers.rules.walking import schedule as timetable

Schedule = list[list[int]]

SELECTION_RULES = {
    "earliest": forward.EARLIEST,
    "longest": forward.LONGEST,
    "shortest": forward.SHORTEST,
    "random": forward.RANDOM,
}
RESTARTS = 1000
_ROUNDS_AT_A_TIME = 200
_VERDICTS_KEPT = 2**18
_GROWTH = 0.003
_MOST_JOBS_A_TRUCK = 400


def _width(problem: Problem) -> int:
    return min(len(problem.jobs), _MOST_JOBS_A_TRUCK) + 2


def starts_of(problem: Problem, sequence: list[int], truck: int) -> list[int] | None:
    """In a week that repeats, a start may lie whole weeks after the job's window."""
    starts = np.zeros(len(sequence) + 1)
    if not earliest_starts(problem, np.array(sequence, dtype=np.int64), truck, starts):
        return None
    book, row = problem.book, problem.row[: 2 * len(sequence)]
    while timetable(book, truck, row, np.empty((len(book.visits), 3)), np.empty_like(book.trail)) < 0:
        book = book._replace(trail=np.tile(book.trail, 4))
    return [int(book.jobs["begins"][1 + job]) for job in sequence]


def gap_in(problem: Problem, sequence: Sequence[int], truck: int, job: int) -> list[int] | None:
    """The sequence with the job in its first gap."""
    trial, starts = np.zeros(len(sequence) + 1, dtype=np.int64), np.zeros(len(sequence) + 1)
    position = gap_for(problem, np.array(sequence, dtype=np.int64), truck, job, trial, starts)
    return None if position < 0 else [*sequence[:position], job, *sequence[position:]]


def left_out(problem: Problem, schedule: Schedule) -> list[int]:
    return sorted(set(range(len(problem.jobs))).difference(*schedule))


def in_use(schedule: Schedule) -> int:
    return sum(map(bool, schedule))


def earliest_forward(problem: Problem, trucks: int, rules: list[str], restarts: int, budget: Budget) -> Schedule:
    """The best of the random restarts. A start is given up once it needs as many trucks as the best so far."""
    rows, counts = np.zeros((trucks, _width(problem)), dtype=np.int64), np.zeros(trucks, dtype=np.int64)
    unrouted, starts = np.zeros(len(problem.jobs), dtype=np.int64), np.zeros(_width(problem))
    best: Schedule = []
    problem = _remembering(problem)
    fewest_left = len(problem.jobs) + 1
    for restart in range(restarts):
        for rule in rules:
            seed = (budget.seed + 7919 * restart) % 2**32
            left = forward.earliest_forward(
                problem, SELECTION_RULES[rule], seed, rows[:trucks], counts[:trucks], unrouted, starts
            )
            if left < fewest_left or not left:
                best, fewest_left = [rows[truck, : counts[truck]].tolist() for truck in range(trucks)], left
                if not left:
                    trucks = max((truck for truck in range(trucks) if counts[truck]), default=0)
            if budget.is_overdue:
                break
        if budget.is_spent(restart + 1):
            break
    return best


def _search(problem: Problem, schedule: Schedule, worth: Floats | None) -> search.Search:
    size, width = len(problem.jobs), _width(problem)
    rows, counts = np.zeros((3, len(schedule), width), dtype=np.int64), np.zeros((3, len(schedule)), dtype=np.int64)
    truck_of = np.full((3, size), -1, dtype=np.int64)
    for truck, sequence in enumerate(schedule):
        rows[:, truck, : len(sequence)], counts[:, truck], truck_of[:, sequence] = sequence, len(sequence), truck
    jobs = problem.jobs
    return search.Search(
        rows=rows,
        counts=counts,
        truck_of=truck_of,
        weights=(1 + jobs[:, DISTANCE] + jobs[:, LENGTH] / 3600) * (1 if worth is None else np.sqrt(worth)),
        worth=np.ones(size) if worth is None else worth,
        loads=np.zeros(len(schedule)),
        keys=np.zeros(size),
        waiting=np.zeros(size, dtype=np.int64),
        trial=np.zeros(width, dtype=np.int64),
        starts=np.zeros(width),
    )


def _remembering(problem: Problem) -> Problem:
    """A search asks about the same few jobs again and again, and the problem does not change meanwhile."""
    return problem._replace(verdicts=np.zeros(0 if problem.is_exact else _VERDICTS_KEPT, dtype=np.int64))


def _best(state: search.Search) -> Schedule:
    return [row[:count].tolist() for row, count in zip(state.rows[search.BEST], state.counts[search.BEST], strict=True)]


def fill(problem: Problem, schedule: Schedule, budget: Budget, rounds: int, worth: Floats | None = None) -> Schedule:
    """Rearranges the jobs on these trucks so as to place those left out, for at most so many rounds."""
    if not schedule:
        return schedule
    problem, state = _remembering(problem), _search(problem, schedule, worth)
    done = 0
    for batch in budget.batches(_ROUNDS_AT_A_TIME):
        left = search.ruin_and_recreate(problem, state, batch, (budget.seed + done) % 2**32, False, _GROWTH)
        done += batch
        if not left or done >= rounds or budget.is_spent(done // _ROUNDS_AT_A_TIME):
            break
    return _best(state)


def even_out(problem: Problem, schedule: Schedule, budget: Budget) -> Schedule:
    """The same trucks, with weeks as equal in distance as annealing can make them."""
    if len(schedule) < 2:
        return schedule
    problem, state = _remembering(problem), _search(problem, schedule, None)
    hottest = (0.3 * problem.jobs[:, DISTANCE].mean()) ** 2
    turns = zip(budget.cooling(25 + len(problem.jobs)), budget.batches(_ROUNDS_AT_A_TIME), strict=False)
    for (turn, progress), batch in turns:
        heat = hottest * 0.001**progress
        search.ruin_and_recreate(problem, state, batch, (budget.seed + turn) % 2**32, True, heat)
    return _best(state)
