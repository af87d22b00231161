"""`hostler history`: a fleet's log together with its published plans."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from service.cli.remote_options import LOCAL_URL, FleetId, KeyFile, Url

_ENVELOPE = "id", "source", "time", "type", "data"


def history(
    fleet_id: FleetId,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", file_okay=False, help="A new or empty one.")],
    first: Annotated[int, typer.Option("--from-plan", metavar="VERSION", min=1, help="Leave out earlier plans.")] = 1,
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
) -> None:
    """Write a fleet's log and plans, for `replay --follow`."""
    import shlex

    from schemas.events import Outcome
    from schemas.history import Version
    from service.cli.connection import BAD_INPUT, connected
    from service.cli.remote_fleet import RemoteFleet
    from service.cli.terminal import printable, stop_with
    from service.cli.wording import counted

    if folder.is_dir() and any(folder.iterdir()):
        stop_with([f"{folder}: is not empty"], BAD_INPUT)
    paths = fleet_file, events_file, plans_file = [
        folder / name for name in ("fleet.json", "events.jsonl", "plans.jsonl")
    ]
    with connected(url, key_file) as service:
        remote = RemoteFleet(service, fleet_id)
        status = remote.status()
        if first > status["version"]:
            stop_with([f"--from-plan: there is no plan {first}; the newest is {status['version']}"], BAD_INPUT)
        entries, told = remote.log(1, status["sequence"]), 0
        folder.mkdir(parents=True, exist_ok=True)
        fleet_file.write_text(json.dumps(service.get(remote.path)) + "\n")
        on_wall_clock = remote.fleet.clock == "wall"
        events_file.write_text("".join(f"{json.dumps(_event(entry, on_wall_clock))}\n" for entry in entries))
        with plans_file.open("w", encoding="utf-8") as lines:
            for number in range(first, status["version"] + 1):
                plan = remote.plan(number)
                outcomes = {each["sequence"]: Outcome(**each["outcome"]) for each in entries[told : plan.through]}
                lines.write(
                    Version(plan=plan, changes=remote.changes(number), outcomes=outcomes).model_dump_json() + "\n"
                )
                told = plan.through
    print(
        f"Wrote {counted(len(entries), 'event')} and {counted(status['version'] - first + 1, 'plan')}. To follow them:"
    )
    print(printable(shlex.join(["hostler", "replay", *map(str, paths[:2]), "--follow", str(plans_file)])))


def _event(entry: dict[str, Any], on_wall_clock: bool) -> dict[str, Any]:
    """On the wall clock, an event with no time, or one in the future, happened when it was received."""
    from datetime import datetime

    event = {name: entry[name] for name in _ENVELOPE if name in entry}
    if on_wall_clock:
        event["time"] = min(event.get("time", entry["received"]), entry["received"], key=datetime.fromisoformat)
    return event
