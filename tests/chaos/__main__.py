"""`python -m tests.chaos`: a seeded, bounded run of faults, and what it shows."""

import argparse
import sys
import tempfile
from pathlib import Path

from tests.chaos.run import run

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--faults", type=int, default=200)
parser.add_argument("--seed", type=int, default=0)
parser.add_argument("--store", choices=["embedded", "redis-server"], default="embedded")
parser.add_argument("--break-compare-and-set", action="store_true", help="The run should then fail.")
options = parser.parse_args()

with tempfile.TemporaryDirectory(prefix="hostler-chaos-") as folder:
    result = run(Path(folder), options.store, options.faults, options.seed, options.break_compare_and_set)
if late := [seconds for seconds in result.recovery_seconds if seconds > 10]:
    result.findings.append(f"{len(late)} fleets were replanned more than 10 s after their worker died")
print(f"{options.store}, seed {options.seed}", *result.figures, *result.findings[:30], sep="\n")
print(f"Failed: {len(result.findings)} findings" if result.findings else "Nothing was lost.")
sys.exit(bool(result.findings))
