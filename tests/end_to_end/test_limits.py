import json
import resource
import socket
import sys
from pathlib import Path

import pytest

from tests.fleets import delay, event, night, pickup
from tests.running import OPERATOR_KEY, bearer, eventually, next_message

NIGHT = "/v1/fleets/night"
EVENTS = f"{NIGHT}/events"
only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def test_a_full_backlog_refuses_new_events_until_they_are_planned(hostler, store, store_url, work):
    api = hostler("serve", "--redis-url", store_url, "--workers", 0, "--backlog-limit", 2).client()
    api.put(NIGHT, json=night())
    answers = [api.post(EVENTS, json=pickup(name)) for name in "abca"]
    assert [answer.status_code for answer in answers] == [202, 202, 429, 202]
    assert (answers[2].headers["Retry-After"], answers[3].json()) == ("1", {"sequence": 1})
    work()
    assert api.post(EVENTS, json=pickup("c")).json() == {"sequence": 3}


def test_a_key_over_its_rate_waits_and_no_other_key_does(hostler, store, store_url):
    api = hostler("serve", "--redis-url", store_url, "--workers", 0, "--rate-limit", 2).client()
    refusal = eventually(lambda: (answer := api.get("/v1/fleets")).status_code == 429 and answer)
    assert refusal.headers["Retry-After"] == "1"
    assert api.get("/v1/fleets", headers=bearer(store.keys.create("other", "operator")[1])).is_success
    assert eventually(lambda: api.get("/v1/fleets").is_success)


@only_on_linux
def test_huge_and_deep_bodies_are_refused_under_a_memory_cap(hostler, store, store_url):
    service = hostler("serve", "--redis-url", store_url, "--workers", 0)
    api, pid = service.client(), service.process.pid
    api.put(NIGHT, json=night())
    api.post(EVENTS, json=[pickup(str(i)) for i in range(200)]).raise_for_status()
    held = int(Path(f"/proc/{pid}/status").read_text().split("VmData:")[1].split()[0]) * 1024
    resource.prlimit(pid, resource.RLIMIT_DATA, (held + 2**29, held + 2**29))
    for method, path, body, status in [
        ("POST", EVENTS, (bytes(2**20) for _ in range(40)), 413),
        ("PUT", NIGHT, (bytes(2**20) for _ in range(40)), 413),
        ("POST", EVENTS, b"[" * 2**21, 422),
        ("POST", EVENTS, b'{"data":' * 2**18, 422),
        ("POST", EVENTS, b"[" * 900 + b"]" * 900, 422),
        ("POST", EVENTS, b"[%s[]]" % (b"[]," * 2**20), 422),
        ("PUT", NIGHT, b'{"orders":[%s[]]}' % (b"[]," * 10**7), 422),
        ("PUT", NIGHT, b'{"travel":{"lanes":[%s{}]}}' % (b"{}," * 10**7), 422),
    ]:
        assert api.request(method, path, content=body).status_code == status
    assert api.post(EVENTS, json=pickup("a")).json() == {"sequence": 201}


@only_on_linux
def test_a_stalled_stream_is_dropped_and_can_resume(hostler, store, store_url, work):
    api = hostler("serve", "--redis-url", store_url, "--workers", 0, "--stall-seconds", 0.5).client()
    orders = [{"id": f"{i:0200}", "to": "EAST"} for i in range(80)]
    api.put(NIGHT, json=night(orders=orders, vehicles=[{"id": "V1"}]))
    work()
    path = f"{NIGHT}/vehicles/V1/feed/stream"
    with socket.socket() as stalled:
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.connect((api.base_url.host, api.base_url.port))
        stalled.sendall(f"GET {path} HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {OPERATOR_KEY}\r\n\r\n".encode())
        servers_end = f":{api.base_url.port:04X} 0100007F:{stalled.getsockname()[1]:04X} "
        eventually(lambda: servers_end not in Path("/proc/net/tcp").read_text())
    api.post(EVENTS, json=[event("tick", "clock.advanced"), delay("late", "V1")])
    work()
    with api.stream("GET", path, headers={"Last-Event-ID": "1"}) as stream:
        assert json.loads(next_message(stream.iter_lines())["data"])["version"] == 2
