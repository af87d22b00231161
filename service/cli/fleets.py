"""`hostler fleets`, `create` and `watch`: the fleets of a running service."""

import json
import sys
import time
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from service.cli.planning import FleetFile
from service.cli.remote_options import LOCAL_URL, FleetId, JsonLines, KeyFile, Url, Wait

if TYPE_CHECKING:
    from service.cli.remote_fleet import RemoteFleet

_HEADINGS = "Fleet", "Mode", ">Plan", "Published", ">Events", ">Pending", "Last failure"
_POLL_SECONDS = 0.5


def fleets(url: Url = LOCAL_URL, key_file: KeyFile = None, as_json: JsonLines = False) -> None:
    """List the service's fleets."""
    from service.cli.connection import connected
    from service.cli.terminal import Screen
    from service.cli.wording import local_time

    with connected(url, key_file) as service:
        listed = service.get("/fleets")["fleets"]
    if as_json:
        sys.stdout.writelines(f"{json.dumps(status)}\n" for status in listed)
    elif not listed:
        Screen().line("No fleets. `hostler create FLEET` adds one.")
    else:
        rows = [
            (
                status["id"],
                status["mode"],
                status["version"] or "none yet",
                local_time(status["published"]),
                status["sequence"],
                status["sequence"] - status["through"],
                status["failure"] or "",
            )
            for status in listed
        ]
        Screen().table(_HEADINGS, [rows])


def create(
    fleet_file: FleetFile, wait: Wait = 60, url: Url = LOCAL_URL, key_file: KeyFile = None, as_json: JsonLines = False
) -> None:
    """Give the service a new fleet, and show its plan."""
    from http import HTTPStatus

    from service.cli import files
    from service.cli.connection import connected, segment
    from service.cli.remote_fleet import RemoteFleet
    from service.cli.terminal import Screen

    with connected(url, key_file) as service:
        fleet, body = files.read_fleet_to_send(fleet_file)
        name = files.name_of(fleet_file)
        answer, _ = service.request(
            "PUT", f"/fleets/{segment(fleet.id)}", body, locate=lambda place: f"{name}: {place}", is_repeatable=True
        )
        is_new, remote = answer == HTTPStatus.CREATED, RemoteFleet(service, fleet.id)
        if not as_json:
            Screen().line(f"Created {fleet.id}." if is_new else f"{fleet.id} exists already; nothing changed.")
        plan = remote.plan_through(0, wait) if wait else None
        if as_json:
            print(json.dumps(remote.status() | {"created": is_new}), flush=True)
        elif plan:
            remote.report.plan(plan, with_stops=False)


def watch(
    fleet_id: FleetId,
    first: Annotated[
        int | None, typer.Option("--from", metavar="VERSION", min=1, help="Start at this plan, not the newest.")
    ] = None,
    count: Annotated[int | None, typer.Option(metavar="N", min=1, help="Stop after this many plans.")] = None,
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
    as_json: JsonLines = False,
) -> None:
    """Show a fleet's plan, then each change, until Ctrl-C."""
    from service.cli.connection import UNAVAILABLE, Failed, connected
    from service.cli.remote_fleet import RemoteFleet
    from service.cli.terminal import printable

    with connected(url, key_file) as service, suppress(KeyboardInterrupt):
        remote = RemoteFleet(service, fleet_id)
        version = first = first or max(remote.status()["version"], 1)
        told = ""
        while count is None or version < first + count:
            try:
                status = remote.status()
                trouble = f"Planning failed: {status['failure']}" if status["failure"] else ""
                if is_published := version <= status["version"]:
                    _show_version(remote, version, version == first, as_json)
                    version += 1
            except Failed as failure:
                if failure.exit_status != UNAVAILABLE:
                    raise
                trouble, is_published = "The connection is lost; trying again.", False
            if trouble != told:
                print(printable(trouble or "The service works again."), file=sys.stderr)
                told = trouble
            if not is_published:
                time.sleep(_POLL_SECONDS)


def _show_version(remote: "RemoteFleet", version: int, is_first: bool, as_json: bool) -> None:
    from service.cli.terminal import Screen

    if as_json:
        print(remote.plan(version).model_dump_json(ensure_ascii=True), flush=True)
    elif is_first:
        remote.report.plan(remote.plan(version), with_stops=False)
    elif (changes := remote.changes(version)).events:
        remote.show_entries(remote.log(changes.events[0].sequence, changes.events[-1].sequence), as_json=False)
    else:
        Screen().line()
        Screen().line("With no event:", "bold")
        remote.show_changes(changes)
