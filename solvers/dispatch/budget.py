"""How long a search may go on."""

import time
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Budget:
    """With `iterations`, the time is ignored, so that a run can be repeated exactly."""

    seconds: float
    seed: int = 0
    iterations: int | None = None
    began: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.began + self.seconds - time.monotonic())

    def is_spent(self, iterations_done: int = 0) -> bool:
        return not self.seconds_left if self.iterations is None else iterations_done >= self.iterations

    def share(self, fraction: float) -> "Budget":
        return Budget(self.seconds_left * fraction, self.seed, self.iterations)
