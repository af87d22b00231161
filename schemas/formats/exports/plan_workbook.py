"""A plan as a workbook: its figures, its routes, what needs attention, a sheet for each driver, and its rests."""

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO

from xlsxwriter import Workbook

from schemas.formats.display.labels import (
    goal_figures,
    move_label,
    route_end,
    route_way,
    rule_label,
    site_label,
)
from schemas.formats.display.rests import PlacedRest, placed_rests
from schemas.formats.exports.plan_export import PlanExport
from schemas.formats.exports.sheet_names import SheetNames
from schemas.formats.exports.sheet_writer import Book, Cell, Column, Sheet
from schemas.plan import Move, Plan, Route

_SUMMARY, _ROUTES, _ATTENTION = "Summary", "Routes", "Attention"
_TIME, _DISTANCE, _COUNT = "ddd yyyy-mm-dd hh:mm", "#,##0.0", "0"

_REST_COLUMNS = (
    *(Column("Route", 9), Column("Vehicle", 12), Column("Driver", 20), Column("Kind", 10)),
    *(Column("Start", 23, _TIME), Column("End", 23, _TIME), Column("Minutes", 11, _COUNT), Column("Place", 50)),
)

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
            sheet = Sheet(book, sheet_of[vehicle], f"Trip sheet: {_crew(export, vehicle)}", edition)
            sheet.table(_stop_columns(export), _stops(export, routes))
        if any(route.rests for route in plan.routes):
            # Last, so that no other sheet's place or name depends on it.
            Sheet(book, names.claim("Rests"), "Breaks and rests", edition).table(_REST_COLUMNS, _rests(export))
    return file.getvalue()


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
    yield "Unassigned", summary.unassigned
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
        yield "Unassigned", left.order, left.quantity, ": ".join(filter(None, (left.reason, left.detail)))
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
                times = map(export.local, (visit.rest.start, visit.rest.start, visit.rest.end))
                cells = route.id, None, f"{visit.label} {_place(export, visit)}", *times
                yield *cells, *[None] * (len(_stop_columns(export)) - len(cells) - 1), "rest"
                continue
            stop, site = visit.stop, visit.site
            yield (
                *(route.id, visit.number, site_label(site.id, site.name)),
                *map(export.local, (stop.arrive, stop.start, stop.depart)),
                *(_cargo(stop.unload), _cargo(stop.load)),
                *([stop.empties] if export.fleet.mode == "linehaul" else []),
                visit.distance,
                "broke down" if visit.is_breakdown else stop.state,
            )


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
