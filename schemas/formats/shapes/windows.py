"""The windows of a row, from whichever of the columns for times its table has."""

from datetime import datetime, time, timedelta

from schemas.formats.shapes.parts import Document, Parts
from schemas.formats.tables.headings import words_of
from schemas.formats.tables.table import Row
from schemas.formats.tables.times import DAY, Span, Times, When, instant

Window = list[str | None]

_WEEK_OF_DAYS = 8
# In a night that starts at 20:00, "ready 18:00" is past and "ready 01:00" is to come.
_LATELY = timedelta(hours=6)


def faces(span: Span, start: datetime) -> tuple[datetime | None, datetime | None]:
    """The first such span that is not over at `start`, on the clock's face."""
    opens, closes = span
    if opens and opens.has_day:
        first = opens.at_or_after(datetime.combine(start.date(), time()))
        return first, closes.at_or_after(first, closing=True) if closes else None
    if closes:
        last = closes.at_or_after(start, closing=True)
        return opens.at_or_after(last - DAY + timedelta(seconds=1)) if opens else None, last
    return opens.at_or_after(start - _LATELY) if opens else None, None


def _may_lack_pm(opens: timedelta | None, closes: timedelta | None) -> bool:
    return bool(opens and closes and closes < opens < timedelta(hours=13))


class RowWindows:
    def __init__(self, row: Row, times: Times, parts: Parts) -> None:
        self._row, self._times, self._parts = row, times, parts
        self.columns: dict[str, str] = {}
        """For each field of the order, a column that it came from."""

    def terms(self, is_pickup: bool, is_ready_at_origin: bool, is_due_at_destination: bool) -> Document:
        """Columns that do not say which end they are for belong to the pickup, if `is_pickup`."""
        terms: Document = {}
        start = self._parts.start
        for side, is_own in ("pickup", is_pickup), ("delivery", not is_pickup):
            fields = {part: [f"{side}_{part}", *[part] * is_own] for part in ("window", "opens", "closes", "date")}
            fields["opens"] += ["ready"] * (is_ready_at_origin == (side == "pickup"))
            fields["closes"] += ["due"] * (is_due_at_destination == (side == "delivery"))
            if window := self._window(f"{side}_window", fields, start):
                terms[f"{side}_window"] = window
                if window[0]:
                    start = max(start, datetime.fromisoformat(window[0]).replace(tzinfo=None))
        if closed := self.closed_spans(self._parts.start):
            terms["no_delivery"] = closed
        return terms

    def closed_spans(self, start: datetime) -> list[Window]:
        """One without a day holds on each day of the coming week."""
        windows = []
        for span in self._row.get("no_delivery", self._times.spans) or []:
            is_daily = all(span) and not any(end and end.has_day for end in span)
            for day in range(_WEEK_OF_DAYS if is_daily else 1):
                windows.append(self.resolved(span, start + day * DAY, ("no_delivery", "no_delivery")))
        return windows

    def moment(self, field: str) -> str | None:
        when = self._row.get(field, self._times.when)
        return self.resolved((None, when), self._parts.start, (field, field))[1]

    def resolved(self, span: Span, start: datetime, fields: tuple[str, str]) -> Window:
        window: Window = [None, None]
        for i, (when, face) in enumerate(zip(span, faces(span, start), strict=True)):
            try:
                window[i] = instant(face, when, self._parts.zone, self._parts.reading) if when and face else None
            except ValueError as error:
                if i == 0 or fields[0] != fields[1] or span[0] != span[1]:
                    self._row.fault(fields[i], error)
        return window

    def _when(self, field: str) -> When | None:
        when, day = self._written(field), self._written(f"{field}_date")
        return when.on(day) if when else day

    def _written(self, field: str) -> When | None:
        """Databases write the day in a column of dates with the time 00:00:00."""
        when = self._row.get(field, self._times.when)
        if when and when.day and when.clock == timedelta():
            words = words_of(self._heading(field))
            return When(when.day) if "date" in words and "time" not in words else when
        return when

    def _heading(self, field: str) -> str:
        columns = self._row.table.columns
        return (columns.get(field) or columns[f"{field}_date"]).heading

    def _window(self, name: str, fields: dict[str, list[str]], start: datetime) -> Window | None:
        row, times = self._row, self._times
        filled = {
            part: [field for field in options if row.has(field, f"{field}_date")] for part, options in fields.items()
        }
        if not any(filled.values()):
            return None
        for end in "opens", "closes":
            if len(rivals := filled["window"] + filled[end]) > 1:
                row.fault(rivals[1], f"gives the same window as column {self._heading(rivals[0])}")
        whole, first, last, dated = ("".join(filled[part][:1]) for part in ("window", "opens", "closes", "date"))
        span = row.get(whole, times.span) or (self._when(first), self._when(last))
        opens, closes = span
        day = self._when(dated or "date") if dated or any(span) else None
        if day and not any(span):
            opens = closes = day
        elif day and opens:
            opens = opens.on(day)
        elif day and closes:
            # "By 17:00" on a date bounds only the end.
            closes = closes.on(day)
        if opens and closes and not closes.has_day and _may_lack_pm(opens.clock, closes.clock):
            place = row.place(whole or last)
            self._parts.reading.note(place, "closes on the next morning; add PM if the afternoon is meant")
        self.columns[name] = whole or last or first or dated
        window = self.resolved((opens, closes), start, (whole or first or dated, whole or last or dated))
        return window if any(window) else None
