"""The texts of a plan's orders and sites, as tables for people."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from schemas.formats.display.labels import site_label
from schemas.formats.display.particulars import Orders
from schemas.places import Site
from schemas.plan import Plan


class TextTable(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: list[list[str]]


def text_tables(plan: Plan, sites: Mapping[str, Site], orders: Orders) -> Iterator[TextTable]:
    """Only the orders and sites that have a text, and no table without a row."""
    stops = [stop for route in plan.routes for stop in route.stops]
    named = [move.order for stop in stops for move in stop.load] + [entry.order for entry in plan.unassigned]
    of_orders = [
        (name, order.customer, order.references_text, order.notes)
        for name in dict.fromkeys(named)
        if (order := orders.get(name))
    ]
    of_sites = [
        (site_label(name, site.name), site.address, site.phone, site.hours, site.notes)
        for name in dict.fromkeys(stop.site for stop in stops)
        if (site := sites.get(name))
    ]
    if rows := _with_text(of_orders):
        yield TextTable("Orders", ("Order", "Customer", "References", "Notes"), rows)
    if rows := _with_text(of_sites):
        yield TextTable("Sites", ("Site", "Address", "Phone", "Open", "Notes"), rows)


def _with_text(rows: Sequence[Sequence[str | None]]) -> list[list[str]]:
    return [[_one_line(cell or "") for cell in row] for row in rows if any(row[1:])]


def _one_line(text: str) -> str:
    return " / ".join(" ".join(line.split()) for line in text.splitlines() if line.strip())
