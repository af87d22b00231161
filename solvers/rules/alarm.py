"""A deadline that a kernel can look at, for work that is too long to wait for between two calls."""

import time
from typing import Any

import numpy as np
from numba.core import types

from solvers.compiled import inlined
from solvers.rules.tables import Ints

_read_clock: Any = types.ExternalFunction("clock_gettime", types.int32(types.int32, types.voidptr))
_CLOCK = time.CLOCK_MONOTONIC


def alarm_in(seconds: float | None) -> Ints:
    """The clock's seconds and nanoseconds as last read, and when it rings. With `None` it never does."""
    return np.array(
        [0, 0, 0 if seconds is None else time.clock_gettime_ns(_CLOCK) + int(seconds * 1e9)], dtype=np.int64
    )


@inlined
def has_rung(alarm: Ints) -> bool:
    return bool(alarm[2] and not _read_clock(_CLOCK, alarm.ctypes) and alarm[0] * 10**9 + alarm[1] > alarm[2])
