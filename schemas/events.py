"""What happens to a fleet, in the attributes of a CloudEvent."""

import base64
import hashlib
import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, Field, model_validator

from schemas import limits
from schemas.document import Document
from schemas.drafts import Proposal
from schemas.faults import BadInput
from schemas.fleet import Vehicle
from schemas.formats.json_text import parse_json
from schemas.hours import Clocks
from schemas.orders import Order, OrderTerms
from schemas.places import Lane, Position, Site
from schemas.values import Amount, Moment, Name, VehicleId


class Offer(Order):
    revenue: Amount
    repeat: None = None


class OrderChange(OrderTerms):
    """Only the fields that are given change; `null` removes a window."""

    order: Name

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if self.model_fields_set == {"order"}:
            raise ValueError("names no field to change")
        return self


class OrderReference(Document):
    order: Name


class OrderMove(OrderReference):
    """With a `null` vehicle, the order is free to go on any again."""

    vehicle: VehicleId | None


class VehicleReference(Document):
    vehicle: VehicleId


class Breakdown(VehicleReference):
    site: Name | None = None
    position: Position | None = None
    until: Moment | None = None

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if self.site and self.position:
            raise ValueError("give a site or a position, not both")
        return self


class Delay(VehicleReference):
    minutes: Annotated[float, Field(strict=True, gt=0, le=limits.MAX_MINUTES)]


class ClockReport(VehicleReference):
    clocks: Clocks


class StopReference(Document):
    stop: Name


class RouteReference(Document):
    route: Name


class NewSite(Site):
    lanes: list[Lane] = Field([], max_length=2 * limits.MAX_SITES)


class Replan(Document):
    scope: Literal["repair", "full", "dissolve"] = "repair"
    vehicle: VehicleId | None = None

    @model_validator(mode="after")
    def _names_what_to_dissolve(self) -> Self:
        if (self.scope == "dissolve") != (self.vehicle is not None):
            raise ValueError("the scope 'dissolve' needs a vehicle, and no other scope takes one")
        return self


class Nothing(Document):
    pass


def _decoded(data: object) -> Any:
    try:
        return parse_json(base64.b64decode(str(data), validate=True))
    except (ValueError, BadInput):
        raise ValueError("data_base64 should be JSON, in base 64") from None


class Envelope(Document):
    id: Name
    source: Name | None = None
    time: Moment | None = None

    @model_validator(mode="before")
    @classmethod
    def _drop_other_cloudevent_attributes(cls, value: Any) -> Any:
        # A CloudEvent may carry any extension attribute. Without `specversion`, an unknown name is a misspelling.
        if isinstance(value, dict) and "specversion" in value:
            if value.get("data_base64") is not None:
                value = value | {"data": _decoded(value["data_base64"])}
            return {name: entry for name, entry in value.items() if name in cls.model_fields and entry is not None}
        return value

    def document(self) -> dict[str, Any]:
        """The event as JSON data that reads back equal: a change keeps its list of changed fields."""
        return self.model_dump(mode="json", exclude_unset=True)

    def fingerprint(self) -> str:
        """Equal for two deliveries of one event, whatever their spacing, key order or UTC offsets."""
        content = self.model_dump(exclude_unset=True, exclude={"id", "source", "time"})
        content |= {"time": self.time, "data": content.get("data", {})}
        text = json.dumps(content, sort_keys=True, default=lambda moment: moment.astimezone(UTC).isoformat())
        return hashlib.sha256(text.encode()).hexdigest()


class OrderRequested(Envelope):
    type: Literal["pickup.requested", "job.requested"]
    data: Order


class BackhaulOffered(Envelope):
    type: Literal["backhaul.offered"]
    data: Offer


class OrderChanged(Envelope):
    type: Literal["order.changed"]
    data: OrderChange


class OrderMoved(Envelope):
    type: Literal["order.moved"]
    data: OrderMove


class OrderCancelled(Envelope):
    type: Literal["order.cancelled"]
    data: OrderReference


class VehicleBrokeDown(Envelope):
    type: Literal["vehicle.broke_down"]
    data: Breakdown


class VehicleRepaired(Envelope):
    type: Literal["vehicle.repaired"]
    data: VehicleReference


class VehicleDelayed(Envelope):
    type: Literal["vehicle.delayed"]
    data: Delay


class ClocksReported(Envelope):
    type: Literal["clocks.reported"]
    data: ClockReport


class StopReported(Envelope):
    type: Literal["stop.arrived", "stop.completed"]
    data: StopReference


class SiteAdded(Envelope):
    type: Literal["site.added"]
    data: NewSite


class VehicleAdded(Envelope):
    type: Literal["vehicle.added"]
    data: Vehicle


class PinChanged(Envelope):
    type: Literal["route.pinned", "route.unpinned"]
    data: RouteReference


class ReplanRequested(Envelope):
    type: Literal["replan.requested"]
    data: Replan = Replan()


class DraftPublished(Envelope):
    type: Literal["draft.published"]
    data: Proposal


class ClockAdvanced(Envelope):
    type: Literal["clock.advanced"]
    data: Nothing = Nothing()


Event = (
    OrderRequested
    | BackhaulOffered
    | OrderChanged
    | OrderMoved
    | OrderCancelled
    | VehicleBrokeDown
    | VehicleRepaired
    | VehicleDelayed
    | ClocksReported
    | StopReported
    | SiteAdded
    | VehicleAdded
    | PinChanged
    | ReplanRequested
    | DraftPublished
    | ClockAdvanced
)

EVENT_MODELS: dict[str, type[Event]] = {
    name: model for model in get_args(Event) for name in get_args(model.model_fields["type"].annotation)
}


def vehicle_named(event: Event) -> str | None:
    return event.data.vehicle if isinstance(event.data, VehicleReference | Replan | OrderMove) else None


@dataclass(frozen=True, slots=True)
class LoggedEvent:
    sequence: int
    event: Event
    received: datetime | None = None
    only_vehicle: str | None = None
    """Set when a driver sent it: a report on another vehicle's stop is then rejected."""


class Outcome(BaseModel):
    """`ignored` is an event that was in order but told nothing new, such as a repeated report."""

    status: Literal["applied", "ignored", "rejected"]
    reason: str | None = None
