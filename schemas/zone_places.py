"""Where on the globe a time zone is, from the table that comes with the IANA database, and the zone of a place."""

import re
from functools import cache, lru_cache
from importlib.resources import files

# ISO 6709: degrees, minutes and perhaps seconds, as in +394606-0860929.
_ROW = re.compile(r"^(\w\w)\t([+-]\d\d)\d+([+-]\d\d\d)\d+\t(\S+)", re.MULTILINE)


def place_of_zone(name: str) -> tuple[int, int] | None:
    """Latitude and longitude of the zone's main city, in whole degrees. Zones such as UTC have none."""
    return _places()[name][1:] if name in _places() else None


def country_of_zone(name: str) -> str | None:
    return _places()[name][0] if name in _places() else None


@lru_cache(2**14)
def zone_at(lat: float, lon: float) -> str | None:
    """None at sea."""
    import tzfpy  # Its map takes 30 MB, which most processes never need.

    name = tzfpy.get_tz(lon, lat)
    return name if name and not name.startswith("Etc/") else None


@cache
def _places() -> dict[str, tuple[str, int, int]]:
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    return {name: (country, int(lat), int(lon)) for country, lat, lon, name in _ROW.findall(table)}
