"""A plan as a workbook: its figures, its routes, what needs attention, a sheet for each driver, and its rests."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from io import BytesIO

from xlsxwriter import Workbook

from schemas.formats.display.briefing import site_lines, work_lines
from schemas.formats.display.labels import (
    goal_figures,
    is_outsourced,
    late_label,
    late_stops,
    move_label,
    outsourced_units,
    route_end,
    route_way,
    rule_label,
    site_label,
    via_label,
)
from schemas.formats.display.rests import PlacedRest, placed_rests
from schemas.formats.display.site_times import SiteClock
from schemas.formats.exports.plan_export import PlanExport, Visit
from schemas.formats.exports.sheet_names import SheetNames
from schemas.formats.exports.sheet_writer import Book, Cell, Column, Sheet
from schemas.plan import Move, Plan, Route

_SUMMARY, _ROUTES, _ATTENTION = "Summary", "Routes", "Attention"
_TIME, _DISTANCE, _COUNT = "ddd yyyy-mm-dd hh:mm", "#,##0.0", "0"

_REST_COLUMNS = (
    *(Column("Route", 9), Column("Vehicle", 12), Column("Driver", 20), Column("Kind", 10)),
    *(Column("Start", 23, _TIME), Column("End", 23, _TIME), Column("Minutes", 11, _COUNT), Column("Place", 50)),
)

_ZONE, _DETAILS = Column("Zone", 8), Column("Details", 60)

_Rows = Iterator[Sequence[Cell]]


def plan_workbook(export: PlanExport) -> bytes:
    fleet, plan, by_vehicle = export.fleet, export.plan, export.routes_by_vehicle()
    names = SheetNames(_SUMMARY, _ROUTES, _ATTENTION)
    sheet_of = {vehicle: names.claim(_crew(export, vehicle)) for vehicle in by_vehicle}
    edition = f"{fleet.id}, plan {plan.version}. Times are those of {fleet.timezone}."
    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        book = Book(workbook)
        figures = Column("Figure", 40), Column("Value", 36, "General")
        Sheet(book, _SUMMARY, _SUMMARY, edition).table(figures, _figures(export))
        Sheet(book, _ROUTES, _ROUTES, edition).table(_route_columns(export), _routes(export, sheet_of))
        matters = Column("Kind", 16), Column("About", 26), Column("Amount", 11, "General"), Column("Detail", 90)
        Sheet(book, _ATTENTION, "What needs attention", edition).table(matters, _matters(plan))
        for vehicle, routes in by_vehicle.items():
            _write_trip_sheet(book, export, sheet_of[vehicle], routes, edition)
        if any(route.rests for route in plan.routes):
            # Last, so that no other sheet's place or name depends on it.
            Sheet(book, names.claim("Rests"), "Breaks and rests", edition).table(_REST_COLUMNS, _rests(export))
    return file.getvalue()


def _write_trip_sheet(book: Book, export: PlanExport, name: str, routes: Sequence[Route], edition: str) -> None:
    columns, rows = [*_stop_columns(export), _ZONE, _DETAILS], list(_stops(export, routes))
    # The last two take room on the page only where they say something.
    kept = [i for i, column in enumerate(columns) if column not in (_ZONE, _DETAILS) or any(row[i] for row in rows)]
    if columns.index(_ZONE) in kept:
        edition = f"{edition.removesuffix('.')}, or of the site where a zone is named."
    sheet = Sheet(book, name, f"Trip sheet: {_crew(export, routes[0].vehicle)}", edition)
    sheet.table([columns[i] for i in kept], ([row[i] for i in kept] for row in rows))


def _crew(export: PlanExport, vehicle: str) -> str:
    return f"{vehicle} {driver}" if (driver := export.drivers.get(vehicle)) else vehicle


def _figures(export: PlanExport) -> _Rows:
    fleet, plan, summary = export.fleet, export.plan, export.plan.summary
    yield "Mode", fleet.mode
    yield "Method", plan.method
    yield "Routes", len(plan.routes)
    yield "Vehicles", summary.vehicles
    yield f"Distance ({fleet.units})", round(summary.distance, 1)
    yield f"Empty distance ({fleet.units})", round(summary.empty_distance, 1)
    yield "Distances", "estimated from coordinates" if fleet.travel.is_estimated else "as given"
    yield "Unassigned", summary.unassigned - outsourced_units(plan)
    if outsourced_units(plan):
        yield "Outsourced", outsourced_units(plan)
    if summary.cost is not None:
        yield "Cost", round(summary.cost, 2)
    if late := late_stops(plan):
        yield "Late stops", len(late)
    for name in goal_figures(fleet):
        yield name.replace("_", " ").capitalize(), round(getattr(summary, name), 1)
    if summary.empties_needed:
        yield "Empties needed at the depot", summary.empties_needed
    if bound := summary.bound:
        yield f"Lower bound on {bound.figure.replace('_', ' ')}", round(bound.value, 1)
        if bound.gap is not None:
            yield "Gap to the bound (%)", round(100 * bound.gap, 2)
        if bound.scope:
            yield "The bound holds for", bound.scope


def _route_columns(export: PlanExport) -> list[Column]:
    return [
        *(Column("Route", 9), Column("Vehicle", 12), Column("Driver", 20)),
        *(Column("Leaves", 23, _TIME), Column("Ends", 23, _TIME)),
        *(Column(f"Distance ({export.fleet.units})", 16, _DISTANCE), Column("Sites", 50), Column("Sheet", 24)),
    ]


def _routes(export: PlanExport, sheet_of: Mapping[str, str]) -> _Rows:
    for route in export.routes():
        yield (
            *(route.id, route.vehicle, export.drivers.get(route.vehicle)),
            *(export.local(route.stops[0].depart), export.local(route_end(route))),
            *(route.distance, route_way(route), sheet_of[route.vehicle]),
        )


def _matters(plan: Plan) -> _Rows:
    for left in plan.unassigned:
        if is_outsourced(left):
            yield "Outsourced", left.order, left.quantity, left.detail
        else:
            yield "Unassigned", left.order, left.quantity, ": ".join(filter(None, (left.reason, left.detail)))
    for route, stop in late_stops(plan):
        yield "Late", route.id, round(stop.late_minutes, 1), f"{late_label(stop)} at {stop.site}"
    for broken in plan.violations:
        detail = "; ".join(filter(None, (rule_label(broken), broken.detail, f"cause: {broken.cause}")))
        yield "Violation", broken.route, round(broken.amount, 1), detail
    for warning in plan.warnings:
        yield "Warning", warning.vehicle or warning.route, None, warning.detail
    for offer in plan.offers:
        yield "Offer", offer.order, None, ": ".join(filter(None, (offer.status, offer.detail)))
    for site, trailers in plan.summary.trailer_imbalance.items():
        yield "Imbalance", site, trailers, "trailers out of balance"


def _stop_columns(export: PlanExport) -> list[Column]:
    has_trailers = export.fleet.mode == "linehaul"
    return [
        *(Column("Route", 9), Column("Stop", 8, _COUNT), Column("Site", 32)),
        *(Column("Arrive", 23, _TIME), Column("Start", 9, "hh:mm"), Column("Depart", 23, _TIME)),
        *(Column("Drop" if has_trailers else "Unload", 24), Column("Hook" if has_trailers else "Load", 24)),
        *([Column("Empties out", 14, _COUNT)] if has_trailers else []),
        *(Column(f"Distance ({export.fleet.units})", 16, _DISTANCE), Column("State", 14)),
    ]


def _stops(export: PlanExport, routes: Sequence[Route]) -> _Rows:
    for route in routes:
        for visit in export.itinerary(route):
            if isinstance(visit, PlacedRest):
                clock = export.clock_at(visit.site)
                times = map(clock.local, (visit.rest.start, visit.rest.start, visit.rest.end))
                cells = route.id, None, f"{visit.label} {_place(export, visit)}", *times
                yield (
                    *cells,
                    *[None] * (len(_stop_columns(export)) - len(cells) - 1),
                    "rest",
                    _zone(clock, visit.rest.start),
                    None,
                )
                continue
            stop, site, clock = visit.stop, visit.site, export.clock_at(visit.site.id)
            yield (
                *(route.id, visit.number, site_label(site.id, site.name)),
                *map(clock.local, (stop.arrive, stop.start, stop.depart)),
                *(_cargo(stop.unload), _cargo(stop.load)),
                *([stop.empties] if export.fleet.mode == "linehaul" else []),
                visit.distance,
                "broke down" if visit.is_breakdown else stop.state,
                _zone(clock, stop.start),
                "\n".join(_details(visit, clock)),
            )


def _zone(clock: SiteClock, moment: datetime) -> str | None:
    return clock.local(moment).tzname() if clock.differs(moment) else None


def _details(visit: Visit, clock: SiteClock) -> Iterator[str]:
    if visit.is_driven_through:
        yield "Drive through"
        return
    if visit.held_from:
        ends, leaves = (clock.text(moment, "%a %H:%M") for moment in (visit.held_from, visit.stop.depart))
        yield f"Work ends {ends}; wait here until {leaves}" if visit.work else f"Wait here until {leaves}"
    yield from filter(None, (late_label(visit.stop), via_label(visit.stop), *site_lines(visit.site)))
    for work in visit.work:
        if lines := work_lines(work, clock):
            yield f"{work.order}: {'; '.join(lines)}"


def _rests(export: PlanExport) -> _Rows:
    for route in export.routes():
        for placed in placed_rests(route):
            yield (
                *(route.id, route.vehicle, export.drivers.get(route.vehicle), placed.rest.kind),
                *(export.local(placed.rest.start), export.local(placed.rest.end)),
                *(placed.minutes, _place(export, placed)),
            )


def _place(export: PlanExport, placed: PlacedRest) -> str:
    return placed.place(lambda site: site_label(site, export.sites[site].name))


def _cargo(moves: Sequence[Move]) -> str:
    return "\n".join(map(move_label, moves))
