"""What the search keeps about each job, each truck, and each place where a job could go."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from solvers.rules.tables import Book, Floats, Ints, Table, blank, table

KEPT, TRIAL = range(2)


@dataclass(slots=True)
class Task:
    penalty: float = 0
    """For leaving it out, in the fleet's unit of distance like all costs."""
    urgency: float = 0
    """What each second costs by which it ends later than it could."""
    is_movable: bool = False
    earliest_end: float = 0
    latest_arrival: float = inf
    truck: int = -1


@dataclass(slots=True)
class Seat:
    """A spare truck runs one route, from whichever home suits it. Spares come after the others."""

    end: int = 0
    fixed: int = 0
    """So much of its row cannot change."""
    may_open: bool = False
    """Whether it may be given more routes."""
    is_spare: bool = False
    fixed_cost: float = 0
    cost: float = 0
    distance: float = 0
    """Its cost, but for delays."""
    gaps: int = 0
    is_changed: bool = False
    listing: int = 0
    tried_from: int = 0
    same_until: int = 0
    """Where the last trial of its row began, and the earliest such place in this round."""
    saved_end: int = 0
    saved_home: int = 0
    best_end: int = 0
    best_home: int = 0


@dataclass(slots=True)
class Gap:
    """A place for a job: within a route, or for a route of its own. Its figures only rule out what cannot be legal."""

    place: int = 0
    before: int = 0
    after: int = 0
    """The sites on either side; -1 if nothing follows."""
    leaves: float = 0
    latest: float = 0
    """The earliest departure from the one, and the latest arrival at the other."""
    is_between_routes: bool = False
    next_route: int = 0
    """The first gap that is not in this route."""
    distance: float = 0
    weight_out: float = 0
    room_out: float = 0
    weight_in: float = 0
    room_in: float = 0
    loading_opens: float = 0
    loading_closes: float = 0
    """Of its route; it closes at -1 where the route loads nothing at home."""


@dataclass(slots=True)
class Option:
    cost: float = 0
    truck: int = 0
    gap: int = 0


@dataclass(slots=True)
class Progress:
    cost: float = inf
    least_cost: float = inf
    trucks: int = 0
    """No later one has had work."""
    changed: int = 0
    listings: int = 0


class Search(NamedTuple):
    tasks: Table
    seats: Table
    rows: Ints
    saved: Ints
    best: Ints
    gaps: Table
    near: Ints
    """By job, the others that are most like it."""
    homes: Ints
    lone_costs: Floats
    """By job, the homes from which a spare may run it, and what that costs."""
    kept: Table
    counts: Ints
    """By job, the duties after it, from which a trial can go on: those kept, and a trial's own."""
    progress: Table
    changed: Ints
    listed: Ints
    waiting: Ints
    keys: Floats
    options: Table
    trial: Ints


def new_search(book: Book, tasks: Table, seats: Table, rows: Ints, near: Ints, homes: Ints) -> Search:
    jobs, (trucks, width) = len(tasks), rows.shape
    saved, best = np.zeros((2, trucks, width), dtype=np.int64)
    return Search(
        *(tasks, seats, rows, saved, best, blank(Gap, trucks, 2 * width), near, homes, np.zeros(homes.shape)),
        kept=np.zeros((2, jobs * book.walk["most_duties"][0]), dtype=book.duties.dtype),
        counts=np.zeros((2, jobs), dtype=np.int64),
        progress=table(Progress, [Progress()]),
        changed=np.zeros(trucks, dtype=np.int64),
        listed=np.zeros(trucks, dtype=np.int64),
        waiting=np.zeros(jobs, dtype=np.int64),
        keys=np.zeros(jobs),
        options=blank(Option, 3 * jobs + 2 * trucks),
        trial=np.zeros(width + 2, dtype=np.int64),
    )
