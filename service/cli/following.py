"""`replay --follow`: how each published plan came about. Nothing is planned anew, and every plan is checked again."""

from collections.abc import Iterator, Sequence

from schemas.events import ClockAdvanced, Event
from schemas.fleet import Fleet
from schemas.history import Version
from service.cli.report import Report
from service.cli.terminal import Screen
from service.cli.wording import counted
from solvers import engine


def follow(fleet: Fleet, events: Sequence[Event], versions: Sequence[Version], as_json: bool) -> int:
    """Gives the number of faults."""
    report, screen, found = Report(fleet), Screen(), 0
    for version, faults in zip(versions, faults_of(fleet, events, versions), strict=True):
        plan = version.plan
        found += len(faults)
        if as_json:
            print(plan.model_dump_json(ensure_ascii=True), flush=True)
            continue
        if version is versions[0]:
            report.plan(plan, with_stops=False)
        else:
            for sequence, outcome in version.outcomes.items():
                report.event(sequence, events[sequence - 1], outcome)
            if not version.outcomes:
                screen.line()
                screen.line("With no event: an improvement, or the clock", "bold")
            report.changes(version.changes, plan)
        for fault in faults:
            screen.line(f"Fault: {fault}", indent=4)
    if not as_json:
        screen.line()
        screen.line(f"{counted(found, 'fault') if found else 'No faults'} in {counted(len(versions), 'plan')}.")
    return found


def faults_of(fleet: Fleet, events: Sequence[Event], versions: Sequence[Version]) -> Iterator[list[str]]:
    effective = list(events)
    for version in versions:
        for sequence, outcome in version.outcomes.items():
            # The service knew more than the log tells, such as whose key sent a report.
            if outcome.status == "rejected":
                event = events[sequence - 1]
                effective[sequence - 1] = ClockAdvanced(
                    type="clock.advanced", id=event.id, source=event.source, time=event.time
                )
        yield engine.check(fleet, version.plan, effective[: version.plan.through])
