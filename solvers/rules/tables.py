"""The rule-book's tables. Each class describes one row of a record array, and times are seconds since the epoch."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cache
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Table = NDArray[Any]
Days = tuple[float, ...]
Measures = Sequence[float]

DAYS_COUNTED = 8
MOST_MEASURES = 12
WEIGHT, ROOM = range(2)
"""The first measures of a load. Room counts only in modes that have it, and the named sizes follow."""
OUT, IN, PEAK = range(3)
"""A job's load: what is on board for it from its route's start, what it adds from then on, and the most meanwhile."""
HOME = 0
"""A truck's work is a row of jobs, in which this ends each route. So jobs are numbered from one."""
AT_HOME, SHARED = range(2)
"""The first visits are blanks for the rule-book's own use."""


@dataclass(slots=True)
class Visit:
    """Work at one site."""

    opens: float = 0
    closes: float = inf
    service: float = 0
    handling: float = 0
    order: int = 0
    """The part of the service that is this order's own, which a shared stop takes as well."""
    lead: float = 0
    """The driving from the visit before it in its job."""
    first_closed: int = 0
    end_closed: int = 0
    may_share: bool = False
    """Whether it makes one stop with a neighbouring job's visit to the same site."""
    begins_route: bool = False
    keeps_start: bool = False
    delivers: bool = False
    arrives_from: float = 0
    leaves_from: float = 0
    arrived: float = 0
    started: float = 0
    completed: float = 0
    """These three are zero unless they are known."""
    resumes: float = 0
    """On the first visit that is still to be planned: the time up to which the driver's clocks are counted."""


@dataclass(slots=True)
class Job:
    """Visits that follow each other: a trailer is one, a truckload two, and a route that is being timed all its own."""

    first_visit: int = 0
    end_visit: int = 0
    distance: float = 0
    driving: float = 0
    service: float = 0
    legs: int = 0
    last_opening: float = 0
    meets_closed_hours: bool = False
    leaves_from: float = 0
    leaves_by: float = inf
    """When its route may begin."""
    keeps_start: bool = False
    has_left: bool = False
    is_equipped: bool = True
    origin: int = 0
    goal: int = 0
    room_left: float = inf
    """On the first job of a route under way: what it set out with is all that it can have."""
    loads_at_home: bool = False
    unloads_at_home: bool = False
    loading_opens: float = 0
    loading_closes: float = inf
    unloading_opens: float = 0
    unloading_closes: float = inf
    loading: float = 0
    unloading: float = 0
    """What it adds to the service at home."""
    needs: int = 0
    home: int = -1
    """The only one whose trucks may run it."""
    is_alone: bool = False
    is_forgiven: bool = False
    """Its route cannot change, so the limits on one route do not count against it."""
    held_until: float = 0
    held_before: float = 0
    begins: float = 0
    postponed: float = 0
    """These four are `schedule`'s, on a route's first job."""


@dataclass(slots=True)
class Dock:
    """A site, for the visits at home that a search leaves to the rule-book."""

    service: float = 0
    first_closed: int = 0
    end_closed: int = 0


@dataclass(slots=True)
class Truck:
    site: int = 0
    home: int = 0
    first_off: int = 0
    end_off: int = 0
    """The spans that no route may overlap."""
    returns: bool = False
    equipment: int = 0
    is_timed: bool = True
    """Whether any rule on time can bind."""
    ready: float = 0
    ends_by: float = inf
    turnaround: float = 0
    max_load: Measures = (inf,) * MOST_MEASURES
    max_distance: float = inf
    max_seconds: float = inf
    max_legs: float = inf
    max_wait: float = inf
    max_routes: float = inf
    shift_rest: float = 0
    """Between routes, for the two limits that follow; zero if neither is set."""
    max_shift: float = inf
    max_shift_driving: float = inf
    max_week_distance: float = inf
    max_week_seconds: float = inf
    waits_for_week: bool = False
    """Whether a route that its week has no room for waits for the next."""
    has_hours: bool = False
    is_european: bool = False
    drive_limit: float = inf
    shift_limit: float = inf
    break_limit: float = inf
    cycle_limit: float = inf
    cycle_days: int = 0
    pause: float = 0
    daily_rest: float = 0
    weekly_rest: float = 0
    counted_until: float = 0
    """The driver's clocks at the start of the row already reckon with the time up to this."""
    recap_times: Days = (inf,) * DAYS_COUNTED
    recaps: Days = (0,) * DAYS_COUNTED
    """The coming midnights, and the hours already worked that leave the cycle at each."""


