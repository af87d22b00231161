"""`hostler draft`: balancing a local fleet's day step by step, with the drafts kept in a file."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from schemas.drafts import Range
from schemas.fleet import Figure
from service.cli.output import in_a_folder, save
from service.cli.planning import FleetFile, Method, Seed

if TYPE_CHECKING:
    from schemas.drafts import Draft
    from schemas.fleet import Fleet


def draft(
    fleet_file: FleetFile,
    drafts_file: Annotated[
        Path, typer.Argument(metavar="DRAFTS", help="Holds the drafts; made if missing.", readable=False)
    ],
    parent: Annotated[
        int | None, typer.Option("--from", metavar="N", help="Go on from this draft, not the last.")
    ] = None,
    minimize: Annotated[Figure | None, typer.Option(help="The figure to make least.")] = None,
    limit: Annotated[
        list[str] | None, typer.Option(metavar="FIGURE=MOST", help="A limit on another; repeatable.")
    ] = None,
    front: Annotated[Range | None, typer.Option(help="Find the whole front between this and the distance.")] = None,
    take: Annotated[int | None, typer.Option(metavar="N", help="Take this trade-off.")] = None,
    reorder: Annotated[
        int | None, typer.Option(metavar="ROUTE", help="Reorder this route as the --stop options say.")
    ] = None,
    stop: Annotated[list[str] | None, typer.Option(metavar="SITE", help="For --reorder: each stop in turn.")] = None,
    leave_out: Annotated[
        list[int] | None, typer.Option(metavar="ROUTE", help="Leave it out of the balance; repeatable.")
    ] = None,
    show: Annotated[
        int | None, typer.Option(metavar="N", help="Show this draft and the steps so far; make none.")
    ] = None,
    publish: Annotated[
        int | None, typer.Option(metavar="N", help="Print this draft's checked plan; make none.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", callback=in_a_folder, dir_okay=False, help="Write the trade-offs as an SVG plot."),
    ] = None,
    method: Method = None,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="For this step.")] = 3,
    seed: Seed = 0,
    as_json: Annotated[bool, typer.Option("--json", help="JSON in place of tables.")] = False,
) -> None:
    """Balance a local fleet's routes, one step at a time."""
    from schemas.drafts import DraftRequest
    from schemas.faults import BadInput, validated
    from schemas.formats.drawings.front_plot import front_plot
    from service.cli import files
    from service.cli.draft_report import show_draft, show_steps
    from service.cli.terminal import stop_with
    from solvers import drafting
    from solvers.options import Options

    fleet, drafts = files.read_fleet(fleet_file, method), files.read_drafts(drafts_file)
    steps: dict[str, Any] = {
        "goal": {"minimize": minimize or "distance", "limits": _limits(limit or [])} if minimize or limit else None,
        "front": front,
        "take": take,
        "reorder": {"route": reorder, "sites": stop or []} if reorder is not None or stop else None,
        "leave_out": leave_out,
    }
    shown = show if show is not None else publish
    if shown is not None and (any(step is not None for step in steps.values()) or None not in (show, publish)):
        stop_with(["--show and --publish each go alone, as they make no draft"], files.BAD_INPUT)
    wanted = next((number for number in (shown, parent) if number is not None), max(drafts, default=None))
    if wanted is not None and wanted not in drafts:
        stop_with([f"{drafts_file}: there is no draft {wanted}; it holds {len(drafts)}"], files.BAD_INPUT)
    try:
        if wanted is not None and publish is not None:
            _publish(fleet, drafts[wanted], as_json)
            return
        if wanted is not None and show is not None:
            made = drafts[wanted]
        else:
            request = validated(DraftRequest, {"from": wanted, "time_limit": time_limit, **steps})
            options, number = Options(method, seed=seed), max(drafts, default=0) + 1
            made = drafting.make_draft(fleet, None, None, request, drafts.get(wanted or 0), number, options)
            files.append_draft(drafts_file, made)
    except (BadInput, drafting.Overtaken) as refusal:
        stop_with(str(refusal).splitlines(), files.BAD_INPUT)
    if as_json:
        print(made.model_dump_json(ensure_ascii=True))
    else:
        show_steps(drafts.values() if show else [])
        show_draft(made)
    if plot:
        save(plot, front_plot(made, fleet.units).encode())


def _limits(given: list[str]) -> dict[str, float]:
    limits = {}
    for text in given:
        name, _, most = text.partition("=")
        try:
            limits[name] = float(most)
        except ValueError:
            raise typer.BadParameter(f"{text!r} should be like distance=186", param_hint="--limit") from None
    return limits


def _publish(fleet: "Fleet", chosen: "Draft", as_json: bool) -> None:
    from service.cli.report import Report
    from solvers import drafting

    plan = drafting.plan_of(fleet, chosen)
    if as_json:
        print(plan.model_dump_json(ensure_ascii=True))
    else:
        Report(fleet).plan(plan)
