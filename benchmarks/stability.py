"""How many drivers' work one new order changes, and how near a plan made afresh the result is once improved."""

from statistics import median

from benchmarks.problems import MODES, new_order
from schemas.events import LoggedEvent
from schemas.parsing import parse_event, parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options

ORDERS = 5


def main() -> None:
    rows, options = [], Options(time_limit_seconds=3)
    for mode, (generate, size, _) in MODES.items():
        document = generate(size, 0)
        fleet, changed, excess = parse_fleet(document), [], []
        first = engine.first_plan(fleet, None, options)
        for number in range(ORDERS):
            event = new_order(document, number)
            step = engine.advance(
                fleet, first.snapshot, [LoggedEvent(1, parse_event(event, fleet.zone))], None, options
            )
            changed.append(step.changes.drivers_changed or 0)
            improved = engine.improve(fleet, step.snapshot, None, options) or step
            afresh = engine.first_plan(
                parse_fleet(document | {"orders": [*document["orders"], event["data"]]}), None, options
            )
            excess.append(improved.plan.summary.distance / afresh.plan.summary.distance - 1)
        rows.append((f"{mode} {size}", median(changed), max(changed), f"{max(excess):+.2%}"))
    Screen().table(("Fleet", ">Drivers changed, median", ">Most", ">Worst distance over a fresh plan"), [rows])
