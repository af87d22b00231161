"""What the search keeps about each job, each truck, each route, and each place where a job could go."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from solvers.rules.alarm import alarm_in
from solvers.rules.cargo import NEVER
from solvers.rules.tables import PEAK, Book, Floats, Ints, Table, blank, table

KEPT, TRIAL = range(2)
NOW, BEFORE, BEST = range(3)
HERE, SO_FAR, ONWARD = range(3)
"""The load in a gap, the most up to there, and the most from there on."""
DISTANCE, MINUTES, WEIGHT, STOPS = range(4)
"""The figures by which routes can be balanced."""


@dataclass(slots=True)
class Task:
    penalty: float = 0
    """For leaving it out, in the unit of all costs."""
    rank: int = 0
    """A penalty outweighs any number of a lower rank."""
    is_optional: bool = False
    absence: float = 0
    """Added to its penalty, and growing while it is left out, so that another job takes its turn."""
    urgency: float = 0
    """What each second costs by which it ends later than it could."""
    on_time_until: float = inf
    """Only for one that is late already. Each second by which it ends after this costs `late_rate`."""
    is_movable: bool = False
    aboard_of: int = -1
    """The truck that has its goods on board, and on whose route under way it must stay."""
    delivery: int = 0
    pickup: int = 0
    """The other of a pair, which goes on the same route. The pickup stands for both."""
    day: int = 0
    earliest_end: float = 0
    latest_arrival: float = inf
    handling: float = 0


@dataclass(slots=True)
class Seat:
    """A spare truck runs one route, from whichever home suits it. Spares come after the others."""

    end: int = 0
    fixed: int = 0
    """So much of its row cannot change."""
    may_open: bool = False
    """Whether it may be given more routes."""
    is_spare: bool = False
    kind: int = -1
    """Of trucks that are idle and of one kind, only one is tried."""
    fixed_cost: float = 0
    per_distance: float = 1
    per_second: float = 0
    most_routes: float = inf
    longest_route: float = inf
    second_trip: float = 0
    """What it costs to send it out again on the same day."""
    last_day: int = -1
    """Of the routes that it has finished."""
    change_cost: float = 0
    given_key: int = -1
    """What it costs to ask other work of its driver than the row that it was given, and a hash of that row."""
    is_frozen: bool = False
    cost: float = 0
    running_cost: float = 0
    """The part of that which goes by its use and its distance."""
    second_trips: int = 0
    trips: int = 0
    is_idle: bool = False
    is_changed: bool = False
    is_best: bool = False
    listing: int = 0
    tried_from: int = 0
    same_until: int = 0
    """Where the last trial of its row began, and the earliest such place in this round."""
    saved_end: int = 0
    saved_home: int = 0
    best_end: int = 0
    best_home: int = 0


@dataclass(slots=True)
class Trip:
    """A route as the search sketches it; or a blank one with one gap, where a truck could run another."""

    place: int = 0
    first_gap: int = 0
    end_gap: int = 0
    is_blank: bool = False
    has_left: bool = False
    loads_at_home: bool = False
    distance: float = 0
    legs: int = 0
    work: float = 0
    """Its time without waits."""
    begins: float = 0
    ends: float = 0
    latest_begin: float = inf
    seconds: float = 0
    """Its time if it leaves as late as it can."""
    unloading: float = 0
    unloading_closes: float = inf
    weight: float = 0
    stops: int = 0
    day: int = 0
    next_day: int = 0


@dataclass(slots=True)
class Gap:
    before: int = 0
    after: int = 0
    """The sites on either side. Where nothing follows, that is the last site, which is no way from any."""
    distance: float = 0
    started: float = 0
    leaves: float = 0
    latest: float = 0
    """The earliest start and departure at the one, and the latest arrival at the other."""
    seconds: float = 0
    worked: float = 0
    """Since its route began."""


@dataclass(slots=True)
class Option:
    cost: float = 0
    truck: int = 0
    trip: int = 0
    gap: int = 0
    delivery_gap: int = 0


@dataclass(slots=True)
class Column:
    """A row in the pool. A spare's `kind` is -1 less its home."""

    key: int = 0
    kind: int = 0
    end: int = 0
    cost: float = 0
    plan_cost: float = 0


@dataclass(slots=True)
class Band:
    """A route pays for each unit by which a figure of its lies outside."""

    low: float = 0
    high: float = inf
    charge: float = 0


