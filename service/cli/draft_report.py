"""Drafts, shown to people."""

from collections.abc import Iterable
from typing import get_args

from schemas.drafts import Draft
from schemas.fleet import Figure
from service.cli.terminal import Screen
from service.cli.wording import figure

_FIGURES = ">Distance", ">Distance range", ">Minutes range", ">Weight range", ">Stops range"
_ROUTE_HEADINGS = ">Route", ">Distance", ">Minutes", ">Weight", ">Stops", "Sites"


def _cells(figures: dict[Figure, float]) -> list[str]:
    return [figure(figures[name]) if name in figures else "" for name in get_args(Figure)]


def show_steps(drafts: Iterable[Draft]) -> None:
    if rows := [(draft.number, draft.parent or "", *_cells(draft.figures), draft.step) for draft in drafts]:
        Screen().table((">Draft", ">From", *_FIGURES, "Step"), [rows])
        Screen().line()


def show_draft(draft: Draft) -> None:
    screen = Screen()
    screen.line(f"Draft {draft.number}{f', from {draft.parent}' if draft.parent else ''}: {draft.step}", "bold")
    rows = []
    for number, (route, own) in enumerate(zip(draft.proposal.routes, draft.routes, strict=True), 1):
        way = " > ".join(stop.site for stop in route.stops) + ("" if route.in_balance else " (out of the balance)")
        way = f"{route.vehicle}: {way}" if route.vehicle else way
        rows.append((number, figure(own.distance), figure(own.minutes), figure(own.weight), own.stops, way))
    screen.table(_ROUTE_HEADINGS, [rows])
    screen.line()
    screen.line("; ".join(f"{name} {figure(value)}" for name, value in draft.figures.items()), "bold")
    for name, amount in draft.misses.items():
        screen.line(f"The nearest plan found is {figure(amount)} over the limit on {name}.", "yellow")
    if draft.proposal.left_out:
        screen.line(f"On no route: {', '.join(draft.proposal.left_out)}", "yellow")
    if draft.tradeoffs:
        offers = [
            (i, *_cells(each.figures), f"{each.price:+.1%}", each.detail) for i, each in enumerate(draft.tradeoffs, 1)
        ]
        screen.table((">Trade-off", *_FIGURES, ">Price", "Gives"), [offers])
