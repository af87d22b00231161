"""The rows of Allison's Tables 4.3 and 4.6, by each method, beside his best of ten runs.

`allison_problems.json` holds the problems of Gaskell (1967) and of Christofides and Eilon (1969) as his Appendix B
gives them: x, y and demand, the depot first.
"""

import json
import sys
from pathlib import Path
from typing import Any

from schemas.fleet import Fleet
from schemas.parsing import parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options

PROBLEMS = json.loads(Path(__file__).with_name("allison_problems.json").read_text())
# Each row: the problem, the limit on total distance, the limit on the other range, and his best.
LENGTH_ROWS = [
    ("gaskell-22", 991, 4647, 32), ("gaskell-22", 1001, 4351, 28), ("gaskell-22", 1004, 2945, 161),
    ("gaskell-32", 849, 1727, 12), ("gaskell-32", 835, 1805, 33), ("gaskell-32", 951, 283, 13),
    ("eilon-50", 577, 9, 4), ("eilon-50", 582, 11, 5), ("eilon-50", 725, 3, 11),
    ("eilon-75", 870, 18, 57), ("eilon-75", 885, 18, 49), ("eilon-75", 1131, 5, 8),
]  # fmt: skip
LOAD_ROWS = [
    ("gaskell-22", 1095, 8, 3511), ("gaskell-22", 977, 99, 3275), ("gaskell-22", 986, 97, 3105),
    ("gaskell-32", 872, 13, 750), ("gaskell-32", 827, 53, 700),
    ("eilon-50", 702, 3, 3), ("eilon-50", 586, 60, 1), ("eilon-50", 596, 11, 3), ("eilon-50", 582, 6, 3),
    ("eilon-75", 919, 109, 4), ("eilon-75", 914, 108, 2), ("eilon-75", 1013, 12, 5), ("eilon-75", 1013, 14, 5),
]  # fmt: skip


def fleet_of(name: str, goal: dict[str, Any] | None = None) -> Fleet:
    problem = PROBLEMS[name]
    points = list(enumerate(problem["points"]))
    sites = [
        {"id": f"C{i}", "x": x, "y": y, "service_minutes": problem["service_minutes"] * bool(i)}
        for i, (x, y, _) in points
    ]
    orders = [{"id": f"O{i}", "to": f"C{i}", "weight": weight} for i, (*_, weight) in points[1:]]
    fields = {"id": name, "mode": "local", "timezone": "UTC", "start": "2027-01-11T07:00", "depot": "C0", "goal": goal}
    return parse_fleet(
        fields | {"sites": sites, "orders": orders, "rules": problem["rules"], "travel": {"rounding": "nearest"}}
    )


def main(seconds: float = 5) -> None:
    # His lengths count 10 for each of Gaskell's stops. At a mile a minute, that is a route's minutes.
    for table, rows, objective, other in (
        ("4.3", LENGTH_ROWS, "minutes_range", "weight_range"),
        ("4.6", LOAD_ROWS, "weight_range", "minutes_range"),
    ):
        cells = []
        for number, (name, total, limit, printed) in enumerate(rows, 1):
            stops = PROBLEMS[name]["service_minutes"] * (len(PROBLEMS[name]["points"]) - 1)
            fleet = fleet_of(name, {"minimize": objective, "limits": {"distance": total - stops, other: limit}})
            plans = (engine.solve(fleet, Options(method, seconds)) for method in ("classic", "best"))
            reached = ["limits missed" if plan.warnings else f"{getattr(plan.summary, objective):g}" for plan in plans]
            cells.append((number, name, total, limit, printed, *reached))
        Screen().table(
            (f">Table {table}", "Problem", ">Distance", f">{other}", ">Allison", ">classic", ">best"), [cells]
        )


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
