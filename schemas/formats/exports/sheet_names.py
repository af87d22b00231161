"""Names that Excel accepts for a workbook's sheets."""

import re
from itertools import count

_MOST_UTF16_UNITS = 31
_FORBIDDEN = re.compile(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class SheetNames:
    def __init__(self, *reserved: str) -> None:
        # Excel keeps "History" for itself, and compares names without their case.
        self._taken = {_compared(name) for name in ("History", *reserved)}

    def claim(self, wanted: str) -> str:
        """As near to `wanted` as is allowed, and different from every earlier one."""
        allowed = _FORBIDDEN.sub("_", wanted).strip("' ")
        endings = (f" ({number})" if number > 1 else "" for number in count(1))
        candidates = ((_cut(allowed, _MOST_UTF16_UNITS - len(ending)) or "Vehicle") + ending for ending in endings)
        name = next(name for name in candidates if _compared(name) not in self._taken)
        self._taken.add(_compared(name))
        return name


def _cut(text: str, units: int) -> str:
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore").rstrip("' ")


def _compared(name: str) -> str:
    return name.upper().casefold()
