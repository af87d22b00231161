"""`hostler backhauls`: what more trucks would bring a dedicated fleet."""

from pathlib import Path
from typing import Annotated

import typer

from service.cli.planning import FleetFile, Seed, TimeLimit

_HEADINGS = ">Trucks", ">Backhauls", ">Revenue", ">Detours", ">Net revenue", ">More backhauls", ">More net revenue"


def backhauls(
    fleet_file: FleetFile,
    events_file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[EVENTS]", help="Its backhaul.offered events join the fleet's own offers.", readable=False
        ),
    ] = None,
    more_trucks: Annotated[int, typer.Option(metavar="N", min=0, max=20, help="The most trucks to add.")] = 3,
    time_limit: TimeLimit = 10,
    seed: Seed = 0,
    as_json: Annotated[bool, typer.Option("--json", help="One row a line, with its plan.")] = False,
) -> None:
    """Show how many backhauls, and how much revenue, more trucks would bring."""
    from schemas.events import BackhaulOffered
    from service.cli import files
    from service.cli.terminal import Screen, stop_with
    from service.cli.wording import Wording, figure
    from solvers.options import Options

    fleet = files.read_fleet(fleet_file)
    if fleet.mode != "dedicated":
        stop_with([f"{fleet_file}: mode: this study is of dedicated fleets, not {fleet.mode}"], files.BAD_INPUT)
    events = files.read_events(events_file, fleet) if events_file else []
    offered = {event.data.id: event.data for event in events if isinstance(event, BackhaulOffered)}
    sites, taken = {None, *(site.id for site in fleet.sites)}, {order.id for order in fleet.orders}
    for name, offer in offered.items():
        if name in taken or not {offer.origin, offer.destination} <= sites:
            cause = (
                "has the id of an order in the fleet" if name in taken else "uses a site that the fleet's file lacks"
            )
            stop_with([f"{events_file}: the offer {name!r} {cause}"], files.BAD_INPUT)

    from solvers.backhaul_study import backhaul_study

    rows = backhaul_study(fleet, list(offered.values()), more_trucks, Options(None, time_limit, seed))
    if not rows[0].offers:
        cause = "holds no offers: list orders with `from` and `revenue`, or give a file of backhaul.offered events"
        stop_with([f"{fleet_file}: {cause}"], files.BAD_INPUT)
    if as_json:
        print(*(row.model_dump_json(ensure_ascii=True) for row in rows), sep="\n")
        return
    first, distance = rows[0], Wording(fleet).distance
    cells = [
        (
            row.trucks,
            f"{len(row.carried)} of {row.offers}",
            figure(row.revenue),
            distance(row.detour_distance),
            figure(row.net_revenue),
            f"{len(row.carried) - len(first.carried):+}",
            f"+{figure(row.net_revenue - first.net_revenue)}",
        )
        for row in rows
    ]
    Screen().table(_HEADINGS, [cells])
