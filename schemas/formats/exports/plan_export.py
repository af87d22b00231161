"""A plan with the names, places and distances that its files show beside it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from schemas.fleet import Fleet
from schemas.formats.display.holds import holds
from schemas.formats.display.labels import (
    driven_through,
    vehicle_order,
)
from schemas.formats.display.particulars import Orders, Work, work_at
from schemas.formats.display.rests import PlacedRest, itinerary
from schemas.formats.display.site_times import SiteClock
from schemas.places import Site
from schemas.plan import Plan, Route, Stop


@dataclass(frozen=True, slots=True)
class Visit:
    route: Route
    number: int
    stop: Stop
    site: Site
    distance: float
    """From the stop before."""
    work: list[Work]
    is_driven_through: bool
    held_from: datetime | None = None
    """The end of its work, if the truck then waits."""

    @property
    def is_breakdown(self) -> bool:
        return self.route.broken_down and self.number == len(self.route.stops)


@dataclass(frozen=True, slots=True)
class PlanExport:
    fleet: Fleet
    plan: Plan
    sites: Mapping[str, Site]
    drivers: Mapping[str, str]
    """By vehicle, for those that name one."""
    distance_between: Callable[[str, str], float]
    orders: Orders

    def routes_by_vehicle(self) -> dict[str, list[Route]]:
        """A vehicle's routes in the order of their times."""
        grouped: dict[str, list[Route]] = {}
        for route in sorted(self.plan.routes, key=lambda r: (vehicle_order(r.vehicle), r.stops[0].arrive.timestamp())):
            grouped.setdefault(route.vehicle, []).append(route)
        return grouped

    def routes(self) -> list[Route]:
        return [route for routes in self.routes_by_vehicle().values() for route in routes]

    def visits(self, route: Route) -> Iterator[Visit]:
        previous, passed = route.stops[0].site, driven_through(route)
        held = holds(route, self.fleet, self.sites, self.orders)
        for number, stop in enumerate(route.stops, 1):
            distance, work = self.distance_between(previous, stop.site), list(work_at(stop, self.orders, self.fleet))
            yield Visit(
                route, number, stop, self.sites[stop.site], distance, work, stop.id in passed, held.get(stop.id)
            )
            previous = stop.site

    def itinerary(self, route: Route) -> Iterator[Visit | PlacedRest]:
        visits = self.visits(route)
        return (each if isinstance(each, PlacedRest) else next(visits) for each in itinerary(route))

    def clock_at(self, site: str | None) -> SiteClock:
        """On the road, the fleet's."""
        return SiteClock.of(self.fleet, self.sites[site] if site else None)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.fleet.zone)
