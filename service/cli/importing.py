"""`hostler import` and `hostler init`."""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from schemas.fleet import Fleet, ModeName
from service.cli.planning import Settings
from service.cli.remote_options import LOCAL_URL, JsonLines, KeyFile, Url, Wait

commands = typer.Typer()

_STANDARD_OUTPUT = Path("-")


@commands.command("import")
def import_files(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="FILES", help="A workbook, CSV files or their folder; YAML; VRPLIB.", readable=False),
    ],
    into: Annotated[str | None, typer.Option(metavar="FLEET_ID", help="Add the orders to this running fleet.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the fleet as JSON, with no service; - prints it."),
    ] = None,
    is_check: Annotated[bool, typer.Option("--check", help="Read the files, and store nothing.")] = False,
    fleet_id: Annotated[str | None, typer.Option("--id", metavar="ID", help="By default, the file's name.")] = None,
    mode: Annotated[ModeName | None, typer.Option(help="Where the files do not say.")] = None,
    timezone: Annotated[str | None, typer.Option(metavar="ZONE", help="Such as America/Chicago.")] = None,
    start: Annotated[str | None, typer.Option(metavar="TIME", help="Such as '2027-01-11 20:00'.")] = None,
    depot: Annotated[str | None, typer.Option(metavar="SITE", help="The depot or hub.")] = None,
    hours_of_service: Annotated[
        str | None, typer.Option(metavar="RULE", help="Drivers' hours: us-70-8, us-60-7, eu or none.")
    ] = None,
    settings: Settings = None,
    wait: Wait = 60,
    url: Url = LOCAL_URL,
    key_file: KeyFile = None,
    as_json: JsonLines = False,
) -> None:
    """Make a fleet of your own files, or add a sheet of orders to one."""
    from schemas.formats.fleet_file import format_of
    from service.cli import files
    from service.cli.connection import connected
    from service.cli.uploading import Uploader, send_fleet, send_orders

    if output and (into or is_check):
        raise typer.BadParameter("writes a new fleet, and goes with neither --into nor --check", param_hint="--output")
    if output and output != _STANDARD_OUTPUT and output.suffix.lower() != ".json":
        raise typer.BadParameter(f"{str(output)!r} should end in .json", param_hint="--output")
    named = {"id": fleet_id, "mode": mode, "timezone": timezone, "start": start, "depot": depot}
    named["hours_of_service"] = hours_of_service
    settings = [*(settings or []), *(f"{name}={value}" for name, value in named.items() if value is not None)]
    if output or (is_check and not into):
        _finish_here(files.read_fleet_from(paths, None, settings), output, as_json)
        return
    gathered, pairs = files.gather(paths), files.pairs_of(settings)
    with connected(url, key_file) as service:
        if into:
            raise typer.Exit(send_orders(Uploader(service), into, gathered, pairs, wait, is_check, as_json))
        if format_of(gathered[0]) == "tables":
            pairs["folder"] = files.fleet_name(paths)
        send_fleet(Uploader(service), gathered, pairs, wait, as_json)


@commands.command()
def init(
    mode: Annotated[ModeName, typer.Argument(metavar="MODE", help="linehaul, dedicated, truckload or local.")],
    path: Annotated[
        Path | None,
        typer.Argument(metavar="[PATH]", help="A .xlsx, .yaml or .json file, or a folder for CSV files; MODE.xlsx."),
    ] = None,
) -> None:
    """Write a small, filled template that solves as it is."""
    import shlex

    from schemas.formats.templates import template_files
    from service.cli.files import BAD_INPUT
    from service.cli.terminal import Screen, stop_with

    path = path or Path(f"{mode}.xlsx")
    if path.suffix.lower() not in ("", ".xlsx", ".yaml", ".yml", ".json"):
        raise typer.BadParameter(
            f"{str(path)!r} should end in .xlsx, .yaml or .json, or be a folder", param_hint="PATH"
        )
    written = template_files(mode, path)
    if taken := [each for each in written if os.path.lexists(each)]:
        stop_with([f"{taken[0]} exists, and is left as it is; give another PATH"], BAD_INPUT)
    for each, content in written.items():
        each.parent.mkdir(parents=True, exist_ok=True)
        each.write_bytes(content)
    screen = Screen()
    screen.line(f"Wrote {path}. Put your own rows in it; then plan it here, or give it to a running service:")
    for command in "solve", "import":
        screen.command(f"hostler {command} {shlex.quote(str(path))}")


def _finish_here(fleet: Fleet, output: Path | None, as_json: bool) -> None:
    from schemas.formats.fleet_text import document_of, fleet_json
    from service.cli.terminal import Screen
    from service.cli.uploading import contents
    from service.measuring import distances_of

    if output and output != _STANDARD_OUTPUT:
        output.write_text(fleet_json(document_of(fleet)), encoding="utf-8")
    vehicles = None if fleet.vehicles is None else len(fleet.vehicles)
    held = contents(fleet.mode, len(fleet.sites), len(fleet.orders), vehicles, distances_of(fleet))
    if as_json:
        print(json.dumps(document_of(fleet)))
    elif output == _STANDARD_OUTPUT:
        print(fleet_json(document_of(fleet), ensure_ascii=True), end="")
    else:
        Screen().line(f"Wrote {output}: {held}." if output else f"No faults in {fleet.id}: {held}.")
