import json
from datetime import UTC, datetime, timedelta

from tests.fleets import night
from tests.running import OPERATOR_KEY, bearer

NIGHT = "/v1/fleets/night"


def test_a_wall_clock_fleets_history_shows_how_each_plan_came_about(hostler, tmp_path):
    api = hostler("serve", "--data", tmp_path / "data", "--workers", 1, "--retention", 1).client()
    start = (datetime.now(UTC) - timedelta(minutes=30)).isoformat()
    api.put(NIGHT, json=night(clock="wall", start=start, vehicles=[{"id": f"V{n}"} for n in (1, 2, 3)]))
    stop = api.get(f"{NIGHT}/plan?wait=50").json()["routes"][1]["stops"][1]["id"]
    driver = api.post("/v1/keys", json={"name": "cab", "role": "driver", "fleets": ["night"], "vehicle": "V1"}).json()
    for number, (kind, data, key) in enumerate(
        [
            ("site.added", {"id": "NORTH", "x": 0, "y": 50}, OPERATOR_KEY),
            ("pickup.requested", {"id": "late", "from": "NORTH"}, OPERATOR_KEY),
            ("stop.completed", {"stop": stop}, driver["secret"]),
            ("vehicle.broke_down", {"vehicle": "V1", "site": "HUB"}, driver["secret"]),
        ],
        1,
    ):
        api.post(f"{NIGHT}/events", json={"id": f"e{number}", "type": kind, "data": data}, headers=bearer(key))
        api.get(f"{NIGHT}/plan?through={number}&wait=50").raise_for_status()
    assert [entry["id"] for entry in api.get(f"{NIGHT}/additions").json()["events"]] == ["e1"]

    folder = tmp_path / "history"
    assert hostler("history", "night", folder, "--url", api.base_url).exit_code() == 0
    replay = "replay", folder / "fleet.json", folder / "events.jsonl", "--follow", folder / "plans.jsonl"
    told = hostler(*replay)
    assert told.exit_code() == 0, told.output
    assert all(words in told.output for words in ("pickup.requested", "rejected", "V1 at HUB", "No faults in 5 plans"))
    as_json = hostler(*replay, "--json")
    assert as_json.exit_code() == 0
    assert list(map(json.loads, as_json.output.splitlines())) == [
        api.get(f"{NIGHT}/plans/{n}").json() for n in range(1, 6)
    ]

    versions = list(map(json.loads, (folder / "plans.jsonl").read_text().splitlines()))
    versions[-1]["plan"]["routes"][0]["distance"] += 1
    for kept, status, words in (
        (versions, 1, "Fault: "),
        (versions[:2] + versions[3:], 2, "plan 4 does not follow plan 2"),
    ):
        (folder / "plans.jsonl").write_text("\n".join(map(json.dumps, kept)))
        doubted = hostler(*replay)
        assert (doubted.exit_code(), words in doubted.output) == (status, True)
