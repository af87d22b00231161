"""A fleet: one operation, planned as a whole."""

from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import Field

from schemas import limits
from schemas.document import Document
from schemas.hours import Clocks, HoursRule
from schemas.opening_hours import Opening
from schemas.orders import Order
from schemas.places import Site, Travel
from schemas.values import (
    Amount,
    Features,
    FleetId,
    Minutes,
    Moment,
    Name,
    Quantity,
    Sizes,
    VehicleId,
    Window,
    ZoneName,
)

ModeName = Literal["linehaul", "dedicated", "truckload", "local"]
MethodName = Literal["best", "classic", "lagrangian"]
SelectionRule = Literal["earliest", "longest", "shortest", "random"]
Figure = Literal["distance", "distance_range", "minutes_range", "weight_range", "stops_range"]
Objective = Literal[Figure, "cost"]
Trailers = Annotated[Quantity, Field(le=3)]


class Vehicle(Document):
    id: VehicleId
    home: Name | None = None
    driver: Name | None = None
    features: Features = []
    at: Name | None = None
    returns: Annotated[bool, Field(strict=True)] = True
    max_routes: Quantity | None = None
    hours_of_service: HoursRule | None = None
    clocks: Clocks | None = None
    team: Annotated[bool, Field(strict=True)] = False
    max_weight: Amount | None = None
    capacity: Sizes | None = None
    max_route_distance: Amount | None = None
    max_route_minutes: Minutes | None = None
    trailers_per_tractor: Trailers | None = None
    cost_per_distance: Amount | None = None
    fixed_cost: Amount | None = None
    cost_per_hour: Amount | None = None
    hours: Opening | None = None
    off: list[Window] = Field([], max_length=limits.MAX_CLOSED_SPANS, fail_fast=True)

    @property
    def states_a_cost(self) -> bool:
        return any(cost is not None for cost in (self.cost_per_distance, self.fixed_cost, self.cost_per_hour))


class Rules(Document):
    speed: Annotated[float, Field(strict=True, ge=0.1, le=10_000)] = 50.0
    trailers_per_tractor: Trailers = 2
    max_weight: Amount | None = None
    max_route_distance: Amount | None = None
    max_route_minutes: Minutes | None = None
    max_shift_minutes: Minutes | None = None
    max_shift_driving_minutes: Minutes | None = None
    rest_minutes: Minutes = 600.0
    max_week_distance: Amount | None = None
    max_week_minutes: Minutes | None = None
    turnaround_minutes: Minutes = 0.0
    homes: list[Name] = Field([], max_length=limits.MAX_SITES)
    relays: Annotated[bool, Field(strict=True)] = False
    gap_percent: Annotated[Amount, Field(le=100)] = 0.0
    freeze_minutes: Minutes = 0.0
    cost_per_distance: Amount = 0.0
    gain_per_driver: Amount | None = None
    max_route_legs: Quantity | None = None
    variation_minutes: Minutes = 0.0
    savings: Literal["pairing", "two_link", "three_link"] = "two_link"
    selection: SelectionRule | None = None
    period_minutes: Annotated[Minutes, Field(ge=1)] | None = None
    hours_of_service: HoursRule | None = None
    max_routes: Quantity | None = None
    max_wait_minutes: Minutes | None = None
    capacity: Sizes = {}
    grace_minutes: Minutes = 0.0
    departure: Literal["early", "late"] = "early"
    notice_minutes: Minutes = 0.0
    firm_minutes: Minutes | None = None

    @property
    def has_duty_limits(self) -> bool:
        """Whether a route's legality can depend on the vehicle's other routes."""
        limits = self.max_shift_minutes, self.max_shift_driving_minutes, self.max_week_distance, self.max_week_minutes
        return any(limit is not None for limit in limits)


class Goal(Document):
    minimize: Objective = "distance"
    limits: dict[Figure, Amount] = Field({})


class Fleet(Document):
    """Build one with `schemas.parsing.parse_fleet`, which also checks that its parts agree."""

    id: FleetId
    mode: ModeName
    method: MethodName = "best"
    timezone: ZoneName
    start: Moment
    end: Moment | None = None
    units: Literal["mi", "km"] = "mi"
    clock: Literal["wall", "events"] = "wall"
    progress: Literal["estimated", "reported"] = "estimated"
    depot: Name | None = None
    depots: list[Name] = Field([], max_length=limits.MAX_SITES)
    sites: list[Site] = Field(min_length=1, max_length=limits.MAX_SITES)
    travel: Travel = Travel()
    vehicles: list[Vehicle] | None = Field(None, max_length=limits.MAX_VEHICLES)
    rules: Rules = Rules()
    goal: Goal | None = None
    orders: list[Order] = Field([], max_length=limits.MAX_ORDERS)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)
