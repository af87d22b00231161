"""How one plan is searched for."""

from dataclasses import dataclass

from schemas.fleet import MethodName


@dataclass(frozen=True, slots=True)
class Options:
    method: MethodName | None = None
    """Overrides the fleet's own."""
    time_limit_seconds: float = 5.0
    seed: int = 0
    iterations: int | None = None
    """When set, searches stop by this count and not by the time, so that a run can be repeated exactly."""
