"""What some events would change, with nothing stored."""

from schemas.events import Outcome
from schemas.plan import Changes, Plan, Published


class Quote(Published):
    """`outcomes` are in the events' order. `plan` is the repair that they would get, before any improvement."""

    outcomes: list[Outcome]
    changes: Changes
    plan: Plan
