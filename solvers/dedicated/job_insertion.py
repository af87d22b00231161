"""Riego's job insertion: a pass by simple gap, then one by push-pull gap. Only then is another truck used."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from solvers.dedicated.ejection import with_fewest_moves
from solvers.dedicated.packing import Schedule
from solvers.dedicated.roster import Placement, Roster
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import WEEK, Calendar

_LEAST_SEARCH_SECONDS, _FEW_JOBS = 0.002, 10

Gap = Callable[[int, int], Placement | None]


@dataclass(slots=True)
class Inserter:
    roster: Roster
    calendar: Calendar
    in_use: list[int]
    spare: list[int]
    beyond_riego: bool
    """Chooses among gaps rather than taking the first, and moves other jobs before it uses a spare truck."""
    usual_trucks: dict[int, Collection[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def insert(self, jobs: Sequence[int], budget: Budget) -> list[int]:
        """Returns the jobs that found no place."""
        left = [job for job in jobs if not self._into(self.roster.simple_gap, job, self.in_use, "a simple gap")]
        left = [
            job for i, job in enumerate(left) if (i >= _FEW_JOBS and budget.is_overdue) or not self._by_push_pull(job)
        ]
        unplaced, opened = [], False
        for i, job in enumerate(left):
            if opened and (
                self._into(self.roster.simple_gap, job, self.in_use, "a simple gap") or self._by_push_pull(job)
            ):
                continue
            # With a truck to spare the answer cannot wait for a long search, which an improvement can still make.
            share = budget.share((0.02 if self.spare else 0.7) / (len(left) - i))
            has_time = share.iterations or share.seconds > _LEAST_SEARCH_SECONDS or not (self.spare or i >= _FEW_JOBS)
            if self.beyond_riego and has_time and self._by_moving_others(job, share):
                continue
            if self._onto_spare(job):
                opened = True
            else:
                unplaced.append(job)
        return unplaced

    def _by_push_pull(self, job: int) -> bool:
        return self._into(self.roster.push_pull_gap, job, self.in_use, "a push-pull gap")

    def _into(self, gap: Gap, job: int, trucks: Sequence[int], kind: str) -> bool:
        usual = self.usual_trucks.get(job, ())
        ordered = sorted(trucks, key=lambda truck: self.roster.trucks[truck] not in usual)
        found = (placement for truck in ordered if (placement := gap(job, truck)))
        if self.beyond_riego:
            placement = min(found, key=lambda placement: self._disturbance(job, placement), default=None)
        else:
            placement = next(found, None)
        if placement:
            self._note(job, kind, placement)
            self.roster.put(placement)
        return placement is not None

    def _disturbance(self, job: int, placement: Placement) -> tuple[float, ...]:
        """The fewest departures moved, on its usual truck, at the earliest hour, in the lightest week.

        Work that is done early leaves the trucks free for the calls that are still to come.
        """
        roster, start = self.roster, placement.starts[placement.sequence.index(job)]
        pairs = zip(placement.sequence, placement.starts, strict=True)
        week = self.calendar.period_at(start, WEEK)
        load = sum(roster.jobs[other].distance for other, at in pairs if self.calendar.period_at(at, WEEK) == week)
        is_usual = roster.trucks[placement.truck] in self.usual_trucks.get(job, ())
        return len(roster.moved(placement)), not is_usual, (start - roster.jobs[job].first_start) // 3600, load

    def _onto_spare(self, job: int) -> bool:
        for truck in self.spare:
            if self._into(self.roster.simple_gap, job, [truck], "another truck, as no gap takes it"):
                self.spare.remove(truck)
                self.in_use.append(truck)
                return True
        return False

    def _by_moving_others(self, job: int, budget: Budget) -> bool:
        schedule = with_fewest_moves(self.roster, job, self.in_use, budget)
        return schedule is not None and self.rearrange(schedule, [job])

    def rearrange(self, schedule: Schedule, new: Collection[int]) -> bool:
        roster = self.roster
        changed = [truck for truck, row in enumerate(schedule) if row != roster.schedule[truck]]
        placements = [placement for truck in changed if (placement := roster.retimed(schedule[truck], truck))]
        if len(placements) < len(changed):
            return False
        for placement in placements:
            for job in placement.sequence:
                if job not in roster.schedule[placement.truck]:
                    self._note(
                        job, "a gap made by moving other jobs" if job in new else "a new place to make room", placement
                    )
        for placement in placements:
            roster.put(placement)
        return True

    def _note(self, job: int, kind: str, placement: Placement) -> None:
        roster, when, position = self.roster, self.calendar.text, placement.sequence.index(job)
        after = f" after {roster.jobs[placement.sequence[position - 1]].name}" if position else ""
        place = f"{roster.trucks[placement.truck]}{after}, leaving {when(placement.starts[position])}"
        moves = [
            f"; {roster.jobs[other].name} leaves {when(start)} instead of {when(roster.starts[other])}"
            for other, start in roster.moved(placement)
            if other in roster.schedule[placement.truck]
        ]
        self.notes.append(f"{roster.jobs[job].name} takes {kind}: {place}{''.join(moves)}")
