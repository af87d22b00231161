"""`hostler export` and `link`: what a running service hands to planners and drivers."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from service.cli.output import check_outputs, save, writable, write_outputs
from service.cli.remote_options import LOCAL_URL, FleetId, JsonLines, KeyFile, Url, Wait

commands = typer.Typer()

_OPTION_OF_FIELD = {"name": "--name", "base_url": "--public-url"}
_OWNER_ONLY = 0o600


def _picture(path: Path | None) -> Path | None:
    """Checked before the key is made."""
    if path and path.suffix.lower() not in (".svg", ".png"):
        raise typer.BadParameter(f"{str(path)!r} should end in .svg or .png")
    if path and not path.parent.is_dir():
        raise typer.BadParameter(f"there is no folder {str(path.parent)!r}")
    return path


@commands.command()
def export(
    fleet_id: FleetId,
    outputs: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", callback=writable, dir_okay=False, readable=False, help="A .csv, .xlsx or .geojson file."
        ),
    ],
    version: Annotated[int | None, typer.Option("--plan", metavar="VERSION", min=1, help="Not the newest.")] = None,
    wait: Wait = 60,
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
) -> None:
    """Write a fleet's plan as CSV, a workbook or GeoJSON."""
    from schemas.parsing import parse_event
    from service.cli.connection import connected
    from service.cli.remote_fleet import RemoteFleet
    from service.cli.terminal import Screen

    with connected(url, key_file) as service:
        remote = RemoteFleet(service, fleet_id)
        check_outputs(outputs, remote.fleet)
        # Read once and written here, so that all the files hold the same version.
        plan = remote.plan(version) if version else remote.plan_through(0, wait)
        additions = [
            parse_event({name: entry[name] for name in ("id", "type", "data")}, remote.fleet.zone)
            for entry in service.get(f"{remote.path}/additions")["events"]
            if entry["sequence"] <= plan.through
        ]
        orders = remote.orders()
    write_outputs(outputs, remote.fleet, plan, additions, orders)
    Screen().line(f"Wrote plan {plan.version} of {plan.fleet} to {', '.join(map(str, outputs))}.")


@commands.command()
def link(
    fleet_id: FleetId,
    vehicle: Annotated[str, typer.Argument(metavar="VEHICLE", help="The vehicle's id.")],
    name: Annotated[str | None, typer.Option("--name", metavar="NAME", help="Who holds the link.")] = None,
    public_url: Annotated[
        str | None,
        typer.Option(
            envvar="HOSTLER_PUBLIC_URL", metavar="URL", help="The service as a phone reaches it, if not --url."
        ),
    ] = None,
    picture: Annotated[
        Path | None,
        typer.Option("--qr", metavar="FILE", callback=_picture, dir_okay=False, help="Save the code as .svg or .png."),
    ] = None,
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
    as_json: JsonLines = False,
) -> None:
    """Make a driver's link and QR code, with a new key."""
    from io import BytesIO
    from urllib.parse import urlsplit

    import segno

    from service.cli.connection import connected, segment
    from service.cli.terminal import printable

    with connected(url, key_file) as service:
        _, made = service.request(
            "POST",
            f"/fleets/{segment(fleet_id)}/vehicles/{segment(vehicle)}/links",
            json.dumps({"name": name, "base_url": public_url or service.address}).encode(),
            locate=lambda place: _OPTION_OF_FIELD.get(place, place),
        )
    code = segno.make_qr(made["url"], error="M")
    if not as_json:
        if sys.stderr.isatty():
            code.terminal(sys.stderr, compact=sys.stderr.encoding.lower() == "utf-8")
        print(printable(f"Shown once. `hostler keys revoke {made['key_id']}` ends this link."), file=sys.stderr)
    if urlsplit(made["url"]).hostname in ("127.0.0.1", "localhost", "::1"):
        print("A phone cannot reach this address; give --public-url for one that it can.", file=sys.stderr)
    print(json.dumps(made) if as_json else printable(made["url"]), flush=True)
    if picture:
        drawing = BytesIO()
        code.save(drawing, kind=picture.suffix.lower().removeprefix("."), scale=8, light="white")
        save(picture, drawing.getvalue(), _OWNER_ONLY)
