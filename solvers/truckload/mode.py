"""Truckload: from a home and back to it, one full load at a time, between any sites."""

from collections.abc import Iterable

from schemas.faults import InputFault
from schemas.fleet import Fleet
from solvers.dispatch.model import Terms
from solvers.dispatch.planner import PlannedMode
from solvers.search.warm import warm as warm_search
from solvers.truckload.fewest_empty import FewestEmptyMiles
from solvers.truckload.kernels.warm import warm
from solvers.truckload.smith import Smith


class Truckload(PlannedMode):
    keeps_direct_roads = True
    calls_at_home = True
    max_wait_minutes = 840
    plans_by_period = True

    def __init__(self) -> None:
        self.planners = {"best": FewestEmptyMiles(), "classic": Smith()}
        warm_search()
        warm()

    def room(self, fleet: Fleet, terms: Terms) -> float:
        return 1

    def fleet_faults(self, fleet: Fleet) -> Iterable[InputFault]:
        if fleet.depot is None and len(fleet.rules.homes) != 1:
            for i, vehicle in enumerate(fleet.vehicles or []):
                if vehicle.home is None:
                    yield InputFault(f"vehicles[{i}].home", "is required, as the fleet has no depot")

    def home_fault(self, fleet: Fleet, home: str) -> str | None:
        return None
