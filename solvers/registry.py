"""The one place that knows which modes there are."""

import gc
from functools import cache
from importlib import import_module

from schemas.fleet import ModeName
from solvers.dispatch.planner import PlannedMode

# By name, so that a command imports only the solver libraries of its own fleet.
MODES: dict[ModeName, tuple[str, str]] = {
    "linehaul": ("solvers.linehaul.mode", "Linehaul"),
    "dedicated": ("solvers.dedicated.mode", "Dedicated"),
    "truckload": ("solvers.truckload.mode", "Truckload"),
    "local": ("solvers.local.mode", "Local"),
}


@cache
def mode_named(name: ModeName) -> PlannedMode:
    module, kind = MODES[name]
    mode: PlannedMode = getattr(import_module(module), kind)()
    # Otherwise each full collection goes through all of numba, which holds a step up for a tenth of a second.
    gc.freeze()
    return mode