@dataclass(slots=True)
class Duty:
    """One way in which a truck can have done its work so far."""

    time: float = 0
    excess: float = 0
    trail: int = -1
    delay: float = 0
    """How late it has delivered and its routes have ended, which decides between ways that are all legal."""
    first_began: float = 0
    began: float = 0
    weeks_later: float = 0
    """In a week that repeats: how far the route is from the windows as they are written."""
    idle: float = 0
    slack: float = 0
    """How long the route has stood idle, and how much later it could have begun."""
    safe_slack: float = 0
    """The same, with no delivery made later and a margin at each pickup."""
    overlong_wait: float = 0
    last_end: float = -inf
    shift_began: float = 0
    shift_driving: float = 0
    week_ends: float = 0
    week_distance: float = 0
    week_seconds: float = 0
    period_ends: float = 0
    routes: int = 0
    # The driver's clocks, in seconds used.
    driven: float = 0
    on_shift: float = 0
    since_break: float = 0
    cycle: float = 0
    off: float = 0
    paused: float = 0
    has_half_break: bool = False
    recaps_taken: int = 0
    since_weekly_rest: float = 0
    calendar_week_ends: float = inf
    week_driven: float = 0
    last_week_driven: float = 0
    # The rest before this shift can be made longer, which moves the whole shift.
    stretch: float = 0
    last_rest: float = 0
    shift_cycle: float = 0
    deliveries: int = 0
    rested_on_route: bool = False
    to_drive: float = 0


@dataclass(slots=True)
class Walk:
    """How a row is being walked, and what is known of the route in hand whenever it may run."""

    duties: int = 0
    most_duties: int = 6
    is_strict: bool = True
    """Whether a duty that breaks a rule is dropped."""
    postpones: bool = True
    """Whether a route counts as leaving as late as it can without ending later."""
    crosses_routes: bool = True
    """Whether a longer rest may also move a route that has ended."""
    prefers_sooner: bool = False
    """Whether a duty is also kept for having less `delay`."""
    records: bool = False
    entries: int = 0
    has_overflowed: bool = False
    repeats_after: float = 0
    start: int = 0
    finish: int = 0
    distance: float = 0
    driving: float = 0
    service: float = 0
    legs: int = 0
    last_opening: float = 0
    meets_closed_hours: bool = False
    peak: Measures = (0,) * MOST_MEASURES
    overload: float = 0
    weight_carried: float = 0
    loading: float = 0
    unloading: float = 0
    is_barred: bool = False
    loads_at_home: bool = False
    unloads_at_home: bool = False
    loading_opens: float = 0
    loading_closes: float = inf
    unloading_opens: float = 0
    unloading_closes: float = inf


@dataclass(slots=True)
class Entry:
    """One thing that a duty did. Duties share the entries that they have in common."""

    kind: int = 0
    place: int = 0
    time: float = 0
    until: float = 0
    before: int = -1


class Book(NamedTuple):
    distance: Floats
    seconds: Floats
    visits: Table
    closed: Floats
    """Spans in which a visit may not start, or a truck is off. Each one's own are in order, and do not overlap."""
    jobs: Table
    loads: Floats
    """By job, by `OUT`, `IN` or `PEAK`, and by measure."""
    trucks: Table
    starts: Table
    """Each truck's duty before its row."""
    equipped: NDArray[np.bool_]
    """By a job's `needs` and a truck's `equipment`."""
    calendar: Floats
    """When weeks end, and when periods do."""
    walk: Table
    duties: Table
    trail: Table
    docks: Table


_FORMATS: dict[object, object] = {float: "f8", int: "i8", bool: "?", Days: ("f8", (DAYS_COUNTED,))}
_FORMATS[Measures] = "f8", (MOST_MEASURES,)


@cache
def _layout(kind: type) -> tuple[np.dtype[Any], Any]:
    columns: Any = [(each.name, _FORMATS[each.type]) for each in fields(kind)]
    return np.dtype(columns, align=True), attrgetter(*(name for name, _ in columns))


def table(kind: type, rows: Iterable[object]) -> Table:
    dtype, values = _layout(kind)
    return np.array(list(map(values, rows)), dtype=dtype)


def stacked(tables: Sequence[Table]) -> Table:
    """A copy of them, one after another. numpy's own ways go column by column, which takes ten times as long."""
    return np.frombuffer(bytearray().join(each.tobytes() for each in tables), dtype=tables[0].dtype)


def blank(kind: type, *shape: int) -> Table:
    return np.zeros(shape, dtype=_layout(kind)[0])


def empty_book(entries: int = 0) -> Book:
    """With one site, one truck that has no limits, and no work."""
    nowhere, calendar = np.zeros((1, 1)), np.full((2, 2), inf)
    work = table(Visit, [Visit()] * 2), np.zeros((0, 2)), table(Job, [Job()]), np.zeros((1, 3, 1))
    fleet = table(Truck, [Truck()]), table(Duty, [Duty()]), np.ones((1, 1), dtype=np.bool_)
    return Book(
        nowhere,
        nowhere,
        *work,
        *fleet,
        calendar,
        table(Walk, [Walk()]),
        blank(Duty, 160),
        blank(Entry, entries),
        blank(Dock, 1),
    )
