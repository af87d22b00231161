from concurrent.futures import ThreadPoolExecutor

from tests.fleets import carried, delay, event, night, pickup

NIGHT = "/v1/fleets/night"
EVENTS = f"{NIGHT}/events"


def places(answer):
    return answer.status_code, [fault["place"] for fault in answer.json()["errors"]]


def outcomes(api):
    return [entry["outcome"] for entry in api.get(EVENTS).json()["events"]]


def test_an_event_is_pending_until_a_plan_reflects_it(api, planned, work):
    answer = api.post(EVENTS, json=[event("a", "order.cancelled", order="never-ordered"), pickup("b")])
    assert (answer.status_code, answer.json()) == (202, {"sequence": 2})
    assert outcomes(api) == [{"status": "pending"}] * 2
    early = api.get(f"{NIGHT}/plan?through=2&wait=0.05")
    assert (early.status_code, early.headers["Retry-After"]) == (503, "1")

    with ThreadPoolExecutor() as background:
        waiting = background.submit(api.get, f"{NIGHT}/plan?through=2&wait=600")
        work()
        plan = waiting.result().json()
    assert (plan["version"], plan["through"], "order-b" in carried(plan)) == (2, 2, True)
    rejected, applied = outcomes(api)
    assert (rejected["status"], applied) == ("rejected", {"status": "applied", "version": 2})
    assert "never-ordered" in rejected["reason"]
    assert api.get(f"{NIGHT}/plans/1").json() == planned
    assert "b" in [cause["id"] for cause in api.get(f"{NIGHT}/plans/2/changes").json()["events"]]
    assert api.get(f"{NIGHT}/plans/3").status_code == 404


def test_a_duplicate_is_accepted_again_and_a_conflict_is_not(api, planned):
    assert api.post(EVENTS, json=pickup("a")).json() == {"sequence": 1}
    cloud_event = pickup("a") | {"specversion": "1.0", "traceparent": "x", "time": "2027-01-12T02:30:00Z"}
    assert api.post(EVENTS, json=cloud_event).json() == {"sequence": 1}
    assert places(api.post(EVENTS, json=[pickup("b"), pickup("a", "WEST")])) == (409, ["[1].id"])
    assert api.post(EVENTS, json=[pickup("c"), pickup("a")]).json() == {"sequence": 2}


def test_a_bad_event_refuses_its_whole_batch(api, planned):
    unknown = [pickup("a"), pickup("b", "NORTH"), delay("c", "V99")]
    assert places(api.post(EVENTS, json=unknown)) == (422, ["[1].data.from", "[2].data.vehicle"])
    assert places(api.post(EVENTS, json=[pickup("a"), {"id": "b", "type": "pickup"}])) == (422, ["[1].type"])
    assert places(api.post(EVENTS, json=[])) == places(api.post(EVENTS, json=[{}] * 1001)) == (422, [""])
    assert outcomes(api) == []


def test_added_sites_and_vehicles_are_known_at_once(api, work):
    api.put(NIGHT, json=night(vehicles=[{"id": "red"}, {"id": "blue"}]))
    site, vehicle = event("s", "site.added", id="NORTH", x=0, y=50), event("v", "vehicle.added", id="green")
    assert api.post(EVENTS, json=delay("unlisted", "V1")).status_code == 422
    assert api.post(EVENTS, json=[pickup("too-early", "NORTH"), site]).status_code == 422
    assert api.post(EVENTS, json=[site, vehicle, pickup("same-batch", "NORTH")]).status_code == 202
    assert api.post(EVENTS, json=[pickup("pending", "NORTH"), delay("d1", "green")]).status_code == 202
    work()
    assert api.post(EVENTS, json=[pickup("folded", "NORTH"), delay("d2", "green")]).status_code == 202


def test_numbered_vehicles_are_accepted_before_the_first_plan(api):
    api.put(NIGHT, json=night())
    assert api.post(EVENTS, json=delay("a", "V2")).status_code == 202
    assert api.post(EVENTS, json=delay("b", "red")).status_code == 422


def test_the_log_is_read_in_pages_and_names_its_authors(api, planned):
    api.post(EVENTS, json=[pickup(f"e{i}") for i in range(1, 13)])
    page = api.get(f"{EVENTS}?after=9&limit=2").json()["events"]
    assert [(entry["sequence"], entry["id"]) for entry in page] == [(10, "e10"), (11, "e11")]
    assert (page[0]["data"], page[0]["author"]["name"]) == (pickup("e10")["data"], "tests")


def test_a_replan_is_an_event(api, planned, work):
    bodies = [None, {"scope": "full", "id": "once"}, {"scope": "full", "id": "once"}]
    assert [api.post(f"{NIGHT}/replans", json=body).json()["sequence"] for body in bodies] == [1, 2, 2]
    assert places(api.post(f"{NIGHT}/replans", json={"scope": "all"})) == (422, ["scope"])
    work()
    assert [entry["data"]["scope"] for entry in api.get(EVENTS).json()["events"]] == ["repair", "full"]
    assert api.get(f"{NIGHT}/plan?through=2").status_code == 200


def test_the_routes_of_a_closed_period_stay_readable(api, planned, work):
    api.post(EVENTS, json={"id": "next-night", "type": "clock.advanced", "time": "2027-01-12T21:00:00"})
    work()
    assert api.get(f"{NIGHT}/plan").json()["routes"] == []
    first = api.get(f"{NIGHT}/archive?limit=1").json()
    rest = api.get(f"{NIGHT}/archive?after={first['next']}").json()
    archived = sorted(route["id"] for route in first["routes"] + rest["routes"])
    assert archived == sorted(route["id"] for route in planned["routes"])
    assert rest["next"] == 2


def test_a_retry_is_a_duplicate_even_if_its_vehicle_has_turned_out_not_to_exist(api, work):
    api.put("/v1/fleets/night", json=night())
    assert api.post("/v1/fleets/night/events", json=delay("a", "V9")).json() == {"sequence": 1}
    work()
    assert [api.post("/v1/fleets/night/events", json=delay(name, "V9")).status_code for name in "ab"] == [202, 422]
