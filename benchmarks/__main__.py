"""`python -m benchmarks [PART ...]`: every part, or those named."""

import os
import platform
import sys
from importlib import import_module

PARTS = (
    *(
        "quality",
        "rivals",
        "rich",
        "proof",
        "searches",
        "latency",
        "stability",
        "calls",
        "scale",
        "hours",
        "truckload_periods",
        "local_balance",
    ),
    *("intake", "streams", "fleets", "busy", "ageing"),
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"{', '.join(sorted(unknown))}: no such part; the parts are {', '.join(PARTS)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in sys.argv[1:] or PARTS:
        part = import_module(f"benchmarks.{name}")
        print(f"\n{(part.__doc__ or name).splitlines()[0]}", flush=True)
        part.main()
