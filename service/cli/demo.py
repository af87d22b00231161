"""`hostler demo`: the real service on a scratch store, and each example played to it over HTTP."""

import signal
import sys


def demo() -> None:
    """Start the service and play the examples to it."""
    import httpx

    from service.cli.demo_player import examples, play, show_what_to_try
    from service.cli.demo_service import DemoFailed, scratch_service
    from service.cli.terminal import Screen, stop_with

    # An exit unwinds the stack, and so stops the service and removes its folder.
    for ending in signal.SIGTERM, signal.SIGHUP:
        signal.signal(ending, lambda number, _: sys.exit(128 + number))
    screen = Screen()
    screen.line("Starting the API, two workers and an embedded store.")
    try:
        with scratch_service() as service:
            plans = [play(example, service.client) for example in examples()]
            screen.line()
            screen.line(f"Played {sum(plan.through for plan in plans)} events over HTTP.")
            if sys.stdin.isatty() and sys.stdout.isatty():
                show_what_to_try(service, plans[0])
                service.serve_until_interrupted()
    except (DemoFailed, httpx.TransportError) as error:
        stop_with(f"The demo failed: {error}".splitlines(), 1)
