"""Where on the globe a time zone is, from the table that comes with the IANA database."""

import re
from functools import cache
from importlib.resources import files

# ISO 6709: degrees, minutes and perhaps seconds, as in +394606-0860929.
_ROW = re.compile(r"^\w\w\t([+-]\d\d)\d+([+-]\d\d\d)\d+\t(\S+)", re.MULTILINE)


def place_of_zone(name: str) -> tuple[int, int] | None:
    """Latitude and longitude of the zone's main city, in whole degrees. Zones such as UTC have none."""
    return _places().get(name)


@cache
def _places() -> dict[str, tuple[int, int]]:
    table = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
    return {name: (int(lat), int(lon)) for lat, lon, name in _ROW.findall(table)}
