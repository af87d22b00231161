"""Events stored a second, one to a request, beside a bare FastAPI route that does one XADD on the same store."""

import asyncio
import json
import socket
import time
from itertools import count
from statistics import median

from benchmarks.problems import linehaul, new_order
from benchmarks.rig import read_head, request, rig
from service.cli.demo_service import free_port
from service.cli.terminal import Screen
from tests.running import OPERATOR_KEY, eventually

ROUNDS, SECONDS = 3, 2
_FLEET, _NUMBERS = linehaul(50, 0), count()
_BODY = json.dumps(new_order(_FLEET, 123456789)).encode()


async def _client(port: int, deadline: float) -> int:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    answered = 0
    while time.perf_counter() < deadline:
        body = _BODY.replace(b"123456789", b"%d" % next(_NUMBERS))
        writer.write(request("POST", "/v1/fleets/linehaul/events", OPERATOR_KEY, body))
        await reader.readexactly(int((await read_head(reader, 202)).split(b"content-length:")[1].split()[0]))
        answered += 1
    writer.close()
    return answered


async def _rate(port: int, clients: int) -> float:
    began = time.perf_counter()
    answered = await asyncio.gather(*(_client(port, began + SECONDS) for _ in range(clients)))
    return sum(answered) / (time.perf_counter() - began)


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def main() -> None:
    rows = []
    with rig() as bench:
        api, bare = bench.api().client(), free_port()
        bench.start(bench.url, bare, module="benchmarks.bare_route")
        api.put("/v1/fleets/linehaul", json=_FLEET).raise_for_status()
        eventually(lambda: _listens(bare))
        for clients in 1, 8, 64:
            rounds = [[asyncio.run(_rate(port, clients)) for port in (bare, api.base_url.port)] for _ in range(ROUNDS)]
            plain, ours = map(median, zip(*rounds, strict=True))
            rows.append((clients, f"{plain:.0f}", f"{ours:.0f}", f"{ours / plain:.2f}"))
    Screen().table((">Clients", ">Bare route", ">Hostler", ">Ratio"), [rows])
