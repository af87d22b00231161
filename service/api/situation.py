"""A fleet's sites, vehicles and orders as its events have left them, read from the snapshot and not from the log."""

from collections.abc import Iterator
from datetime import UTC, datetime

from fastapi import APIRouter, Depends
from pydantic import BaseModel, Field

from schemas.events import NewSite
from schemas.fleet import Fleet
from schemas.hours import Clocks, HoursRule
from schemas.places import Site
from schemas.plan import Number, OfferStatus
from service.api.access import FleetId, fleet_reader
from service.api.backend import TheBackend
from service.api.crews import full_clocks, stated_vehicles
from service.api.plans import not_planned_yet
from solvers import engine
from solvers.dispatch import model, state
from solvers.dispatch.clock import NEVER, Calendar
from workers.store.connection import Store

router = APIRouter(tags=["fleets"], dependencies=[Depends(fleet_reader)])

OpenWindow = tuple[datetime | None, datetime | None]


class VehicleState(BaseModel):
    id: str
    home: str
    driver: str | None
    features: list[str]
    hours_of_service: HoursRule | None = Field(description="Its own rule, or else the fleet's.")
    team: bool
    clocks: Clocks | None = Field(description="The minutes left now. Null without a rule; a team has only `cycle`.")
    full_clocks: Clocks | None = Field(description="The most minutes that each of them can show.")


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
    needs: list[str]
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
    calendar = Calendar(fleet.start, fleet.zone)
    now = datetime.now(UTC).timestamp() if fleet.clock == "wall" else known.now
    return Situation(
        version=known.version,
        through=known.through,
        sites=[*fleet.sites, *known.added_sites, *known.roadside_sites],
        vehicles=list(_vehicles(backend.store, fleet, known, max(int(now), calendar.start))),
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


def _vehicles(store: Store, fleet: Fleet, known: state.State, now: int) -> Iterator[VehicleState]:
    drivers = {vehicle.id: vehicle.driver for vehicle in stated_vehicles(store, fleet)}
    clocks = engine.hours_left(fleet, known, now)
    for name, vehicle in known.vehicles.items():
        rule = vehicle.hours_of_service or fleet.rules.hours_of_service
        yield VehicleState(
            id=name,
            home=vehicle.home,
            driver=drivers.get(name),
            features=list(vehicle.features),
            hours_of_service=rule,
            team=vehicle.team,
            clocks=clocks.get(name),
            full_clocks=full_clocks(rule, vehicle.team),
        )


def _order(calendar: Calendar, order: model.Order) -> OrderState:
    return OrderState(
        id=order.id,
        origin=order.origin,
        destination=order.destination,
        quantity=order.quantity,
        weight=order.weight,
        pickup_window=(_moment(calendar, order.pickup[0]), _moment(calendar, order.pickup[1])),
        delivery_window=(_moment(calendar, order.delivery[0]), _moment(calendar, order.delivery[1])),
        needs=list(order.needs),
        revenue=order.revenue,
        offer=order.offer,
        cancelled=order.cancelled,
    )


def _moment(calendar: Calendar, time: int) -> datetime | None:
    return calendar.moment(time) if 0 < time < NEVER else None
