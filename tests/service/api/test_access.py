from collections import defaultdict

import pytest

from tests.fleets import delay, event, night, pickup

NIGHT = "/v1/fleets/night"
EVENTS = f"{NIGHT}/events"
FEEDS = {"get_feed", "stream_feed", "get_trip", "get_report_outcome"}
LISTS = {"list_fleets", "get_overview"}
READING = {
    "ask_for_quote",
    "get_fleet",
    "get_fleet_status",
    "list_events",
    "get_newest_plan",
    "get_plan",
    "get_changes",
    "list_changes",
    "get_offer",
    "get_situation",
    "list_additions",
    "export_plan_as_csv",
    "export_plan_as_workbook",
    "export_plan_as_geojson",
}


def admitted(api, headers, fleet="night", vehicle="V1"):
    """Walks every /v1 route of the schema, and names those that let the caller past the door."""
    names = set()
    for template, operations in api.get("/openapi.json").json()["paths"].items():
        path = template.format_map(defaultdict(lambda: 1, fleet=fleet, vehicle=vehicle, key="none"))
        for method, operation in operations.items():
            with api.stream(method, path, headers=headers) as answer:
                if path.startswith("/v1") and answer.status_code not in (401, 403):
                    names.add(operation["operationId"])
    return names


@pytest.mark.parametrize("authorization", ["", "Bearer wrong", "Basic dXNlcg==", "Bearer cl\xe9".encode("latin-1")])
def test_no_route_opens_without_a_valid_key(api, authorization):
    assert admitted(api, {"Authorization": authorization}) == set()
    assert api.get(NIGHT, headers={"Authorization": authorization}).headers["WWW-Authenticate"] == "Bearer"


def test_a_terminal_reaches_only_its_fleets(api, planned, new_key):
    api.put("/v1/fleets/other", json=night(id="other"))
    _, terminal = new_key("terminal", fleets=["night"])
    assert admitted(api, terminal) == {*LISTS, "post_events", "list_archived_routes", *READING, *FEEDS}
    assert admitted(api, terminal, fleet="other") == admitted(api, terminal, fleet="none") == LISTS
    assert [fleet["id"] for fleet in api.get("/v1/fleets", headers=terminal).json()["fleets"]] == ["night"]


def test_a_driver_reaches_only_its_own_feed(api, planned, new_key):
    _, driver = new_key("driver", fleets=["night"], vehicle="V1")
    assert admitted(api, driver) == {"post_events", "get_calendar_link", *FEEDS}
    assert admitted(api, driver, vehicle="V2") == {"post_events"}
    assert admitted(api, driver, fleet="other") == set()


def test_each_role_sends_only_its_own_events(api, planned, new_key):
    keys = [{}, new_key("terminal", fleets=["night"])[1], new_key("driver", fleets=["night"], vehicle="V1")[1]]
    for document, statuses in [
        (delay("a", "V1"), [202, 202, 202]),
        (event("b", "vehicle.broke_down", vehicle="V1"), [202, 202, 202]),
        (delay("c", "V2"), [202, 202, 403]),
        (pickup("d"), [202, 202, 403]),
        (event("e", "route.pinned", route="R1"), [202, 403, 403]),
        (event("f", "replan.requested"), [202, 403, 403]),
    ]:
        assert [api.post(EVENTS, json=document, headers=key).status_code for key in keys] == statuses, document


def test_a_drivers_report_on_another_vehicles_stop_is_rejected(api, planned, new_key, work):
    _, driver = new_key("driver", fleets=["night"], vehicle="V1")
    stops = {route["vehicle"]: route["stops"][0]["id"] for route in planned["routes"]}
    api.post(EVENTS, json=[event(name, "stop.completed", stop=stops[name]) for name in ("V2", "V1")], headers=driver)
    work()
    assert [entry["outcome"]["status"] for entry in api.get(EVENTS).json()["events"]] == ["rejected", "applied"]


def test_a_revoked_key_stays_listed_and_opens_nothing(api, new_key):
    key_id, second = new_key("operator")
    assert api.get("/v1/keys", headers=second).status_code == 200
    assert [api.delete(f"/v1/keys/{name}").status_code for name in (key_id, key_id, "none")] == [204, 204, 404]
    assert admitted(api, second) == set()
    [listed] = [key for key in api.get("/v1/keys").json()["keys"] if key["id"] == key_id]
    assert listed["revoked"]
    assert "secret" not in listed


def test_the_only_operator_key_cannot_be_revoked(api):
    [only] = api.get("/v1/keys").json()["keys"]
    assert api.delete(f"/v1/keys/{only['id']}").status_code == 409


@pytest.mark.parametrize(
    ("asked", "place"),
    [
        ({"role": "admin"}, "role"),
        ({"role": "operator", "fleets": ["night"]}, "fleets"),
        ({"role": "terminal"}, "fleets"),
        ({"role": "terminal", "fleets": ["nihgt"]}, "fleets[0]"),
        ({"role": "driver", "fleets": ["night"]}, "vehicle"),
        ({"role": "driver", "fleets": ["night"], "vehicle": "red"}, "vehicle"),
    ],
)
def test_a_keys_scope_must_fit_its_role(api, asked, place):
    api.put(NIGHT, json=night())
    answer = api.post("/v1/keys", json={"name": "someone", **asked})
    assert (answer.status_code, [fault["place"] for fault in answer.json()["errors"]]) == (422, [place])
