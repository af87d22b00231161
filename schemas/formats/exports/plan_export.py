"""A plan with the names, places and distances that its files show beside it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from schemas.fleet import Fleet
from schemas.formats.display.labels import (
    vehicle_order,
)
from schemas.formats.display.rests import PlacedRest, itinerary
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

    def routes_by_vehicle(self) -> dict[str, list[Route]]:
        """A vehicle's routes in the order of their times."""
        grouped: dict[str, list[Route]] = {}
        for route in sorted(self.plan.routes, key=lambda r: (vehicle_order(r.vehicle), r.stops[0].arrive.timestamp())):
            grouped.setdefault(route.vehicle, []).append(route)
        return grouped

    def routes(self) -> list[Route]:
        return [route for routes in self.routes_by_vehicle().values() for route in routes]

    def visits(self, route: Route) -> Iterator[Visit]:
        previous = route.stops[0].site
        for number, stop in enumerate(route.stops, 1):
            yield Visit(route, number, stop, self.sites[stop.site], self.distance_between(previous, stop.site))
            previous = stop.site

    def itinerary(self, route: Route) -> Iterator[Visit | PlacedRest]:
        visits = self.visits(route)
        return (each if isinstance(each, PlacedRest) else next(visits) for each in itinerary(route))

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.fleet.zone)
