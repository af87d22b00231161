"""`--output`: a plan written as CSV, a workbook or GeoJSON."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from schemas.events import Event
from schemas.fleet import Fleet
from schemas.formats.display.particulars import Orders
from schemas.plan import Plan

# Not read from the writers, which `--help` should not have to import.
_SUFFIXES = ".csv", ".xlsx", ".geojson"


def in_a_folder(path: Path | None) -> Path | None:
    if path and not path.parent.is_dir():
        raise typer.BadParameter(f"there is no folder {str(path.parent)!r}")
    return path


def writable(paths: list[Path] | None) -> list[Path] | None:
    """Checked before the search, so that a long one is not lost to a slip of the pen."""
    for path in paths or []:
        if path.suffix.lower() not in _SUFFIXES:
            raise typer.BadParameter(f"{str(path)!r} should end in {', '.join(_SUFFIXES[:-1])} or {_SUFFIXES[-1]}")
        in_a_folder(path)
    return paths


Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        metavar="FILE",
        callback=writable,
        dir_okay=False,
        readable=False,
        help="Write the last plan to a .csv, .xlsx or .geojson file; repeatable.",
    ),
]


def format_name(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def check_outputs(paths: Sequence[Path] | None, fleet: Fleet, *inputs: Path) -> None:
    if not paths:
        return
    from schemas.formats.exports.catalogue import FORMATS
    from service.cli.files import BAD_INPUT
    from service.cli.terminal import stop_with

    for path in paths:
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            stop_with([f"{path}: is this command's input; give --output another name"], BAD_INPUT)
        if obstacle := FORMATS[format_name(path)].obstacle(fleet):
            stop_with([f"{path}: {obstacle}"], BAD_INPUT)


def write_outputs(
    paths: Sequence[Path] | None, fleet: Fleet, plan: Plan, applied: Sequence[Event] = (), orders: Orders | None = None
) -> None:
    if not paths:
        return
    from schemas.formats.exports.catalogue import FORMATS, export_of
    from solvers.dispatch.roads import Roads

    export = export_of(fleet, plan, applied, Roads, orders)
    for path in paths:
        save(path, FORMATS[format_name(path)].write(export))


def save(path: Path, content: bytes, mode: int | None = None) -> None:
    """Whole or not at all, as another program may be watching for the file."""
    from service.cli.terminal import stop_with

    target = Path(os.path.realpath(path))
    partial = target.with_name(f".hostler-{os.getpid()}.part")
    try:
        try:
            partial.touch(mode or 0o666)
            partial.write_bytes(content)
            if mode is None and target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        stop_with([f"{path}: cannot be written: {error.strerror}"], 1)
