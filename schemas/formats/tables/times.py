"""Times as people write them: dated, by weekday, or by the clock alone."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from schemas import limits
from schemas.faults import shown
from schemas.formats.reading import Ambiguous, Reading
from schemas.formats.tables.grid import Cell, as_text

DAY, WEEK = timedelta(days=1), timedelta(days=7)

_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()  # noqa: SIM905
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")
_EXCEL_DATES = 25_000, 110_000
_END_OF_DAY = timedelta(hours=23, minutes=59)
_CLOCK = re.compile(
    r"(?:^|(?<=[ t,]))(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?:\.(?P<dotted>\d\d))?(?= ?[ap]\.? ?m\b|[ap]$))"
    r" ?(?:(?P<half>[ap])(?:\.? ?m\b\.?|\b))?(?: ?(?P<offset>z|utc|gmt|[+-]\d\d(?::?[0-5]\d)?)$)?"
)
_NUMERIC_DATE = re.compile(r"(\d\d?)([/.-]) ?(\d\d?)(?:\2 ?(\d{4}|\d\d)|\.)?(?![\d:])")
_RANGE = re.compile(r" (?:-|to|until) | ?[\u2013\u2014] ?|\.\.")
_OPEN = {"", "any", "anytime", "any time", "none", "open", "-", "n/a", "fcfs", "flexible", "all day", "24/7", "24h"}
_FACE = re.compile(r"(?P<day>[a-z]+\.? )?(?P<hour>\d\d?)(?P<minute>[:.]\d\d)?")
_AFTERNOON = re.compile(r"(\d\d?)(?:[:.]\d\d)? ?p\.? ?m?\.?")
_MORNING = re.compile(r"(\d\d?)(?:[:.]\d\d)? ?a\.? ?m?\.?")
_FIRST_MORNING_HOUR = 5
_SEVERAL = re.compile(r"\d[ap m]* ?(?:-|to) ?\d[\d:.ap m]*(?:[,;&/]|and) ?\d[\d:.ap m]*(?:-|to) ?\d")


@dataclass(frozen=True, slots=True)
class When:
    """As much of a time as was written."""

    day: date | None = None
    weekday: int | None = None
    clock: timedelta | None = None
    offset: timezone | None = None

    @property
    def has_day(self) -> bool:
        return self.day is not None or self.weekday is not None

    def on(self, other: "When | None") -> "When":
        """With the day of another cell, if it has none of its own."""
        return self if self.has_day or not other else replace(self, day=other.day, weekday=other.weekday)

    def at_or_after(self, earliest: datetime, closing: bool = False) -> datetime:
        """On the clock's face. A day alone opens at its start, and closes at its end."""
        clock = self.clock if self.clock is not None else _END_OF_DAY if closing else timedelta()
        if self.day:
            return datetime.combine(self.day, time()) + clock
        moment = datetime.combine(earliest.date(), time()) + clock
        if self.weekday is not None:
            moment += (self.weekday - earliest.weekday()) % 7 * DAY
        return moment if moment >= earliest else moment + (DAY if self.weekday is None else WEEK)


Span = tuple[When | None, When | None]


