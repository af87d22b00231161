"""`hostler demo`: the real service on a scratch store, and each example played to it over HTTP."""

import signal
import sys
from typing import Annotated

import typer

Pace = Annotated[int, typer.Option(min=0, max=3600, help="At a terminal, the seconds between a fleet's events.")]


def demo(pace: Pace = 8) -> None:
    """Start the service, open its console, and play the examples to it."""
    import httpx

    from service.cli.demo_player import examples, load, load_unstarted_day, play, play_together, show_what_to_try
    from service.cli.demo_service import DemoFailed, scratch_service
    from service.cli.terminal import Screen, stop_with

    # An exit unwinds the stack, and so stops the service and removes its folder.
    for ending in signal.SIGTERM, signal.SIGHUP:
        signal.signal(ending, lambda number, _: sys.exit(128 + number))
    screen = Screen()
    screen.line("Starting the API, two workers and an embedded store.")
    try:
        with scratch_service() as service:
            players = [load(example, service.client) for example in examples()]
            watched = sys.stdin.isatty() and sys.stdout.isatty()
            if watched:
                unstarted = load_unstarted_day(service.client).fleet.id
                screen.line(f"{unstarted} stays at its depot, for trying the console's Balance view.")
                service.open_console()
                try:
                    play_together(players, pace, service.console_link)
                except KeyboardInterrupt:  # The ordinary way out, for someone who has seen enough.
                    return
            else:
                for player in players:
                    play(player)
            screen.line()
            screen.line(f"Played {sum(player.plan.through for player in players)} events over HTTP.")
            if watched:
                show_what_to_try(service, players[0].plan)
                service.serve_until_interrupted()
    except (DemoFailed, httpx.TransportError) as error:
        stop_with(f"The demo failed: {error}".splitlines(), 1)
