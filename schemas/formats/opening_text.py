"""Opening hours as people write them, such as `Mon-Fri 8am-5pm, Sat 8-12`, in OpenStreetMap's syntax."""

import re
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby

from pydantic import TypeAdapter, ValidationError

from schemas.faults import shown
from schemas.formats.reading import Reading
from schemas.formats.tables.times import DAY, Times
from schemas.opening_hours import Opening

Week = dict[int, list[str]]

_DAYS = "Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"
_DAY = (
    r"(?:mo(?:n|nday)?|tu(?:es?|esday)?|we(?:ds?|dnesday)?|th(?:u|urs?|ursday)?"
    r"|fr(?:i|iday)?|sa(?:t|turday)?|su(?:n|nday)?)\b\.?"
)
_RUN = rf"{_DAY}(?: ?- ?{_DAY})?"
_CLOCK = r"(?:\d{4}|\d\d?(?:[:.]\d\d(?::00)?)?(?: ?[ap](?:\.? ?m)?\b\.?)?|noon|midnight)"
_SPAN = rf"{_CLOCK} ?- ?{_CLOCK}(?![\d:])"
_AND = r" ?[,/&] ?"
_RULE = re.compile(
    rf"(?P<days>{_RUN}(?:(?:{_AND}| ){_RUN})*)?[:,]? ?"
    rf"(?P<spans>{_SPAN}(?:(?: ?[,/&;] ?){_SPAN})*|closed|off)?(?: ?[,;|/&] ?| |$)"
)
_SHORTHANDS = {
    r"\b(daily|every ?day|7 days)\b": "mo-su",
    r"\bweekdays\b|\bm ?- ?f\b": "mo-fr",
    r"\bweekends?\b": "sa-su",
    r"\b24 ?(hours|hrs?|h)\b|\ball day\b": "00:00-24:00",
    r"\band\b": "&",
    rf"\b(?:closed|off) ({_RUN}(?:{_AND}{_RUN})*)$": r"\1 off",
}
_STRICT = TypeAdapter(Opening)
_EXAMPLES = "'Mon-Fri 8am-5pm' or 'Mo-Fr 08:00-17:00; Sa 08:00-12:00'"
_LONGEST = 300


@lru_cache(4096)
def opening_hours(text: str) -> str:
    """Text that is in the syntax already stays as it is."""
    rules = _rules(text)
    # The syntax would take `2027` for a year, and `8:00-5:00` for a night.
    if re.search(r"\d\d:\d\d|24/7|\b(off|closed)\b", text) and not re.search(r"(?<!\d)\d:\d\d", text):
        try:
            if not rules or not re.search(r"(?i)\b(?!off|closed)[a-z]{3}", text):
                return _STRICT.validate_python(text)
        except ValidationError as error:
            if "no definite time" in (cause := error.errors()[0]["msg"]):
                raise ValueError(cause.removeprefix("Value error, ")) from None
    if not rules:
        raise ValueError(f"{shown(text)} is not opening hours such as {_EXAMPLES}")
    return _written(_week(rules, text))


def is_one_span(text: str) -> bool | None:
    """Whether it might as well be a window, as `8-17`, `Tue 8-17` and `Mon - Fri` might. None for other forms."""
    if not (rules := _rules(text)):
        return None
    (days, spans), *others = rules
    return not others and len(re.findall(_SPAN, spans)) < 2 and not (spans and len(_days(days or "mo")) > 1)


def weekdays_in(text: str) -> str | None:
    """As `Sa,Su`, if the text is days of the week and nothing else."""
    rules = _rules(text)
    is_days = rules and not any(spans for _, spans in rules)
    return _runs(sorted({day for days, _ in rules for day in _days(days)})) if is_days else None


def _rules(text: str) -> list[tuple[str, str]]:
    rest = re.sub(r" (?:to|through|thru|until) |[\u2013\u2014]", "-", text.lower()) if len(text) <= _LONGEST else ""
    for shorthand, meaning in _SHORTHANDS.items():
        rest = re.sub(shorthand, meaning, rest)
    # `8am-5pm Mon-Fri`
    rest = re.sub(rf"^({_SPAN}),? ({_RUN}(?:{_AND}{_RUN})*)$", r"\2 \1", rest)
    rules = []
    while rest:
        if not (found := _RULE.match(rest)) or not (found["days"] or found["spans"]):
            return []
        rules.append((found["days"] or "", found["spans"] or ""))
        rest = rest[found.end() :]
    return rules


def _week(rules: list[tuple[str, str]], text: str) -> Week:
    week: Week = {}
    # In `8-17; Sun closed`, the hours are for all other days.
    has_one_opening = all(spans in ("closed", "off") for _, spans in rules[1:])
    for days, spans in rules:
        if not (has_one_opening or (days and spans)):
            raise ValueError(f"{shown(text)} does not say which days have which hours; write them as {_EXAMPLES}")
        is_closed = spans in ("closed", "off")
        hours = [] if is_closed else [_span(each) for each in re.findall(_SPAN, spans)] or ["00:00-24:00"]
        for day in _days(days or "mo-su"):
            if day in week and not is_closed:
                raise ValueError(f"{shown(text)} gives {_DAYS[day]} twice; name each day once, as in 'Fri 8-12, 13-17'")
            week[day] = hours
    if not any(week.values()):
        raise ValueError(f"{shown(text)} names no time at which it is open; write hours such as {_EXAMPLES}")
    return week


def _days(text: str) -> list[int]:
    days = []
    for run in re.findall(_RUN, text):
        ends = [_DAYS.index(name[:2].title()) for name in re.findall(_DAY, run)]
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def _span(text: str) -> str:
    # No date can stand in it, so neither the reading's options nor the day matter.
    opens, closes = (end and end.clock for end in Times(Reading(), (), date.min).span(text) or (None, None))
    if not isinstance(opens, timedelta) or not isinstance(closes, timedelta):
        raise ValueError(f"{shown(text)} is not a span such as 08:00-17:00")
    opens, closes = opens % DAY, closes or DAY
    if opens == closes or re.fullmatch(r"[1-4][:.]\d\d ?- ?(\d|1[01])([:.]\d\d)?", text):
        raise ValueError(f"{shown(text)} could be by day or by night; add AM and PM, or write it as 08:00-17:00")
    return "-".join("{:02}:{:02}".format(*divmod(end // timedelta(minutes=1), 60)) for end in (opens, closes))


def _written(week: Week) -> str:
    days_with: dict[str, list[int]] = {}
    for day in sorted(day for day in week if week[day]):
        days_with.setdefault(",".join(week[day]), []).append(day)
    # After a semicolon, a day's rule would cut off the night that runs into it.
    has_nights = any(span[6:] < span[:5] for spans in week.values() for span in spans)
    return (", " if has_nights else "; ").join(f"{_runs(days)} {spans}" for spans, days in days_with.items())


def _runs(days: list[int]) -> str:
    runs = [[_DAYS[day] for _, day in run] for _, run in groupby(enumerate(days), lambda each: each[1] - each[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(run) for run in runs)
