"""The names, numbers and times that documents are made of."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, datetime, timezone
from typing import Annotated, Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from schemas import limits
from schemas.faults import shown

_TIME = re.compile(r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d(:\d\d([.,]\d+)?)?([Zz]|[+-]\d\d(:?[0-5]\d)?)?")


def _printable(text: str) -> str:
    if not text.strip():
        raise ValueError("is blank")
    if not text.isprintable() and any(unicodedata.category(character) == "Cc" for character in text):
        raise ValueError(f"{shown(text)} holds a control character")
    return text


def _lines(text: str) -> str:
    if not text.isprintable() and any(unicodedata.category(each) == "Cc" and each not in "\t\r\n" for each in text):
        raise ValueError(f"{shown(text)} holds a control character")
    return text


def _fits_a_url(text: str) -> str:
    if "/" in text or text in (".", ".."):
        raise ValueError(f"{shown(text)} cannot be part of an address: leave out slashes")
    return text


def _fleet_id(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]*", text):
        raise ValueError(f"{shown(text)} should start with a letter or digit, and hold only those and . _ -")
    return text


def whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def zone_named(name: str) -> ZoneInfo:
    # `localtime` is a file beside the zones, and means another zone on each machine.
    if name != "localtime":
        with suppress(ZoneInfoNotFoundError, ValueError, OSError):
            return ZoneInfo(name)
    raise ValueError(f"{shown(name)} is not an IANA time zone such as 'America/Chicago'")


def _zone_name(name: str) -> str:
    return zone_named(name).key


def _moment(value: Any, info: ValidationInfo) -> datetime:
    moment = value if isinstance(value, datetime) else _parsed(value)
    if not limits.FIRST_YEAR <= moment.year <= limits.LAST_YEAR:
        raise ValueError(f"{shown(value)} lies outside the years {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
    if isinstance(moment.tzinfo, timezone) and not moment.microsecond:
        return moment
    if moment.tzinfo is None:
        moment = _localized(moment, (info.context or {}).get("zone"))
    # With a fixed offset, times compare as instants; within one zone Python compares what the clock face shows.
    return moment.replace(microsecond=0, tzinfo=timezone(moment.utcoffset() or UTC.utcoffset(None)))


def _parsed(value: Any) -> datetime:
    # A date alone is refused: as a window's close it would silently mean the start of that day.
    if isinstance(value, str) and _TIME.fullmatch(value):
        try:
            return datetime.fromisoformat(value.upper())
        except ValueError as error:
            raise ValueError(f"{shown(value)} is not a time: {error}") from None
    raise ValueError(f"{shown(value)} is not a time such as '2027-01-11T20:00:00' or '2027-01-11T20:00:00-06:00'")


def _localized(moment: datetime, zone: ZoneInfo | None) -> datetime:
    if zone is None:
        raise ValueError(f"{moment.isoformat()} needs an offset, as no time zone is known")
    first, second = moment.replace(tzinfo=zone), moment.replace(tzinfo=zone, fold=1)
    if first.utcoffset() == second.utcoffset():
        return first
    if first.timestamp() > second.timestamp():
        raise ValueError(f"{moment.isoformat()} does not exist in {zone.key}: the clocks skip it")
    raise ValueError(
        f"{moment.isoformat()} occurs twice in {zone.key}: write {first.isoformat()} or {second.isoformat()}"
    )


def _in_order(window: tuple[datetime | None, datetime | None]) -> tuple[datetime | None, datetime | None]:
    opens, closes = window
    if opens and closes and closes < opens:
        raise ValueError(f"closes at {closes.isoformat()}, before it opens at {opens.isoformat()}")
    return window


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f"should be [opens, closes], not {shown(value)}")
    return value


Name = Annotated[str, Field(strict=True, max_length=limits.MAX_NAME_LENGTH), AfterValidator(_printable)]
VehicleId = Annotated[Name, AfterValidator(_fits_a_url)]
FleetId = Annotated[Name, AfterValidator(_fleet_id)]
Features = Annotated[list[Name], Field(max_length=limits.MAX_FEATURES, fail_fast=True)]
Text = Annotated[str, Field(strict=True, max_length=limits.MAX_TEXT_LENGTH), AfterValidator(_lines)]
ZoneName = Annotated[Name, AfterValidator(_zone_name)]

Amount = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_AMOUNT)]
Distance = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_DISTANCE)]
Minutes = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_MINUTES)]
Coordinate = Annotated[float, Field(strict=True, ge=-limits.MAX_DISTANCE * 10, le=limits.MAX_DISTANCE * 10)]
Quantity = Annotated[int, Field(strict=True, ge=1, le=limits.MAX_QUANTITY), BeforeValidator(whole)]
Sizes = Annotated[dict[Name, Amount], Field(max_length=limits.MAX_SIZES)]

Moment = Annotated[datetime, BeforeValidator(_moment)]
Window = Annotated[tuple[Moment | None, Moment | None], BeforeValidator(_pair), AfterValidator(_in_order)]
