"""What a fleet's documents say of a vehicle's driver, which the planner's snapshot does not hold."""

from collections.abc import Iterator

from schemas.events import VehicleAdded
from schemas.fleet import Fleet, Vehicle
from schemas.hours import LAWS, Clocks, HoursRule
from workers.store.connection import Store


def stated_vehicles(store: Store, fleet: Fleet) -> Iterator[Vehicle]:
    """The fleet's own, and then those that events added."""
    yield from fleet.vehicles or []
    for entry in store.events.additions(fleet.id):
        if isinstance(event := entry.logged().event, VehicleAdded):
            yield event.data


def full_clocks(rule: HoursRule | None, team: bool) -> Clocks | None:
    """Those that bind: for a team, only the cycle."""
    if rule is None:
        return None
    law = LAWS[rule]
    if team:
        return Clocks.model_validate({"cycle": 2 * law.cycle})
    return Clocks.model_validate({"drive": law.drive, "shift": law.shift, "break": law.until_break, "cycle": law.cycle})
