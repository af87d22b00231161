"""Whether sites are open for the work done there, and vehicles for their routes."""

from collections.abc import Iterator

from schemas.opening_hours import open_spans
from schemas.plan import Route, Stop
from solvers.dispatch.checking.sheet import SLACK_SECONDS, Sheet, begins, ends
from solvers.dispatch.clock import WEEK

_LONGEST_READ = 53 * WEEK
"""Hours are worked out week by week, and a mistyped year must not make that endless."""


def site_hours_faults(sheet: Sheet, route: Route, stop: Stop) -> Iterator[str]:
    site = sheet.world.roads.sites[stop.site]
    if not site.hours or stop.reported or sheet.listed(route.id, "site_hours"):
        return
    start, zone = int(stop.start.timestamp()), site.zone_name(sheet.world.fleet.timezone)
    if not open_spans(site.hours, zone, start - SLACK_SECONDS, start + SLACK_SECONDS):
        yield f"starts work at {stop.site} at {sheet.world.calendar.text(start)}, when it is closed"


def vehicle_hours_faults(sheet: Sheet, route: Route) -> Iterator[str]:
    world, vehicle = sheet.world, sheet.vehicles[route.vehicle]
    hours, off = vehicle.terms.hours, vehicle.terms.off
    # Closed hours and time off may run into each other, so either name owns up to both.
    if not (hours or off) or sheet.listed(route.id, "vehicle_hours") or sheet.listed(route.id, "off"):
        return
    leaves, is_back = int(begins(route)), int(ends(route))
    if hours:
        zone = world.roads.sites[vehicle.home].zone_name(world.fleet.timezone)
        until = min(max(leaves, is_back), leaves + _LONGEST_READ)
        spans = open_spans(hours, zone, leaves - SLACK_SECONDS, until + SLACK_SECONDS)
        closes = max((closes for opens, closes in spans if opens <= leaves + SLACK_SECONDS), default=None)
        if closes is None or closes + SLACK_SECONDS < until:
            yield f"runs {_minutes(is_back - (closes or leaves))} beyond the hours of {vehicle.id}"
    for since, until in off:
        if since + SLACK_SECONDS < is_back and leaves + SLACK_SECONDS < until:
            yield f"runs {_minutes(is_back - max(leaves, since))} past the time when {vehicle.id} is off"
            break


def _minutes(seconds: int) -> str:
    return f"{round(seconds / 60, 2):g} minutes"
