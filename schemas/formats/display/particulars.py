"""What people are told of an order beside its id, and the work that each stop does for it."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

from schemas.fleet import Fleet
from schemas.plan import Number, Stop

OpenWindow = tuple[datetime | None, datetime | None]
ANY_TIME: OpenWindow = None, None

_ONE = {f"{word}s": word for word in ("pallet", "skid", "case", "piece", "tote", "drum", "parcel")}


class OrderTexts(BaseModel):
    customer: str | None = None
    references: dict[str, str] = {}
    notes: str | None = None

    @property
    def references_text(self) -> str:
        return ", ".join(f"{name} {value}" for name, value in self.references.items())

    def texts(self) -> list[str]:
        return [text for text in (self.customer, self.references_text, self.notes) if text]


class ViaStop(BaseModel):
    site: str
    window: OpenWindow = ANY_TIME
    minutes: Number = 0


class Particulars(OrderTexts, validate_by_name=True):
    """An order as its events have left it."""

    origin: str = Field("", validation_alias="from", serialization_alias="from")
    destination: str = Field("", validation_alias="to", serialization_alias="to")
    weight: Number = 0
    size: dict[str, Number] = {}
    pickup_window: OpenWindow = ANY_TIME
    delivery_window: OpenWindow = ANY_TIME
    pickup_minutes: Number = 0
    delivery_minutes: Number = 0
    via: list[ViaStop] = []


Orders = Mapping[str, Particulars]
UNKNOWN = Particulars()


class Work(NamedTuple):
    """What one stop does for one order. A `via` stop moves nothing."""

    action: Literal["unload", "via", "load"]
    order: str
    quantity: int
    particulars: Particulars
    window: OpenWindow

    @property
    def weight(self) -> float:
        return self.quantity * self.particulars.weight

    @property
    def size(self) -> dict[str, float]:
        return {name: self.quantity * each for name, each in self.particulars.size.items() if self.quantity * each}

    @property
    def size_text(self) -> str:
        return ", ".join(
            f"{amount_text(amount)} {_ONE.get(name, name) if amount == 1 else name}"
            for name, amount in self.size.items()
        )


def work_at(stop: Stop, orders: Orders, fleet: Fleet) -> Iterator[Work]:
    """In the order in which it is done."""

    def window_here(window: OpenWindow, end: str) -> OpenWindow:
        # Goods that are handed over or taken back have no appointment there.
        return window if stop.site == end or (end == fleet.depot and stop.site in fleet.depots) else ANY_TIME

    for move in stop.unload:
        order = orders.get(move.order, UNKNOWN)
        yield Work("unload", move.order, move.quantity, order, window_here(order.delivery_window, order.destination))
    if stop.via:
        order = orders.get(stop.via.order, UNKNOWN)
        called = order.via[stop.via.number - 1 : stop.via.number]
        window = called[0].window if called and called[0].site == stop.site else ANY_TIME
        yield Work("via", stop.via.order, 0, order, window)
    for move in stop.load:
        order = orders.get(move.order, UNKNOWN)
        yield Work("load", move.order, move.quantity, order, window_here(order.pickup_window, order.origin))


def amount_text(amount: float) -> str:
    return f"{amount:,.3f}".rstrip("0").removesuffix(".")
