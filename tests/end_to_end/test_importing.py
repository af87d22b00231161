"""`hostler serve` with its workers and an OSRM stand-in, and the files that a planner gives it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import vrplib

from schemas.formats.fleet_file import fleet_from_files
from schemas.formats.reading import File, Reading
from schemas.formats.templates import template_files
from solvers import engine
from solvers.options import Options
from tests.osrm_stand_in import osrm_stand_in
from tests.running import OPERATOR_KEY, Hostler
from tests.workbooks import MONDAY, PLANE, messy_workbooks

SETTINGS = MONDAY | {"clock": "events", "mode": "linehaul", "units": "km"}
ON_THE_MAP = "Site,Lat,Lon,Deliveries\nHUB,41,-88\nEAST,42,-87,1\n"


@pytest.fixture(scope="module")
def osrm():
    with osrm_stand_in() as server:
        yield server


@pytest.fixture(scope="module")
def api(tmp_path_factory, osrm):
    folder = tmp_path_factory.mktemp("importing")
    service = Hostler(folder / "log", "serve", "--data", folder / "data", "--workers", 1, HOSTLER_OSRM_URL=osrm.url)
    try:
        yield service.client()
    finally:
        service.close()


@pytest.fixture
def run(api, tmp_path):
    def command(*arguments, **variables):
        environment = {name: value for name, value in os.environ.items() if not name.startswith("HOSTLER_")}
        environment |= {"HOSTLER_URL": str(api.base_url), "HOSTLER_KEY": OPERATOR_KEY} | variables
        line = [sys.executable, "-m", "service.cli.main", *arguments]
        return subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)

    return command


def upload(api, path, settings=None, **contents):
    return api.post(path, data=settings, files=[("file", (f"{name}.csv", text)) for name, text in contents.items()])


def plan_of(api, fleet, through=0):
    return api.get(f"/v1/fleets/{fleet}/plan", params={"through": through, "wait": 50}).json()


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload", "local"])
def test_messy_workbook_becomes_a_running_fleet(api, run, tmp_path, mode):
    content, options, distance = messy_workbooks()[mode]
    (tmp_path / f"our {mode}.xlsx").write_bytes(content)
    done = run("import", f"our {mode}.xlsx", "--timezone", "America/Chicago", "--set", "clock=events", *options)
    assert done.stdout.startswith(f"Created our-{mode}: {mode}, "), done.stderr
    summary = plan_of(api, f"our-{mode}")["summary"]
    # The service plans two dated weeks.
    assert (summary["distance"], summary["unassigned"]) == (distance * (2 if mode == "dedicated" else 1), 0)


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload", "local"])
def test_template_solves_and_is_the_same_in_every_format(mode):
    first, *others = (
        fleet_from_files([File(path.name, content) for path, content in written], Reading(), name="t")
        for written in (template_files(mode, Path(name)).items() for name in ("t.xlsx", "t", "t.yaml", "t.json"))
    )
    assert others == [first] * 3
    plan = engine.solve(first, Options(iterations=10))
    assert (plan.unassigned, engine.check(first, plan, [])) == ([], [])
    warned = ["estimated_distances"] * first.travel.is_estimated + ["no_hours_rule"] * (mode == "dedicated")
    assert [warning.code for warning in plan.warnings] == warned
    assert any(route.rests for route in plan.routes) == (mode == "truckload")


def test_sheet_of_orders_sent_twice_adds_nothing(api, run, tmp_path):
    upload(api, "/v1/imports", SETTINGS | {"id": "twice"}, sites=PLANE)
    (tmp_path / "new.csv").write_text("Order;From;Phone\n001;A;1\n002;B;2\n")
    first, second = (run("import", "new.csv", "--into", "twice") for _ in range(2))
    assert (first.stdout.splitlines()[-1].strip(), second.stdout.strip()) == (
        "2 events: 2 applied",
        "2 events: 2 sent before",
    )
    assert first.stderr == "Note: new.csv: columns not used: C (Phone)\n"
    assert api.get("/v1/fleets/twice/status").json()["sequence"] == 2


def test_sheet_changes_known_orders_on_request(api, run, tmp_path):
    upload(api, "/v1/imports", SETTINGS | {"id": "changing"}, sites=PLANE)

    def send(sheet, *options):
        (tmp_path / "new.csv").write_text(sheet)
        return run("import", "new.csv", "--into", "changing", *options).stdout.splitlines()[-1].strip()

    assert send("Order,From\n1,A\n,B\n") == "2 events: 2 applied"
    assert send("Order,From,Notes\n1,A,Call\n,B,Call\n") == "2 events: 2 sent before"
    for note, outcome in ("Call", "applied"), ("Call", "ignored"), ("Knock", "applied"), ("Call", "applied"):
        assert send(f"Order,From,Notes\n1,A,{note}\n", "--set", "known_orders=change") == f"1 event: 1 {outcome}"


def test_checking_stores_nothing(api):
    answer = upload(api, "/v1/imports?check=true", SETTINGS | {"id": "checked"}, sites=PLANE)
    assert (answer.status_code, answer.json()["status"], answer.json()["document"]["depot"]) == (200, "checked", "HUB")
    assert api.get("/v1/fleets/checked").status_code == 404
    statuses = [
        upload(api, "/v1/imports", SETTINGS | {"id": "checked", "speed": speed}, sites=PLANE) for speed in "112"
    ]
    assert [each.status_code for each in statuses] == [201, 200, 409]
    answer = upload(api, "/v1/fleets/checked/imports?check=true", orders="To\nA\n")
    assert (answer.status_code, answer.json()["new"], answer.json()["sequence"]) == (200, 1, None)
    assert api.get("/v1/fleets/checked/events").json()["events"] == []


def test_refusal_places_faults_and_names_unused_columns(api):
    answer = upload(api, "/v1/imports", SETTINGS, sites=PLANE, vehicles="Truck,Base,Colour\nT1,A,red\n")
    assert (answer.status_code, answer.headers["Content-Type"]) == (422, "application/problem+json")
    assert answer.json()["errors"] == [
        {"place": "vehicles.csv, row 2, column B (Base)", "cause": "a linehaul vehicle is based at the depot, 'HUB'"}
    ]
    assert answer.json()["notes"] == [
        {"place": "vehicles.csv", "cause": "columns not used: C (Colour)"},
        {"place": "orders", "cause": "no table gives any, so the fleet starts without work"},
    ]


def test_bodies_that_are_no_form_of_files(api):
    form = {"Content-Type": "multipart/form-data; boundary=x"}
    answers = [
        api.post("/v1/imports", json={}),
        api.post("/v1/imports", content=b"nonsense", headers=form),
        api.post("/v1/imports", files={"mode": (None, "local")}),
        upload(api, "/v1/imports", SETTINGS | {"osrm_url": "anywhere"}, sites=PLANE),
        upload(api, "/v1/fleets/none/imports", orders="To\nA\n"),
    ]
    assert [answer.status_code for answer in answers] == [415, 400, 422, 422, 404]


def test_road_distances_are_fetched_once_and_stored(api, osrm):
    osrm.troubles += [(400, {"code": "NotImplemented"})]
    statuses = [upload(api, "/v1/imports", SETTINGS | {"id": "roads"}, sites=ON_THE_MAP).status_code for _ in range(3)]
    assert (statuses, len(osrm.requests)) == ([503, 201, 200], 2)
    assert api.get("/v1/fleets/roads").json()["travel"]["distance"] == [[0, 111], [110, 0]]
    plan = plan_of(api, "roads")
    assert (plan["summary"]["distance"], plan["warnings"]) == (221, [])

    sheet = "Order,To,Lat,Lon\nlate,WEST,41,-90\n"
    first, second = (upload(api, "/v1/fleets/roads/imports", orders=sheet) for _ in range(2))
    assert (first.status_code, first.json()["new"], second.status_code, second.json()["new"]) == (202, 2, 200, 0)
    assert plan_of(api, "roads", first.json()["sequence"])["summary"]["unassigned"] == 0
    lanes = api.get("/v1/fleets/roads/events").json()["events"][0]["data"]["lanes"]
    assert lanes[0] == {"from": "WEST", "to": "HUB", "distance": 201, "minutes": 120.6}

    posted = {"id": "s", "type": "site.added", "data": {"id": "FAR-WEST", "lat": 41, "lon": -91}}
    assert [api.post("/v1/fleets/roads/events", json=posted).json() for _ in range(2)] == [{"sequence": 3}] * 2
    lanes = api.get("/v1/fleets/roads/events?after=2").json()["events"][0]["data"]["lanes"]
    assert (len(lanes), {lane["to"] for lane in lanes} >= {"HUB", "WEST", "FAR-WEST"}) == (6, True)


def test_folder_becomes_a_document_that_replays_a_sheet(run, tmp_path):
    assert run("init", "local", "day").returncode == 0
    assert run("import", "day", "--output", "day.json").stdout.startswith("Wrote day.json: local, 6 sites, 6 orders")
    (tmp_path / "late.csv").write_text("Order,From,Weight\n7,cicero,100\n")
    done = run("replay", "day.json", "late.csv", "--time-limit", "0.1")
    assert "pickup.requested" in done.stdout
    assert "Warning: distances are estimated, as 1.2 times the straight line" in done.stdout


def test_solution_is_written_back(run, tmp_path):
    instance = {
        "CAPACITY": 10,
        "EDGE_WEIGHT_TYPE": "EUC_2D",
        "NODE_COORD_SECTION": [[0, 0], [3, 4], [1, 1]],
        "DEMAND_SECTION": [0, 4, 7],
    }
    vrplib.write_instance(tmp_path / "t.vrp", instance)
    done = run("solve", "t.vrp", "--solution", "t.sol", "--json", "--time-limit", "0.1")
    solution = vrplib.read_solution(tmp_path / "t.sol")
    assert (sorted(solution["routes"]), solution["cost"]) == ([[1], [2]], 12)
    assert json.loads(done.stdout)["summary"]["distance"] == 12
