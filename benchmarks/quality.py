"""Each mode's `best` beside its `classic` and its bound."""

import time

from benchmarks.problems import MODES
from schemas.parsing import parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options


def main() -> None:
    rows = []
    for mode, (generate, size, figure) in MODES.items():
        for seed in range(2):
            fleet = parse_fleet(generate(size, seed))
            classic = engine.solve(fleet, Options("classic")).summary
            began = time.perf_counter()
            best = engine.solve(fleet, Options("best")).summary
            bound = (f"{best.bound.value:g}", f"{best.bound.gap:.2%}") if best.bound else ("", "")
            if best.bound and figure == "empty_distance":
                bound = bound[0], f"{bound[1]} ({(best.empty_distance - best.bound.value) / best.distance:.2%} of all)"
            left = f" ({classic.unassigned} left)" * bool(classic.unassigned)
            reached = f"{getattr(classic, figure):g}{left}", f"{getattr(best, figure):g}"
            rows.append((f"{mode} {size}", seed, figure, *reached, *bound, f"{time.perf_counter() - began:.1f}"))
    Screen().table(("Fleet", ">Seed", "Figure", ">classic", ">best", ">Bound", ">Gap", ">Seconds"), [rows])
