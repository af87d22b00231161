"""One fleet through 100,000 events: its memory, and a replan beside one for a fleet that is ten days old."""

import time
from pathlib import Path
from statistics import median

import httpx

from benchmarks.problems import Document, at, linehaul, new_order
from benchmarks.rig import rig
from service.cli.terminal import Screen

DAYS, EVENTS_A_DAY, EVENTS_A_REQUEST, YOUNG_DAYS = 1000, 100, 50, 10
_FLEET = linehaul(50, 0) | {"orders": []}


def _day(day: int) -> list[Document]:
    """The same trailers every day, as new orders, with a few delays and cancellations."""
    events = []
    for i in range(EVENTS_A_DAY):
        event = new_order(_FLEET, i, 24 * 60 * day + 2 * i) | {"id": f"{day}-{i}"}
        if i % 10 == 9:
            event |= {"type": "vehicle.delayed", "data": {"vehicle": "V1", "minutes": 5}}
        elif i % 10 == 8:
            event |= {"type": "order.cancelled", "data": {"order": f"{day}-{i - 1}"}}
        else:
            event["data"] = {"id": f"{day}-{i}", ("from", "to")[i % 2]: event["data"]["from"]}
        events.append(event)
    return events


def _seconds_to_plan(api: httpx.Client, fleet: str, events: list[Document]) -> float:
    path, began = f"/v1/fleets/{fleet}", time.perf_counter()
    status = api.get(f"{path}/status").json()
    sequence = api.post(f"{path}/events", json=events).raise_for_status().json()["sequence"]
    while status["through"] < sequence:
        status = api.get(f"{path}/status", params={"after": status["version"], "wait": 60}).json()
    return time.perf_counter() - began


def _play(api: httpx.Client, fleet: str, days: range) -> None:
    for day in days:
        events = _day(day)
        for first in range(0, EVENTS_A_DAY, EVENTS_A_REQUEST):
            _seconds_to_plan(api, fleet, events[first : first + EVENTS_A_REQUEST])


def _resident_bytes(pid: int) -> int:
    return 1024 * int(Path(f"/proc/{pid}/status").read_text().split("VmRSS:")[1].split()[0])


def main(days: int = DAYS) -> None:
    rows = []
    with rig() as bench:
        service, pool = bench.api(), bench.workers(1)
        api, worker = service.client(), pool.pids("worker.started")[0]
        for name in "old", "young":
            api.put(
                f"/v1/fleets/{name}", json=_FLEET | {"id": name, "vehicles": [{"id": f"V{n}"} for n in range(1, 81)]}
            )
        _play(api, "young", range(YOUNG_DAYS))
        for last in range(days // 5, days + 1, days // 5):
            _play(api, "old", range(last - days // 5, last))
            archive = sum(file.stat().st_size for file in (bench.folder / "archive").iterdir())
            sizes = (
                bench.store.redis.info("memory")["used_memory"],
                *map(_resident_bytes, (service.process.pid, worker)),
            )
            status = bench.store.fleets.status("old")
            rows.append(
                (f"{status.sequence:,}", status.version, *(f"{size / 2**20:.1f}" for size in (*sizes, archive)))
            )
        ages = ("young", YOUNG_DAYS), ("old", days)
        pairs = [
            [
                _seconds_to_plan(api, name, [new_order(_FLEET, i) | {"time": at(24 * 60 * age - 600)}])
                for name, age in ages
            ]
            for i in range(30)
        ]
        for path in "plans/1", "events?limit=1", "archive?limit=1":
            api.get(f"/v1/fleets/old/{path}").raise_for_status()
    young, old = map(median, zip(*pairs, strict=True))
    Screen().table((">Events", ">Plans", ">Store MiB", ">API MiB", ">Worker MiB", ">Archive on disk MiB"), [rows])
    row = f"{1000 * young:.0f}", f"{1000 * old:.0f}", f"{old / young:.2f}"
    Screen().table((">Median ms to replan, young", ">Old", ">Ratio"), [[row]])
