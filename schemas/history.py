"""One published version, as `hostler history` writes it and `replay --follow` reads it."""

from schemas.events import Outcome
from schemas.plan import Changes, Plan, Published


class Version(Published):
    plan: Plan
    changes: Changes
    outcomes: dict[int, Outcome]
    """By sequence number: of the events that this version folded, and in the first line of all before it too."""
