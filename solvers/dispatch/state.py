"""All that a fleet's events and plans have added to its document: the stored snapshot."""

from dataclasses import dataclass, field, fields, replace
from operator import attrgetter

from pydantic import TypeAdapter

from schemas.events import NewSite
from schemas.fleet import Goal
from schemas.places import Site
from schemas.plan import Bound, OfferAnswer, Unassigned, Violation
from solvers.dispatch.model import Order, Route, StandingWeek, Vehicle

# Several times quicker than `replace`, and every step copies every order.
_ORDER_FIELDS = attrgetter(*(each.name for each in fields(Order)))


@dataclass(slots=True)
class State:
    version: int = 0
    through: int = 0
    now: int = 0
    """Zero until something has happened."""
    period: int = 0
    period_through: int = 0
    """The last event before the period opened."""
    weeks_opened: int = 0
    routes_named: int = 0
    orders: dict[str, Order] = field(default_factory=dict)
    standing: dict[str, Order] = field(default_factory=dict)
    """Weekly orders, with their windows in their own `week`."""
    vehicles: dict[str, Vehicle] = field(default_factory=dict)
    routes: list[Route] = field(default_factory=list)
    added_sites: list[NewSite] = field(default_factory=list)
    roadside_sites: list[Site] = field(default_factory=list)
    opening_trailers: dict[str, int] = field(default_factory=dict)
    """Trailers that terminals gained on archived routes."""
    unassigned: list[Unassigned] = field(default_factory=list)
    offers: list[OfferAnswer] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)
    """Kept for their causes. The list is replaced, never changed in place."""
    goal: Goal | None = None
    """That of the last draft published, in place of the fleet's."""
    violators: list[str] | None = None
    """The vehicles whose routes broke a rule in the last plan, if that is known."""
    bound: Bound | None = None
    standing_week: StandingWeek = field(default_factory=StandingWeek)

    def copy(self) -> "State":
        return replace(
            self,
            orders={name: Order(*_ORDER_FIELDS(order)) for name, order in self.orders.items()},
            standing={name: replace(order) for name, order in self.standing.items()},
            vehicles={name: replace(vehicle) for name, vehicle in self.vehicles.items()},
            routes=list(self.routes),
            added_sites=list(self.added_sites),
            roadside_sites=list(self.roadside_sites),
        )


_ADAPTER = TypeAdapter(State)


def dump(state: State) -> str:
    return _ADAPTER.dump_json(state, exclude_defaults=True).decode()


def load(snapshot: str) -> State:
    return _ADAPTER.validate_json(snapshot)
