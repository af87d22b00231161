"""Sites, and the roads between them."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from schemas import limits
from schemas.document import Document, omissible
from schemas.opening_hours import Opening
from schemas.values import Coordinate, Distance, Features, Minutes, Name, Text, ZoneName
from schemas.zip_codes import zip_area
from schemas.zone_places import zone_at

_SOUTHERNMOST_ROAD = -60


def _check_globe(lat: float, lon: float) -> None:
    if not _SOUTHERNMOST_ROAD <= lat <= 90:
        hint = ": latitude and longitude look swapped" if _SOUTHERNMOST_ROAD <= lon <= 90 and abs(lat) <= 180 else ""
        raise ValueError(f"lat {lat} lies outside {_SOUTHERNMOST_ROAD} to 90{hint}")
    if abs(lon) > 180:
        raise ValueError(f"lon {lon} lies outside -180 to 180")


class Position(Document):
    lat: Coordinate
    lon: Coordinate

    @model_validator(mode="after")
    def _on_the_globe(self) -> Self:
        _check_globe(self.lat, self.lon)
        return self


class Site(Document):
    id: Name
    name: Name | None = None
    lat: Coordinate | None = None
    lon: Coordinate | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    zip: Name | None = None
    service_minutes: Minutes = 0.0
    needs: Features = omissible([])
    hours: Opening | None = omissible()
    timezone: ZoneName | None = omissible()
    address: Text | None = omissible()
    phone: Name | None = omissible()
    notes: Text | None = omissible()

    def zone_name(self, fleets: str) -> str:
        """Its own zone, else that of its place, else the fleet's."""
        is_placed = self.timezone is None and self.lat is not None and self.lon is not None
        return self.timezone or (is_placed and zone_at(self.lat or 0, self.lon or 0)) or fleets

    @model_validator(mode="before")
    @classmethod
    def _placed_by_zip(cls, value: Any) -> Any:
        # The coordinates are stored with the site, so that newer ZIP data cannot move it.
        is_unplaced = isinstance(value, dict) and value.get("lat") is None and value.get("lon") is None
        if is_unplaced and isinstance(value.get("zip"), str):
            area = zip_area(value["zip"])
            return value | {"lat": area.lat, "lon": area.lon}
        return value

    @model_validator(mode="after")
    def _coordinates_are_whole(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("needs both lat and lon, or neither")
        if (self.x is None) != (self.y is None):
            raise ValueError("needs both x and y, or neither")
        if self.lat is not None and self.lon is not None:
            _check_globe(self.lat, self.lon)
        return self


class Lane(Document):
    origin: Name = Field(alias="from")
    destination: Name = Field(alias="to")
    distance: Distance | None
    minutes: Minutes | None = None
    both_ways: Annotated[bool, Field(strict=True)] = False

    def directions(self) -> list[tuple[str, str]]:
        there = (self.origin, self.destination)
        return [there, (self.destination, self.origin)] if self.both_ways else [there]


# One bad cell names the fault well enough, and millions of them would take minutes to list.
_DistanceRow = Annotated[list[Distance | None], Field(max_length=limits.MAX_SITES, fail_fast=True)]
_MinutesRow = Annotated[list[Minutes | None], Field(max_length=limits.MAX_SITES, fail_fast=True)]


class Travel(Document):
    sites: list[Name] | None = Field(None, max_length=limits.MAX_SITES)
    distance: list[_DistanceRow] | None = Field(None, max_length=limits.MAX_SITES)
    minutes: list[_MinutesRow] | None = Field(None, max_length=limits.MAX_SITES)
    lanes: list[Lane] | None = Field(None, max_length=limits.MAX_LANES, fail_fast=True)
    rounding: Literal["nearest"] | None = None
    circuity: Annotated[float, Field(strict=True, ge=1, le=3)] = 1.2
    source: Literal["osrm"] | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.sites is None) != (self.distance is None) or (self.minutes is not None and self.distance is None):
            raise ValueError("a matrix needs both sites and distance")
        if self.distance is not None and self.lanes is not None:
            raise ValueError("give a matrix or lanes, not both")
        return self

    @property
    def is_estimated(self) -> bool:
        return self.distance is None and self.lanes is None