class Times:
    """For one table, whose other dates show what `03/04` means."""

    def __init__(self, reading: Reading, cells: Iterable[Cell], near: date) -> None:
        self._order = reading.options.get("date_order") or _order_shown_by(cells)
        self._near = near

    def when(self, cell: Cell, _: str | None = None) -> When | None:
        if isinstance(cell, str) and cell.lower() in _OPEN:
            return None
        try:
            found = self._written(cell.lower()) if isinstance(cell, str) and len(cell) < 80 else _stored(cell)
        except Ambiguous:
            raise
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{shown(as_text(cell))} is not a time: {error}") from None
        if found is None or found == When():
            raise ValueError(f"{shown(as_text(cell))} is not a time such as 2027-01-11 18:30, Tue 18:30 or 6:30 PM")
        if found.day and not limits.FIRST_YEAR <= found.day.year <= limits.LAST_YEAR:
            raise ValueError(f"{shown(as_text(cell))} lies outside the years {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
        return found

    def span(self, cell: Cell, _: str | None = None) -> Span | None:
        """`08:00-12:00`, `by 17:00`, `after 9 AM`, or one time for an appointment."""
        text = cell.lower() if isinstance(cell, str) else ""
        if _SEVERAL.search(text[:80]):
            raise ValueError(f"{shown(text)} is several spans; give one window, and its gaps in a column Exclusion")
        if bound := re.fullmatch(r"(by|before|until|after|from) ((?!.* (?:to|until|-) ).*)", text):
            when = self.when(bound[2])
            return (when, None) if bound[1] in ("after", "from") else (None, when)
        ends = _RANGE.split(text.removeprefix("from "))
        if len(ends) == 1 and text.count("-") == 1 and not re.search(r"\dt\d", text) and text != "-":
            ends = text.split("-")
        if len(ends) != 2:
            when = self.when(cell)
            return (when, when) if when else None
        opens, closes = _in_full(ends[0].strip(), ends[1].strip(), text)
        return self.when(opens), self.when(closes)

    def spans(self, cell: Cell, _: str | None = None) -> list[Span]:
        parts = _parted(cell) if isinstance(cell, str) else [cell]
        if len(parts) > limits.MAX_CLOSED_SPANS:
            raise ValueError(f"has more than {limits.MAX_CLOSED_SPANS} spans")
        return [span for part in parts if (span := self.span(part))]

    def _written(self, text: str) -> When | None:
        if re.fullmatch(r"\d{5}([.,]\d+)?|0[.,]\d{3,}|0[.,]\d", text):
            return _stored(float(text.replace(",", ".")))
        text = re.sub(r"(?:12 )?\bnoon\b", "12:00", text).replace("midnight", "24:00")
        text = re.sub(r"^([a-z]+ )?(\d\d?)\.?(\d\d)$", r"\1\2:\3", text)
        clock = offset = weekday = None
        if found := _CLOCK.search(text):
            clock, offset = _clock(found), _offset(found["offset"])
            text = f"{re.sub(r'(?<=[0-9])t$', '', text[: found.start()])} {text[found.end() :]}"
        words = [word for word in re.split(r"[ ,]+", text) if word not in ("", "at", "@")]
        if words and (weekday := _named(words[0].rstrip("."), _WEEKDAYS, 2)) is not None:
            del words[0]
        day = self._date(" ".join(words)) if words else None
        if words and day is None:
            return None
        if day and weekday not in (None, day.weekday()):
            raise ValueError(f"{day} is a {_WEEKDAYS[day.weekday()].title()}")
        return When(day, None if day else weekday, clock, offset)

    def _date(self, text: str) -> date | None:
        if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text) or re.fullmatch(
            r"(\d{4})(\d\d)(\d\d)", text
        ):
            return date(*map(int, found.groups()))
        if found := _NUMERIC_DATE.fullmatch(text):
            first, second = int(found[1]), int(found[3])
            order = self._order or _order_of(found)
            if order is None and first != second:
                readings = f"{_MONTHS[first - 1].title()} {second} or {first} {_MONTHS[second - 1].title()}"
                raise Ambiguous(f"{shown(text)} is {readings}", "date_order")
            return self._dated(found[4], *((second, first) if order == "dmy" else (first, second)))
        parts = re.split(r"[ ./-]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
        for i, part in enumerate(parts[:2]):
            numbers = parts[:i] + parts[i + 1 :]
            if (month := _named(part, _MONTHS, 3)) is not None and re.fullmatch(r"\d+( \d+)?", " ".join(numbers)):
                return self._dated(numbers[1] if numbers[1:] else None, month + 1, int(numbers[0]))
        return None

    def _dated(self, year: str | None, month: int, day: int) -> date:
        if year:
            return date(int(year) + (2000 if len(year) == 2 else 0), month, day)
        return date(self._near.year + round((self._near.month - month) / 12), month, day)


def instant(face: datetime, written: When, zone: ZoneInfo, reading: Reading) -> str:
    """What the clock's face shows, with its offset."""
    if written.offset:
        return face.replace(tzinfo=written.offset).isoformat()
    first, second = face.replace(tzinfo=zone), face.replace(tzinfo=zone, fold=1)
    if first.timestamp() > second.timestamp():
        raise ValueError(f"{face:%Y-%m-%d %H:%M} does not exist in {zone.key}: the clocks skip it")
    choice = reading.options.get("repeated_hour")
    if first.utcoffset() != second.utcoffset() and not choice:
        raise Ambiguous(f"{face:%Y-%m-%d %H:%M} occurs twice in {zone.key}, as the clocks go back", "repeated_hour")
    return (second if choice == "second" else first).isoformat()


def _parted(text: str) -> list[str]:
    """A comma parts only bare weekdays, as a date may hold one."""
    text = re.sub(r"\bweekends?\b", "sat - sun", text.lower())
    days = [part.strip() for part in re.split(r"[,/&]| and ", text)]
    if all(_named(day.rstrip("."), _WEEKDAYS, 2) is not None for day in days):
        return days
    return [part.strip() for part in text.split(";")]


def _in_full(opens: str, closes: str, text: str) -> tuple[str, str]:
    """The ends of `8-12`, and of `1:00-3:00 PM`, whose PM holds for both."""
    first, last = _FACE.fullmatch(opens), _FACE.fullmatch(closes)
    if first and last and not last["day"] and not last["hour"].startswith("0"):
        early, late = int(first["hour"]), int(last["hour"])
        is_early = not first["minute"] and first["hour"] == str(early) and 0 < early < _FIRST_MORNING_HOUR
        if late < early <= 12 or (is_early and late < 12):
            raise ValueError(f"{shown(text)} could be by day or by night; add AM and PM, or write it as 08:00-17:00")
    if last and not last["minute"]:
        closes += ":00"
    if last and (morning := _MORNING.fullmatch(opens)) and not last["day"] and not last["hour"].startswith("0"):
        closes += " pm" if int(last["hour"]) < int(morning[1]) % 12 else ""
    if first:
        opens += "" if first["minute"] else ":00"
        afternoon = _AFTERNOON.fullmatch(closes)
        if afternoon and not first["hour"].startswith("0") and int(first["hour"]) <= int(afternoon[1]) % 12:
            opens += " pm"
    return opens, closes


def _stored(cell: Cell) -> When | None:
    if isinstance(cell, float):
        if _EXCEL_DATES[0] < cell < _EXCEL_DATES[1]:
            moment = _EXCEL_EPOCH + cell * DAY
            return _stored(moment.date() if cell.is_integer() else moment)
        if cell.is_integer() and 100 <= cell <= 2400 and cell % 100 < 60:
            return When(clock=timedelta(hours=cell // 100, minutes=cell % 100))
        return _stored(cell * DAY) if 0 <= cell < 1 else None
    if isinstance(cell, datetime):
        since_midnight = cell - datetime.combine(cell.date(), time(), cell.tzinfo)
        if cell.year <= 1900:
            return _stored(since_midnight + cell.day % 31 * DAY)
        return When(cell.date(), clock=_in_seconds(since_midnight))
    if isinstance(cell, date):
        return When(clock=DAY) if cell == date(1900, 1, 1) else When(cell)
    if isinstance(cell, time):
        cell = datetime.combine(_EXCEL_EPOCH, cell) - _EXCEL_EPOCH
    return When(clock=_in_seconds(cell)) if isinstance(cell, timedelta) and timedelta() <= cell <= WEEK else None


def _in_seconds(span: timedelta) -> timedelta:
    """Excel keeps fractions of a day, in which 20:00 may be 19:59:59.997."""
    return timedelta(seconds=round(span.total_seconds()))


def _clock(found: re.Match[str]) -> timedelta:
    hour, minute, second = int(found["hour"]), int(found["minute"] or found["dotted"] or 0), int(found["second"] or 0)
    if minute > 59 or second > 59 or (hour > 12 if found["half"] else (hour, minute, second) > (24, 0, 0)):
        raise ValueError("no clock shows it")
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _offset(text: str | None) -> timezone | None:
    if text is None:
        return None
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    return timezone(timedelta(hours=int(digits[:2]), minutes=int(digits[2:])) * (-1 if text[0] == "-" else 1))


def _named(word: str, names: list[str], shortest: int) -> int | None:
    word = "wed" if word == "weds" else word
    return next((i for i, name in enumerate(names) if len(word) >= shortest and name.startswith(word)), None)


def _order_of(found: re.Match[str]) -> str | None:
    if int(found[3]) > 12:
        return "mdy"
    return "dmy" if int(found[1]) > 12 or found[2] == "." else None


def _order_shown_by(cells: Iterable[Cell]) -> str | None:
    dates = re.compile(rf"(?<![\d/.:-]){_NUMERIC_DATE.pattern}")
    orders = {
        _order_of(found)
        for cell in set(cells)
        if isinstance(cell, str)
        for found in dates.finditer(cell)
        if found[4] or found[2] == "/"
    } - {None}
    return orders.pop() if len(orders) == 1 else None
