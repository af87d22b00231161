"""The `hostler` command. Commands import the planners when they run, so that `--help` answers at once."""

import io
import sys
from contextlib import suppress
from typing import Annotated

import typer

from service.cli.demo import demo
from service.cli.planning import check, replay, solve

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(demo)
with suppress(ModuleNotFoundError):
    from service.cli.serve import serve, worker

    app.command()(serve)
    app.command()(worker)
for command in (solve, replay, check):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"hostler {version('hostler')}")
        raise typer.Exit


@app.callback()
def _hostler(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Event-driven freight dispatching: events in, checked and versioned plans out."""


def main() -> None:
    # A name that the terminal's encoding lacks is shown as an escape, where the default would crash.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="hostler")


if __name__ == "__main__":
    main()
