"""What a worker plans with."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from schemas.events import LoggedEvent
from schemas.fleet import Fleet
from solvers import engine
from solvers.engine import Step
from solvers.options import Options

_LONGER_BY, _LEAST_SECONDS = 3, 0.3
_BYTES_A_SECOND = 200_000
"""Of a snapshot. A shorter search of a large fleet would spend most of its time reading and checking."""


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
    carry: Callable[[Fleet, str, str, datetime, Options], Step | None] = engine.carry

    def improving_options(self, turns_left: int, snapshot: str, version: int) -> Options:
        """A plan that has just changed is soon to change again, so the first searches are short."""
        options = self.search_options
        brief = max(
            options.time_limit_seconds / _LONGER_BY**turns_left, len(snapshot) / _BYTES_A_SECOND, _LEAST_SECONDS
        )
        return replace(
            options, time_limit_seconds=min(options.time_limit_seconds, brief), seed=options.seed + version + turns_left
        )

    @property
    def patience_seconds(self) -> float:
        """A job that runs for longer is reported, and another worker takes its worker's place."""
        return self.grace_seconds + self.repair_options.time_limit_seconds + self.search_options.time_limit_seconds

    @property
    def job_timeout_seconds(self) -> int:
        """Then the planner is interrupted. One that does not heed this is ended at twice the time."""
        return math.ceil(6 * self.patience_seconds)
