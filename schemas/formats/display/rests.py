"""Where a route's rests lie among its stops, and what they are called."""

from collections import deque
from collections.abc import Callable, Iterator
from datetime import datetime
from typing import NamedTuple

from schemas.plan import Rest, RestKind, Route, Stop

_NOUNS: dict[RestKind, str] = {"break": "break", "daily": "rest", "weekly": "weekly rest"}


class PlacedRest(NamedTuple):
    """On the leg from `origin` to `destination`. For a rest at a stop, both are that stop."""

    rest: Rest
    origin: Stop
    destination: Stop

    @property
    def site(self) -> str | None:
        return self.origin.site if self.origin is self.destination else self.rest.site

    @property
    def minutes(self) -> int:
        """Between its times as they are shown, without their seconds."""
        return int(self.rest.end.timestamp() // 60 - self.rest.start.timestamp() // 60)

    @property
    def label(self) -> str:
        hours, minutes = divmod(self.minutes, 60)
        length = f"{hours} h {minutes} min" if hours and minutes else f"{hours}-hour" if hours else f"{minutes}-minute"
        return f"{length} {_NOUNS[self.rest.kind]}"

    def place(self, name_of: Callable[[str], str] = str) -> str:
        return f"at {name_of(self.site)}" if self.site else f"on the way to {name_of(self.destination.site)}"


def itinerary(route: Route) -> Iterator[Stop | PlacedRest]:
    """A rest at a stop comes before that stop, as it does before its work."""
    waiting, previous = deque(route.rests), route.stops[0]
    for stop in route.stops:
        while waiting and waiting[0].start < stop.start:
            rest = waiting.popleft()
            yield PlacedRest(rest, stop if rest.start >= stop.arrive else previous, stop)
        yield stop
        previous = stop
    yield from (PlacedRest(rest, previous, previous) for rest in waiting)


def placed_rests(route: Route) -> list[PlacedRest]:
    return [each for each in itinerary(route) if isinstance(each, PlacedRest)]


def driving_spans(route: Route, origin: Stop, destination: Stop) -> list[tuple[datetime, datetime]]:
    """What the rests leave of a leg."""
    spans, since = [], origin.depart
    for rest in route.rests:
        if origin.depart <= rest.start < destination.arrive:
            spans.append((since, rest.start))
            since = rest.end
    spans.append((since, destination.arrive))
    return [(begins, ends) for begins, ends in spans if begins < ends] or spans[-1:]


def share_driven(route: Route, placed: PlacedRest) -> float:
    """How far along its leg a rest lies, from 0 to 1."""
    if placed.site:
        return 0
    spans = driving_spans(route, placed.origin, placed.destination)
    before = sum(_seconds(begins, ends) for begins, ends in spans if ends <= placed.rest.start)
    return before / (sum(_seconds(*span) for span in spans) or 1)


def _seconds(begins: datetime, ends: datetime) -> float:
    """Subtracting two times of one zone would overlook a change of the clocks."""
    return ends.timestamp() - begins.timestamp()
