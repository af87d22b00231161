"""How long a search may go on."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field

_QUICK_SECONDS = 0.01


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

    @property
    def is_overdue(self) -> bool:
        """For work that a count of iterations does not stop."""
        return self.iterations is None and not self.seconds_left

    def is_spent(self, iterations_done: int = 0) -> bool:
        return not self.seconds_left if self.iterations is None else iterations_done >= self.iterations

    def share(self, fraction: float) -> "Budget":
        return Budget(self.seconds_left * fraction, self.seed, self.iterations)

    def less(self, seconds: float) -> "Budget":
        """Keeps time back for work that must follow, but never more than two thirds."""
        return Budget(max(self.seconds_left - seconds, self.seconds_left / 3), self.seed, self.iterations)

    def batches(self, most: int) -> Iterator[int]:
        """Without end, how many rounds to run before the next look at the clock: more while they are quick."""
        size = 1 if self.iterations is None else most
        while True:
            began = time.monotonic()
            yield size
            size = min(most, size * (4 if time.monotonic() - began < _QUICK_SECONDS else 1))

    def cooling(self, most_turns: int) -> Iterator[tuple[int, float]]:
        """Each turn of an annealing run, with how far it has cooled, from 0 to 1.

        That goes by the turns or by the time, whichever runs out first. The first turn is given even with no time left.
        """
        turns, seconds = min(self.iterations or most_turns, most_turns), self.seconds_left
        for turn in range(turns):
            timed = 1 - self.seconds_left / seconds if seconds and self.iterations is None else 0
            yield turn, max(turn / turns, timed)
            if self.is_spent(turn + 1):
                return
