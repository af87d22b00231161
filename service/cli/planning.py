"""The commands that need no server: `solve`, `replay` and `check`."""

import signal
from pathlib import Path
from typing import Annotated

import typer

from schemas.fleet import MethodName
from service.cli.output import Outputs, check_outputs, in_a_folder, write_outputs

_LONGEST_SEARCH_SECONDS = 86_400


def _within_a_day(seconds: float) -> float:
    # Written so that NaN fails too.
    if not 0 < seconds <= _LONGEST_SEARCH_SECONDS:
        raise typer.BadParameter(f"should be above 0 and at most {_LONGEST_SEARCH_SECONDS} seconds, not {seconds:g}")
    return seconds


def _drawable(path: Path | None) -> Path | None:
    """Checked before the search, so that a long one is not lost to a slip of the pen."""
    if path and path.suffix.lower() not in {".svg", ".html", ".htm"}:
        raise typer.BadParameter(f"{str(path)!r} should end in .svg or .html")
    return in_a_folder(path)


def _named_values(settings: list[str] | None) -> list[str] | None:
    for setting in settings or ():
        if "=" not in setting:
            raise typer.BadParameter(f"should be NAME=VALUE, not {setting!r}")
    return settings


Drawing = Annotated[
    Path | None,
    typer.Option(
        "--draw", metavar="FILE", callback=_drawable, dir_okay=False, help="Draw the last plan to a .svg or .html file."
    ),
]
FleetFile = Annotated[
    Path,
    typer.Argument(
        metavar="FLEET", help="JSON, YAML, a workbook, a CSV file or a folder of them, or VRPLIB.", readable=False
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        callback=_named_values,
        help="A field or rule of the fleet, or an option for reading its files, such as date_order=dmy.",
    ),
]
Solution = Annotated[
    Path | None,
    typer.Option(metavar="FILE", callback=in_a_folder, dir_okay=False, help="Write the plan as a VRPLIB solution."),
]
Method = Annotated[MethodName | None, typer.Option(help="Overrides the fleet's method.")]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", callback=_within_a_day, help="For each plan.")]
Seed = Annotated[int, typer.Option(metavar="N", min=0, max=2**32 - 1, help="For searches that draw at random.")]
AsJson = Annotated[bool, typer.Option("--json", help="One plan a line, in place of tables.")]


def solve(
    fleet_file: FleetFile,
    method: Method = None,
    time_limit: TimeLimit = 5,
    seed: Seed = 0,
    as_json: AsJson = False,
    drawing: Drawing = None,
    outputs: Outputs = None,
    solution: Solution = None,
    settings: Settings = None,
) -> None:
    """Make one plan, with no server."""
    from service.cli import files
    from service.cli.progress import RunProgress
    from service.cli.report import Report
    from service.particulars import solved_particulars
    from solvers import engine
    from solvers.options import Options

    _end_quietly_on_a_closed_pipe()
    fleet = files.read_fleet(fleet_file, method, settings)
    check_outputs(outputs, fleet, fleet_file)
    if solution and (fleet.mode != "local" or solution.resolve() == fleet_file.resolve()):
        raise typer.BadParameter("needs a local fleet, and another file than the fleet's", param_hint="--solution")
    with RunProgress().showing(f"Planning {fleet.id}, with a limit of {time_limit:g} s"):
        plan = engine.solve(fleet, Options(method, time_limit, seed))
    orders = solved_particulars(fleet) if outputs or drawing or not as_json else {}
    write_outputs(outputs, fleet, plan, orders=orders)
    if solution:
        from schemas.formats.vrplib_text import write_solution

        write_solution(solution, fleet, plan)
    if as_json:
        print(plan.model_dump_json(ensure_ascii=True))
    else:
        Report(fleet).plan(plan, orders=orders)
    if drawing:
        from service.cli.drawing import draw

        draw(drawing, fleet, plan, orders=orders)


