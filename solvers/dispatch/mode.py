"""What sets one kind of fleet apart. Dispatch asks the mode, and never tests its name."""

import math
from collections.abc import Iterable

from schemas.faults import InputFault
from schemas.fleet import Fleet
from solvers.dispatch.clock import DAY
from solvers.dispatch.model import Order, Route, Terms


class Mode:
    period_seconds = DAY
    keeps_direct_roads = False
    """Whether its paper's method drives through other sites only where there is no direct road."""
    leaves_early = True
    """Whether a route leaves as soon as it can, or at a time that its planner chooses."""
    calls_at_home = False
    """Whether a route may call at its home on the way. Where not, that would be two routes with no turnaround."""
    balances_trailers = False
    works_from_home = False
    """Whether a route loads all its deliveries at home as it begins, and brings its pickups there."""
    one_job_a_route = False
    """Such a fleet needs the fewest trucks, each running many routes at times that its planner chooses."""
    mixes_loads = False
    """Whether other calls may come between the two ends of an order that does not touch the depot."""
    goes_out_once = False
    """Whether, without `max_routes`, a second route in a day is only for work that cannot be served otherwise."""
    max_wait_minutes: float | None = None
    """Unless the fleet says otherwise."""
    plans_by_period = False
    """Whether, given `rules.period_minutes`, new orders wait to be planned together as the next period opens."""

    def room(self, fleet: Fleet, terms: Terms) -> float:
        """What one vehicle can take along a leg, weight apart. An empty trailer takes one of it."""
        return math.inf

    def room_for(self, fleet: Fleet, order: Order) -> float:
        return 1

    def arrange(self, route: Route, room: float) -> bool:
        """Completes an edited route in place. False if that has a price to be paid only when forced."""
        return True

    def is_offer(self, fleet: Fleet, order: Order) -> bool:
        """Of an order in the fleet's own list."""
        return order.answer_by is not None

    def fleet_faults(self, fleet: Fleet) -> Iterable[InputFault]:
        return ()

    def home_fault(self, fleet: Fleet, home: str) -> str | None:
        if fleet.depots:
            return None if home in fleet.depots else f"{home!r} is not one of the fleet's depots"
        return None if home == fleet.depot else f"a {fleet.mode} vehicle is based at the depot, {fleet.depot!r}"
