"""What a worker plans with."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from schemas.events import LoggedEvent
from schemas.fleet import Fleet
from solvers import engine
from solvers.engine import Step
from solvers.options import Options


@dataclass(frozen=True, slots=True)
class Planning:
    repair_options: Options
    search_options: Options
    """For first plans, full replans and improvements."""
    first_plan: Callable[[Fleet, datetime, Options], Step] = engine.first_plan
    advance: Callable[[Fleet, str, Sequence[LoggedEvent], datetime, Options], Step] = engine.advance
    improve: Callable[[Fleet, str, datetime, Options], Step | None] = engine.improve
    can_improve: Callable[[Fleet], bool] = engine.can_improve
    grace_seconds: float = 5
    """For the reading and checking around a search, which the time limits do not bound."""

    @property
    def patience_seconds(self) -> float:
        """A job that runs for longer is reported, and another worker takes its worker's place."""
        return self.grace_seconds + self.repair_options.time_limit_seconds + self.search_options.time_limit_seconds

    @property
    def job_timeout_seconds(self) -> int:
        """Then the planner is interrupted. One that does not heed this is ended at twice the time."""
        return math.ceil(6 * self.patience_seconds)