def replay(
    fleet_file: FleetFile,
    events_file: Annotated[
        Path, typer.Argument(metavar="EVENTS", help="Events, one a line, or a sheet of new orders.", readable=False)
    ],
    method: Method = None,
    time_limit: TimeLimit = 5,
    seed: Seed = 0,
    as_json: AsJson = False,
    drawing: Drawing = None,
    outputs: Outputs = None,
    settings: Settings = None,
    published: Annotated[
        Path | None,
        typer.Option(
            "--follow", metavar="PLANS", help="Show and check the plans of `hostler history`.", readable=False
        ),
    ] = None,
) -> None:
    """Plan a fleet, then replan after each event."""
    from schemas.events import SiteAdded
    from service.cli import files
    from service.cli.progress import with_progress
    from service.cli.report import Report, warn_if_rejected
    from service.particulars import snapshot_particulars
    from solvers import engine
    from solvers.options import Options

    _end_quietly_on_a_closed_pipe()
    fleet = files.read_fleet(fleet_file, method, settings)
    events = files.read_events(events_file, fleet, settings)
    if published:
        if drawing or outputs or method:
            raise typer.BadParameter(
                "plans nothing anew: leave out --method, --draw and --output", param_hint="--follow"
            )
        from service.cli.following import follow

        raise typer.Exit(1 if follow(fleet, events, files.read_versions(published, fleet, events), as_json) else 0)
    check_outputs(outputs, fleet, fleet_file, events_file)
    if not events:
        typer.echo(f"{events_file}: holds no events", err=True)
    report, applied = Report(fleet), []
    steps = engine.replay(fleet, events, Options(method, time_limit, seed))
    for number, step in enumerate(with_progress(steps, len(events))):
        outcome = next(iter(step.outcomes.values()), None)
        if outcome and outcome.status == "applied":
            applied.append(events[number - 1])
        if as_json:
            print(step.plan.model_dump_json(ensure_ascii=True), flush=True)
            if outcome:
                warn_if_rejected(number, events[number - 1], outcome)
        elif outcome:
            report.event(number, events[number - 1], outcome)
            report.changes(step.changes, step.plan)
        else:
            report.plan(
                step.plan, with_stops=not events, orders=None if events else snapshot_particulars(fleet, step.snapshot)
            )
    orders = snapshot_particulars(fleet, step.snapshot)
    write_outputs(outputs, fleet, step.plan, applied, orders)
    if events and not as_json:
        report.plan(step.plan, orders=orders)
    if drawing:
        from service.cli.drawing import draw

        draw(drawing, fleet, step.plan, [event.data for event in applied if isinstance(event, SiteAdded)], orders)


def check(
    fleet_file: FleetFile,
    plan_file: Annotated[
        Path, typer.Argument(metavar="PLAN", help="A plan, or the lines of `replay --json`.", readable=False)
    ],
    events_file: Annotated[
        Path | None, typer.Option("--events", metavar="FILE", help="The events that the plan reflects.", readable=False)
    ] = None,
    settings: Settings = None,
) -> None:
    """List a plan's faults; exit 1 if there are any."""
    from service.cli import files
    from service.cli.terminal import printable
    from service.cli.wording import counted
    from solvers import engine

    _end_quietly_on_a_closed_pipe()
    fleet = files.read_fleet(fleet_file, None, settings)
    events = files.read_events(events_file, fleet, settings) if events_file else []
    plans = files.read_plans(plan_file, fleet, events)
    found = 0
    for plan in plans:
        for fault in engine.check(fleet, plan, events[: plan.through]):
            print(printable(f"plan {plan.version}: {fault}" if len(plans) > 1 else fault))
            found += 1
    print(f"{counted(found, 'fault') if found else 'No faults'} in {counted(len(plans), 'plan')}.")
    raise typer.Exit(1 if found else 0)


def _end_quietly_on_a_closed_pipe() -> None:
    """As other filters do. Not for the commands that hold sockets, which a client's hang-up would kill."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
