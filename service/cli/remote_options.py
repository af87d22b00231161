"""The options that the commands for a running service share."""

from pathlib import Path
from typing import Annotated

import typer

LOCAL_URL = "http://127.0.0.1:8000"
_LONGEST_WAIT_SECONDS = 600


def _patience(seconds: float) -> float:
    # Written so that NaN fails too.
    if not 0 <= seconds <= _LONGEST_WAIT_SECONDS:
        raise typer.BadParameter(f"should be from 0 to {_LONGEST_WAIT_SECONDS} seconds, not {seconds:g}")
    return seconds


Url = Annotated[str, typer.Option("--url", envvar="HOSTLER_URL", metavar="URL", help="The service's address.")]
KeyFile = Annotated[
    Path | None,
    typer.Option(
        envvar="HOSTLER_KEY_FILE",
        metavar="FILE",
        readable=False,
        help="Holds the key. Without it: HOSTLER_KEY, else HOSTLER_OPERATOR_KEY.",
    ),
]
FleetId = Annotated[str, typer.Argument(metavar="FLEET_ID", help="As `hostler fleets` lists it.")]
EventsFile = Annotated[
    Path, typer.Argument(metavar="EVENTS", help="Events, one a line; - reads standard input.", readable=False)
]
Wait = Annotated[
    float, typer.Option(metavar="SECONDS", callback=_patience, help="How long to wait for a plan; 0 waits for none.")
]
JsonLines = Annotated[bool, typer.Option("--json", help="JSON, one document a line, in place of text.")]
