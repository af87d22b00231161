"""The `hostler` command. Commands import the planners when they run, so that `--help` answers at once."""

import gc
import io
import sys
from typing import Annotated

import typer

from service.cli import importing, operating
from service.cli.backhauls import backhauls
from service.cli.backups import backup, restore
from service.cli.demo import demo
from service.cli.draft import draft
from service.cli.fleets import create, fleets, watch
from service.cli.history import history
from service.cli.keys import keys
from service.cli.planning import check, replay, solve
from service.cli.sending import quote, replan, send
from service.cli.serve import serve, worker

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    demo,
    serve,
    worker,
    solve,
    replay,
    check,
    backhauls,
    draft,
    fleets,
    create,
    send,
    quote,
    watch,
    replan,
    history,
    backup,
    restore,
):
    app.command()(command)
app.add_typer(keys, name="keys")
for group in importing, operating:
    app.add_typer(group.commands)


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
    # A large plan is a million small objects and no cycles, and the default would look through them again and again.
    gc.set_threshold(100_000)
    # A name that the terminal's encoding lacks is shown as an escape, where the default would crash.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="hostler")
    except OSError as error:  # Such as a full disk.
        sys.exit(f"hostler: {error}")


if __name__ == "__main__":
    main()
