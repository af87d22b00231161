"""Times as the clocks at a site show them."""

from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from schemas.fleet import Fleet
from schemas.formats.display.particulars import OpenWindow
from schemas.places import Site


class SiteClock(NamedTuple):
    zone: ZoneInfo
    fleets_zone: ZoneInfo

    @staticmethod
    def of(fleet: Fleet, site: Site | None) -> "SiteClock":
        return SiteClock(ZoneInfo(site.zone_name(fleet.timezone)) if site else fleet.zone, fleet.zone)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.zone)

    def differs(self, moment: datetime) -> bool:
        """By what the clocks show, since Detroit's zone is not New York's and nobody needs to be told."""
        return self.local(moment).utcoffset() != moment.astimezone(self.fleets_zone).utcoffset()

    def text(self, moment: datetime, form: str = "%a %d %b %H:%M") -> str:
        return self.local(moment).strftime(f"{form} %Z" if self.differs(moment) else form)

    def window_text(self, window: OpenWindow) -> str:
        opens, closes = window
        if opens and closes and opens != closes:
            return f"{self.text(opens)} to {self.text(closes)}"
        if opens:
            return f"{'at' if closes else 'from'} {self.text(opens)}"
        return f"by {self.text(closes)}" if closes else ""
