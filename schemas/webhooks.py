"""What a receiver subscribes to, and the messages that a plan version sends it."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel

from schemas.plan import Changes

MessageType = Literal["plan.published", "vehicle.work_changed", "order.unassigned", "offer.answered"]


class Message(BaseModel):
    """The payload that the Standard Webhooks specification recommends."""

    type: MessageType
    timestamp: datetime | None
    data: dict[str, Any]


def messages_of(changes: Changes) -> Iterator[Message]:
    """Always the same, and in the same order, so that a delivery can go on from its place after a restart."""

    def message(kind: MessageType, **data: Any) -> Message:
        data = {"fleet": changes.fleet, "version": changes.version} | data
        return Message(type=kind, timestamp=changes.published, data=data)

    figures = changes.model_dump(mode="json", include={"vehicles", "distance_change", "drivers_changed"})
    yield message("plan.published", **figures)
    for vehicle in changes.vehicles:
        own = [change for change in changes.routes if vehicle in (change.vehicle, change.previous_vehicle)]
        yield message("vehicle.work_changed", vehicle=vehicle, routes=[each.model_dump(mode="json") for each in own])
    for entry in changes.unassigned:
        yield message("order.unassigned", **entry.model_dump(mode="json"))
    for answer in changes.offers:
        yield message("offer.answered", **answer.model_dump(mode="json"))