@dataclass(slots=True)
class Progress:
    loaded_rate: float = 1
    """The part of the cost of a job's own distance that is not counted, since no plan can save it."""
    late_rate: float = 0
    pace: float = 0
    """No leg takes less than this for each unit of its distance, less a second."""
    shares_room: bool = False
    """Whether jobs are ever on board together."""
    has_hours: bool = False
    has_costs: bool = False
    balances: bool = False
    pools: float = 0
    """If rows are pooled, how much worse a round may end and still have its rows kept."""
    typical: float = 0
    """What a job adds to the cost."""
    neighbours: int = 0
    """How many of a job's neighbours lead to the trucks tried for it. With none, all are tried."""
    exchanges: int = 0
    strings: float = 3.5
    """Exchanges tried in each round, and the most strings taken off."""
    growth: float = 0
    """Of an absence, in each round."""
    is_careful: bool = True
    """Whether the rule-book is asked about each change, or only about a round that is to be kept."""
    is_stale: bool = True
    """Whether rows or charges have been changed from outside."""
    asked: int = 0
    refused: int = 0
    cost: float = 0
    least_cost: float = inf
    absence: float = 0
    left_out: int = 0
    trucks: int = 0
    """No later one has had work."""
    changed: int = 0
    waiting: int = 0
    options: int = 0
    listings: int = 0


class Search(NamedTuple):
    tasks: Table
    truck_of: Ints
    seats: Table
    idle: Ints
    """By kind, a truck that has no work, or -1."""
    rows: Ints
    saved: Ints
    best: Ints
    trips: Table
    gaps: Table
    aboard: Floats
    """By truck, gap, `HERE`, `SO_FAR` or `ONWARD`, and measure."""
    inward: Floats
    """The distances transposed, so that those to one site lie together in memory."""
    near: Ints
    """By job, the others that are most like it."""
    homes: Ints
    lone_costs: Floats
    """By job, the homes from which a spare may run it, and what that costs."""
    kept: Table
    counts: Ints
    """By job, the duties after it, from which a trial can go on: those kept, and a trial's own."""
    progress: Table
    missed: Floats
    """The penalties of the jobs left out, by `NOW`, `BEFORE` or `BEST`, and by rank."""
    bands: Table
    changed: Ints
    listed: Ints
    waiting: Ints
    keys: Floats
    options: Table
    trial: Ints
    spare_row: Ints
    pool: Table
    pooled: Ints
    alarm: Ints
    """Once it has rung, rounds stop, and jobs that are placed for the first time get only a few tries."""


def new_search(book: Book, tasks: Table, seats: Table, rows: Ints, near: Ints, homes: Ints) -> Search:
    jobs, (trucks, width) = len(tasks), rows.shape
    saved, best = np.zeros((2, trucks, width), dtype=np.int64)
    routes = int(min(width // 2, np.where(seats["may_open"], seats["most_routes"], 1).max(initial=0)))
    routes = 1 + max(routes, ((rows[:, 1:] == 0) & (rows[:, :-1] != 0)).sum(axis=1).max(initial=0))
    shares_room, has_hours = bool(book.loads[:, :PEAK].any()), bool(book.trucks["has_hours"].any())
    with np.errstate(divide="ignore"):
        pace = float(min(1e6, ((book.seconds + 1) / book.distance).min(initial=inf, where=book.distance < NEVER)))
    return Search(
        tasks=tasks,
        truck_of=np.full(jobs, -1, dtype=np.int64),
        seats=seats,
        idle=np.full(1 + seats["kind"].max(initial=-1), -1, dtype=np.int64),
        rows=rows,
        saved=saved,
        best=best,
        trips=blank(Trip, trucks, 2 * routes),
        gaps=blank(Gap, trucks, width + routes),
        aboard=np.zeros((trucks, width + routes, 3, book.loads.shape[2] * shares_room)),
        inward=book.distance
        if np.array_equal(book.distance, book.distance.T)
        else np.ascontiguousarray(book.distance.T),
        near=near,
        homes=homes,
        lone_costs=np.full(homes.shape, inf),
        kept=np.zeros((2, jobs * book.walk["most_duties"][0]), dtype=book.duties.dtype),
        counts=np.zeros((2, jobs), dtype=np.int64),
        progress=table(Progress, [Progress(pace=pace, shares_room=shares_room, has_hours=has_hours)]),
        missed=np.zeros((3, 1 + tasks["rank"].max(initial=0))),
        bands=table(Band, [Band()] * 4),
        changed=np.zeros(trucks, dtype=np.int64),
        listed=np.zeros(2 * trucks, dtype=np.int64),
        waiting=np.zeros(jobs, dtype=np.int64),
        keys=np.zeros(jobs),
        options=blank(Option, 3 * jobs + 2 * trucks),
        trial=np.zeros(width + 3, dtype=np.int64),
        spare_row=np.zeros(width + 3, dtype=np.int64),
        alarm=alarm_in(None),
        pool=blank(Column, 0),
        pooled=np.zeros((0, 0), dtype=np.int64),
    )
