"""Plays an example to a running service, as a terminal system would, and shows what each event changed."""

import json
from pathlib import Path
from typing import Any
from urllib.parse import quote

import httpx

import service as service_package
from schemas.events import Outcome
from schemas.formats.event_file import parse_event_file
from schemas.formats.json_text import parse_json
from schemas.parsing import parse_fleet
from schemas.plan import Changes, Plan
from service.cli.demo_service import DemoFailed, ScratchService
from service.cli.report import Report
from service.cli.terminal import Screen

_PLAN_WAIT_SECONDS = 60


def examples() -> list[Path]:
    package = Path(service_package.__file__).parent
    # The wheel carries the folder inside the package; a checkout has it alongside.
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
    return sorted(folder.glob("*.json"))


def play(example: Path, client: httpx.Client) -> Plan:
    document = parse_json(example.read_bytes())
    fleet = parse_fleet(document)
    events_file = example.with_suffix(".events.jsonl")
    events = parse_event_file(events_file.read_bytes(), fleet) if events_file.exists() else []
    path, report = f"/v1/fleets/{fleet.id}", Report(fleet)

    def plan_through(sequence: int) -> Plan:
        parameters = {"through": sequence, "wait": _PLAN_WAIT_SECONDS}
        return Plan.model_validate(_answer(client.get(f"{path}/plan", params=parameters)))

    _answer(client.put(path, json=document))
    plan = plan_through(0)
    Screen().line()
    report.plan(plan, with_stops=False)
    for event in events:
        sequence = _answer(client.post(f"{path}/events", json=event.document()))["sequence"]
        shown_version, plan = plan.version, plan_through(sequence)
        logged = _answer(client.get(f"{path}/events", params={"after": sequence - 1, "limit": 1}))["events"][0]
        report.event(sequence, event, Outcome.model_validate(logged["outcome"]))
        # An improvement may have been published between two events.
        for version in range(shown_version + 1, plan.version + 1):
            changes = Changes.model_validate(_answer(client.get(f"{path}/plans/{version}/changes")))
            report.changes(changes, Plan.model_validate(_answer(client.get(f"{path}/plans/{version}"))))
    if events:
        report.plan(plan, with_stops=False)
    return plan


def show_what_to_try(service: ScratchService, plan: Plan) -> None:
    screen = Screen()
    curl = f"curl -w '\\n' -H 'Authorization: Bearer {service.key}' {service.address}/v1/fleets/{plan.fleet}"
    vehicle = plan.routes[-1].vehicle
    delay = {"id": "my-delay", "type": "vehicle.delayed", "data": {"vehicle": vehicle, "minutes": 30}}
    screen.line()
    screen.line(f"Still serving at {service.address}, with the API's reference at /docs", "bold")
    screen.line(f"Operator key: {service.key}")
    screen.line()
    screen.line(f"Delay {vehicle}, then read its driver's feed:")
    screen.command(f"{curl}/events -H 'Content-Type: application/json' -d '{json.dumps(delay)}'")
    screen.command(f"{curl}/vehicles/{quote(vehicle)}/feed")
    screen.line()
    screen.line("Ctrl-C stops the service and removes its data.")


def _answer(response: httpx.Response) -> Any:
    if not response.is_success:
        raise DemoFailed(f"{response.request.method} {response.url} answered {response.status_code}: {response.text}")
    return response.json()
