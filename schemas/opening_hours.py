"""When a site or a vehicle is open, written in OpenStreetMap's `opening_hours` syntax."""

import re
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Annotated
from zoneinfo import ZoneInfo

from opening_hours import OpeningHours, ParserError, State, UnknownCountryError  # type: ignore[attr-defined]
from pydantic import AfterValidator, Field

from schemas import limits
from schemas.faults import shown
from schemas.zone_places import country_of_zone

_WEEK = 7 * 86_400
_EXAMPLE = "'Mo-Fr 06:00-18:00; Sa 08:00-12:00'"


def _readable(text: str) -> str:
    try:
        OpeningHours(text)
    except ParserError:
        raise ValueError(f"{shown(text)} is not opening hours such as {_EXAMPLE}") from None
    # The library would read these as fixed hours, as never, and as always open.
    if unknown := re.search(r'sunrise|sunset|dawn|dusk|\bSH\b|unknown|^\s*"', text, re.IGNORECASE):
        raise ValueError(f"{shown(unknown[0])} says no definite time; write hours such as {_EXAMPLE}")
    return text


Opening = Annotated[str, Field(strict=True, max_length=limits.MAX_TEXT_LENGTH), AfterValidator(_readable)]


def lacks_holidays(text: str, zone: str) -> bool:
    """Whether the hours speak of public holidays, and none are known for the zone's country."""
    return bool(re.search(r"\bPH\b", text, re.IGNORECASE)) and _holiday_country(zone) is None


@lru_cache(64)
def _holiday_country(zone: str) -> str | None:
    try:
        OpeningHours("24/7", country=(country := country_of_zone(zone)))
    except UnknownCountryError:
        return None
    return country


@lru_cache(2**14)
def _open_in_week(text: str, zone: str, week: int) -> tuple[tuple[int, int], ...]:
    # It is read on the clock face, so that an hour that the clocks skip or repeat raises nothing.
    begins = datetime.fromtimestamp(week * _WEEK, UTC).replace(tzinfo=None)
    hours, local = OpeningHours(text, country=_holiday_country(zone) if "PH" in text.upper() else None), ZoneInfo(zone)
    ends = begins + timedelta(weeks=1)
    return tuple(
        (int(opens.replace(tzinfo=local).timestamp()), int((closes or ends).replace(tzinfo=local).timestamp()))
        for opens, closes, state, _ in hours.intervals(begins, ends)
        if state == State.OPEN
    )


def open_spans(text: str, zone: str, begins: int, ends: int) -> list[tuple[int, int]]:
    """Those that touch this time, in seconds since the epoch. They may be cut off a day or more outside it."""
    spans: list[tuple[int, int]] = []
    for week in range((begins - 2 * 86_400) // _WEEK, (ends + 2 * 86_400) // _WEEK + 1):
        for opens, closes in _open_in_week(text, zone, week):
            if spans and opens <= spans[-1][1]:
                spans[-1] = spans[-1][0], closes
            else:
                spans.append((opens, closes))
    return [span for span in spans if span[0] <= ends and begins <= span[1]]
