"""Drafts of a local fleet's day: what an operator asks for, and what comes back. No driver sees one."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from schemas import limits
from schemas.document import Document, omissible
from schemas.fleet import Figure, Goal
from schemas.plan import Number, Published
from schemas.values import Name, Quantity, VehicleId

Position = Annotated[int, Field(strict=True, ge=1, le=10**6)]
Range = Literal["distance_range", "minutes_range", "weight_range", "stops_range"]


class DraftStop(Document):
    site: Name
    load: dict[Name, Quantity] = {}
    unload: dict[Name, Quantity] = {}


class DraftRoute(Document):
    stops: list[DraftStop] = Field(min_length=2, max_length=limits.MAX_ORDERS)
    in_balance: Annotated[bool, Field(strict=True)] = True
    vehicle: VehicleId | None = omissible()
    """Given where it matters which runs it."""


class Proposal(Document):
    """Routes to take the place of all that have not started. `left_out` are the orders that they knowingly omit."""

    routes: list[DraftRoute] = Field(max_length=limits.MAX_VEHICLES)
    left_out: list[Name] = Field([], max_length=limits.MAX_ORDERS)
    goal: Goal | None = None


class Reorder(Document):
    route: Position
    sites: list[Name] = Field(max_length=limits.MAX_ORDERS)


class DraftRequest(Document):
    """At most one step. With none, the draft is the plan as it stands, or a copy of the draft `from`."""

    parent: Position | None = Field(None, alias="from")
    goal: Goal | None = None
    front: Range | None = None
    take: Position | None = None
    reorder: Reorder | None = None
    leave_out: list[Position] | None = Field(None, max_length=limits.MAX_VEHICLES)
    time_limit: Annotated[float, Field(strict=True, gt=0, le=60)] = 3

    @model_validator(mode="after")
    def _is_one_step(self) -> Self:
        steps = [name for name in ("goal", "front", "take", "reorder", "leave_out") if getattr(self, name) is not None]
        if len(steps) > 1:
            raise ValueError(f"give one step, not {' and '.join(steps)}")
        if self.take and not self.parent:
            raise ValueError("`take` needs `from`, the draft whose trade-off it takes")
        return self


class RouteFigures(Published):
    distance: Number
    minutes: Number
    weight: Number
    stops: int


class Tradeoff(Published):
    """`price` is the added distance as a share of the draft's."""

    figures: dict[Figure, Number]
    price: Number
    detail: str
    routes: list[DraftRoute]


class Draft(Published):
    """`plan` is the version that it was made from. Routes and trade-offs are numbered from one, as listed."""

    number: int
    parent: int | None
    plan: int
    step: str
    proposal: Proposal
    routes: list[RouteFigures]
    figures: dict[Figure, Number]
    misses: dict[Figure, Number]
    front: Range | None = None
    tradeoffs: list[Tradeoff] = []

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if len(self.routes) != len(self.proposal.routes):
            raise ValueError(f"has figures for {len(self.routes)} routes, and proposes {len(self.proposal.routes)}")
        if any(
            len(each) != len(get_args(Figure)) for each in (self.figures, *(offer.figures for offer in self.tradeoffs))
        ):
            raise ValueError(f"figures should give each of {', '.join(get_args(Figure))}")
        return self
