"""200 active fleets: what a second worker adds, and what one busy fleet costs the others."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from itertools import count
from statistics import median

import httpx

from benchmarks.problems import Document, linehaul, new_order, truckload
from benchmarks.rig import Rig, rig
from schemas.parsing import parse_event
from service.cli.terminal import Screen
from workers.store.event_log import Sender

FLEETS, ROUNDS = 200, 3
_NUMBERS = count()


def _until_planned(bench: Rig) -> None:
    while bench.store.schedule.due(datetime.now(UTC)):
        time.sleep(0.05)


def _plans_a_second(bench: Rig, fleets: list[Document], workers: int) -> float:
    """The events are stored while the workers are held back, so that nothing else wants a core."""
    for fleet in fleets:
        bench.store.events.append(fleet["id"], [parse_event(new_order(fleet, next(_NUMBERS)), UTC)], Sender())
    pool = bench.workers(workers)
    _until_planned(bench)
    pool.close()
    times = [datetime.fromisoformat(line["timestamp"]) for line in pool.logged("plan.published")]
    return (len(times) - 1) / (max(times) - min(times)).total_seconds()


def _waits(api: httpx.Client, fleets: list[Document]) -> list[float]:
    def wait(fleet: Document) -> float:
        path, began = f"/v1/fleets/{fleet['id']}", time.perf_counter()
        sequence = api.post(f"{path}/events", json=new_order(fleet, next(_NUMBERS))).json()["sequence"]
        api.get(f"{path}/plan", params={"through": sequence, "wait": 60}).raise_for_status()
        return time.perf_counter() - began

    with ThreadPoolExecutor(4) as clients:
        return list(clients.map(wait, fleets))


def _flood(api: httpx.Client, fleet: Document, enough: threading.Event) -> None:
    while not enough.wait(0.1):
        orders = [new_order(fleet, next(_NUMBERS)) for _ in range(20)]
        undone = [
            each | {"id": f"{each['id']}-off", "type": "order.cancelled", "data": {"order": each["data"]["id"]}}
            for each in orders[1:]
        ]
        api.post(f"/v1/fleets/{fleet['id']}/events", json=orders + undone).raise_for_status()


def main() -> None:
    fleets, busy = [linehaul(20, seed) | {"id": f"hub-{seed}"} for seed in range(FLEETS)], truckload(600, 0)
    with rig() as bench:
        api, pool = bench.api().client(), bench.workers(2)
        for fleet in busy, *fleets:
            api.put(f"/v1/fleets/{fleet['id']}", json=fleet).raise_for_status()
        _until_planned(bench)
        quiet, enough = _waits(api, fleets), threading.Event()
        with ThreadPoolExecutor() as thread:
            flooding = thread.submit(_flood, api, busy, enough)
            try:
                beside = _waits(api, fleets)
            finally:
                enough.set()
            flooding.result()
        _until_planned(bench)
        flood = bench.store.fleets.status(busy["id"]).sequence
        pool.close()
        rounds = [[_plans_a_second(bench, fleets, workers) for workers in (1, 2)] for _ in range(ROUNDS)]
    one, two = map(median, zip(*rounds, strict=True))
    Screen().table(
        (">Plans a second, one worker", ">Two", ">Ratio"), [[(f"{one:.1f}", f"{two:.1f}", f"{two / one:.2f}")]]
    )
    cases = ("Alone", quiet), (f"Beside a fleet that got {flood:,} events", beside)
    rows = [(name, f"{1000 * median(waits):.0f}", f"{1000 * max(waits):.0f}") for name, waits in cases]
    Screen().table((f"One event for each of {FLEETS} fleets", ">Median ms to its plan", ">Longest"), [rows])
