"""A thousand drivers' streams: the API's connections to the store, and how soon a change for all reaches the last."""

import asyncio
import time

import httpx

from benchmarks.problems import at, linehaul
from benchmarks.rig import Rig, read_head, request, rig
from service.cli.terminal import Screen

FLEETS, DRIVERS = 20, 50
Stream = tuple[asyncio.StreamReader, asyncio.StreamWriter]


async def _next_feed(stream: Stream) -> None:
    await stream[0].readuntil(b"\nid: ")


async def _open(port: int, fleet: str, vehicle: str, secret: str) -> Stream:
    stream = await asyncio.open_connection("127.0.0.1", port)
    stream[1].write(request("GET", f"/v1/fleets/{fleet}/vehicles/{vehicle}/feed/stream", secret))
    await read_head(stream[0], 200)
    await _next_feed(stream)
    return stream


async def _measure(bench: Rig, api: httpx.Client, drivers: dict[str, list[str]]) -> tuple[object, ...]:
    keys = [
        (fleet, each, bench.store.keys.create(each, "driver", [fleet], each)[1])
        for fleet in drivers
        for each in drivers[fleet]
    ]
    began = time.perf_counter()
    streams = await asyncio.gather(*(_open(api.base_url.port, *key) for key in keys))
    opening, began = time.perf_counter() - began, time.perf_counter()
    for fleet, vehicles in drivers.items():
        delay = {"type": "vehicle.delayed", "time": at(5)}
        delays = [delay | {"id": each, "data": {"vehicle": each, "minutes": 10}} for each in vehicles]
        api.post(f"/v1/fleets/{fleet}/events", json=delays).raise_for_status()
    await asyncio.wait_for(asyncio.gather(*map(_next_feed, streams)), 60)
    reaching = time.perf_counter() - began
    connections = sum(client["name"] == "api" for client in bench.store.redis.client_list())
    for _, writer in streams:
        writer.close()
    return len(streams), connections, f"{opening:.1f}", f"{reaching:.1f}"


def main() -> None:
    with rig() as bench:
        api, drivers = bench.api().client(), {}
        bench.workers(2)
        for seed in range(FLEETS):
            name = f"hub-{seed}"
            api.put(
                f"/v1/fleets/{name}", json=linehaul(60, seed) | {"id": name, "method": "classic"}
            ).raise_for_status()
            routes = api.get(f"/v1/fleets/{name}/plan?wait=60").json()["routes"]
            drivers[name] = [route["vehicle"] for route in routes][:DRIVERS]
        row = asyncio.run(_measure(bench, api, drivers))
    headings = (
        ">Streams",
        ">Store connections",
        ">Seconds to open all",
        f">Seconds to replan {FLEETS} fleets and tell all",
    )
    Screen().table(headings, [[row]])
