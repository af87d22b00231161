"""`--draw`: a plan as one SVG or HTML file that needs nothing else."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from schemas.fleet import Fleet
from schemas.formats.display.labels import (
    goal_figures,
    is_outsourced,
    late_stops,
    money,
    outsourced_units,
    route_end,
    route_marks,
)
from schemas.formats.display.particulars import Orders
from schemas.formats.drawings.markup import add
from schemas.formats.drawings.plan_map import plan_map
from schemas.formats.drawings.plan_timeline import plan_timeline
from schemas.places import Site
from schemas.plan import Plan
from service.cli.output import save
from service.cli.report import STOP_HEADINGS, Report, alerts_of
from service.cli.texts import text_tables
from service.cli.wording import Wording, figure

_MOST_STOPS_SHOWN_OPEN = 60
_STYLE = """
body { font: 15px/1.45 system-ui, Helvetica, Arial, sans-serif; color: #1c2733; background: white;
       max-width: 1200px; margin: 0 auto; padding: 16px 24px 48px }
h1 { margin: 8px 0 0 } h2 { margin: 32px 0 8px; font-size: 19px } p, dt, th { color: #5b6774 }
h1, td, li, summary { overflow-wrap: anywhere }
dl { display: flex; flex-wrap: wrap; gap: 10px }
dl div { border: 1px solid #dde2e8; border-radius: 6px; padding: 8px 16px }
dt { font-size: 13px } dd { margin: 0; font-size: 21px; font-weight: 600 }
.wide { overflow-x: auto } svg { display: block; width: 100%; min-width: 760px }
table { border-collapse: collapse; width: 100%; min-width: 760px; font-size: 14px; margin-bottom: 12px }
details table { table-layout: fixed } details th:nth-child(2), details th:nth-child(5) { width: 25% }
th, td { text-align: left; vertical-align: top; padding: 4px 10px; border-bottom: 1px solid #dde2e8 }
.figure { text-align: right } summary { cursor: pointer; padding: 5px 0; font-weight: 600 }
"""


def draw(path: Path, fleet: Fleet, plan: Plan, added: Sequence[Site] = (), orders: Orders | None = None) -> None:
    """`added` are the sites that events brought."""
    if path.suffix.lower() == ".svg":
        report = Report(fleet)
        text = tostring(plan_map(fleet, plan, added, report.heading(plan), report.summary(plan)), "unicode")
    else:
        text = f"<!DOCTYPE html>\n{tostring(_page(fleet, plan, added, orders or {}), 'unicode', method='html')}"
    save(path, f"{text}\n".encode())


def _page(fleet: Fleet, plan: Plan, added: Sequence[Site], orders: Orders) -> Element:
    grown = fleet.model_copy(update={"sites": [*fleet.sites, *added]})
    report, words = Report(grown), Wording(grown)
    html = Element("html", lang="en")
    head, body = add(html, "head"), add(html, "body")
    add(head, "meta", charset="utf-8")
    add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    add(head, "title", f"{plan.fleet}: plan {plan.version}")
    add(head, "style").text = _STYLE
    add(body, "h1", plan.fleet)
    add(body, "p", report.heading(plan).removeprefix(f"{plan.fleet}: "))
    cards = add(body, "dl")
    for name, value in _figures(fleet, plan).items():
        card = add(cards, "div")
        add(card, "dt", name)
        add(card, "dd", value)
    if (bound := plan.summary.bound) and bound.scope:
        add(body, "p", f"The bound holds for {bound.scope}.")
    for title, outsourced in ("Unassigned orders", False), ("Outsourced orders", True):
        if left := [each for each in plan.unassigned if is_outsourced(each) == outsourced]:
            add(body, "h2", title)
            rows = [(each.order, each.quantity, each.reason, each.detail) for each in left]
            _table(body, ("Order", ">Quantity", "Reason", "Detail"), rows)
    if alerts := list(alerts_of(plan)):
        add(body, "h2", "To note")
        notes = add(body, "ul")
        for alert in alerts:
            add(notes, "li", alert)
    add(body, "h2", "Map")
    add(body, "div", class_="wide").append(plan_map(fleet, plan, added))
    if plan.routes:
        add(body, "h2", "Timeline")
        add(body, "div", class_="wide").append(plan_timeline(plan, fleet.zone))
        add(body, "h2", "Stops")
    is_short = sum(len(route.stops) for route in plan.routes) <= _MOST_STOPS_SHOWN_OPEN
    for route in plan.routes:
        section = add(body, "details", open="") if is_short else add(body, "details")
        first, last = route.stops[0], route.stops[-1]
        times = f"{words.time(first.depart, first.site)} to {words.time(route_end(route), last.site)}"
        marks = "".join(f", {mark}" for mark in route_marks(route))
        add(section, "summary", f"{route.id} on {route.vehicle}: {words.distance(route.distance)}, {times}{marks}")
        _table(section, STOP_HEADINGS, report.itinerary_rows(route, orders))
    for texts in text_tables(plan, words.sites, orders):
        add(body, "h2", texts.title)
        _table(body, texts.headings, texts.rows)
    return html


def _figures(fleet: Fleet, plan: Plan) -> dict[str, str]:
    summary, distance = plan.summary, Wording(fleet).distance
    figures = {
        "Routes": figure(len(plan.routes)),
        "Vehicles": figure(summary.vehicles),
        "Distance": distance(summary.distance),
        "Empty": distance(summary.empty_distance),
        "Unassigned": figure(summary.unassigned - outsourced_units(plan)),
    }
    if outsourced := outsourced_units(plan):
        figures["Outsourced"] = figure(outsourced)
    if late := late_stops(plan):
        figures["Late stops"] = figure(len(late))
    if summary.cost is not None:
        figures["Cost"] = money(summary.cost)
    for name in goal_figures(fleet):
        figures[name.replace("_", " ").capitalize()] = figure(getattr(summary, name))
    if summary.empties_needed:
        figures["Empties needed"] = figure(summary.empties_needed)
    if bound := summary.bound:
        figures[f"Lower bound on {bound.figure.replace('_', ' ')}"] = figure(bound.value)
    figures["Gap to the bound"] = f"{bound.gap:.2%}" if bound and bound.gap is not None else "not known"
    return figures


def _table(parent: Element, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A heading that starts with `>` is that of a column of figures."""
    table = add(add(parent, "div", class_="wide"), "table")
    kinds = ["figure" if heading.startswith(">") else "text" for heading in headings]
    top = add(table, "tr")
    for heading, kind in zip(headings, kinds, strict=True):
        add(top, "th", heading.removeprefix(">"), class_=kind, scope="col")
    for cells in rows:
        row = add(table, "tr")
        for cell, kind in zip(cells, kinds, strict=True):
            add(row, "td", str(cell), class_=kind)
