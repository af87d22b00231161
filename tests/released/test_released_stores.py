"""What each released format wrote must open, whole, in every later release. The files beside this one never change."""

import json
import tarfile
from pathlib import Path

import pytest

from tests.released.record import OPTIONS
from tests.running import bearer
from workers.store.names import FORMAT_VERSION


def is_within(old, new):
    """A later release may add fields."""
    if isinstance(old, dict):
        return all(name in new and is_within(value, new[name]) for name, value in old.items())
    return len(old) == len(new) and all(map(is_within, old, new)) if isinstance(old, list) else old == new


@pytest.mark.parametrize("source", ["data", "backup"])
@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_released_store_reads_as_it_did_and_goes_on(hostler, tmp_path, version, source):
    with tarfile.open(Path(__file__).with_name(f"format-{version}.tar.xz")) as kept:
        kept.extractall(tmp_path, filter="data")
    expected, data = json.loads((tmp_path / "expected.json").read_text()), tmp_path / "data"
    if source == "backup":
        data = tmp_path / "restored"
        assert hostler("restore", tmp_path / "backup", "--data", data).exit_code() == 0
    service = hostler("serve", "--data", data, *OPTIONS)
    api = service.client()
    assert [path for path, answer in expected["answers"].items() if not is_within(answer, api.get(path).json())] == []
    assert api.get("/v1/fleets/linehaul/vehicles/V1/feed", headers=bearer(expected["driver"])).is_success

    for fleet, first in expected["firsts"].items():
        path, before = f"/v1/fleets/{fleet}", expected["answers"][f"/v1/fleets/{fleet}/status"]
        assert api.put(path, json=expected["answers"][path]).status_code == 200
        assert api.get(path).json() == expected["answers"][path]
        for view in "situation", "vehicles/V1/trip", "plan.csv":
            assert api.get(f"{path}/{view}").is_success
        assert api.post(f"{path}/events", json=first).json() == {"sequence": 1}
        sequence = api.post(f"{path}/replans", json={"scope": "full"}).json()["sequence"]
        plan = api.get(f"{path}/plan?through={sequence}&wait=50").json()
        assert (sequence, plan["version"]) == (before["sequence"] + 1, before["version"] + 1)
    assert service.logged("plan.fell_back") == []
