"""What a duty did and which rules it broke, noted only when a timetable is wanted."""

from solvers.compiled import inlined
from solvers.rules.tables import Duty, Table, Walk

LEFT, LEFT_RESTED, ARRIVED, SERVED, PAUSED, RESTED, STRETCHED, ENDED, FIRST_RULE = range(9)
RULES = (
    "window",
    "needs",
    "max_route_distance",
    "max_route_minutes",
    "max_route_legs",
    "end",
    "max_shift_minutes",
    "max_shift_driving_minutes",
    "max_week_distance",
    "max_week_minutes",
    "max_routes",
    "max_wait_minutes",
    "hours_of_service",
    "vehicle_hours",
    "load",
)
(
    WINDOW, NEEDS, DISTANCE, DURATION, LEGS, END, SHIFT, SHIFT_DRIVING, WEEK_DISTANCE, WEEK_DURATION,
    ROUTES, WAIT, HOURS, OFF, LOAD,
) = range(FIRST_RULE, FIRST_RULE + len(RULES))  # fmt: skip
"""The last stands for the first measure of a load, and the other measures follow it."""
TOLERANCE = 1e-9


@inlined
def note(walk: Walk, trail: Table, duty: Duty, kind: int, place: int, time: float, until: float) -> None:
    if walk.records and walk.entries == len(trail):
        walk.has_overflowed = True
    elif walk.records:
        entry = trail[walk.entries]
        entry.kind, entry.place, entry.time, entry.until, entry.before = kind, place, time, until, duty.trail
        duty.trail, walk.entries = walk.entries, walk.entries + 1


@inlined
def hold_to(walk: Walk, trail: Table, duty: Duty, rule: int, place: int, figure: float, limit: float) -> None:
    if figure > limit + TOLERANCE:
        # Where something has to give, a long wait is the least evil, then lateness, and a tired driver the worst.
        gravity = 1e-4 if rule == WAIT else 1.0 if rule < SHIFT or rule > SHIFT_DRIVING else 1e4
        duty.excess += (figure - limit) * (gravity if walk.records else 1.0)
        note(walk, trail, duty, rule, place, figure, limit)
