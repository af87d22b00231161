"""What a worker plans with."""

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

    @property
    def job_timeout_seconds(self) -> int:
        """Far above the time limits, which bound a search but not the reading and checking around it."""
        return round(120 + 4 * (self.repair_options.time_limit_seconds + self.search_options.time_limit_seconds))
