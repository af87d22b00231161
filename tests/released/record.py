"""`python -m tests.released.record`: keeps a store of a new format. A file that is there already is never rewritten."""

import json
import tarfile
import tempfile
from pathlib import Path

from benchmarks.problems import MODES, at, new_order
from tests.running import Hostler, eventually
from workers.store.connection import Store
from workers.store.embedded import EmbeddedStore
from workers.store.names import FORMAT_VERSION

OPTIONS = "--improvers", 0, "--time-limit", 0.2, "--search-time-limit", 0.2, "--retention", 1, "--rate-limit", 0


def _events(fleet):
    def event(number, minutes, kind, /, **data):
        return {"id": f"x{number}", "type": kind, "time": at(minutes), "data": data}

    offer = {"id": "offer", "from": "S1", "to": "S0", "revenue": 500}
    return [
        [new_order(fleet, 1), event(1, 0, "backhaul.offered", **offer)],
        [event(2, 5, "vehicle.delayed", vehicle="V1", minutes=10), event(3, 5, "order.cancelled", order="unknown")],
        [event(6, 20, "clocks.reported", vehicle="V3", clocks={"drive": 60, "shift": 90})],
        [event(4, 30, "vehicle.broke_down", vehicle="V1", until=at(300))],
        [event(10 + day, 24 * 60 * day, "clock.advanced") for day in range(1, 30)],
        [new_order(fleet, 2, 24 * 60 * 29), event(5, 24 * 60 * 29, "vehicle.added", id="spare")],
    ]


def _fill(api):
    """Gives the paths to read, and by fleet an event that is stored."""
    paths, firsts = ["/v1/keys"], {}
    for mode, (generate, _, _) in MODES.items():
        fleet, path = generate(5, 0) | {"vehicles": [{"id": f"V{n}"} for n in range(1, 9)]}, f"/v1/fleets/{mode}"
        fleet["rules"] = fleet.get("rules", {}) | {"hours_of_service": "us-70-8", "notice_minutes": 1}
        fleet["rules"] |= {"departure": "late", "firm_minutes": 10} if mode == "truckload" else {}
        fleet["vehicles"][1] |= {"clocks": {"drive": 30, "cycle": 600}, "features": ["reefer"], "returns": False}
        fleet["vehicles"][2] |= {"capacity": {"pallets": 30}, "fixed_cost": 80, "cost_per_distance": 1.5}
        fleet["vehicles"][3] |= {"hours": "Mo-Sa 00:00-24:00", "off": [[at(3000), at(4000)]], "cost_per_hour": 30}
        fleet["sites"][1] |= {"hours": "Mo-Su 05:00-23:00", "timezone": "America/Denver", "address": "1 Dock Road"}
        fleet["orders"][0] |= {"size": {"pallets": 2}, "priority": 3, "delivery_minutes": 5, "references": {"PO": "07"}}
        fleet["orders"][1] |= {"outsource_cost": 1, "grace_minutes": 30, "customer": "Northside Paper"}
        fleet["orders"][2] |= {"via": [{"site": "S2", "minutes": 10}]} if mode == "truckload" else {}
        api.put(path, json=fleet).raise_for_status()
        api.get(f"{path}/plan?wait=50").raise_for_status()
        if mode == "local":
            api.post(f"{path}/drafts").raise_for_status()
            paths.append(f"{path}/drafts/1")
        for batch in _events(fleet):
            sequence = api.post(f"{path}/events", json=batch).raise_for_status().json()["sequence"]
            newest = api.get(f"{path}/plan?through={sequence}&wait=50").raise_for_status().json()["version"]
        api.post(f"{path}/webhooks", json={"url": "http://127.0.0.1:9/"}).raise_for_status()
        parts = "", "/status", "/plan", "/events", "/additions", "/changes", "/archive", "/offers/offer", "/webhooks"
        paths += [path + part for part in (*parts, "/vehicles/V1/feed", *(f"/plans/{n + 1}" for n in range(newest)))]
        firsts[mode] = _events(fleet)[0][0]
    return paths, firsts


def _as_nobodys(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


def record(folder, target):
    data = folder / "data"
    service = Hostler(folder / "serve.log", "serve", "--data", data, *OPTIONS, "--webhook-networks", "127.0.0.1")
    try:
        api = service.client()
        paths, firsts = _fill(api)
        driver = {"name": "cab", "role": "driver", "fleets": ["linehaul"], "vehicle": "V1"}
        secret = api.post("/v1/keys", json=driver).json()["secret"]
        answers = {path: api.get(path).raise_for_status().json() for path in paths}
        (folder / "expected.json").write_text(json.dumps({"answers": answers, "driver": secret, "firsts": firsts}))
        store = Store.at(service.logged("store.started")[0]["url"], data / "archive")
        eventually(lambda: all(store.archive.get(mode, "event", 1) for mode in MODES))
        assert Hostler(folder / "backup.log", "backup", folder / "backup", "--data", data).exit_code() == 0
    finally:
        service.close()
    with EmbeddedStore(data) as server:
        # RQ's own keys name the machine.
        redis = Store.at(server.url).redis
        redis.delete(*redis.keys("rq:*"))
        redis.bgrewriteaof()
        eventually(lambda: not redis.info("persistence")["aof_rewrite_in_progress"])
    with tarfile.open(target, "x:xz") as kept:
        for name in "data/store/appendonlydir", "data/archive", "backup", "expected.json":
            kept.add(folder / name, name, filter=_as_nobodys)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(scratch), Path(__file__).with_name(f"format-{FORMAT_VERSION}.tar.xz"))
