"""`hostler send`, `quote` and `replan`: events for a running service."""

import json
from collections import Counter
from pathlib import Path
from typing import Annotated, Literal

import typer

from schemas import limits
from service.cli.remote_options import LOCAL_URL, EventsFile, FleetId, JsonLines, KeyFile, Url, Wait


def send(
    fleet_id: FleetId,
    events_file: EventsFile = Path("-"),
    batch_size: Annotated[
        int,
        typer.Option("--batch", metavar="N", min=1, max=limits.MAX_EVENTS_PER_REQUEST, help="Events in each request."),
    ] = 100,
    wait: Wait = 60,
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
    as_json: JsonLines = False,
) -> None:
    """Send events to the service, and show what they changed."""
    from service.cli import files
    from service.cli.batches import batches
    from service.cli.connection import REJECTED, UNAVAILABLE, Failed, connected
    from service.cli.remote_fleet import RemoteFleet
    from service.cli.terminal import Screen
    from service.cli.wording import counted

    tally: Counter[str] = Counter()
    with connected(url, key_file) as service:
        remote = RemoteFleet(service, fleet_id)
        placed, stored = files.read_placed_events(events_file, remote.fleet), 0
        try:
            for batch in batches(files.name_of(events_file), placed, batch_size):
                newest = remote.status()["sequence"]
                _, accepted = service.request(
                    "POST", f"{remote.path}/events", batch.body, locate=batch.locate, is_repeatable=True
                )
                stored += len(batch.events)
                if wait:
                    remote.plan_through(accepted["sequence"], wait)
                entries = []
                for entry in remote.logged([(each.source, each.id) for each in batch.events], accepted["sequence"]):
                    entries.append(entry | {"duplicate": entry["sequence"] <= newest})
                    newest = max(newest, entry["sequence"])
                remote.show_entries(entries, as_json)
                tally.update("sent before" if each["duplicate"] else each["outcome"]["status"] for each in entries)
        except Failed as failure:
            least = "At least " if failure.exit_status == UNAVAILABLE else ""
            failure.lines.append(
                f"{least}{stored} of {counted(len(placed), 'event')} stored. Sending all again is safe."
            )
            raise
        if not as_json:
            Screen().line()
            outcomes = ", ".join(f"{count:,} {status}" for status, count in tally.items())
            Screen().line(f"{counted(len(placed), 'event')}: {outcomes or 'nothing to send'}", "bold")
    raise typer.Exit(REJECTED if tally["rejected"] else 0)


def quote(
    fleet_id: FleetId,
    events_file: EventsFile = Path("-"),
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
    as_json: JsonLines = False,
) -> None:
    """Ask the service what events would change; store nothing."""
    from schemas.events import Outcome
    from schemas.plan import Changes, Plan
    from service.cli import files
    from service.cli.batches import batches
    from service.cli.connection import BAD_INPUT, REJECTED, Failed, connected
    from service.cli.remote_fleet import RemoteFleet

    with connected(url, key_file) as service:
        remote, name = RemoteFleet(service, fleet_id), files.name_of(events_file)
        placed, most = files.read_placed_events(events_file, remote.fleet), limits.MAX_EVENTS_PER_REQUEST
        if len(asked := list(batches(name, placed, most))) != 1:
            room = f"1 to {most:,} events, in at most {limits.MAX_EVENTS_BYTES // 2**20} MiB"
            raise Failed([f"{name}: holds {len(placed):,} events; a quote takes {room}"], BAD_INPUT)
        _, answer = service.request("POST", f"{remote.path}/quotes", asked[0].body, locate=asked[0].locate)
        outcomes = [Outcome.model_validate(outcome) for outcome in answer["outcomes"]]
        if as_json:
            print(json.dumps(answer), flush=True)
        else:
            remote.report.take_as_known(remote.plan_through(0, wait=0))
            for number, (event, outcome) in enumerate(zip(asked[0].events, outcomes, strict=True), 1):
                remote.report.event(number, event, outcome)
            changes, plan = Changes.model_validate(answer["changes"]), Plan.model_validate(answer["plan"])
            remote.report.changes(changes, plan, "Quote, with nothing stored")
    raise typer.Exit(REJECTED if any(outcome.status == "rejected" for outcome in outcomes) else 0)


def replan(
    fleet_id: FleetId,
    scope: Annotated[
        Literal["repair", "full", "dissolve"],
        typer.Argument(help="full plans anew all that is not done, locked or pinned; dissolve frees a vehicle."),
    ] = "repair",
    vehicle: Annotated[str | None, typer.Argument(metavar="[VEHICLE]", help="The one to dissolve.")] = None,
    wait: Wait = 60,
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
    as_json: JsonLines = False,
) -> None:
    """Have the service replan a fleet."""
    from uuid import uuid4

    from service.cli.connection import REJECTED, Failed, connected
    from service.cli.remote_fleet import RemoteFleet

    if (scope == "dissolve") != (vehicle is not None):
        raise typer.BadParameter("dissolve needs a vehicle, and no other scope takes one")
    with connected(url, key_file) as service:
        remote, event_id = RemoteFleet(service, fleet_id), f"replan-{uuid4().hex}"
        body = json.dumps({"id": event_id, "scope": scope, "vehicle": vehicle}).encode()
        _, accepted = service.request(
            "POST", f"{remote.path}/replans", body, locate=lambda place: place.removeprefix("data."), is_repeatable=True
        )
        try:
            if wait:
                remote.plan_through(accepted["sequence"], wait)
        except Failed as failure:
            failure.lines.append(f"The request is stored as event {accepted['sequence']}, and need not be repeated.")
            raise
        entries = remote.logged([(None, event_id)], accepted["sequence"])
        remote.show_entries(entries, as_json)
    raise typer.Exit(REJECTED if entries[0]["outcome"]["status"] == "rejected" else 0)
