"""A vehicle's stops and rests as an iCalendar feed, behind a link that opens nothing else.

Calendar apps send no headers, so the link holds a token: the SHA-256 digest of a driver key's secret. It cannot stand
in for the key, it ends with the key, and it travels in the query, which the request log leaves out.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Depends, Query, Request, Response
from icalendar import Calendar, Event
from pydantic import BaseModel, Field

from schemas.fleet import Fleet
from schemas.formats.display.briefing import site_lines, work_lines
from schemas.formats.display.labels import late_label
from schemas.formats.display.particulars import work_at
from schemas.formats.display.rests import PlacedRest, itinerary
from schemas.formats.display.site_times import SiteClock
from schemas.plan import RestKind, Route, Stop
from service.api.access import Caller, Secret, feed_reader
from service.api.backend import TheBackend
from service.api.problems import Problem, documented
from service.api.trip_document import Briefed, Trip, briefed_trip
from workers.store.keys import digest_of

router = APIRouter(tags=["feeds"], dependencies=[Depends(feed_reader)])
keyless_router = APIRouter(tags=["feeds"])

_REFRESH = timedelta(minutes=15)
# An entry must end after it starts, and many stops take no time.
_SHORTEST_ENTRY = timedelta(minutes=1)


class CalendarLink(BaseModel):
    path: str = Field(description="Follows the service's address. Whoever holds it can read this calendar.")


class CalendarResponse(Response):
    media_type = "text/calendar"


@router.get("/fleets/{fleet}/vehicles/{vehicle}/calendar-link")
def get_calendar_link(key: Caller, secret: Secret, response: Response) -> CalendarLink:
    """The link for a calendar app. It needs a driver key, and works until that key is revoked."""
    if key.role != "driver":
        raise Problem(403, "a calendar link belongs to a driver key; ask with that key")
    response.headers["Cache-Control"] = "no-store"
    return CalendarLink(path=f"/calendar.ics?token={digest_of(secret)}")


@keyless_router.get(
    "/calendar.ics",
    response_class=CalendarResponse,
    responses=documented({404: "The token is unknown, or its key is revoked."}),
)
def get_calendar(
    request: Request, backend: TheBackend, token: Annotated[str, Query(description="From `calendar-link`.")] = ""
) -> Response:
    """One entry for each of the vehicle's stops, rests, and waits after a stop's work."""
    key = backend.store.keys.with_digest(token)
    if key is None or key.vehicle is None:
        raise Problem(404, "this calendar link is unknown, or its key is revoked")
    request.state.key_id = key.id
    backend.throttle.admit(key.id)
    fleet = backend.store.fleets.get(key.fleets[0])
    calendar = _calendar(fleet, briefed_trip(backend.store, fleet, key.vehicle))
    return CalendarResponse(calendar.to_ical(), headers={"Cache-Control": "no-store"})


def _calendar(fleet: Fleet, briefed: Briefed) -> Calendar:
    calendar, trip = Calendar(), briefed.trip
    calendar.add("prodid", "-//Hostler//Driver's calendar//EN")
    calendar.add("version", "2.0")
    for name in "name", "x-wr-calname":
        calendar.add(name, f"{trip.vehicle} ({trip.fleet})")
    calendar.add("refresh-interval", _REFRESH, parameters={"VALUE": "DURATION"})
    for route in trip.routes:
        taken = Counter[RestKind]()
        for each in itinerary(route):
            if isinstance(each, Stop):
                calendar.add_component(_stop_entry(trip, route, each, list(_briefing(fleet, briefed, each))))
                if each.id in trip.held:
                    clock = SiteClock.of(fleet, briefed.sites.get(each.site))
                    calendar.add_component(_hold_entry(trip, route, each, clock))
            else:
                taken[each.rest.kind] += 1
                calendar.add_component(_rest_entry(trip, route, each, taken[each.rest.kind]))
    return calendar


def _entry(trip: Trip, identity: list[str], begins: datetime, ends: datetime) -> Event:
    entry = Event()
    entry.add("uid", "/".join(quote(part, safe="") for part in ("hostler", trip.fleet, trip.vehicle, *identity)))
    entry.add("sequence", trip.version)
    entry.add("dtstamp", datetime.now(UTC))
    entry.add("dtstart", begins.astimezone(UTC))
    entry.add("dtend", max(ends, begins + _SHORTEST_ENTRY).astimezone(UTC))
    return entry


def _rest_entry(trip: Trip, route: Route, placed: PlacedRest, number: int) -> Event:
    """Known as its route's second break, say, so that it stays one entry when a delay moves it to another leg."""
    rest = placed.rest
    entry = _entry(trip, [route.id, rest.kind, str(number)], rest.start, rest.end)
    entry.add("summary", f"{placed.label} {placed.place(lambda site: trip.sites[site].name)}")
    entry.add("description", f"Route {route.id}, off duty")
    if placed.site:
        entry.add("location", trip.sites[placed.site].name)
        # Only here: a place on the road is on a straight line, and a map app would lead the driver into a field.
        if rest.lat is not None:
            entry.add("geo", (rest.lat, rest.lon))
    return entry


def _hold_entry(trip: Trip, route: Route, stop: Stop, clock: SiteClock) -> Event:
    begins, name = trip.held[stop.id], trip.sites[stop.site].name
    entry = _entry(trip, [stop.id, "wait"], begins, stop.depart)
    is_same_day = clock.local(begins).date() == clock.local(stop.depart).date()
    entry.add("summary", f"Wait at {name} until {clock.text(stop.depart, '%H:%M' if is_same_day else '%a %H:%M')}")
    entry.add("description", f"Route {route.id}, stop {stop.id}\nMore orders may join before you leave")
    entry.add("location", name)
    return entry


def _briefing(fleet: Fleet, briefed: Briefed, stop: Stop) -> Iterator[str]:
    site = briefed.sites.get(stop.site)
    if site is None or stop.id in briefed.trip.driven_through:
        return
    clock = SiteClock.of(fleet, site)
    # The app shows the entry in the phone's zone, which need not be the site's.
    if clock.differs(stop.arrive):
        yield f"Arrive {clock.text(stop.arrive)}, by the clock there"
    yield from site_lines(site)
    for work in work_at(stop, briefed.orders, fleet):
        if lines := work_lines(work, clock):
            yield from ("", work.order, *lines)


def _stop_entry(trip: Trip, route: Route, stop: Stop, briefing: list[str]) -> Event:
    place, entry = trip.sites[stop.site], _entry(trip, [stop.id], stop.arrive, trip.held.get(stop.id, stop.depart))
    tasks = [f"{task.action} {task.what}" for task in trip.tasks[stop.id]]
    tasks += ["Drive through"] * (stop.id in trip.driven_through)
    late = f" ({late_label(stop)})" if stop.late_minutes else ""
    entry.add("summary", (f"{place.name}: {'; '.join(tasks)}" if tasks else place.name) + late)
    entry.add("description", "\n".join([f"Route {route.id}, stop {stop.id}", *tasks, *briefing]))
    entry.add("location", ", ".join([place.name, *(place.address or "").splitlines()]))
    if place.lat is not None:
        entry.add("geo", (place.lat, place.lon))
    return entry
