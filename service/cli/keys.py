"""`hostler keys`: the access keys of a running service."""

import json
import re
import sys
from typing import Annotated, Literal

import typer

from service.cli.remote_options import LOCAL_URL, JsonLines, KeyFile, Url

keys = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Create, list and revoke the service's keys.")

_HEADINGS = "Id", "Name", "Role", "Fleets", "Vehicle", "Created", "Revoked"
_OPTION_OF_FIELD = {"name": "NAME", "fleets": "--fleet", "vehicle": "--vehicle"}


@keys.command("create")
def create_key(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Who holds it; the event log shows this as the author.")],
    role: Annotated[Literal["operator", "terminal", "driver"], typer.Option(help="What it may do.")],
    fleets: Annotated[
        list[str] | None, typer.Option("--fleet", metavar="FLEET_ID", help="A fleet that it reaches; repeatable.")
    ] = None,
    vehicle: Annotated[str | None, typer.Option(metavar="ID", help="A driver's vehicle.")] = None,
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
    as_json: JsonLines = False,
) -> None:
    """Make a key. Its secret, alone, goes to standard output, this once."""
    from service.cli.connection import connected
    from service.cli.terminal import printable

    body = json.dumps({"name": name, "role": role, "fleets": fleets or [], "vehicle": vehicle}).encode()
    with connected(url, key_file) as service:
        _, key = service.request(
            "POST", "/keys", body, locate=lambda place: _OPTION_OF_FIELD.get(place.partition("[")[0], place)
        )
    if not as_json:
        print(printable(f"Created the {role} key {key['id']} for {name}. Its secret is shown once."), file=sys.stderr)
    print(json.dumps(key) if as_json else printable(key["secret"]))


@keys.command("list")
def list_keys(url: Url = LOCAL_URL, key_file: KeyFile = None, as_json: JsonLines = False) -> None:
    """List every key, without its secret."""
    from service.cli.connection import connected
    from service.cli.terminal import Screen
    from service.cli.wording import local_time

    with connected(url, key_file) as service:
        listed = service.get("/keys")["keys"]
    if as_json:
        sys.stdout.writelines(f"{json.dumps(key)}\n" for key in listed)
        return
    rows = [
        (
            key["id"],
            key["name"],
            key["role"],
            ", ".join(key["fleets"]) or "all",
            key["vehicle"] or "",
            local_time(key["created"]),
            local_time(key["revoked"]),
        )
        for key in listed
    ]
    Screen().table(_HEADINGS, [rows])


@keys.command("revoke")
def revoke_key(
    key_id: Annotated[str, typer.Argument(metavar="ID", help="As `hostler keys list` shows it.")],
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
    as_json: JsonLines = False,
) -> None:
    """Stop a key from working, at once."""
    from service.cli.connection import connected

    # A secret given by mistake would travel in the address, and so reach the logs.
    if not re.fullmatch("[0-9a-f]{16}", key_id):
        raise typer.BadParameter("should be the key's id, as `hostler keys list` shows it", param_hint="ID")
    with connected(url, key_file) as service:
        service.request("DELETE", f"/keys/{key_id}")
    print(json.dumps({"id": key_id, "revoked": True}) if as_json else f"Revoked {key_id}.")
