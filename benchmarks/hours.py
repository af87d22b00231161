"""What hours of service cost in time: a repair beside one without the rule, and a large fleet's first plan."""

import gc
import time
from statistics import median

from benchmarks.problems import MODES, Document, carrier, new_order
from schemas.events import LoggedEvent
from schemas.fleet import Fleet
from schemas.parsing import parse_event, parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options

ORDERS = 11


def _under_rule(document: Document) -> Fleet:
    return parse_fleet(document | {"rules": document.get("rules", {}) | {"hours_of_service": "us-70-8"}})


def _first_plan(fleet: Fleet, options: Options) -> engine.Step:
    step = engine.first_plan(fleet, None, options)
    if step.warnings or engine.check(fleet, step.plan):
        raise RuntimeError(f"{fleet.id} has no valid plan of its own method: {step.warnings}")
    return step


def _repairs(name: str, document: Document, minutes: float = 0) -> tuple[object, ...]:
    """The two fleets take each new order in turn, so that the machine's moods fall on both."""
    fleets = parse_fleet(document), _under_rule(document)
    firsts, seconds = [_first_plan(fleet, Options(time_limit_seconds=2)) for fleet in fleets], (list[float](), [])
    for number in range(ORDERS):
        for fleet, first, taken in zip(fleets, firsts, seconds, strict=True):
            events = [LoggedEvent(1, parse_event(new_order(document, number, minutes), fleet.zone))]
            began = time.perf_counter()
            engine.advance(fleet, first.snapshot, events, None, Options(time_limit_seconds=1))
            taken.append(time.perf_counter() - began)
    without, under = map(median, seconds)
    rests = sum(len(route.rests) for route in firsts[1].plan.routes)
    return name, rests, f"{1000 * without:.0f}", f"{1000 * under:.0f}", f"{under / without:.2f}"


def main() -> None:
    gc.set_threshold(100_000)  # As the `hostler` command sets it.
    engine.warm_up()
    rows = [_repairs(f"{mode} {size}", generate(size, 0)) for mode, (generate, size, _) in MODES.items()]
    rows.append(_repairs("100 trucks, 400 loads, on the second day", carrier(100, 0), 36 * 60))
    Screen().table(("Fleet", ">Rests", ">Repair, ms", ">Under us-70-8", ">Times"), [rows])
    fleet, options = _under_rule(carrier(500, 0)), Options()
    began = time.perf_counter()
    step = engine.first_plan(fleet, None, options)
    seconds, faults = time.perf_counter() - began, [*step.warnings, *engine.check(fleet, step.plan)]
    row = "500 trucks, 2,000 loads", f"{seconds:.1f} of {options.time_limit_seconds:g}", step.plan.summary.unassigned
    Screen().table(("Fleet", ">First plan, s", ">Unassigned", ">Faults"), [[(*row, len(faults))]])
