"""A fleet's sites, vehicles and orders as its events have left them, read from the snapshot and not from the log."""

from datetime import UTC, datetime

from fastapi import APIRouter, Depends
from pydantic import BaseModel, Field

from schemas.events import NewSite, VehicleAdded
from schemas.fleet import Fleet
from schemas.places import Site
from schemas.plan import Number, OfferStatus
from service.api.access import FleetId, fleet_reader
from service.api.backend import TheBackend
from service.api.plans import not_planned_yet
from solvers.dispatch import model, state
from solvers.dispatch.clock import NEVER, Calendar
from workers.store.connection import Store

router = APIRouter(tags=["fleets"], dependencies=[Depends(fleet_reader)])

OpenWindow = tuple[datetime | None, datetime | None]


class VehicleState(BaseModel):
    id: str
    home: str
    driver: str | None


class Outage(BaseModel):
    vehicle: str
    since: datetime
    until: datetime | None = Field(description="Null until it is reported repaired.")


class OrderState(BaseModel):
    id: str
    origin: str = Field(serialization_alias="from")
    destination: str = Field(serialization_alias="to")
    quantity: int
    weight: Number
    pickup_window: OpenWindow
    delivery_window: OpenWindow
    revenue: Number | None
    offer: OfferStatus | None
    cancelled: bool


class Situation(BaseModel):
    version: int = Field(description="Of the plan that this goes with.")
    through: int
    sites: list[NewSite | Site] = Field(description="The fleet's own, those added (with their lanes), and roadsides.")
    vehicles: list[VehicleState]
    breakdowns: list[Outage] = Field(description="The vehicles that are out of service now.")
    orders: list[OrderState] = Field(description="Those that are open, or were finished in the present period.")


@router.get("/fleets/{fleet}/situation")
def get_situation(fleet_id: FleetId, backend: TheBackend) -> Situation:
    """The sites, vehicles, breakdowns and orders as they stand in the newest plan, however long the log is."""
    fleet, known = backend.store.fleets.get(fleet_id), newest_state(backend.store, fleet_id)
    calendar, drivers = Calendar(fleet.start, fleet.zone), _drivers(backend.store, fleet)
    now = datetime.now(UTC).timestamp() if fleet.clock == "wall" else known.now
    return Situation(
        version=known.version,
        through=known.through,
        sites=[*fleet.sites, *known.added_sites, *known.roadside_sites],
        vehicles=[
            VehicleState(id=name, home=each.home, driver=drivers.get(name)) for name, each in known.vehicles.items()
        ],
        breakdowns=[
            Outage(vehicle=name, since=calendar.moment(each.down[0]), until=_moment(calendar, each.down[1]))
            for name, each in known.vehicles.items()
            if each.down and now < each.down[1]
        ],
        orders=[_order(calendar, order) for order in known.orders.values()],
    )


def newest_state(store: Store, fleet_id: str) -> state.State:
    checkpoint = store.plans.checkpoint(fleet_id)
    if checkpoint is None:
        raise not_planned_yet(store.fleets.status(fleet_id))
    return state.load(checkpoint.snapshot)


def _drivers(store: Store, fleet: Fleet) -> dict[str, str | None]:
    """The snapshot does not hold them."""
    events = (entry.logged().event for entry in store.events.additions(fleet.id))
    added = [event.data for event in events if isinstance(event, VehicleAdded)]
    return {vehicle.id: vehicle.driver for vehicle in [*(fleet.vehicles or []), *added]}


def _order(calendar: Calendar, order: model.Order) -> OrderState:
    return OrderState(
        id=order.id,
        origin=order.origin,
        destination=order.destination,
        quantity=order.quantity,
        weight=order.weight,
        pickup_window=(_moment(calendar, order.pickup[0]), _moment(calendar, order.pickup[1])),
        delivery_window=(_moment(calendar, order.delivery[0]), _moment(calendar, order.delivery[1])),
        revenue=order.revenue,
        offer=order.offer,
        cancelled=order.cancelled,
    )


def _moment(calendar: Calendar, time: int) -> datetime | None:
    return calendar.moment(time) if 0 < time < NEVER else None
