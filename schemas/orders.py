"""What a fleet is asked to carry."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from schemas import limits
from schemas.document import Document
from schemas.values import Amount, Features, Minutes, Moment, Name, Quantity, Sizes, Text, Window, whole


class Via(Document):
    """A stop that a truckload makes on its way."""

    site: Name
    window: Window | None = None
    minutes: Minutes = 0.0


class OrderTerms(Document):
    origin: Name | None = Field(None, alias="from")
    destination: Name | None = Field(None, alias="to")
    quantity: Quantity = 1
    weight: Amount = 0.0
    pickup_window: Window | None = None
    delivery_window: Window | None = None
    no_delivery: list[Window] = Field([], max_length=limits.MAX_CLOSED_SPANS, fail_fast=True)
    revenue: Amount | None = None
    answer_by: Moment | None = None
    needs: Features = []
    size: Sizes = {}
    pickup_minutes: Minutes = 0.0
    delivery_minutes: Minutes = 0.0
    priority: Annotated[int, Field(strict=True, ge=0, le=9), BeforeValidator(whole)] = 0
    grace_minutes: Minutes | None = None
    outsource_cost: Amount | None = None
    via: list[Via] = Field([], max_length=limits.MAX_VIA_STOPS, fail_fast=True)
    customer: Name | None = None
    references: dict[Name, Name] = Field({}, max_length=limits.MAX_REFERENCES)
    notes: Text | None = None


class Order(OrderTerms):
    id: Name
    repeat: Literal["weekly"] | None = None
