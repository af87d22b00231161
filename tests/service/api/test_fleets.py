import json
import re
import socket

import pytest

from schemas import limits
from schemas.events import EVENT_MODELS
from tests.fleets import night
from tests.running import OPERATOR_KEY

NIGHT = "/v1/fleets/night"


def test_the_same_fleet_again_changes_nothing_and_another_is_a_conflict(api):
    assert api.put(NIGHT, json=night()).status_code == 201
    respelt = json.dumps(night(start="2027-01-12T02:00:00Z", units="mi"), sort_keys=True, indent=3)
    assert api.put(NIGHT, content=respelt).status_code == 200
    other = api.put(NIGHT, json=night(orders=[]))
    assert (other.status_code, [fault["place"] for fault in other.json()["errors"]]) == (409, ["orders"])
    stored = api.get(NIGHT).json()
    assert stored == night(start="2027-01-11T20:00:00-06:00")
    assert api.put(NIGHT, json=stored).status_code == 200


def test_the_list_shows_how_far_each_fleet_has_come(api, planned):
    api.put("/v1/fleets/day", json=night(id="day"))
    fleets = api.get("/v1/fleets").json()["fleets"]
    assert [(fleet["id"], fleet["version"]) for fleet in fleets] == [("day", 0), ("night", 1)]
    assert api.get(f"{NIGHT}/status").json() == fleets[1]


@pytest.mark.parametrize(
    ("body", "place", "cause"),
    [
        (json.dumps(night(id="day")), "id", "differs from 'night' in the address"),
        (json.dumps(night(depot="HBU")), "depot", "is not a site"),
        (json.dumps(night(rules={"sped": 50})), "rules.sped", "did you mean 'speed'"),
        (json.dumps(night(rules={"speed": float("nan")})), "rules.speed", "finite"),
        (json.dumps(night(depot="\ud800")), "depot", "surrogate"),
        (json.dumps(night(start="2027-03-14T02:30:00")), "start", "does not exist"),
        ('{"id": ', "line 1, column 8", "is not JSON"),
        ("[" * 100_000, "", "nested too deeply"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_input_is_a_problem_that_names_place_and_cause(api, body, place, cause):
    answer = api.put(NIGHT, content=body)
    assert (answer.status_code, answer.headers["Content-Type"]) == (422, "application/problem+json")
    [fault] = answer.json()["errors"]
    assert fault["place"] == place
    assert cause in fault["cause"]
    assert api.get("/v1/fleets").json() == {"fleets": []}


def test_a_body_declared_too_large_is_refused_before_it_is_sent(api):
    head = f"PUT {NIGHT} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {OPERATOR_KEY}\r\n"
    with socket.create_connection((api.base_url.host, api.base_url.port), timeout=30) as connection:
        connection.sendall(f"{head}Content-Length: {limits.MAX_FLEET_BYTES + 1}\r\n\r\n".encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_body_of_undeclared_size_is_refused_at_the_limit(api, planned):
    answer = api.post(f"{NIGHT}/events", content=iter([b" " * limits.MAX_EVENTS_BYTES, b"{}"]))
    assert (answer.status_code, answer.json()["detail"]) == (413, "the body is over the limit of 4,194,304 bytes")


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v1/fleets/nowhere/plan?wait=30", 404),
        ("GET", "/v1/fleets/nowhere/events", 404),
        ("GET", "/v1/fleets/no%0Awhere%FF/archive", 404),
        ("GET", "/v1/nothing", 404),
        ("DELETE", NIGHT, 405),
        ("GET", f"{NIGHT}/events?limit=1001", 422),
        ("GET", f"{NIGHT}/plan?wait=nan", 422),
        ("GET", f"{NIGHT}/plans/first", 422),
    ],
)
def test_every_error_is_a_problem_document(api, method, path, status):
    answer = api.request(method, path)
    assert (answer.status_code, answer.json()["status"]) == (status, status)
    assert answer.headers["Content-Type"] == "application/problem+json"


def test_the_schema_is_whole_and_its_examples_work(api):
    answer = api.get("/openapi.json")
    schema = answer.json()
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', answer.text)) <= set(schema["components"]["schemas"])
    for method, path in [
        ("put", "/v1/fleets/{fleet}"),
        ("post", "/v1/fleets/{fleet}/replans"),
        ("post", "/v1/keys"),
    ]:
        example = schema["paths"][path][method]["requestBody"]["content"]["application/json"]["example"]
        assert api.request(method, path.format(fleet="night"), json=example).is_success
    examples = schema["paths"]["/v1/fleets/{fleet}/events"]["post"]["requestBody"]["content"]["application/json"][
        "examples"
    ]
    assert {example["value"]["type"] for example in examples.values()} == EVENT_MODELS.keys()
    for example in examples.values():
        assert api.post("/v1/fleets/night/events", json=example["value"]).status_code == 202


def test_the_docs_page_loads_nothing_from_elsewhere(api):
    sources = re.findall(r'(?:src|href)="([^"]+)"', api.get("/docs").text)
    assert sources
    assert all(source.startswith("/") and api.get(source).is_success for source in sources)


def test_a_wrong_method_is_told_all_the_right_ones(api):
    assert api.delete("/v1/fleets/night").headers["Allow"] == "GET, PUT"
