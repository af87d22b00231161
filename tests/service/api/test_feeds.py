import json
from datetime import UTC, datetime, timedelta

from tests.fleets import delay, night
from tests.running import eventually, next_message

NIGHT = "/v1/fleets/night"
EVENTS = f"{NIGHT}/events"
V1, V2 = f"{NIGHT}/vehicles/V1/feed", f"{NIGHT}/vehicles/V2/feed"


def test_only_the_driver_whose_work_changed_gets_a_new_feed(api, planned, work):
    first = api.get(V1)
    assert first.json() == {"version": 1, "routes": [route for route in planned["routes"] if route["vehicle"] == "V1"]}
    held = {"If-None-Match": first.headers["ETag"]}
    api.post(EVENTS, json=delay("late", "V1"))
    work()
    changed, unchanged = api.get(V1, headers=held), api.get(V2, headers=held)
    assert (changed.json()["version"], changed.headers["ETag"]) == (2, 'W/"2"')
    assert (unchanged.status_code, unchanged.headers["ETag"]) == (304, 'W/"1"')
    newest = api.get(f"{NIGHT}/plan").json()
    assert api.get(V2).json()["routes"] == [route for route in newest["routes"] if route["vehicle"] == "V2"]


def test_an_idle_vehicle_has_an_empty_feed_and_an_unknown_one_has_none(api, work):
    api.put(NIGHT, json=night(vehicles=[{"id": "V1"}, {"id": "V2"}, {"id": "Züg 3?"}]))
    assert api.get(V1).status_code == 503
    work()
    assert api.get(f"{NIGHT}/vehicles/Züg 3%3F/feed").json() == {"version": 1, "routes": []}
    assert [api.get(f"{NIGHT}/vehicles/V9/{path}").status_code for path in ("feed", "feed/stream")] == [404, 404]


def test_on_the_wall_clock_stops_get_done_without_a_new_version(api, work):
    start = datetime.now(UTC) + timedelta(seconds=2)
    api.put(NIGHT, json=night(clock="wall", start=start.isoformat()))
    work()
    eventually(lambda: api.get(V1).json()["routes"][0]["stops"][0]["state"] == "done")
    plan = api.get(f"{NIGHT}/plan").json()
    assert (plan["version"], plan["routes"][0]["stops"][0]["state"]) == (1, "done")


def test_a_stream_sends_the_first_plan_and_then_only_its_vehicles_changes(api, work):
    api.put(NIGHT, json=night())
    with api.stream("GET", f"{V1}/stream") as stream:
        lines = stream.iter_lines()
        work()
        assert next_message(lines)["id"] == "1"
        for vehicle in "V2", "V1":
            api.post(EVENTS, json=delay(vehicle, vehicle))
            work()
        message = next_message(lines)
    assert (message["id"], json.loads(message["data"])) == ("3", api.get(V1).json())


def test_a_resumed_stream_sends_what_was_missed_and_no_more(api, planned, work):
    with api.stream("GET", f"{V1}/stream", headers={"Last-Event-ID": "1"}) as stream:
        api.post(EVENTS, json=delay("late", "V1"))
        work()
        assert next_message(stream.iter_lines())["id"] == "2"
    with api.stream("GET", f"{V1}/stream", headers={"Last-Event-ID": "1"}) as stream:
        assert next_message(stream.iter_lines())["id"] == "2"


def test_a_revoked_keys_stream_ends(api, planned, new_key):
    key_id, driver = new_key("driver", fleets=["night"], vehicle="V1")
    with api.stream("GET", f"{V1}/stream", headers=driver) as stream:
        lines = stream.iter_lines()
        assert next_message(lines)["id"] == "1"
        api.delete(f"/v1/keys/{key_id}")
        assert next(filter(None, lines), None) is None
    assert api.get(f"{V1}/stream", headers=driver).status_code == 401
