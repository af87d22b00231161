"""Plays an example to a running service, as a terminal system would, and shows what each event changed."""

import json
import time
from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import httpx

import service as service_package
from schemas.events import Event, Outcome
from schemas.formats.event_file import parse_event_file
from schemas.formats.json_text import parse_json
from schemas.parsing import parse_fleet
from schemas.plan import Changes, Plan
from service.cli.demo_service import DemoFailed, ScratchService
from service.cli.report import Report
from service.cli.terminal import Screen

_PLAN_WAIT_SECONDS = 60
_MOST_LINES = 16
_TICK = "tick to "
_SECONDS_A_TICK = 2
# After a fleet's last event, a round takes its clock this share of the way to the plan's end, so work is always left.
_SHARE_A_ROUND = 0.04


class Turn(NamedTuple):
    first_sequence: int
    events: list[Event]
    outcomes: list[Outcome]
    versions: list[tuple[Changes, Plan]]


def examples() -> list[Path]:
    package = Path(service_package.__file__).parent
    # The wheel carries the folder inside the package; a checkout has it alongside.
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
    return sorted(folder.glob("*.json"))


class Player:
    def __init__(self, client: httpx.Client, document: Any, events_file: Path | None = None) -> None:
        self.fleet = parse_fleet(document)
        self._events = parse_event_file(events_file.read_bytes(), self.fleet) if events_file else []
        self._played = 0
        self._client, self._path = client, f"/v1/fleets/{self.fleet.id}"
        _answer(client.put(self._path, json=document))
        self.plan = self._plan_through(0)
        self._told = self.plan.version

    def turns(self) -> Iterator[Turn]:
        """Events of one type and time are posted together."""
        for _, alike in groupby(self._events, key=lambda event: (event.type, event.time)):
            events = list(alike)
            self._played += len(events)
            last = _answer(self._client.post(f"{self._path}/events", json=[each.document() for each in events]))[
                "sequence"
            ]
            self.plan = self._plan_through(last)
            logged = self._get("events", after=last - len(events), limit=len(events))["events"]
            versions = list(self._untold_versions())
            yield Turn(
                last - len(events) + 1, events, [Outcome.model_validate(each["outcome"]) for each in logged], versions
            )

    def drive_on(self, ticks_left: int) -> None:
        """Moves the clock one step of those that lead to the next event, so that the trucks are seen to drive."""
        now = self.plan.as_of or self.fleet.start
        later = (now + (self._next_time(now) - now) / (ticks_left + 1)).replace(microsecond=0)
        if self.fleet.clock == "events" and later > now:
            tick = {"id": f"{_TICK}{later}", "type": "clock.advanced", "time": later.isoformat(), "data": {}}
            self.plan = self._plan_through(_answer(self._client.post(f"{self._path}/events", json=tick))["sequence"])

    def _untold_versions(self) -> Iterator[tuple[Changes, Plan]]:
        """An improvement may have been published between two turns. A tick that changed nothing is no news."""
        told, self._told = self._told, self.plan.version
        for version in range(told + 1, self._told + 1):
            changes = Changes.model_validate(self._get(f"plans/{version}/changes"))
            only_ticks = changes.events and all(event.id.startswith(_TICK) for event in changes.events)
            if not only_ticks or changes.routes or changes.unassigned or changes.offers or changes.notes:
                yield changes, Plan.model_validate(self._get(f"plans/{version}"))

    def _next_time(self, now: datetime) -> datetime:
        if self._played < len(self._events):
            return self._events[self._played].time or now
        end = max((route.stops[-1].depart for route in self.plan.routes), default=now)
        return now + (end - now) * _SHARE_A_ROUND

    def _plan_through(self, sequence: int) -> Plan:
        return Plan.model_validate(self._get("plan", through=sequence, wait=_PLAN_WAIT_SECONDS))

    def _get(self, route: str, **parameters: int) -> Any:
        return _answer(self._client.get(f"{self._path}/{route}", params=parameters))


def load(example: Path, client: httpx.Client) -> Player:
    events = example.with_suffix(".events.jsonl")
    return Player(client, parse_json(example.read_bytes()), events if events.exists() else None)


def load_unstarted_day(client: httpx.Client) -> Player:
    """The day of equal routes once more, with no events: only routes that have not started can be balanced anew."""
    documents: list[Any] = [parse_json(example.read_bytes()) for example in examples()]
    day = next(document for document in documents if document["id"] == "local-day")
    return Player(client, day | {"id": "local-unstarted"})


def play(player: Player) -> None:
    """One fleet from start to end, as fast as it is planned."""
    report = _introduce(player)
    for turn in player.turns():
        _tell(report, turn)
    if player.plan.through:
        report.plan(player.plan, with_stops=False)


def play_together(players: list[Player], seconds_between_rounds: float, console_link: str) -> None:
    """In each round every fleet takes one turn, so that whichever is being watched moves."""
    scripts = [(player, _introduce(player), player.turns()) for player in players]
    screen = Screen()
    while scripts:
        screen.line()
        screen.command(f"Watch at {console_link}")
        ticks = max(0, int(seconds_between_rounds // _SECONDS_A_TICK) - 1)
        for ticks_left in range(ticks, -1, -1):
            time.sleep(seconds_between_rounds / (ticks + 1))
            for player in players if ticks_left else ():
                player.drive_on(ticks_left)
        for script in scripts.copy():
            player, report, turns = script
            if turn := next(turns, None):
                screen.line()
                screen.line(player.fleet.id, "bold")
                _tell(report, turn)
            else:
                scripts.remove(script)


def _introduce(player: Player) -> Report:
    report = Report(player.fleet, most_lines=_MOST_LINES)
    Screen().line()
    report.plan(player.plan, with_stops=False)
    if tours := [route for route in player.plan.routes if route.rests]:
        report.tour(max(tours, key=lambda route: (len({rest.kind for rest in route.rests}), len(route.rests))))
    return report


def _tell(report: Report, turn: Turn) -> None:
    report.events(turn.first_sequence, turn.events, turn.outcomes)
    for changes, plan in turn.versions:
        report.changes(changes, plan)


def show_what_to_try(service: ScratchService, plan: Plan) -> None:
    screen = Screen()
    curl = f"curl -w '\\n' -H 'Authorization: Bearer {service.key}' {service.address}/v1/fleets/{plan.fleet}"
    vehicle = plan.routes[-1].vehicle
    delay = {"id": "my-delay", "type": "vehicle.delayed", "data": {"vehicle": vehicle, "minutes": 30}}
    screen.line()
    screen.line(f"Still serving at {service.address}, with the API's reference at /docs. The console:", "bold")
    screen.command(service.console_link)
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
