"""Jobs on trucks with their departures, and Riego's two kinds of gap in them."""

from collections.abc import Sequence
from typing import NamedTuple

from solvers.dedicated.jobs import Job
from solvers.dedicated.kernels.week import LAST_START, OPENS, Problem
from solvers.dedicated.packing import Schedule, gap_in, starts_of


class Placement(NamedTuple):
    truck: int
    sequence: list[int]
    starts: list[int]


class Roster:
    def __init__(self, problem: Problem, jobs: Sequence[Job], trucks: Sequence[str]) -> None:
        self.problem, self.jobs, self.trucks = problem, jobs, list(trucks)
        self.schedule: Schedule = [[] for _ in trucks]
        self.starts: dict[int, int] = {}
        self._frozen = problem._replace(jobs=problem.jobs.copy())
        """The same problem, with each placed job held to its present start."""

    def put(self, placement: Placement) -> None:
        self.schedule[placement.truck] = placement.sequence
        for job, start in zip(placement.sequence, placement.starts, strict=True):
            self.starts[job] = start
            self._hold(job, start)

    def lift(self, job: int) -> None:
        self.schedule = [[other for other in row if other != job] for row in self.schedule]
        self._frozen.jobs[job] = self.problem.jobs[job]

    def simple_gap(self, job: int, truck: int) -> Placement | None:
        """Idle time that takes the job with no departure moved."""
        sequence = gap_in(self._frozen, self.schedule[truck], truck, job)
        return self._timed(sequence, truck) if sequence else None

    def push_pull_gap(self, job: int, truck: int) -> Placement | None:
        """A gap that opens when the jobs on either side move within their windows."""
        sequence = gap_in(self.problem, self.schedule[truck], truck, job)
        return self.retimed(sequence, truck) if sequence else None

    def retimed(self, sequence: list[int], truck: int) -> Placement | None:
        """The sequence with each departure kept where it can be, and otherwise moved as little as it can be."""
        table, saved = self._frozen.jobs, self._frozen.jobs[sequence]
        table[sequence] = self.problem.jobs[sequence]
        placed = [job for job in sequence if job in self.starts]
        for job in placed:
            self._hold(job, self.starts[job])
            if starts_of(self._frozen, sequence, truck) is None:
                table[job] = self.problem.jobs[job]
        for job in placed:
            # The earliest schedule pushes no more than it must, but it pulls as far as it can.
            early, late = int(table[job, OPENS]), self.starts[job]
            while late - early > 1:
                table[job, OPENS] = middle = (early + late) // 2
                early, late = (early, middle) if starts_of(self._frozen, sequence, truck) is None else (middle, late)
            table[job, OPENS] = early
        placement = self._timed(sequence, truck)
        table[sequence] = saved
        return placement

    def moved(self, placement: Placement) -> list[tuple[int, int]]:
        """The jobs whose departures it changes, each with its new start."""
        pairs = zip(placement.sequence, placement.starts, strict=True)
        return [(job, start) for job, start in pairs if self.starts.get(job, start) != start]

    def _hold(self, job: int, start: int) -> None:
        row = self._frozen.jobs[job]
        row[OPENS], row[LAST_START] = max(start, self.problem.jobs[job, OPENS]), start

    def _timed(self, sequence: list[int], truck: int) -> Placement | None:
        starts = starts_of(self._frozen, sequence, truck)
        if starts and (period := int(self.problem.period)):
            lasts = self._frozen.jobs[sequence, LAST_START].astype(int).tolist()
            starts = [last - (last - start) % period for start, last in zip(starts, lasts, strict=True)]
        return None if starts is None else Placement(truck, sequence, starts)
