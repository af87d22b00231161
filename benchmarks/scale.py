"""Ten times the usual size, beside the usual size. Each mode runs in a process of its own, for its peak memory."""

import gc
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from benchmarks.problems import MODES, new_order
from schemas.events import LoggedEvent
from schemas.parsing import parse_event, parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options


def _measure(mode: str, size: int) -> tuple[float, int, float]:
    document = MODES[mode][0](size, 0)
    fleet, began = parse_fleet(document), time.perf_counter()
    first = engine.first_plan(fleet, None, Options())
    planning, repairs = time.perf_counter() - began, []
    if first.warnings or engine.check(fleet, first.plan):
        raise RuntimeError(f"{mode} {size} has no valid plan of its own method: {first.warnings}")
    for number in range(5):
        events, began = [LoggedEvent(1, parse_event(new_order(document, number), fleet.zone))], time.perf_counter()
        engine.advance(fleet, first.snapshot, events, None, Options(time_limit_seconds=1))
        repairs.append(time.perf_counter() - began)
    return planning, first.plan.summary.unassigned, median(repairs)


def _row(mode: str) -> tuple[object, ...]:
    gc.set_threshold(100_000)  # As the `hostler` command sets it.
    size = MODES[mode][1]
    (*_, usual), (planning, left, repair) = _measure(mode, size), _measure(mode, 10 * size)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return (
        f"{mode} {10 * size}",
        f"{planning:.1f}",
        left,
        f"{1000 * usual:.0f}",
        f"{1000 * repair:.0f}",
        f"{repair / usual:.1f}",
        megabytes,
    )


def main() -> None:
    engine.warm_up()
    with ProcessPoolExecutor(1, max_tasks_per_child=1, initializer=engine.warm_up) as pool:
        rows = list(pool.map(_row, MODES))
    headings = "Fleet", ">First plan of 5 s", ">Unassigned", ">Usual repair, ms", ">Repair, ms", ">Times", ">Peak MB"
    Screen().table(headings, [rows])
