"""A plan, what changed in it, and one driver's part of it."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer

from schemas.places import Site
from schemas.values import Moment

StopState = Literal["done", "locked", "planned"]
Report = Literal["arrived", "completed", "implied"]
RestKind = Literal["break", "daily", "weekly"]
OfferStatus = Literal["provisional", "accepted", "declined", "withdrawn"]

Count = Annotated[int, Field(gt=-(10**9), lt=10**9)]
Number = Annotated[float, PlainSerializer(lambda value: int(value) if value == int(value) else round(value, 6))]


def _absent(value: object) -> bool:
    return not value


def _optional(default: Any = None) -> Any:
    return Field(default, exclude_if=_absent)


def _unless_none() -> Any:
    return Field(None, exclude_if=lambda value: value is None)


class Published(BaseModel):
    """Unknown fields are passed over, so that a plan from a later release still reads."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Move(Published):
    order: str
    quantity: Count = Field(1, ge=1)


class ViaCall(Published):
    """The stop is one of an order's `via`, counted from one."""

    order: str
    number: Count = Field(ge=1)


class Stop(Published):
    id: str
    site: str
    arrive: Moment
    start: Moment
    depart: Moment
    state: StopState = "planned"
    load: list[Move] = []
    unload: list[Move] = []
    empties: Count = 0
    reported: list[Report] = _optional([])
    via: ViaCall | None = _optional()
    late_minutes: Number = _optional(0)
    """By how much its start misses a window."""


class Rest(Published):
    """Time off duty on a route. Its position is on the straight line between two stops, where sites have one."""

    kind: RestKind
    start: Moment
    end: Moment
    site: str | None = _optional()
    """Where it is taken, unless that is on the road."""
    lat: Number | None = _unless_none()
    lon: Number | None = _unless_none()
    x: Number | None = _unless_none()
    y: Number | None = _unless_none()


class Route(Published):
    id: str
    vehicle: str
    distance: Number
    stops: list[Stop] = Field(min_length=1)
    rests: list[Rest] = _optional([])
    broken_down: bool = _optional(False)
    pinned: bool = _optional(False)
    out_of_balance: bool = _optional(False)


class Unassigned(Published):
    order: str
    quantity: Count = Field(1, ge=1)
    reason: str = ""
    detail: str = ""


class Violation(Published):
    """`amount` is in minutes, except for the rules on distance and weight."""

    route: str
    rule: str
    amount: Number
    cause: str
    order: str | None = _optional()
    detail: str = ""


class Notice(Published):
    code: str
    detail: str
    vehicle: str | None = _optional()
    route: str | None = _optional()


class OfferAnswer(Published):
    order: str
    status: OfferStatus
    routes: list[str] = []
    reason: str | None = _optional()
    detail: str = ""


class Bound(Published):
    figure: str
    value: Number
    gap: Number | None = _unless_none()
    """The share of the plan's own figure by which it may be above the best."""
    scope: str = _optional("")
    """What plans the bound holds for."""


class Summary(Published):
    distance: Number = 0
    empty_distance: Number = 0
    vehicles: Count = 0
    unassigned: Count = 0
    distance_range: Number = 0
    minutes_range: Number = 0
    weight_range: Number = 0
    stops_range: Count = 0
    trailer_imbalance: dict[str, Count] = {}
    empties_needed: Count = 0
    cost: Number | None = _unless_none()
    """Given where the fleet minimizes cost, or states one."""
    bound: Bound | None = _optional()


class Spell(Published):
    """A stretch on duty."""

    start: Moment
    end: Moment
    driving: bool = _optional(False)


class CarriedOver(Published):
    """What the last period left: where each open order's units lay, and what trailers the terminals had gained."""

    since: Moment
    through: int
    orders: dict[str, dict[str, Count]] = {}
    pickups_waived: list[str] = _optional([])
    via_made: dict[str, dict[str, Count]] = _optional({})
    """By order and by the site where a breakdown left it, how many of its `via` stops it had made."""
    trailers: dict[str, Count] = _optional({})
    vehicles_at: dict[str, str] = _optional({})
    """Where each vehicle stands before its first route in this plan, if that is not its home."""
    duty_logs: dict[str, list[Spell]] = _optional({})
    """By vehicle, the archived work that still counts towards its hours of service."""


class Plan(Published):
    fleet: str
    version: int = 1
    through: int = 0
    method: str = "best"
    as_of: Moment | None = _optional()
    routes: list[Route]
    unassigned: list[Unassigned] = []
    violations: list[Violation] = []
    warnings: list[Notice] = []
    offers: list[OfferAnswer] = _optional([])
    roadside_sites: list[Site] = _optional([])
    held_orders: dict[str, str] = _optional({})
    """By order, the vehicle that an operator has put it on."""
    turned_back: list[str] = _optional([])
    """Orders that a truck has had to take home, as it would have found their destination closed."""
    clocks_read: dict[str, Moment] = _optional({})
    """By vehicle, the time of the reading that its driver's clocks are counted from."""
    carried_over: CarriedOver | None = _optional()
    unapplied: dict[str, list[int]] = _optional({})
    """By order, the events that named it and did not change it, so that a check can leave them out too."""
    summary: Summary = Summary()


class Cause(Published):
    sequence: int
    id: str
    type: str


class RouteChange(Published):
    route: str
    vehicle: str
    kind: Literal["added", "removed", "reassigned", "changed", "retimed", "reported", "broken_down"]
    previous_vehicle: str | None = _optional()
    detail: str


class Changes(Published):
    """`vehicles` are those whose drivers get a new feed; `assigned` and `unassigned` are orders that became so.

    `drivers_changed` counts those whose work is different, and not only its times. `offers` are the answers that are
    new or different.
    """

    fleet: str
    version: int
    as_of: datetime | None = _optional()
    published: datetime | None = _optional()
    """By the wall clock, for a plan that the service has stored."""
    events: list[Cause]
    vehicles: list[str]
    routes: list[RouteChange]
    assigned: list[str]
    unassigned: list[Unassigned]
    archived: list[str]
    distance_change: Number
    drivers_changed: Count | None = _unless_none()
    """Absent from versions that an older release stored."""
    offers: list[OfferAnswer] = _optional([])
    notes: list[str] = []


class Feed(Published):
    """`version` is that of the last plan that changed this vehicle's work."""

    version: int
    routes: list[Route]
