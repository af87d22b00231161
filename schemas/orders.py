"""What a fleet is asked to carry."""

from typing import Literal

from pydantic import Field

from schemas import limits
from schemas.document import Document
from schemas.values import Amount, Features, Moment, Name, Quantity, Window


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


class Order(OrderTerms):
    id: Name
    repeat: Literal["weekly"] | None = None
