"""One event as its handler sees it, and the two ways in which it can have no effect."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from schemas.faults import shown
from solvers.dispatch.model import Vehicle
from solvers.dispatch.world import World


class Rejected(Exception):
    """The event cannot apply. Raised before anything is changed."""


class Ignored(Exception):
    """The event tells nothing new."""


@dataclass(frozen=True, slots=True)
class Happening:
    world: World
    sequence: int
    at: int
    """When it happened, which is never after now."""
    cause: str
    only_vehicle: str | None
    unapplied: Mapping[str, Collection[int]]
    """When a plan's facts are rebuilt: by order, the events that left it as it was."""

    def vehicle(self, name: str) -> Vehicle:
        self.require_own(name)
        if name not in self.world.state.vehicles:
            raise Rejected(f"{shown(name)} is not a vehicle of this fleet")
        return self.world.state.vehicles[name]

    def require_own(self, vehicle: str) -> None:
        if self.only_vehicle not in (None, vehicle):
            raise Rejected(f"the driver of {self.only_vehicle} cannot report for another vehicle")
