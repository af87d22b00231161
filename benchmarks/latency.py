"""From an event's 202 to the new plan in a driver's stream, beside an empty RQ job; and a burst beside one event."""

import json
import subprocess
import sys
import time
from statistics import median, quantiles

import httpx
from redis import Redis
from rq import Queue
from rq.serializers import JSONSerializer

from benchmarks.problems import MODES, Document, new_order
from schemas.events import LoggedEvent
from schemas.parsing import parse_event, parse_fleet
from service.cli.demo_service import ScratchService, scratch_service
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options
from workers.store.connection import Store

EVENTS, BURST = 30, 500


def _p95(seconds: list[float]) -> float:
    return quantiles(seconds, n=20, method="inclusive")[-1]


def _empty_jobs(service: ScratchService) -> list[float]:
    url = next(json.loads(line)["url"] for line in service.log.read_text().splitlines() if '"store.started"' in line)
    queue, seconds = Queue("empty", Redis.from_url(url), serializer=JSONSerializer), []
    command = [sys.executable, "-m", "rq.cli", "worker", "--quiet", "--serializer", "json", "--url", url, "empty"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as worker:
        try:
            for _ in range(1 + 2 * EVENTS):
                time.sleep(0.1)
                job = queue.enqueue("os.getpid")
                began = time.perf_counter()
                job.latest_result(timeout=4)
                seconds.append(time.perf_counter() - began)
        finally:
            worker.kill()
    return seconds[1:]


def _post(client: httpx.Client, path: str, events: list[Document]) -> int:
    return int(client.post(f"{path}/events", json=events).raise_for_status().json()["sequence"])


def _until_planned(client: httpx.Client, path: str, events: list[Document]) -> float:
    sequence, began = _post(client, path, events), time.perf_counter()
    while client.get(f"{path}/status").json()["through"] < sequence:
        time.sleep(0.01)
    return time.perf_counter() - began


def _to_stream(service: ScratchService, document: Document, number: int, snapshot: str) -> float | None:
    """None if the order went to a new vehicle, or to another driver than the one whose stream was open."""
    client, path, fleet, event = (
        service.client,
        f"/v1/fleets/{document['id']}",
        parse_fleet(document),
        new_order(document, number),
    )
    step = engine.advance(
        fleet, snapshot, [LoggedEvent(10**6, parse_event(event, fleet.zone))], None, Options(time_limit_seconds=1)
    )
    vehicle = next(
        (name for name in step.changes.vehicles if client.get(f"{path}/vehicles/{name}/feed").is_success), None
    )
    if vehicle is None:
        _until_planned(client, path, [event])
        return None
    with client.stream("GET", f"{path}/vehicles/{vehicle}/feed/stream", timeout=3) as stream:
        feeds = (line for line in stream.iter_lines() if line.startswith("data:"))
        next(feeds)
        _post(client, path, [event])
        began = time.perf_counter()
        try:
            next(feeds)
        except httpx.ReadTimeout:
            return None
        return time.perf_counter() - began


def main() -> None:
    rows = []
    with scratch_service() as service:
        empty, client = _p95(_empty_jobs(service)), service.client
        url = next(
            json.loads(line)["url"] for line in service.log.read_text().splitlines() if '"store.started"' in line
        )
        store = Store.at(url)
        for mode, (generate, size, _) in MODES.items():
            document, path = generate(size, 0), f"/v1/fleets/{mode}"
            client.put(path, json=document).raise_for_status()
            client.get(f"{path}/plan", params={"wait": 60}).raise_for_status()
            times = (
                _to_stream(service, document, number, store.plans.checkpoint(mode).snapshot) for number in range(EVENTS)
            )
            seconds = [each for each in times if each is not None]
            one = median(_until_planned(client, path, [new_order(document, 100 + number)]) for number in range(5))
            burst = _until_planned(client, path, [new_order(document, 1000 + number) for number in range(BURST)])
            milliseconds = (f"{1000 * each:.0f}" for each in (empty, _p95(seconds), one, burst))
            rows.append(
                (f"{mode} {size}", len(seconds), *milliseconds, f"{_p95(seconds) / empty:.1f}", f"{burst / one:.1f}")
            )
    headings = ">Empty job p95", ">To stream p95", ">One event", f">{BURST} events", ">Stream/empty", ">Burst/one"
    Screen().table(("Fleet, ms", ">Orders timed", *headings), [rows])
