"""A fleet's sites, vehicles and orders as its events have left them, read from the snapshot and not from the log."""

from collections.abc import Iterator
from datetime import UTC, datetime

from fastapi import APIRouter, Depends
from pydantic import BaseModel, Field

from schemas.events import NewSite
from schemas.fleet import Fleet
from schemas.formats.display.particulars import Particulars
from schemas.hours import Clocks, HoursRule
from schemas.places import Site
from schemas.plan import Number, OfferStatus
from service.api.access import FleetId, fleet_reader
from service.api.backend import TheBackend
from service.api.crews import full_clocks, stated_vehicles
from service.api.snapshots import newest_state
from service.api.vehicle_terms import VehicleTerms, terms_of
from service.particulars import moment_of, particulars_of
from solvers import engine
from solvers.dispatch import model, state
from solvers.dispatch.clock import Calendar
from workers.store.connection import Store

router = APIRouter(tags=["fleets"], dependencies=[Depends(fleet_reader)])


class VehicleState(VehicleTerms):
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


class OrderState(Particulars):
    id: str
    quantity: int
    needs: list[str]
    priority: int
    revenue: Number | None
    outsource_cost: Number | None
    offer: OfferStatus | None
    cancelled: bool


class Situation(BaseModel):
    version: int = Field(description="Of the plan that this goes with.")
    through: int
    sites: list[NewSite | Site] = Field(description="The fleet's own, those added (with their lanes), and roadsides.")
    site_zones: dict[str, str] = Field(description="By site, its time zone, where that is not the fleet's.")
    vehicles: list[VehicleState]
    breakdowns: list[Outage] = Field(description="The vehicles that are out of service now.")
    orders: list[OrderState] = Field(description="Those that are open, or were finished in the present period.")


@router.get("/fleets/{fleet}/situation")
def get_situation(fleet_id: FleetId, backend: TheBackend) -> Situation:
    """The sites, vehicles, breakdowns and orders as they stand in the newest plan, however long the log is."""
    fleet, known = backend.store.fleets.get(fleet_id), newest_state(backend.store, fleet_id)
    calendar = Calendar(fleet.start, fleet.zone)
    now = datetime.now(UTC).timestamp() if fleet.clock == "wall" else known.now
    sites = [*fleet.sites, *known.added_sites, *known.roadside_sites]
    zones = {site.id: site.zone_name(fleet.timezone) for site in sites}
    return Situation(
        version=known.version,
        through=known.through,
        sites=sites,
        site_zones={site: zone for site, zone in zones.items() if zone != fleet.timezone},
        vehicles=list(_vehicles(backend.store, fleet, known, zones, max(int(now), calendar.start))),
        breakdowns=[
            Outage(vehicle=name, since=calendar.moment(each.down[0]), until=moment_of(calendar, each.down[1]))
            for name, each in known.vehicles.items()
            if each.down and now < each.down[1]
        ],
        orders=[_order(calendar, order) for order in known.orders.values()],
    )


def _vehicles(
    store: Store, fleet: Fleet, known: state.State, zones: dict[str, str], now: int
) -> Iterator[VehicleState]:
    drivers = {vehicle.id: vehicle.driver for vehicle in stated_vehicles(store, fleet)}
    clocks = engine.hours_left(fleet, known, now)
    calendar, times = (
        Calendar(fleet.start, fleet.zone),
        [time for route in known.routes for time in (route.begins, route.ends)],
    )
    planned = min(times, default=now), max(times, default=now)
    for name, vehicle in known.vehicles.items():
        rule = vehicle.hours_of_service or fleet.rules.hours_of_service
        yield VehicleState(
            **dict(terms_of(vehicle.terms, fleet.rules, calendar, zones.get(vehicle.home, fleet.timezone), planned)),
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
        **dict(particulars_of(calendar, order)),
        id=order.id,
        quantity=order.quantity,
        needs=list(order.needs),
        priority=order.priority,
        revenue=order.revenue,
        outsource_cost=order.outsource_cost,
        offer=order.offer,
        cancelled=order.cancelled,
    )
