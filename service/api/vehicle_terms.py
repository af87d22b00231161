"""The limits, costs and hours that hold for one vehicle."""

from pydantic import BaseModel, Field

from schemas.fleet import Rules
from schemas.formats.display.particulars import OpenWindow
from schemas.opening_hours import open_spans
from schemas.plan import Number
from service.particulars import window_of
from solvers.dispatch.clock import DAY, WEEK, Calendar, Span
from solvers.dispatch.model import Terms

_IN_PLACE_OF_A_RULE = (
    "max_weight",
    "capacity",
    "max_route_distance",
    "max_route_minutes",
    "trailers_per_tractor",
    "cost_per_distance",
)
_LONGEST_LISTED = 5 * WEEK


class VehicleTerms(BaseModel):
    """Each limit and cost is its own, or else the fleet's."""

    max_weight: Number | None
    capacity: dict[str, Number]
    max_route_distance: Number | None
    max_route_minutes: Number | None
    trailers_per_tractor: int
    cost_per_distance: Number | None
    fixed_cost: Number | None
    cost_per_hour: Number | None
    hours: str | None
    off: list[OpenWindow]
    closed: list[OpenWindow] = Field(description="The times outside its `hours`, around the plan's routes.")


def terms_of(own: Terms, rules: Rules, calendar: Calendar, home_zone: str, planned: Span) -> VehicleTerms:
    stated = own._asdict() | {"capacity": None if own.capacity is None else dict(own.capacity)}
    stated |= {name: getattr(rules, name) for name in _IN_PLACE_OF_A_RULE if stated[name] is None}
    closed = _closed(own.hours, home_zone, planned) if own.hours else []
    spans = {"off": own.off, "closed": closed}
    return VehicleTerms(**stated | {name: [window_of(calendar, span) for span in each] for name, each in spans.items()})


def _closed(hours: str, zone: str, planned: Span) -> list[Span]:
    begins, ends = planned[0] - DAY, min(planned[1] + DAY, planned[0] + _LONGEST_LISTED)
    edges = [begins, *(edge for span in open_spans(hours, zone, begins, ends) for edge in span), ends]
    return [(closes, opens) for closes, opens in zip(edges[::2], edges[1::2], strict=True) if closes < opens]
