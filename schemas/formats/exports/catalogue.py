"""The files that a plan is written as, for the command line and the API alike."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Protocol

from schemas.events import Event, NewSite, SiteAdded, VehicleAdded
from schemas.fleet import Fleet
from schemas.formats.display.particulars import Orders
from schemas.formats.exports.plan_csv import plan_csv
from schemas.formats.exports.plan_export import PlanExport
from schemas.formats.exports.plan_geojson import plan_geojson
from schemas.formats.exports.plan_workbook import plan_workbook
from schemas.places import Site
from schemas.plan import Plan


class _Roads(Protocol):
    sites: dict[str, Site]

    def drive(self, sites: Iterable[str]) -> tuple[float, int]: ...


_RoadBuilder = Callable[[Fleet, Sequence[NewSite], Sequence[Site]], _Roads]


class Format(NamedTuple):
    media_type: str
    write: Callable[[PlanExport], bytes]
    needs_the_globe: bool = False

    def obstacle(self, fleet: Fleet) -> str | None:
        """Why this fleet's plans cannot be written so."""
        if self.needs_the_globe and all(site.lat is None for site in fleet.sites):
            return f"GeoJSON places sites by lat and lon, and no site of {fleet.id} has them"
        return None


FORMATS = {
    "csv": Format("text/csv", plan_csv),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", plan_workbook),
    "geojson": Format("application/geo+json", plan_geojson, needs_the_globe=True),
}


def export_of(
    fleet: Fleet, plan: Plan, applied: Iterable[Event], build_roads: _RoadBuilder, orders: Orders | None = None
) -> PlanExport:
    """`applied` events may add sites and vehicles. The roads are the planner's, so legs add up to its distances."""
    added_sites, vehicles = [], list(fleet.vehicles or [])
    for event in applied:
        if isinstance(event, SiteAdded):
            added_sites.append(event.data)
        elif isinstance(event, VehicleAdded):
            vehicles.append(event.data)
    roads = build_roads(fleet, added_sites, plan.roadside_sites)
    drivers = {vehicle.id: vehicle.driver for vehicle in vehicles if vehicle.driver}
    return PlanExport(
        fleet, plan, roads.sites, drivers, lambda here, there: round(roads.drive((here, there))[0], 6), orders or {}
    )
