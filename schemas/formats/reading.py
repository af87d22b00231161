"""One reading of users' files: the settings that steer it, and the faults and notes that it gathers."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import PurePath

from schemas import limits
from schemas.faults import BadInput, InputFault, shown
from schemas.fleet import Fleet

CHOICES = {
    "date_order": ("mdy", "dmy"),
    "decimal": ("point", "comma"),
    "repeated_hour": ("first", "second"),
    "lanes": ("both_ways", "one_way"),
    "known_orders": ("keep", "change"),
    "rounding": ("nearest", "none"),
}

FleetCheck = Callable[[Fleet], Iterable[InputFault]]


@dataclass(frozen=True, slots=True)
class File:
    name: str
    content: bytes

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()


class BadFiles(BadInput):
    """Lists more faults than other input does, as a planner mends a whole sheet in one sitting."""

    def __init__(self, faults: list[InputFault], notes: list[InputFault]) -> None:
        super().__init__(faults)
        self.faults, self.notes = faults, notes


class Ambiguous(ValueError):
    def __init__(self, doubt: str, option: str) -> None:
        super().__init__(f"{doubt}: give {' or '.join(f'--set {option}={choice}' for choice in CHOICES[option])}")
        self.option = option


class Reading:
    def __init__(self, settings: Mapping[str, str] | None = None) -> None:
        self.settings = dict(settings or {})
        self.notes: list[InputFault] = []
        """What was passed over or assumed."""
        self.options: dict[str, str] = {}
        self.weight_unit: str | None = None
        self.distance_unit: str | None = None
        self._faults: dict[InputFault, int] = {}
        self._doubts: dict[tuple[str, str], InputFault] = {}
        self._overrides: dict[tuple[str, str], tuple[str, str]] = {}
        self._overrides_used: set[tuple[str, str]] = set()
        for name, value in list(self.settings.items()):
            if self.take_option(name, value, f"--set {name}"):
                del self.settings[name]

    def take_option(self, name: str, value: str, place: str) -> bool:
        """False for a setting of the fleet. The first value stands, so the caller's win over a sheet's."""
        scope, dot, target = name.partition(".")
        if dot and scope in ("sheet", "column"):
            self._overrides.setdefault((scope, folded(target)), (value, place))
            return True
        option = next((each for each in (*CHOICES, "encoding") if folded(each) == folded(name)), None)
        if option in CHOICES:
            if choice := next((each for each in CHOICES[option] if folded(each) == folded(value)), None):
                self.options.setdefault(option, choice)
            else:
                self.fault(place, f"should be {' or '.join(CHOICES[option])}, not {shown(value)}")
        elif option:
            self.options.setdefault(option, value)
        return option is not None

    def without_settings(self) -> "Reading":
        """A fresh one with the same options, for a second file or a second look."""
        other = Reading()
        other.options, other._overrides = self.options, self._overrides
        other._overrides_used = set(self._overrides)
        return other

    def override(self, scope: str, name: str) -> str | None:
        """What the user says that a sheet or a column holds."""
        if found := self._overrides.get((scope, folded(name))):
            self._overrides_used.add((scope, folded(name)))
        return found and found[0]

    def fault(self, place: str, cause: str | ValueError) -> None:
        fault = InputFault(place, str(cause))
        if isinstance(cause, Ambiguous):
            # One option settles them all, so a sheet's first stands for the rest.
            fault = self._doubts.setdefault((place.partition(", row ")[0], cause.option), fault)
            self._faults[fault] = self._faults.get(fault, 0) + 1
        else:
            self._faults[fault] = 1
        if len(self._faults) >= limits.MAX_IMPORT_FAULTS:
            self._faults[InputFault("", "and more faults")] = 1
            self.refuse_faults()

    def note(self, place: str, text: str) -> None:
        if InputFault(place, text) in self.notes[-1:]:
            return
        if len(self.notes) < limits.MAX_IMPORT_FAULTS:
            self.notes.append(InputFault(place, text))
        elif len(self.notes) == limits.MAX_IMPORT_FAULTS:
            self.notes.append(InputFault("", "and more notes"))

    @property
    def has_faults(self) -> bool:
        return bool(self._faults)

    def is_at_fault(self, place: str) -> bool:
        return any(fault.place == place for fault in self._faults)

    def refuse_faults(self) -> None:
        faults = [
            InputFault(fault.place, f"{fault.cause} (and {count - 1} more in this sheet)") if count > 1 else fault
            for fault, count in self._faults.items()
        ]
        if faults:
            raise BadFiles(faults, self.notes)

    def finish(self) -> None:
        for key, (_, place) in self._overrides.items():
            if key not in self._overrides_used:
                self.fault(place, f"there is no such {key[0]}")
        self.refuse_faults()


def folded(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text[:300]).casefold())


def suggestion(word: str, choices: Iterable[str]) -> str:
    close = get_close_matches(word[:60], list(choices), n=1)
    return f"; did you mean {shown(close[0])}?" if close else ""


def listed(names: Iterable[object], most: int = 12) -> str:
    every = [str(name) for name in names]
    return ", ".join(every[:most]) + (f" and {len(every) - most} more" if len(every) > most else "")


def fleet_id_from(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9._-]+", "-", plain).strip("._-")[: limits.MAX_NAME_LENGTH] or "fleet"
