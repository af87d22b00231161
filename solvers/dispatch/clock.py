"""Time as whole seconds since the epoch, and the fleet's calendar."""

import math
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

NEVER = 2**40
DAY = 86_400
NIGHT = DAY // 2
"""Loads that become ready further apart than this do not wait for each other."""
WEEK = 7 * DAY

Span = tuple[int, int]
ALWAYS: Span = (0, NEVER)


def instant(moment: datetime) -> int:
    return int(moment.timestamp())


def seconds(minutes: float | None) -> int:
    return NEVER if minutes is None else round(minutes * 60)


def span(window: tuple[datetime | None, datetime | None] | None) -> Span:
    opens, closes = window or (None, None)
    return instant(opens) if opens else 0, instant(closes) if closes else NEVER


def duration_text(duration: float) -> str:
    hours, minutes = divmod(math.ceil(duration / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


class Calendar:
    """Whole days are counted on the clock face, so that a night begins at the same hour all year."""

    def __init__(self, start: datetime, zone: ZoneInfo) -> None:
        self.start = instant(start)
        self.zone = zone
        self._moments: dict[int, datetime] = {}
        self._openings: dict[int, int] = {}
        self._midnights: dict[int, tuple[int, bool]] = {}

    def moment(self, time: int) -> datetime:
        if time not in self._moments:
            local = datetime.fromtimestamp(min(time, _LAST_PRINTABLE), self.zone)
            self._moments[time] = local.replace(tzinfo=timezone(local.utcoffset() or timedelta()))
        return self._moments[time]

    def text(self, time: int) -> str:
        return self.moment(time).strftime("%a %d %b %H:%M")

    def later(self, time: int, duration: int) -> int:
        if time in ALWAYS or not duration:
            return time
        if duration % DAY:
            return time + duration
        return instant(datetime.fromtimestamp(time, self.zone) + timedelta(seconds=duration))

    def opening(self, period: int, length: int) -> int:
        if (since := period * length) not in self._openings:
            self._openings[since] = self.later(self.start, since)
        return self._openings[since]

    def midnights(self, after: int, until: int) -> list[tuple[int, bool]]:
        """Each with whether a Monday begins then."""
        days = range(after // DAY - 1, until // DAY + 2)
        for number in days:
            if number not in self._midnights:
                day = date(1970, 1, 1) + timedelta(number)
                begins = datetime(day.year, day.month, day.day, tzinfo=self.zone)
                self._midnights[number] = instant(begins), not day.weekday()
        return [each for number in days if after < (each := self._midnights[number])[0] <= until]

    def period_at(self, time: int, length: int) -> int:
        time = min(time, _LAST_PRINTABLE - 2 * length)
        period = (time - self.start) // length
        if period < 0:
            return 0
        if self.opening(period, length) > time:
            return period - 1
        return period + (self.opening(period + 1, length) <= time)


_LAST_PRINTABLE = 253_370_764_800  # The year 9999.
