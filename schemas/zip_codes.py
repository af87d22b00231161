"""Where a US ZIP code is, from the data in the zipcodes package."""

import re
from functools import lru_cache
from typing import NamedTuple

from schemas.faults import shown


class ZipArea(NamedTuple):
    lat: float
    lon: float
    timezone: str


@lru_cache(4096)
def zip_area(code: str) -> ZipArea:
    import zipcodes  # Its data takes 50 MB, which most processes never need.

    if not re.fullmatch(r"[0-9]{5}(-[0-9]{4})?", code):
        raise ValueError(f"{shown(code)} is not a US ZIP code such as '02134'")
    for entry in zipcodes.matching(code[:5]):  # type: ignore[no-untyped-call]
        # Military and some retired codes are listed at 0, 0.
        if lat := float(entry["lat"] or 0):
            return ZipArea(lat, float(entry["long"]), entry["timezone"])
    raise ValueError(f"no place is known for the ZIP code {shown(code)}; give lat and lon")
